"""VaR and a backtest in one call each. The figures are those that the service gives."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from copula_risk.analysis.risk import RiskRequest, assess_risk
from copula_risk.backtest import engine
from copula_risk.backtest.plan import FIRST_EXPANDING_WINDOW
from copula_risk.backtest.spec import BacktestRequest
from copula_risk.errors import InputError
from copula_risk.library.arguments import validated
from copula_risk.library.data import Data, reading_of
from copula_risk.library.inputs import Inputs
from copula_risk.library.positions import PortfolioArgument, Sizes, portfolio_of
from copula_risk.library.results import BacktestResult, RiskResult
from copula_risk.market.history import History
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec
from copula_risk.portfolio.pricing import required_series

Day = str | datetime.date | int


class _RiskArguments(RiskRequest):
    model: ModelSpec = ModelSpec()


def value_at_risk(
    data: Data,
    *,
    weights: Sizes | None = None,
    values: Sizes | None = None,
    quantities: Sizes | None = None,
    portfolio: PortfolioArgument | None = None,
    portfolio_value: float | None = None,
    kind: str | None = None,
    unit: str | None = None,
    model: Mapping[str, Any] | None = None,
    confidence: float | Sequence[float] = 0.99,
    horizon_days: int = 1,
    simulation: Mapping[str, Any] | None = None,
) -> RiskResult:
    """Value-at-Risk and Expected Shortfall, as losses.

    `data` is a DataFrame, a file's path, a list of them, or what `read_history` gave. It holds prices unless
    `kind` says otherwise. `weights`, `values` and `quantities` are by asset; `portfolio` is instead a table
    of positions, or a mapping as in the HTTP API. With none, the series are weighted equally. `model` and
    `simulation` are mappings as in the HTTP API. Raises `InputError` for whatever cannot be served.
    """
    inputs = _inputs(data, kind, unit, weights, values, quantities, portfolio, portfolio_value)
    asked = {"model": model, "confidence": confidence, "horizon_days": horizon_days, "simulation": simulation}
    request = validated(_RiskArguments, asked | {"portfolio": inputs.portfolio})
    window = market_window(inputs.history, required_series(inputs.portfolio, inputs.history), request.model)
    request.check(len(window.names))
    with threadpool_limits(1):  # as in the service's workers, and so with the same rounding
        return RiskResult(inputs, assess_risk(fit_model(window, request.model), request), window.days)


def run_backtest(
    data: Data,
    *,
    weights: Sizes | None = None,
    values: Sizes | None = None,
    quantities: Sizes | None = None,
    portfolio: PortfolioArgument | None = None,
    portfolio_value: float | None = None,
    kind: str | None = None,
    unit: str | None = None,
    model: Mapping[str, Any] | None = None,
    confidence: float | Sequence[float] = 0.99,
    horizon_days: int = 1,
    simulation: Mapping[str, Any] | None = None,
    refit_every: int | None = None,
    start: Day | None = None,
    end: Day | None = None,
    last_days: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> BacktestResult:
    """Forecast VaR and ES day after day from the past alone, and test them against what followed.

    The arguments are those of `value_at_risk`, and then: the days between fits; the first and the last day
    forecast, or instead of the first how many days to go back; and a function that hears the share done.
    """
    inputs = _inputs(data, kind, unit, weights, values, quantities, portfolio, portfolio_value)
    asked = {"model": model, "confidence": confidence, "horizon_days": horizon_days, "simulation": simulation}
    days = {"refit_every": refit_every, "start": start, "end": end}
    request = validated(BacktestRequest, asked | days | {"portfolio": inputs.portfolio})
    if last_days is not None:
        if start is not None or last_days < 1:
            raise InputError(
                "invalid_request", "'last_days' is 1 or more, and stands in for 'start'.", "/start"
            )
        if (first := _start_of_last(inputs.history, request, last_days)) is not None:
            request = request.model_copy(update={"start": first})
    with threadpool_limits(1):
        return BacktestResult(inputs, engine.run_backtest(inputs.history, request, progress))


def _inputs(
    data: Data,
    kind: str | None,
    unit: str | None,
    weights: Sizes | None,
    values: Sizes | None,
    quantities: Sizes | None,
    portfolio: PortfolioArgument | None,
    portfolio_value: float | None,
) -> Inputs:
    reading = reading_of(data, kind, unit)
    sizes = {"quantity": quantities, "value": values, "weight": weights}
    held, notices = portfolio_of(reading.history, sizes, portfolio, portfolio_value)
    return Inputs(reading.history, reading.files, held, (*notices, *reading.warnings))


def _start_of_last(history: History, request: BacktestRequest, days: int) -> datetime.date | int | None:
    """None if the first window leaves no more than `days` anyway."""
    if isinstance(request.end, datetime.date):
        history = history.through(np.datetime64(request.end))
    window = request.model
    reach = window + days + 1 if window and history.dates is not None else None
    market = market_window(history, required_series(request.portfolio, history), reach)
    stop = min(request.end + 1, market.days) if isinstance(request.end, int) else market.days
    if stop - days <= (window or FIRST_EXPANDING_WINDOW):
        return None
    return stop - days if market.dates is None else market.dates[stop - days + 1].item()
