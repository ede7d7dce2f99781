"""Past periods: finding them in the history, and the model that one of them calibrates."""

import datetime
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from copula_risk import capacity
from copula_risk.analysis.stress.spec import Period
from copula_risk.arrays import FloatArray
from copula_risk.errors import InputError, Notice, Severity, listed
from copula_risk.market.filled import filled_data
from copula_risk.market.history import History
from copula_risk.market.pillars import as_modelled
from copula_risk.market.screening import Screened
from copula_risk.market.selection import select
from copula_risk.market.spec import WindowSpec
from copula_risk.market.window import MarketWindow, window_of
from copula_risk.methods.choice import ModelChoice
from copula_risk.methods.registry import METHODS
from copula_risk.methods.spec import ModelSpec
from copula_risk.portfolio.pricing import PricedPortfolio
from copula_risk.simulation.scenarios import Scenarios

# From today's portfolio, past factors and a length, how bad the period from each starting day was.
Badness = Callable[[PricedPortfolio, MarketWindow, int], FloatArray]

_OF_THE_WHOLE_PAST = ("short_history", "gaps_filled")
_LONGEST_OVERHANG = 5  # weekdays outside the history: more than any holiday explains


def instant_pnl(portfolio: PricedPortfolio, changes: FloatArray) -> FloatArray:
    """Of rows of total changes, with no time passing."""
    return portfolio.pnl(Scenarios.given(portfolio.snapshot, changes, 0))


def total_loss(portfolio: PricedPortfolio, past: MarketWindow, days: int) -> FloatArray:
    return -instant_pnl(portfolio, moving_sums(past.changes, days))


def squared_daily_losses(portfolio: PricedPortfolio, past: MarketWindow, days: int) -> FloatArray:
    return moving_sums(np.square(np.minimum(instant_pnl(portfolio, past.changes), 0)), days)


def find_period(
    period: Period,
    portfolio: PricedPortfolio,
    modelled: MarketWindow,
    history: History | None,
    badness: Badness,
) -> MarketWindow:
    """The period's changes: from all of the history if there is one, and else from the model's window."""
    if period.worst_days is None:
        # A replay's loss must not owe anything to the luck of a filled day's draw.
        return dated_period(period, modelled, history, drawn=badness is not total_loss)
    past = _past(modelled, history, None, drawn=badness is not total_loss)
    if period.worst_days > past.days:
        message = f"{_source(history)} has only {past.days:,} daily changes."
        raise InputError("period_outside_history", message, "/worst_days")
    first = int(badness(portfolio, past, period.worst_days).argmax())
    return _period(past.between(first, first + period.worst_days), modelled, [])


def dated_period(
    period: Period, modelled: MarketWindow, history: History | None, *, drawn: bool = False
) -> MarketWindow:
    """The changes from `start` to `end`. Unless `drawn`, a missing one is what the other series imply."""
    past, warnings = _past(modelled, history, period.start, drawn=drawn), list[Notice]()
    return _period(past.between(*_dated_days(period, past, _source(history), warnings)), modelled, warnings)


def _source(history: History | None) -> str:
    return "The history" if history is not None else "The model's window"


def _period(past: MarketWindow, modelled: MarketWindow, own: list[Notice]) -> MarketWindow:
    warnings = [
        each
        for each in past.warnings
        if each.code not in _OF_THE_WHOLE_PAST and each not in modelled.warnings
    ]
    warnings += own
    if (filled := filled_data(past)) and filled.series:
        most = max(each.share for each in filled.series.values())
        message = (
            f"Up to {most:.0%} of the period's changes of {listed(filled.series)} are filled from what other "
            "series did. A close proxy in 'model.proxies' sharpens them."
        )
        grade: Severity = "warning" if most > 0.5 else "info"
        warnings.append(Notice("gaps_filled", message, series=tuple(filled.series), severity=grade))
    return replace(past, warnings=tuple(warnings), pending=modelled.pending, quotes=None)


def _past(
    modelled: MarketWindow, history: History | None, start: datetime.date | None, *, drawn: bool
) -> MarketWindow:
    if history is None:
        return modelled
    reach = history.rows
    if start is not None and history.dates is not None:
        # Older rows play no part, so a fault in them must not stop the test.
        reach = int((history.dates >= np.datetime64(start)).sum()) + 1
    spec = (modelled.spec or WindowSpec()).of_window(window=max(reach, capacity.MIN_OBSERVATIONS))
    selection = select(as_modelled(history, modelled.curves), modelled.series, spec, whole=True)
    selection.check()
    screened = Screened.of(selection)
    return window_of(screened, selection.warnings() + screened.warnings(), drawn=drawn)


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
            dropped = field == "start" and past.spec is not None and past.spec.gaps == "drop"
            advice = " If other series go back further, set 'model.gaps' to 'fill'." if dropped else ""
            raise InputError("period_outside_history", f"{message}.{advice}", f"/{field}")
        if weekdays > 0:
            warnings.append(
                Notice("period_shortened", f"{message}, and so does the period.", severity="info")
            )
    first, stop = int(dates.searchsorted(start)), int(dates.searchsorted(end, "right"))
    if first == stop:
        message = f"{source} has no day from {start} to {end} on which all the series were quoted."
        raise InputError("period_outside_history", message, "/start")
    return first, stop


def moving_sums(rows: FloatArray, length: int) -> FloatArray:
    totals = np.cumulative_sum(rows, axis=0, include_initial=True)
    return np.asarray(totals[length:] - totals[:-length])
