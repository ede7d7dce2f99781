"""Which days a backtest forecasts, when it refits, and how it splits into independent parts."""

import datetime
import math
from dataclasses import dataclass, replace

import numpy as np

from copula_risk import capacity
from copula_risk.backtest.days import NOTHING_PRICED, BacktestDays
from copula_risk.backtest.holdings import Holdings
from copula_risk.backtest.spec import RollingRequest
from copula_risk.backtest.step import fits_per_part
from copula_risk.errors import InputError, Notice, listed
from copula_risk.market.history import History
from copula_risk.measures.tail import check_paths
from copula_risk.methods.registry import METHODS
from copula_risk.portfolio.pricing import implied, required_series

FIRST_EXPANDING_WINDOW = 250


@dataclass(frozen=True, eq=False)
class Plan:
    """Forecast i knows the first `origins[i]` changes of `days`, and is judged on those that follow."""

    request: RollingRequest  # with `gaps` resolved in every model
    days: BacktestDays
    origins: range
    warnings: tuple[Notice, ...]

    @property
    def forecasts_per_fit(self) -> int:
        return math.ceil(self.request.refit_every / self.request.horizon_days)

    @property
    def parts(self) -> int:
        return len(self.request.models) * self._parts_per_model

    def part(self, number: int) -> tuple[str, range]:
        """A part's model, and its forecasts, the first of which is a refit."""
        model, place = divmod(number, self._parts_per_model)
        first = place * self._part_length
        return list(self.request.models)[model], range(len(self.origins))[first : first + self._part_length]

    def label(self, forecast: int) -> str:
        """The day on which a forecast's P&L is known."""
        day = self.origins[forecast] + self.request.horizon_days
        dates = self.days.history.dates
        return f"day {day - 1}" if dates is None else str(dates[self.days.rows[day]])

    @property
    def _part_length(self) -> int:
        fit_days = self.forecasts_per_fit * self.request.horizon_days
        return fits_per_part(fit_days, self.days.factors) * self.forecasts_per_fit

    @property
    def _parts_per_model(self) -> int:
        return math.ceil(len(self.origins) / self._part_length)


def plan_backtest(history: History, request: RollingRequest) -> Plan:
    check_paths(request.simulation.paths, request.confidence)
    _check_days(history, request)
    days = backtest_days(history, request)
    origins = _origins(days, request)
    _check_size(request, days.factors, len(origins))
    for name, spec in request.models.items():
        with request.about("model", name):
            work = spec.window or origins[-1], request.simulation.paths, request.horizon_days
            METHODS[spec.method].check(spec, days.factors, *work)
    warnings = (*days.warnings, *_hindsight_warnings(request))
    plan = Plan(_with_prices_implied(request.with_gaps(days.shared.gaps), days), days, origins, warnings)
    fit_days = plan.forecasts_per_fit * request.horizon_days
    if request.refit_every > request.horizon_days and fit_days != request.refit_every:
        message = f"Models are refitted only on a forecast's day, so every {fit_days} days."
        plan = replace(plan, warnings=(*warnings, Notice("refit_rounded", message, severity="info")))
    return plan


def _with_prices_implied(request: RollingRequest, days: BacktestDays) -> RollingRequest:
    """A market `price` is the last day's. The volatility or the spread that it implies serves every day."""
    try:
        last, portfolios = days.known(days.count, days.shared).window, {}
    except InputError as error:
        if error.code not in NOTHING_PRICED:
            raise
        return request
    for name, portfolio in request.portfolios.items():
        held, _ = Holdings(portfolio, days.history).without(days.series.difference(last.series))
        with request.about("portfolio", name):
            restated = dict(zip(map(id, held.positions), implied(held, last.snapshot).positions, strict=True))
        portfolios[name] = portfolio.with_positions(
            restated.get(id(each), each) for each in portfolio.positions
        )
    return request.with_portfolios(portfolios)


