"""The needed series of a window without gaps: their changes, their levels, and any move yet to be made."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray, IntArray
from copula_risk.errors import Notice, listed
from copula_risk.market import alignment
from copula_risk.market.filling.completion import Completion, complete
from copula_risk.market.levels import families
from copula_risk.market.observed import latest_rows
from copula_risk.market.pending import PendingMove
from copula_risk.market.screening import Screened

_WEEKEND_DAY = 0.1  # of a trading day's variance, in a market that is closed at weekends
_LATE_START = 10  # rows: more than a holiday at the window's start


@dataclass(frozen=True, eq=False)
class CompleteSeries:
    changes: FloatArray  # days × series
    levels: FloatArray  # (days + 1) × series; a closed market's stays at its last value
    filled: BoolArray | None = None  # days × series
    pending: PendingMove | None = None
    warnings: tuple[Notice, ...] = ()


def complete_series(screened: Screened, *, drawn: bool) -> CompleteSeries:
    """Unless `drawn`, a missing change is only what the other series imply, without any risk of its own."""
    selection, observed, levels = screened.selection, screened.observed, screened.levels
    history, rows, needed = selection.history, selection.rows, slice(len(selection.needed))
    if observed.daily[:, needed].all():
        return CompleteSeries(
            observed.totals[:, needed], np.where(levels.returns, np.nan, levels.values)[:, needed]
        )

    place_of = {column: place for place, column in enumerate(selection.columns)}
    family = np.array(families(history, selection.columns))
    weekends = (
        np.zeros(len(rows) - 1, np.bool_) if history.dates is None else ~np.is_busday(history.dates[rows[1:]])
    )
    completion = complete(
        observed,
        levels.names,
        rows[1:] if history.dates is None else history.dates[rows[1:]].astype(np.int64),
        [np.flatnonzero(family == each) for each in np.unique(family)],
        {place_of[column]: place_of[proxy] for column, proxy in selection.proxies.items()},
        weekends,
    )
    changes, quoted = completion.changes if drawn else completion.expected, screened.quoted
    last = alignment.last_rows(quoted)
    # Only a proxy keeps a stopped series in the window. Its price is carried along, and owes no move.
    carried = alignment.stopped(history, alignment.last_rows(selection.present))
    owed = np.where(carried, 0, len(rows) - 1 - last)[needed]
    return CompleteSeries(
        changes=changes[:, needed],
        levels=_levels(screened, quoted, changes, completion.expected * carried)[:, needed],
        filled=np.ascontiguousarray(~observed.daily[:, needed]),
        pending=_pending(screened, completion, owed, weekends),
        warnings=tuple(_warnings(screened, quoted[:, needed], carried[needed], owed)),
    )


def _levels(
    screened: Screened, quoted: BoolArray, changes: FloatArray, after_the_last: FloatArray
) -> FloatArray:
    """Each is the last real value, or before any the first, moved by the changes in between."""
    levels, anchors = screened.levels, latest_rows(quoted)
    last = anchors[-1].copy()
    steps = np.where(np.arange(len(changes))[:, None] < last, changes, after_the_last)
    path = np.cumulative_sum(steps, axis=0, include_initial=True)
    anchors = np.where(anchors < 0, quoted.argmax(axis=0), anchors)
    for _, place in screened.ignored:
        # Earlier prices are adjusted, so that no estimate of volatility sees a split.
        if levels.prices[place]:
            anchors[:, place] = last[place]
    values = np.where(levels.returns, np.nan, levels.values)
    rows, places = np.nonzero(anchors != np.arange(len(anchors))[:, None])
    real, prices = (anchors[rows, places], places), levels.prices[places]
    moves = path[rows, places] - path[real]
    values[rows, places] = np.where(prices, values[real] * np.exp(moves * prices), values[real] + moves)
    return values


def _pending(
    screened: Screened, completion: Completion, owed: IntArray, weekends: BoolArray
) -> PendingMove | None:
    if not len(places := np.flatnonzero(owed)):
        return None
    expected, days = completion.expected[-owed.max() :, places][::-1], owed[places]
    mean = expected.cumsum(axis=0)[days - 1, np.arange(len(places))]
    resting = ~screened.observed.daily[np.ix_(weekends, places)].any(axis=0)
    worth = days - resting * weekends[::-1].cumsum()[days - 1] * (1 - _WEEKEND_DAY)
    surprises = np.ascontiguousarray((completion.surprises[:, places] * np.sqrt(worth)).T)
    pending = PendingMove(places, mean, surprises)
    # A halt has its own reasons, so what the market did meanwhile counts as risk, and never as a gain.
    halted = np.isin(places, [run.column for run in screened.stale if run.ongoing])
    either_way = np.outer(mean * halted, np.resize([1.0, -1.0], surprises.shape[1]))
    return replace(pending, mean=mean * ~halted, surprises=surprises + either_way)


def _warnings(screened: Screened, quoted: BoolArray, carried: BoolArray, owed: IntArray) -> Iterator[Notice]:
    names, days = np.array(screened.levels.names[: len(owed)], dtype=object), len(quoted) - 1
    filled, starts = (~screened.observed.daily[:, : len(owed)]).sum(axis=0), quoted.argmax(axis=0)
    late = starts > _LATE_START
    if late.any():
        shortest = int(starts.argmax())
        message = (
            f"The history of {listed(names[late])} begins inside the window, and the days before are filled "
            f"from peers or a proxy: '{names[shortest]}' has {days - filled[shortest]:,} of {days:,} of its "
            "own. A close proxy in 'model.proxies' sharpens the estimate."
        )
        yield Notice("short_history", message, series=tuple(names[late]), severity="info")
    if (gapped := filled > starts * late).any():
        message = (
            f"Daily changes of {listed(names[gapped])} that are missing, stale or ignored were filled: "
            f"{(filled - starts * late).sum():,} in all."
        )
        if owed.any():
            message += (
                f" The last price of {listed(names[owed > 0])} is from an earlier day, and the move that it "
                "has yet to make is in the forecast."
            )
        yield Notice("gaps_filled", message, series=tuple(names[gapped]), severity="info")
    if carried.any():
        message = (
            f"Series {listed(names[carried])} has stopped, so its price is carried on by its proxy's moves. "
            "Bring it up to date if you can."
        )
        yield Notice("stale_price", message, series=tuple(names[carried]), severity="warning")
