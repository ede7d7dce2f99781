"""Sensitivities to today's market."""

from copula_risk.analysis.sensitivities import engine
from copula_risk.analysis.sensitivities.report import SensitivityReport
from copula_risk.market.window import market_snapshot
from copula_risk.portfolio.pricing import required_series
from copula_risk_service.api.sources import HistorySource
from copula_risk_service.core.routing import Router
from copula_risk_service.store.workspace import Workspace

router = Router("Analysis")


class SensitivityRequest(engine.SensitivityRequest, HistorySource):
    pass


@router.post("/v1/sensitivities")
def compute_sensitivities(body: SensitivityRequest, workspace: Workspace) -> SensitivityReport:
    """DV01, key rates, CS01, delta, gamma, vega and theta, by position, by tag and in total.

    No model is fitted, so one row of history is enough.
    """
    history = body.find_history(workspace)
    snapshot = market_snapshot(history, required_series(body.portfolio, history))
    return engine.compute_sensitivities(body.portfolio, snapshot, body.tags)