def _hindsight_warnings(request: RollingRequest) -> list[Notice]:
    positions = [each for portfolio in request.portfolios.values() for each in portfolio.positions]
    quoted = dict.fromkeys(
        each.id or each.type for each in positions if getattr(each, "price", None) is not None
    )
    if not quoted:
        return []
    message = (
        f"The 'price' of {listed(quoted)} is taken as that of the backtest's last day. The volatility or "
        "spread that it implies serves every earlier day, so those forecasts use later information. To avoid "
        "that, give a 'volatility' or a 'spread' that was known at the start, or a series of them."
    )
    return [Notice("price_looks_ahead", message, severity="warning")]


def _check_days(history: History, request: RollingRequest) -> None:
    for name, day in (("start", request.start), ("end", request.end)):
        if isinstance(day, datetime.date) and history.dates is None:
            message = f"The history has no dates, so '{name}' is the number of daily changes before that day."
            raise InputError("dates_required", message, f"/{name}")
        if isinstance(day, int) and history.dates is not None:
            message = f"The history has dates, so '{name}' is a date, such as {history.dates[-1]}."
            raise InputError("date_required", message, f"/{name}")


def backtest_days(history: History, request: RollingRequest) -> BacktestDays:
    """Rows after `end`, or before the first window, play no part, so a fault in them must not either."""
    if isinstance(request.end, datetime.date):
        history = history.through(np.datetime64(request.end))
        if history.rows <= capacity.MIN_OBSERVATIONS:
            message = f"The history has {history.rows} rows up to 'end', too few for a window and a forecast."
            raise InputError("no_forecast_days", message, "/end")
    series: set[str] = set()
    for name, portfolio in request.portfolios.items():
        with request.about("portfolio", name):
            series |= required_series(portfolio, history)
    reach = None
    windows = [model.window for model in request.models.values()]
    if isinstance(request.start, datetime.date) and history.dates is not None and all(windows):
        forecast_rows = int((history.dates >= np.datetime64(request.start)).sum())
        reach = max(filter(None, windows)) + max(forecast_rows, request.horizon_days)
    return BacktestDays.of(history, series, list(request.models.values()), reach)


def _origins(days: BacktestDays, request: RollingRequest) -> range:
    expanding = FIRST_EXPANDING_WINDOW if request.start is None else capacity.MIN_OBSERVATIONS
    needed = max(model.window or expanding for model in request.models.values())
    horizon, dates = request.horizon_days, days.dates
    if days.count < needed + horizon:
        message = (
            f"The first window takes {needed:,} daily changes and a forecast {horizon} more, but the "
            f"series have {days.count:,} in common. Give a longer history or a shorter 'model.window'."
        )
        raise InputError("too_few_observations", message, "/history/series")

    first = request.start if isinstance(request.start, int) else needed
    if isinstance(request.start, datetime.date) and dates is not None:
        first = int(np.searchsorted(dates[1:], np.datetime64(request.start)))
    if first < needed:
        earliest = needed if dates is None else dates[needed + 1]
        message = f"The first window takes {needed:,} daily changes, so the earliest 'start' is {earliest}."
        raise InputError("start_too_early", message, "/start")
    stop = min(request.end + 1, days.count) if isinstance(request.end, int) else days.count
    if first + horizon > stop:
        message = f"No horizon of {horizon} day(s) fits between the start and the end of the backtest."
        raise InputError("no_forecast_days", message, "/end" if request.start is None else "/start")
    return range(first, stop - horizon + 1, horizon)


def _check_size(request: RollingRequest, factors: int, forecasts: int) -> None:
    request.simulation.check_size(factors, request.horizon_days)
    models, levels = len(request.models), len(request.confidence)
    series = len(request.portfolios) * models
    steps = request.simulation.paths * factors * forecasts * request.horizon_days * models
    for size, limit, what, pointer in (
        (series * levels, capacity.MAX_BACKTEST_RESULTS, "Portfolios × models × levels", "/confidence"),
        (series * forecasts, capacity.MAX_BACKTEST_FORECASTS, "Days × portfolios × models", "/start"),
        (series * forecasts * levels, capacity.MAX_BACKTEST_FIGURES, "The number of VaR figures", "/start"),
        (steps, capacity.MAX_BACKTEST_STEPS, "Paths × factors × days × models", "/simulation/paths"),
    ):
        if size > limit:
            raise InputError("limit_exceeded", f"{what} is {size:,}; the limit is {limit:,}.", pointer)
