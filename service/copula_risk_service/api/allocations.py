"""Optimal weights."""

from dataclasses import dataclass
from functools import partial

from copula_risk.analysis.allocation import spec
from copula_risk.analysis.allocation.engine import AllocationReport, allocate, series_to_allocate
from copula_risk_service.api.sources import ModelSource
from copula_risk_service.core.routing import Router
from copula_risk_service.store.workspace import Workspace

router = Router("Analysis")


class AllocationRequest(spec.AllocationRequest, ModelSource):
    pass


@dataclass(frozen=True, kw_only=True)
class AllocationResponse(AllocationReport):
    """Returns and risk are fractions of wealth. `fresh_risk` is measured on the next seed's scenarios."""

    model_id: str
    cached: bool


@router.post("/v1/allocations")
def allocate_wealth(body: AllocationRequest, workspace: Workspace) -> AllocationResponse:
    """The weights of highest expected CRRA utility, or of least Expected Shortfall."""
    found = body.find_model(workspace, partial(series_to_allocate, body), body.check)
    report = allocate(found.model, body)
    return AllocationResponse(**found.report_fields(report), model_id=found.id, cached=found.cached)
