"""The distribution of one portfolio's P&L over the horizon, whether sampled or known in closed form."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.errors import Notice
from copula_risk.measures.tail import RiskFigure, measure_tail, tail_mass
from copula_risk.simulation.scenarios import Sampling


class PnlForecast(ABC):
    @abstractmethod
    def tail(self, confidence: Sequence[float]) -> FloatArray:
        """For each level, a row: VaR, ES, and the standard deviation of the loss beyond VaR."""

    @abstractmethod
    def probability(self, pnl: float) -> float:
        """The chance of this P&L or a worse one."""

    @abstractmethod
    def warnings_at(self, confidence: Sequence[float]) -> tuple[Notice, ...]: ...

    def figures(self, confidence: Sequence[float]) -> tuple[RiskFigure, ...]:
        rows = zip(confidence, self.tail(confidence).tolist(), strict=True)
        return tuple(RiskFigure(level, var, es) for level, (var, es, _) in rows)


@dataclass(frozen=True, eq=False)
class SampledPnl(PnlForecast):
    pnl: FloatArray
    sampling: Sampling
    warnings: tuple[Notice, ...] = ()

    def figures(self, confidence: Sequence[float]) -> tuple[RiskFigure, ...]:
        return measure_tail(self.pnl, confidence, self.sampling)

    def tail(self, confidence: Sequence[float]) -> FloatArray:
        figures = measure_tail(self.pnl, confidence, "given")  # the same figures, without their errors
        losses = -self.pnl[self.pnl < -min(figure.var for figure in figures)].astype(np.float64)
        rows = np.empty((len(figures), 3))
        for row, figure in zip(rows, figures, strict=True):
            excess = np.maximum(losses - figure.var, 0.0)
            mean_square = float(excess @ excess) / tail_mass(len(self.pnl), figure.confidence)
            row[:] = figure.var, figure.es, math.sqrt(max(mean_square - (figure.es - figure.var) ** 2, 0.0))
        return rows

    def probability(self, pnl: float) -> float:
        # The mid-rank among n + 1 outcomes: uniform if the new outcome is one more draw, and never 0 or 1.
        worse = (np.count_nonzero(self.pnl < pnl) + np.count_nonzero(self.pnl <= pnl)) / 2
        return float(worse + 0.5) / (len(self.pnl) + 1)

    def warnings_at(self, confidence: Sequence[float]) -> tuple[Notice, ...]:
        highest = max(confidence)
        if tail_mass(len(self.pnl), highest) >= 1:
            return self.warnings
        message = (
            f"{len(self.pnl):,} scenarios do not reach a confidence of {highest}, so VaR and ES there are "
            "both the worst loss seen, and too low. Use a longer window, or a method that simulates."
        )
        return (*self.warnings, Notice("tail_beyond_history", message))
