"""The move that closed markets have yet to make, and that their next prices will show."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from copula_risk.arrays import BoolArray, FloatArray, IntArray
from copula_risk.codec import stored
from copula_risk.market.filling.draws import uniforms

_BLOCK_VALUES = 1_000_000


@stored("pending_move")
@dataclass(frozen=True, eq=False)
class PendingMove:
    """A change of some factors, on top of the horizon's own and independent of it.

    A path takes the mean plus a·cos θ + b·sin θ, for two of the surprises and a uniform angle. That has the
    surprises' covariance and much of their tails, without any matrix of factors by factors.
    """

    rows: IntArray  # of the factors that have one
    mean: FloatArray  # what the open markets imply, in the units of the sample's changes
    surprises: FloatArray  # those factors × equally likely outcomes

    def added_to(
        self, moves: NDArray[np.floating], absolute: BoolArray, first_path: int = 0
    ) -> NDArray[np.floating]:
        """A copy of the factors × paths `moves`. What a path is given depends on its number alone."""
        moves, step = moves.copy(), max(_BLOCK_VALUES // moves.shape[1], 1)
        mixing = self._mixing(first_path, moves.shape[1])
        for start in range(0, len(self.rows), step):
            block = slice(start, start + step)
            rows, changes = self.rows[block], self.mean[block, None] + _mixed(self.surprises[block], *mixing)
            relative = ~absolute[rows]
            changes[relative] = np.expm1(changes[relative]) * (1 + moves[rows[relative]])
            moves[rows] += changes
        return moves

    def pnl_moments(self, delta: FloatArray) -> tuple[float, float]:
        """The mean and the variance of the P&L that it adds, to first order."""
        exposure = delta[self.rows]
        return float(exposure @ self.mean), float(np.square(exposure @ self.surprises).mean())

    def _mixing(self, first_path: int, paths: int) -> tuple[IntArray, IntArray, FloatArray, FloatArray]:
        numbers, outcomes = np.arange(first_path, first_path + paths), self.surprises.shape[1]
        one, other = ((uniforms(numbers, name) * outcomes).astype(np.int64) for name in ("one", "other"))
        angles = 2 * np.pi * uniforms(numbers, "angle")
        return one, other, np.cos(angles), np.sin(angles)


def _mixed(
    surprises: FloatArray, one: IntArray, other: IntArray, cos: FloatArray, sin: FloatArray
) -> FloatArray:
    return np.asarray(surprises.take(one, axis=1) * cos + surprises.take(other, axis=1) * sin)
