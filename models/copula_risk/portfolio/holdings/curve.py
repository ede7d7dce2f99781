"""A discount curve, today and moved along a block of paths.

Forwards are flat between pillars, so discount factors are log-linear. The last forward carries on beyond
the last pillar, and the first reaches back before today.
"""

from typing import NamedTuple

import numpy as np

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.history.factors import RiskFactors
from copula_risk.numerics.compiled import kernel
from copula_risk.portfolio.holdings.base import Moves
from copula_risk.portfolio.holdings.elementary import exponentiate


class Curve(NamedTuple):
    first_column: int  # its forwards are consecutive factors; -1 if they never move
    starts: FloatArray  # when each forward begins
    forwards: FloatArray

    @classmethod
    def of(cls, factors: RiskFactors, name: str) -> "Curve":
        spec = factors.curves[name]
        first = factors.column_of[spec.forward_names(name)[0]]
        return cls(
            first, np.array(spec.knots[:-1]), factors.levels[-1, first : first + len(spec.pillars)].copy()
        )

    @property
    def columns(self) -> IntArray:
        return self.first_column + np.arange(len(self.forwards) if self.first_column >= 0 else 0)

    def spans(self, times: FloatArray) -> FloatArray:
        """How long each forward applies between today and each time, forwards × times."""
        return np.clip(times - self.starts[:, None], 0.0, np.diff(self.starts, append=np.inf)[:, None])

    def discounts(self, times: FloatArray) -> FloatArray:
        offsets = np.cumsum(self.starts * -np.diff(self.forwards, prepend=0.0))
        segments = np.maximum(np.searchsorted(self.starts, times, side="right") - 1, 0)
        return np.asarray(np.exp(-offsets[segments] - times * self.forwards[segments]))


NO_DISCOUNTING = Curve(-1, np.zeros(1), np.zeros(1))


@kernel
def segment_of(starts: FloatArray, time: float) -> int:
    segment = 0
    for later in range(1, len(starts)):
        segment += starts[later] <= time
    return segment


@kernel
def move_curve(curve: Curve, moves: Moves, first_path: int, paths: int) -> tuple[FloatArray, FloatArray]:
    """Forwards and offsets, segments × paths: within a segment, −log P(t) = offset + t × forward."""
    forwards, offsets = np.empty((len(curve.starts), paths)), np.zeros((len(curve.starts), paths))
    for k in range(len(curve.starts)):
        today, start = curve.forwards[k], curve.starts[k]
        read_moved(today, 1.0, moves, curve.first_column + k, first_path, forwards[k])
        for j in range(paths if k else 0):
            offsets[k, j] = offsets[k - 1, j] + start * (forwards[k - 1, j] - forwards[k, j])
    return forwards, offsets


@kernel
def read_moved(
    level: float, slope: float, moves: Moves, column: int, first_path: int, out: FloatArray
) -> None:
    """A level on a block of paths. It stays as it is if `column` is -1."""
    if column < 0:
        for j in range(len(out)):
            out[j] = level
        return
    move = moves[column, first_path:]
    for j in range(len(out)):
        out[j] = level + slope * move[j]


@kernel
def discount(
    starts: FloatArray, forwards: FloatArray, offsets: FloatArray, time: float, out: FloatArray
) -> None:
    k = segment_of(starts, time)
    for j in range(len(out)):
        out[j] = -offsets[k, j] - time * forwards[k, j]
    exponentiate(out)
