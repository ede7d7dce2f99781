"""Positions whose change in value is proportional to one factor's move."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray, IntArray
from copula_risk.errors import Notice
from copula_risk.market.snapshot import MarketSnapshot
from copula_risk.numerics.compiled import kernel
from copula_risk.portfolio.pricers.base import Events, Horizon, Moves, Pricer, groups_of
from copula_risk.portfolio.timeline import Timeline

_PATH_BLOCK = 4096  # the running total stays in the cache


@dataclass(frozen=True, eq=False)
class LinearPricer(Pricer):
    owners: IntArray
    factor_of: IntArray
    slopes: FloatArray  # the gain for a move of 1

    @property
    def columns(self) -> IntArray:
        return np.unique(self.factor_of)

    @property
    def is_linear(self) -> bool:
        return True

    def only(self, held: BoolArray) -> "LinearPricer":
        return replace(self, slopes=self.slopes * held[self.owners])

    def add_changes(self, horizon: Horizon, group_of: IntArray | None, totals: FloatArray) -> list[Notice]:
        if group_of is None:
            _add_moves(horizon.moves, *self._netted, totals)
        else:
            _add_moves(horizon.moves, self.factor_of, self.slopes, group_of[self.owners], totals)
        return []

    def add_delta(self, snapshot: MarketSnapshot, delta: FloatArray) -> None:
        np.add.at(delta, self.factor_of, self.slopes)

    def add_gamma(self, snapshot: MarketSnapshot, gamma: FloatArray) -> None:
        """It has none."""

    @cached_property
    def _netted(self) -> tuple[IntArray, FloatArray, IntArray]:
        """One entry a factor, so that no row of moves is read twice."""
        first = int(self.factor_of.min())  # so that one trade costs the same whatever its row
        net = np.bincount(self.factor_of - first, self.slopes).astype(np.float64, copy=False)
        (held,) = net.nonzero()
        return held + first, net[held], np.zeros(len(held), np.int64)


@dataclass(frozen=True, eq=False)
class ExpiringPricer(LinearPricer):
    """Linear positions that earn the move until they expire, and nothing after."""

    expiries: FloatArray
    dated: BoolArray

    @property
    def is_linear(self) -> bool:
        return False

    def events(self, timeline: Timeline) -> list[Events]:
        held = self.expiries > 0
        return [Events(self.owners[held], timeline.day_of(self.expiries[held], self.dated[held]))]

    def add_changes(self, horizon: Horizon, group_of: IntArray | None, totals: FloatArray) -> list[Notice]:
        days = np.minimum(horizon.timeline.day_of(self.expiries, self.dated), horizon.days)
        rows = groups_of(self.owners, group_of)
        for day in np.unique(days[rows >= 0]).tolist():
            due = days == day
            columns, index = np.unique(self.factor_of[due], return_inverse=True)
            moves = np.require(horizon.at(day, columns), requirements=["C", "W"])
            _add_moves(moves, index, self.slopes[due], rows[due], totals)
        return []


@kernel
def _add_moves(
    moves: Moves, factor_of: IntArray, slopes: FloatArray, rows: IntArray, totals: FloatArray
) -> None:
    for first in range(0, totals.shape[1], _PATH_BLOCK):
        for i in range(len(slopes)):
            if rows[i] >= 0:
                slope, move = slopes[i], moves[factor_of[i], first : first + _PATH_BLOCK]
                total = totals[rows[i], first:]
                for j in range(len(move)):
                    total[j] += slope * move[j]
