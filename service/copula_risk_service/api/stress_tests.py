"""Stress tests."""

from dataclasses import dataclass

from copula_risk.analysis.stress import engine
from copula_risk.analysis.stress.report import StressReport
from copula_risk_service.api.sources import ModelSource
from copula_risk_service.core.routing import Router
from copula_risk_service.store.workspace import Workspace

router = Router("Analysis")


class StressRequest(engine.StressRequest, ModelSource):
    pass


@dataclass(frozen=True, kw_only=True)
class StressResponse(StressReport):
    """`risk` is without any stress. `results` are in the order of the request's `tests`."""

    model_id: str
    cached: bool


@router.post("/v1/stress-tests")
def stress_portfolio(body: StressRequest, workspace: Workspace) -> StressResponse:
    """Shocks, replays and stressed VaR for a portfolio.

    A past period may lie anywhere in the history; with `model_id`, it must lie in that model's window.
    """
    history = None if body.model_id else body.find_history(workspace)
    found = body.find_model(workspace, body.required_series, body.check, history)
    report = engine.run_stress_tests(found.model, body, history)
    return StressResponse(**found.report_fields(report), model_id=found.id, cached=found.cached)
