"""Holdings whose change in value is proportional to one factor's move."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.errors import Notice
from copula_risk.market.snapshot import MarketSnapshot
from copula_risk.numerics.compiled import kernel
from copula_risk.portfolio.pricers.base import Horizon, Moves, Pricer

_PATH_BLOCK = 4096  # the running total stays in the cache


@dataclass(frozen=True, eq=False)
class LinearPricer(Pricer):
    owners: IntArray
    factor_of: IntArray
    slopes: FloatArray  # the gain for a move of 1

    @property
    def columns(self) -> IntArray:
        return np.unique(self.factor_of)

    def add_changes(self, horizon: Horizon, group_of: IntArray | None, totals: FloatArray) -> list[Notice]:
        if group_of is None:
            _add_moves(horizon.moves, *self._netted, totals)
        else:
            _add_moves(horizon.moves, self.factor_of, self.slopes, group_of[self.owners], totals)
        return []

    def add_delta(self, snapshot: MarketSnapshot, delta: FloatArray) -> None:
        delta += np.bincount(self.factor_of, self.slopes, len(delta))

    def add_gamma(self, snapshot: MarketSnapshot, gamma: FloatArray) -> None:
        """It has none."""

    @cached_property
    def _netted(self) -> tuple[IntArray, FloatArray, IntArray]:
        """One entry a factor, so that no row of moves is read twice."""
        net = np.bincount(self.factor_of, self.slopes).astype(np.float64, copy=False)
        (held,) = net.nonzero()
        return held, net[held], np.zeros(len(held), np.int64)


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
