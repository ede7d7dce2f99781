"""Rolling backtests, and their statistics."""

from functools import partial
from typing import Any

from copula_risk.backtest import spec
from copula_risk.backtest.engine import Plan, assemble, plan_backtest, run_part
from copula_risk.backtest.report import Backtest, Comparison
from copula_risk.backtest.spec import ComparisonRequest
from copula_risk.backtest.statistics.own_series import ForecastSeries, SeriesStatistics, series_statistics
from copula_risk_service.api.sources import HistorySource
from copula_risk_service.core.routing import InParts, Router
from copula_risk_service.store.workspace import Workspace

router = Router("Backtests")


class BacktestRequest(spec.BacktestRequest, HistorySource):
    pass


class BacktestComparisonRequest(ComparisonRequest, HistorySource):
    pass


@router.post("/v1/backtests")
def run_backtest(body: BacktestRequest, workspace: Workspace) -> InParts[Backtest]:
    """A rolling backtest of one model on one portfolio.

    Each day's VaR and ES are forecast from earlier days alone, and tested against the P&L that followed.
    """
    return _in_parts(plan_backtest(body.find_history(workspace), body))


@router.post("/v1/backtest-comparisons")
def compare_backtests(body: BacktestComparisonRequest, workspace: Workspace) -> InParts[Comparison]:
    """Backtests of several models on several portfolios, with the models ranked."""
    return _in_parts(plan_backtest(body.find_history(workspace), body))


@router.post("/v1/backtest-statistics")
def compute_backtest_statistics(body: ForecastSeries) -> SeriesStatistics:
    """The tests of a backtest, on the caller's own P&L and forecasts."""
    return series_statistics(body)


def _in_parts(plan: Plan) -> InParts[Any]:
    return InParts(plan.parts, partial(run_part, plan), partial(assemble, plan))
