"""A limit check that stores nothing."""

from dataclasses import dataclass

from copula_risk.limits.book_state import LimitCheck
from copula_risk.limits.limit_check import LimitRequest, check_limits
from copula_risk.methods.spec import ModelSpec, echoed
from copula_risk_service.api.sources import ModelSource
from copula_risk_service.books.log import today
from copula_risk_service.core.routing import Router
from copula_risk_service.store.workspace import Workspace

router = Router("Limits")


class LimitCheckRequest(LimitRequest, ModelSource):
    pass


@dataclass(frozen=True, kw_only=True)
class LimitCheckResponse(LimitCheck):
    model_id: str
    model: ModelSpec
    cached: bool


@router.post("/v1/limit-checks")
def check_limits_once(body: LimitCheckRequest, workspace: Workspace) -> LimitCheckResponse:
    """Check trades against a book that comes with them.

    Nothing is stored or logged, and the scenarios are drawn anew for each request.
    """
    history = None if body.model_id else body.find_history(workspace)
    found = body.find_model(workspace, body.series, body.check, history)
    check = check_limits(found.model, body, today(), history)
    return LimitCheckResponse(
        **found.report_fields(check), model_id=found.id, model=echoed(found.model), cached=found.cached
    )
