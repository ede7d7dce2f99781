"""Finding a book's VaR and ES after a small linear trade from its worst paths alone.

On any path the trade earns between some `least` and `most`. So a path that is better for the book than the
tail's last by more than `most - least` cannot enter the tail, and need not be looked at. The result is exact.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.measures.tail import RiskFigure, Subset, measure_tail, tail_length
from copula_risk.simulation.scenarios import Scenarios

_SHARE_KEPT = 8  # one path in this many; beyond that, going through all of them in order is as quick
_ROUNDING = 1e-9

Slopes = tuple[tuple[int, float], ...]  # rows of the scenarios, each with the gain for a move of 1


def ranges_of(scenarios: Scenarios) -> FloatArray:
    """Each factor's largest move less its smallest."""
    return np.asarray(scenarios.moves.max(axis=1).astype(np.float64) - scenarios.moves.min(axis=1))


def linear_pnl(slopes: Slopes, scenarios: Scenarios, paths: IntArray | None = None) -> FloatArray:
    """On some paths, or on all."""
    pnl = np.zeros(scenarios.paths if paths is None else len(paths))
    for row, slope in slopes:
        moves = scenarios.moves[row]
        pnl += np.multiply(moves if paths is None else moves.take(paths), slope, dtype=np.float64)
    return pnl


@dataclass(frozen=True, eq=False)
class TailPaths:
    paths: IntArray  # the book's worst, the very worst first
    pnl: FloatArray
    length: int  # of the tail that the figures depend on

    @classmethod
    def of(cls, pnl: FloatArray, confidence: Sequence[float]) -> "TailPaths":
        paths = np.argpartition(pnl, count := len(pnl) // _SHARE_KEPT)[:count]
        paths = paths[np.argsort(pnl[paths])]
        return cls(paths, pnl[paths], tail_length(len(pnl), confidence))

    def after(
        self, slopes: Slopes, scenarios: Scenarios, ranges: FloatArray, confidence: Sequence[float]
    ) -> tuple[RiskFigure, ...] | None:
        """None if the trade is too large for the paths kept."""
        if self.length >= len(self.pnl):
            return None
        edge = self.pnl.item(self.length - 1)
        reach = sum(abs(slope) * ranges.item(row) for row, slope in slopes)
        count = self.pnl.searchsorted(edge + reach + _ROUNDING * (abs(edge) + reach), "right")
        if count == len(self.pnl):
            return None
        paths = self.paths[:count]
        pnl = self.pnl[:count] + linear_pnl(slopes, scenarios, paths)
        return measure_tail(pnl, confidence, scenarios.sampling, Subset(paths, scenarios.paths))
