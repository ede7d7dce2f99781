"""Which days a backtest forecasts, when it refits, and how it splits into independent parts."""

import datetime
import math
from dataclasses import dataclass, replace

import numpy as np

from copula_risk import capacity
from copula_risk.backtest.spec import Question
from copula_risk.errors import InputError, Notice
from copula_risk.market.history import History
from copula_risk.market.window import RiskFactors, risk_factors
from copula_risk.measures.tail import check_paths
from copula_risk.portfolio.pricing import required_series

FIRST_EXPANDING_WINDOW = 250

# A part starts with a cold fit, which costs several warm ones; a long part spreads badly over workers.
_PART_DAYS = 100
_PART_FITS = 32
_PART_FACTOR_FITS = 4_000


@dataclass(frozen=True, eq=False)
class Plan:
    """Forecast i knows the first `origins[i]` changes of `factors`, and is judged on those that follow."""

    question: Question
    factors: RiskFactors
    origins: range
    warnings: tuple[Notice, ...]

    @property
    def forecasts_per_fit(self) -> int:
        return math.ceil(self.question.refit_every / self.question.horizon_days)

    @property
    def parts(self) -> int:
        return len(self.question.models) * self._parts_per_model

    def part(self, number: int) -> tuple[str, range]:
        """A part's model, and its forecasts, the first of which is a refit."""
        model, place = divmod(number, self._parts_per_model)
        first = place * self._part_length
        return list(self.question.models)[model], range(len(self.origins))[first : first + self._part_length]

    def known(self, days: int, window: int | None) -> RiskFactors:
        """All that a model may see once `days` changes have happened."""
        return self.factors.between(0 if window is None else days - window, days)

    def label(self, forecast: int) -> str:
        """The day on which a forecast's P&L is known."""
        day = self.origins[forecast] + self.question.horizon_days
        return f"day {day - 1}" if self.factors.dates is None else str(self.factors.dates[day])

    @property
    def _part_length(self) -> int:
        # It owes nothing to the history's length, so later days cannot move a warm start.
        fit_days = self.forecasts_per_fit * self.question.horizon_days
        fits = min(_PART_DAYS // fit_days, _PART_FITS, _PART_FACTOR_FITS // len(self.factors.names))
        return max(fits, 1) * self.forecasts_per_fit

    @property
    def _parts_per_model(self) -> int:
        return math.ceil(len(self.origins) / self._part_length)


def plan_backtest(history: History, question: Question) -> Plan:
    check_paths(question.simulation.paths, question.confidence)
    _check_days(history, question)
    factors = _factors(history, question)
    origins = _origins(factors, question)
    _check_size(question, len(factors.names), len(origins))
    # Both speak of a single window, and mean nothing here.
    warnings = [
        notice for notice in factors.warnings if notice.code not in ("short_history", "as_of_earlier")
    ]
    plan = Plan(question, replace(factors, warnings=()), origins, tuple(warnings))
    fit_days = plan.forecasts_per_fit * question.horizon_days
    if question.refit_every > question.horizon_days and fit_days != question.refit_every:
        message = f"Models are refitted only on a forecast's day, so every {fit_days} days."
        plan = replace(plan, warnings=(*warnings, Notice("refit_rounded", message)))
    return plan


def _check_days(history: History, question: Question) -> None:
    for name, day in (("start", question.start), ("end", question.end)):
        if isinstance(day, datetime.date) and history.dates is None:
            message = f"The history has no dates, so '{name}' is the number of daily changes before that day."
            raise InputError("dates_required", message, f"/{name}")
        if isinstance(day, int) and history.dates is not None:
            message = f"The history has dates, so '{name}' is a date, such as {history.dates[-1]}."
            raise InputError("date_required", message, f"/{name}")


def _factors(history: History, question: Question) -> RiskFactors:
    """Rows after `end`, or before the first window, play no part, so a fault in them must not either."""
    if isinstance(question.end, datetime.date):
        history = history.through(np.datetime64(question.end))
        if history.rows <= capacity.MIN_OBSERVATIONS:
            message = f"The history has {history.rows} rows up to 'end', too few for a window and a forecast."
            raise InputError("no_forecast_days", message, "/end")
    series: set[str] = set()
    for name, portfolio in question.portfolios.items():
        with question.about("portfolio", name):
            series |= required_series(portfolio, history)
    reach = None
    windows = [model.window for model in question.models.values()]
    if isinstance(question.start, datetime.date) and history.dates is not None and all(windows):
        forecast_rows = int((history.dates >= np.datetime64(question.start)).sum())
        reach = max(filter(None, windows)) + max(forecast_rows, question.horizon_days)
    return risk_factors(history, series, reach)


def _origins(factors: RiskFactors, question: Question) -> range:
    expanding = FIRST_EXPANDING_WINDOW if question.start is None else capacity.MIN_OBSERVATIONS
    needed = max(model.window or expanding for model in question.models.values())
    horizon = question.horizon_days
    if factors.days < needed + horizon:
        message = (
            f"The first window takes {needed:,} daily changes and a forecast {horizon} more, but the "
            f"series have {factors.days:,} in common. Give a longer history or a shorter 'model.window'."
        )
        raise InputError("too_few_observations", message, "/history/series")

    first = question.start if isinstance(question.start, int) else needed
    if isinstance(question.start, datetime.date) and factors.dates is not None:
        first = int(np.searchsorted(factors.dates[1:], np.datetime64(question.start)))
    if first < needed:
        earliest = needed if factors.dates is None else factors.dates[needed + 1]
        message = f"The first window takes {needed:,} daily changes, so the earliest 'start' is {earliest}."
        raise InputError("start_too_early", message, "/start")
    stop = min(question.end + 1, factors.days) if isinstance(question.end, int) else factors.days
    if first + horizon > stop:
        message = f"No horizon of {horizon} day(s) fits between the start and the end of the backtest."
        raise InputError("no_forecast_days", message, "/end" if question.start is None else "/start")
    return range(first, stop - horizon + 1, horizon)


def _check_size(question: Question, factors: int, forecasts: int) -> None:
    question.simulation.check_size(factors, question.horizon_days)
    models, levels = len(question.models), len(question.confidence)
    series = len(question.portfolios) * models
    steps = question.simulation.paths * factors * forecasts * question.horizon_days * models
    for size, limit, what, pointer in (
        (series * levels, capacity.MAX_BACKTEST_RESULTS, "Portfolios × models × levels", "/confidence"),
        (series * forecasts, capacity.MAX_BACKTEST_FORECASTS, "Days × portfolios × models", "/start"),
        (series * forecasts * levels, capacity.MAX_BACKTEST_FIGURES, "The number of VaR figures", "/start"),
        (steps, capacity.MAX_BACKTEST_STEPS, "Paths × factors × days × models", "/simulation/paths"),
    ):
        if size > limit:
            raise InputError("limit_exceeded", f"{what} is {size:,}; the limit is {limit:,}.", pointer)
