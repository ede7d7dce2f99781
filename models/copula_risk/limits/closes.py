"""The record of one closed day, and the backtest that a run of them makes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from copula_risk import capacity
from copula_risk.backtest.statistics.coverage import BASEL_DAYS
from copula_risk.backtest.statistics.level import LevelStatistics, level_statistics
from copula_risk.backtest.statistics.record import Record
from copula_risk.errors import Notice
from copula_risk.limits.verdict import LimitUsage

CONFIDENCE = 0.99  # of the one-day VaR that is backtested, as the Basel, UCITS and SEC rules all have it
FEWEST_PATHS = round(capacity.MIN_TAIL_PATHS / (1 - CONFIDENCE))


@dataclass(frozen=True)
class VarChange:
    """Since the last close. The parts are taken in this order, and add up to `total`.

    `market` is the day's prices and volatilities, and the positions' ageing. `refit` is new parameters.
    """

    total: float
    trades: float
    market: float
    refit: float


@dataclass(frozen=True, kw_only=True)
class ClosedLimit(LimitUsage):
    """`days_in_breach` counts the closes in a row at which it was breached, this one included."""

    days_in_breach: int


@dataclass(frozen=True, kw_only=True)
class ClosedDay:
    date: str
    pnl: float  # of the positions that the forecast was made for
    actual_pnl: float | None
    forecast_var: float
    forecast_es: float
    forecast_tail_sd: float  # of the loss beyond VaR
    pnl_probability: float  # the forecast's chance of that P&L or a worse one
    exceeded: bool
    actual_exceeded: bool | None
    exceedances_250: int
    var: float  # for the next day
    es: float
    var_change: VarChange
    refitted: bool
    value: float
    nav: float
    limits: tuple[ClosedLimit, ...]
    warnings: tuple[Notice, ...]


@dataclass(frozen=True)
class RunningBacktest(LevelStatistics):
    """`exceedance_indices` are places among the `forecasts`, and `exceedance_dates` their days."""

    forecasts: int
    exceedances_250: int
    exceedance_dates: list[str]


def running_backtest(days: Sequence[ClosedDay], *, actual: bool = False) -> RunningBacktest | None:
    """Of the hypothetical P&L; or of the actual one, on the days that have it."""
    recent = {day.date for day in days[-BASEL_DAYS:]}
    if not (days := [day for day in days if not actual or day.actual_pnl is not None]):
        return None
    pnl = np.array([day.actual_pnl if actual else day.pnl for day in days])
    var, es, tail_sd, probability = np.array(
        [(day.forecast_var, day.forecast_es, day.forecast_tail_sd, day.pnl_probability) for day in days]
    ).T
    statistics = level_statistics(Record(CONFIDENCE, pnl, var, es, tail_sd, None if actual else probability))
    dates = [days[place].date for place in statistics.exceedance_indices]
    return RunningBacktest(
        **vars(statistics),
        forecasts=len(days),
        exceedances_250=len(recent.intersection(dates)),
        exceedance_dates=dates,
    )
