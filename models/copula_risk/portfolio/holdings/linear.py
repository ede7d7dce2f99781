"""Holdings whose change in value is proportional to one factor's move."""

from dataclasses import dataclass

import numpy as np

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.errors import Notice
from copula_risk.history.factors import RiskFactors
from copula_risk.numerics.compiled import kernel
from copula_risk.portfolio.holdings.base import Holding, Horizon, Moves

_PATH_BLOCK = 4096


@dataclass(frozen=True, eq=False)
class LinearHolding(Holding):
    owners: IntArray
    factor_of: IntArray
    slopes: FloatArray  # the gain for a move of 1

    @property
    def columns(self) -> IntArray:
        return np.unique(self.factor_of)

    def add_changes(self, horizon: Horizon, group_of: IntArray | None, totals: FloatArray) -> list[Notice]:
        if group_of is None:
            _add_netted(horizon.moves, self.factor_of, self.slopes, totals[0])
        else:
            _add_by_group(horizon.moves, self.factor_of, self.slopes, group_of[self.owners], totals)
        return []

    def add_delta(self, factors: RiskFactors, delta: FloatArray) -> None:
        delta += np.bincount(self.factor_of, self.slopes, len(delta))

    def add_gamma(self, factors: RiskFactors, gamma: FloatArray) -> None:
        """It has none."""


@kernel
def _add_netted(moves: Moves, factor_of: IntArray, slopes: FloatArray, total: FloatArray) -> None:
    net, rows, held = np.zeros(len(moves)), np.zeros(len(moves), np.int64), 0
    for i in range(len(slopes)):
        net[factor_of[i]] += slopes[i]
    for row in range(len(moves)):
        rows[held] = row
        held += net[row] != 0
    for start in range(0, len(total), _PATH_BLOCK):
        stop = start + _PATH_BLOCK
        block = total[start:stop]
        # Four rows at a time, so that reading the moves is the only cost.
        for i in range(0, held - 3, 4):
            a, b, c, d = rows[i], rows[i + 1], rows[i + 2], rows[i + 3]
            slope_a, slope_b, slope_c, slope_d = net[a], net[b], net[c], net[d]
            move_a, move_b = moves[a, start:stop], moves[b, start:stop]
            move_c, move_d = moves[c, start:stop], moves[d, start:stop]
            for j in range(len(block)):
                block[j] += (
                    slope_a * move_a[j] + slope_b * move_b[j] + slope_c * move_c[j] + slope_d * move_d[j]
                )
        for i in range(held - held % 4, held):
            slope, move = net[rows[i]], moves[rows[i], start:stop]
            for j in range(len(block)):
                block[j] += slope * move[j]


@kernel
def _add_by_group(
    moves: Moves, factor_of: IntArray, slopes: FloatArray, groups: IntArray, totals: FloatArray
) -> None:
    for i in range(len(slopes)):
        if groups[i] >= 0:
            slope, move, total = slopes[i], moves[factor_of[i]], totals[groups[i]]
            for j in range(len(total)):
                total[j] += slope * move[j]
