"""VaR and ES."""

from dataclasses import dataclass
from functools import partial

from copula_risk.analysis import risk
from copula_risk.analysis.risk import RiskReport, assess_risk
from copula_risk.portfolio.pricing import required_series
from copula_risk_service.api.sources import ModelSource
from copula_risk_service.core.routing import Router
from copula_risk_service.store.workspace import Workspace

router = Router("Risk")


class RiskRequest(risk.RiskRequest, ModelSource):
    pass


@dataclass(frozen=True, kw_only=True)
class RiskResponse(RiskReport):
    """`cached` says whether the model had been fitted before."""

    model_id: str
    cached: bool


@router.post("/v1/risk")
def compute_risk(body: RiskRequest, workspace: Workspace) -> RiskResponse:
    """Value-at-Risk and Expected Shortfall of a portfolio.

    Fits the model to the series that the portfolio depends on, unless that fit is cached.
    """
    found = body.find_model(workspace, partial(required_series, body.portfolio), body.check)
    report = assess_risk(found.model, body)
    return RiskResponse(**found.report_fields(report), model_id=found.id, cached=found.cached)
