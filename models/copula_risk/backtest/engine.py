"""A backtest is planned, run in independent parts, and assembled. Here all three happen in one process."""

from typing import overload

from copula_risk.backtest.part import Part, Progress, run_part
from copula_risk.backtest.plan import Plan, plan_backtest
from copula_risk.backtest.report import Backtest, Comparison, assemble
from copula_risk.backtest.spec import BacktestRequest, ComparisonRequest, RollingRequest
from copula_risk.market.history import History

__all__ = ["Part", "Plan", "assemble", "plan_backtest", "run_backtest", "run_part"]


@overload
def run_backtest(
    history: History, request: BacktestRequest, progress: Progress | None = None
) -> Backtest: ...


@overload
def run_backtest(
    history: History, request: ComparisonRequest, progress: Progress | None = None
) -> Comparison: ...


def run_backtest(
    history: History, request: RollingRequest, progress: Progress | None = None
) -> Backtest | Comparison:
    """`progress` hears the share done after each forecast."""
    plan = plan_backtest(history, request)
    parts: list[Part] = []

    def within_part(share: float) -> None:
        if progress:
            progress((len(parts) + share) / plan.parts)

    for number in range(plan.parts):
        parts.append(run_part(plan, number, within_part))
    return assemble(plan, parts)
