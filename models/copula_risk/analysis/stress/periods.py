"""Past periods: finding them in the history, and the model that one of them calibrates."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from copula_risk import capacity
from copula_risk.analysis.stress.spec import Period
from copula_risk.arrays import FloatArray
from copula_risk.errors import InputError, Notice
from copula_risk.market.history import History
from copula_risk.market.window import MarketWindow, market_window
from copula_risk.methods.choice import ModelChoice
from copula_risk.methods.registry import METHODS
from copula_risk.methods.spec import ModelSpec
from copula_risk.portfolio.pricing import PricedPortfolio
from copula_risk.simulation.scenarios import Scenarios

# From today's portfolio, past factors and a length, how bad the period from each starting day was.
Severity = Callable[[PricedPortfolio, MarketWindow, int], FloatArray]

_LONGEST_OVERHANG = 5  # weekdays outside the history: more than any holiday explains


def instant_pnl(portfolio: PricedPortfolio, changes: FloatArray) -> FloatArray:
    """Of rows of total changes, with no time passing."""
    return portfolio.pnl(Scenarios.given(portfolio.snapshot, changes, 0))


def total_loss(portfolio: PricedPortfolio, past: MarketWindow, days: int) -> FloatArray:
    return -instant_pnl(portfolio, _moving_sums(past.changes, days))


def squared_daily_losses(portfolio: PricedPortfolio, past: MarketWindow, days: int) -> FloatArray:
    return _moving_sums(np.square(np.minimum(instant_pnl(portfolio, past.changes), 0)), days)


def find_period(
    period: Period,
    portfolio: PricedPortfolio,
    modelled: MarketWindow,
    history: History | None,
    severity: Severity,
) -> MarketWindow:
    """The period's changes: from all of the history if there is one, and else from the model's window."""
    past = modelled
    if history is not None:
        reach = history.rows
        if period.start is not None and history.dates is not None:
            # Older rows play no part, so a fault in them must not stop the test.
            reach = int((history.dates >= np.datetime64(period.start)).sum()) + 1
        past = market_window(history, modelled.series, max(reach, capacity.MIN_OBSERVATIONS))
    warnings = [
        each for each in past.warnings if each.code != "short_history" and each not in modelled.warnings
    ]
    source = "The history" if history is not None else "The model's window"
    if period.worst_days is None:
        first, stop = _dated_days(period, past, source, warnings)
    elif period.worst_days > past.days:
        message = f"{source} has only {past.days:,} daily changes."
        raise InputError("period_outside_history", message, "/worst_days")
    else:
        first = int(severity(portfolio, past, period.worst_days).argmax())
        stop = first + period.worst_days
    return replace(past.between(first, stop), warnings=tuple(warnings))


def without_memory(spec: ModelChoice) -> ModelSpec:
    """The model in which all days count alike.

    Left as it is, a model would forecast the day after the window, and most crises end calmly.
    """
    return ModelSpec.model_validate(METHODS[spec.method].without_memory(spec))


def _dated_days(period: Period, past: MarketWindow, source: str, warnings: list[Notice]) -> tuple[int, int]:
    if past.dates is None:
        raise InputError(
            "dates_required", f"{source} has no dates. Give it some, or use 'worst_days'.", "/start"
        )
    start, end, dates = np.datetime64(period.start), np.datetime64(period.end), past.dates[1:]
    overhangs = {"start": np.busday_count(start, dates[0]), "end": np.busday_count(dates[-1] + 1, end + 1)}
    for field, weekdays in overhangs.items():
        limit = f"begins on {dates[0]}" if field == "start" else f"ends on {dates[-1]}"
        message = f"{source} of changes in these series {limit}"
        if weekdays > _LONGEST_OVERHANG:
            raise InputError("period_outside_history", f"{message}.", f"/{field}")
        if weekdays > 0:
            warnings.append(Notice("period_shortened", f"{message}, and so does the period."))
    first, stop = int(dates.searchsorted(start)), int(dates.searchsorted(end, "right"))
    if first == stop:
        message = f"{source} has no day from {start} to {end} on which all the series were quoted."
        raise InputError("period_outside_history", message, "/start")
    return first, stop


def _moving_sums(rows: FloatArray, length: int) -> FloatArray:
    totals = np.cumulative_sum(rows, axis=0, include_initial=True)
    return np.asarray(totals[length:] - totals[:-length])
