"""Splits, bad ticks and changes of unit, judged by a series' own volatility and by its peers' day."""

import math
from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.market.observed import ObservedChanges

Cause = Literal["split", "bad_tick", "change_of_unit", "jump"]

# As falls of the log price. Reverse splits are of two or more into one.
_SPLITS = np.log([5 / 4, 4 / 3, 3 / 2, 5 / 3, 2, 5 / 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50])
_SPLIT_MOVES = np.concatenate([-_SPLITS, _SPLITS[4:]])
# Five for four, on a good day and on a very good one. Between the two, a company's bad news is far likelier.
_SMALLEST_SPLIT, _SMALLEST_FALL = 0.19, 0.165
_LARGE_TICK = 0.14  # real moves of several deviations often reverse, but seldom ones this large
_UNIT_MOVE = math.log(70)
_NEGLIGIBLE = 0.01  # however quiet the series, less than this is rounding
_NEIGHBOURS = 40  # changes on each side, which give the volatility
_LONGEST_TICK = 3  # values
# In standard deviations of the part of a change that the peers do not explain.
_UNUSUAL, _EXTREME, _JUMP = 4.0, 8.0, 15.0
_ORDINARY = 3.0
_MEAN_SIZE = math.sqrt(2 / math.pi)


class Jump(NamedTuple):
    column: int
    day: int
    cause: Cause
    size: float  # as a log return
    urgent: bool  # whatever its size: a tick that is clear, or what may be one in the last price
    back: int | None  # the day on which a bad tick reverses


def find_jumps(observed: ObservedChanges, peers: Callable[[int], FloatArray]) -> list[Jump]:
    """Among log returns. `peers` gives a column's peers' typical change on each day, and is seldom asked."""
    sizes = np.abs(observed.totals)
    typical = sizes.sum(axis=0) / np.maximum(observed.counts, 1)
    large = sizes > np.maximum(np.minimum(6 * typical, _LARGE_TICK), _NEGLIGIBLE)
    columns, days = np.nonzero(large.T)
    moves = observed.totals[days, columns]
    # Most large moves are none of these, and cost no further look.
    suspect = (moves < -_LARGE_TICK) | (np.abs(moves) > np.minimum(12 * typical[columns], 0.4))
    suspect |= (moves > _SMALLEST_FALL) & (days >= len(sizes) - _LONGEST_TICK)
    reversible = np.abs(moves) > np.minimum(_EXTREME * typical[columns], _LARGE_TICK)
    for lag in range(1, _LONGEST_TICK + 3):  # holidays may lie between
        later = observed.totals[np.minimum(days + lag, len(sizes) - 1), columns]
        suspect |= reversible & (np.abs(moves + later) < 0.5 * np.abs(moves))
    columns, days = columns[suspect], days[suspect]
    found: list[Jump] = []
    for column in np.unique(columns).tolist():
        market, own = peers(column), days[slice(*columns.searchsorted([column, column + 1]))]
        alone = np.abs(observed.totals[own, column] - market[own]) > 0.5 * sizes[own, column]
        if alone.any():
            found += _Series(observed, column, market).jumps(own[alone].tolist())
    return found


class _Series:
    """One series' known changes, and its peers' over the same spans."""

    def __init__(self, observed: ObservedChanges, column: int, peers: FloatArray) -> None:
        self.column, self.days = column, np.flatnonzero(observed.spans[:, column])
        self.moves, spans = observed.totals[self.days, column], observed.spans[self.days, column]
        self.roots, sums = np.sqrt(spans), np.cumulative_sum(peers, include_initial=True)
        self.market = sums[self.days + 1] - sums[self.days + 1 - spans]

    def jumps(self, days: list[int]) -> Iterator[Jump]:
        done = -1
        for place in np.searchsorted(self.days, days).tolist():
            if place > done and (judged := self._judged(place)):
                cause, urgent, done = judged
                back = int(self.days[done]) if done > place else None
                yield Jump(self.column, int(self.days[place]), cause, float(self.moves[place]), urgent, back)

    def _judged(self, place: int) -> tuple[Cause, bool, int] | None:
        """The cause, whether it is urgent, and the place of the last change that it accounts for."""
        first = max(place - _NEIGHBOURS, 0)
        near, at = slice(first, place + _NEIGHBOURS + 1), place - first
        moves, market, roots = self.moves[near], self.market[near], self.roots[near]
        usual = np.abs(moves) <= 8 * _middle(np.abs(moves))
        usual[at : at + 2] = False
        if usual.sum() < 10:
            return ("jump", False, place) if abs(moves[at]) > _SPLITS[2] else None
        power = float(market[usual] @ market[usual])
        beta = float(moves[usual] @ market[usual]) / power if power else 0.0
        residuals = moves - beta * market
        deviation = float(np.abs(residuals / roots)[usual].mean()) / _MEAN_SIZE
        # On a wild day for the market, a series strays further from it.
        spreads = np.hypot(deviation * roots, 0.3 * beta * market) + 1e-12
        size, spread = min(abs(moves[at]), abs(residuals[at])), spreads[at]

        for later in range(at + 1, min(at + _LONGEST_TICK + 1, len(moves))):
            left = min(abs(residuals[at] + residuals[later]), abs(moves[at] + moves[later]))
            sharpness = min(size / spread, abs(residuals[later]) / spreads[later]) - (later - at - 1)
            sharp = sharpness > (_ORDINARY + 0.5 if size > _LARGE_TICK else _EXTREME)
            if sharp and left < min(max(_ORDINARY * math.sqrt(2) * spread, 0.1 * size), 0.5 * size):
                return "bad_tick", bool(sharpness > _EXTREME and left < 0.25 * size), first + later
        if size > _UNIT_MOVE:
            return "change_of_unit", True, place
        miss = min(np.abs(each[at] - _SPLIT_MOVES).min() for each in (residuals, moves))
        if abs(residuals[at]) > _UNUSUAL * spread and miss < _ORDINARY * spread:
            if abs(residuals[at]) > _SMALLEST_SPLIT:
                return "split", False, place
            if abs(residuals[at]) > _SMALLEST_FALL:
                return "jump", False, place
        if place == len(self.days) - 1 and size > max(_SMALLEST_FALL, _UNUSUAL * spread):
            return "jump", True, place  # it may be a bad tick that has had no time to reverse
        deviations = 6 if size > _SPLITS[2] else _JUMP if size > _SMALLEST_SPLIT else 2 * _JUMP
        return ("jump", False, place) if size > deviations * spread else None


def _middle(sizes: FloatArray) -> float:
    """The median of those that are not zero, as a price in coarse ticks has many."""
    moved = np.sort(sizes[sizes > 0])
    return float(moved[len(moved) // 2])
