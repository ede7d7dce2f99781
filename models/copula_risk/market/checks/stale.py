"""Runs of unchanged values that are too long to be chance: halts and dead feeds."""

from typing import NamedTuple

import numpy as np

from copula_risk.arrays import BoolArray, IntArray
from copula_risk.market.observed import ObservedChanges

SHORTEST_RUN = 3
# The chance of such a run starting on any one day. It must be smaller for a run of under a week, which a feed
# that repeats prices over Easter makes, and for a rate, which a central bank may hold in place.
_CHANCE, _SMALL_CHANCE, _WEEK = 2e-4, 1e-6, 5
_CONTEXT = 250  # the changes before a run, which say how often this series stands still
_SHORT_CONTEXT = 60  # with fewer than these before it, the changes after a run count too
_FEWEST_MOVES = 20
_COUNTED_OF_A_RUN = 4  # so that one halt does not excuse the next
_OFTEN_STILL = 0.4  # a series that stands still this often is a peg or an administered rate
# A price with daily moves this small is managed if it is at times still, or stays so for long.
_QUIET = 0.003
_AT_TIMES_STILL = 0.05
_LONG_RUN = 40


class StaleRun(NamedTuple):
    column: int
    first: int  # the day of the first unchanged value
    last: int
    length: int  # in values
    ongoing: bool


def stale_runs(observed: ObservedChanges, relative: BoolArray) -> list[StaleRun]:
    """A run of k is unlikely if p^k is, where p is the share of unchanged values before it."""
    flat = observed.totals == 0
    suspect = flat[2:] & flat[1:-1] & flat[:-2] & (observed.spans[2:] > 0)
    if not len(suspects := np.flatnonzero(suspect.any(axis=0))):
        return []
    # The known changes of all suspects, one series after another.
    owners, days = np.nonzero(observed.spans[:, suspects].T)
    sizes = np.abs(observed.totals[days, suspects[owners]])
    still, bounds = sizes == 0, np.searchsorted(owners, np.arange(len(suspects) + 1))
    follows = np.concatenate([[False], still[1:] & still[:-1] & (owners[1:] == owners[:-1])])
    starts = np.flatnonzero(still & ~follows)
    stops = np.flatnonzero(still & ~np.append(follows[1:], False)) + 1
    counted = np.zeros(len(days) + 1, np.int64)
    counted[starts + 1] = np.minimum(stops - starts, _COUNTED_OF_A_RUN)
    starts, stops = (each[stops - starts >= SHORTEST_RUN] for each in (starts, stops))
    lengths, first, end = stops - starts, bounds[owners[starts]], bounds[owners[starts] + 1]

    before = np.maximum(starts - _CONTEXT, first)
    after = np.where(starts - first < _SHORT_CONTEXT, np.minimum(stops + _CONTEXT, end), stops)
    zeros, moves, size = (
        sums[starts] - sums[before] + sums[after] - sums[stops]
        for sums in (
            counted.cumsum(),
            *(np.cumulative_sum(each, include_initial=True) for each in (~still, sizes)),
        )
    )
    share = (zeros + 2) / (zeros + moves + 2)
    prices = relative[suspects[owners[starts]]]
    pegged = prices & (size < _QUIET * moves)
    pegged &= (share > _AT_TIMES_STILL) | (lengths > _LONG_RUN)
    unlikely = share**lengths < np.where(prices & (lengths >= _WEEK), _CHANCE, _SMALL_CHANCE)
    stale = unlikely & (share < _OFTEN_STILL) & (moves >= _FEWEST_MOVES) & ~pegged
    stale &= starts > first  # a series that has never moved is fixed, not halted
    return [
        StaleRun(
            int(suspects[owners[start]]),
            int(days[start]),
            int(days[stop - 1]),
            int(stop - start),
            bool(stop == last),
        )
        for start, stop, last in zip(starts[stale], stops[stale], end[stale], strict=True)
    ]


def without_runs(observed: ObservedChanges, runs: list[StaleRun]) -> ObservedChanges:
    """As if the runs had no values, so that the next change covers their days too."""
    if not runs:
        return observed
    spans: IntArray = observed.spans.copy()
    for run in runs:
        own = spans[:, run.column]
        if not run.ongoing:
            own[run.last + 1 + np.argmax(own[run.last + 1 :] > 0)] += own[run.first : run.last + 1].sum()
        own[run.first : run.last + 1] = 0
    return ObservedChanges(observed.totals, spans)
