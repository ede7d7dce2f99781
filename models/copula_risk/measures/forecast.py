"""The distribution of one portfolio's P&L over the horizon, whether sampled or known in closed form."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.errors import Notice
from copula_risk.measures.tail import RiskFigure, es_share_of_worst, measure_tail, tail_mass
from copula_risk.simulation.scenarios import Sampling

_level = attrgetter("confidence")
# Of ES. With a tail index of 3, as daily returns have, the worst hundredth of a tail adds 1.5%.
_UNSTABLE_SHARE, _UNSTABLE_SHARE_OF_FEW = 0.1, 1 / 3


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

    @property
    def outcomes(self) -> int:
        return len(self.pnl)

    def figures(self, confidence: Sequence[float]) -> tuple[RiskFigure, ...]:
        if (levels := tuple(confidence)) not in self._figures:
            self._figures[levels] = measure_tail(self.pnl, levels, self.sampling)
        return self._figures[levels]

    def tail(self, confidence: Sequence[float]) -> FloatArray:
        figures = self.figures(confidence)
        losses = -self.pnl[self.pnl < -min(figure.var for figure in figures)].astype(np.float64)
        rows = np.empty((len(figures), 3))
        for row, figure in zip(rows, figures, strict=True):
            excess = np.maximum(losses - figure.var, 0.0)
            mean_square = float(excess @ excess) / tail_mass(self.outcomes, figure.confidence)
            row[:] = figure.var, figure.es, math.sqrt(max(mean_square - (figure.es - figure.var) ** 2, 0.0))
        return rows

    def probability(self, pnl: float) -> float:
        # The mid-rank among n + 1 outcomes: uniform if the new outcome is one more draw, and never 0 or 1.
        worse = (np.count_nonzero(self.pnl < pnl) + np.count_nonzero(self.pnl <= pnl)) / 2
        return float(worse + 0.5) / (self.outcomes + 1)

    def warnings_at(self, confidence: Sequence[float]) -> tuple[Notice, ...]:
        highest = max(confidence)
        if (mass := tail_mass(self.outcomes, highest)) >= 1:
            return (*self.warnings, *self._instability(max(self.figures(confidence), key=_level), mass))
        message = (
            f"{self.outcomes:,} scenarios do not reach a confidence of {highest}, so VaR and ES there are "
            "both the worst loss seen, and too low. Use a longer window, or a method that simulates."
        )
        return (*self.warnings, Notice("tail_beyond_history", message))

    def _instability(self, figure: RiskFigure, mass: float) -> tuple[Notice, ...]:
        count = math.ceil(mass / 100)
        share = es_share_of_worst(self.pnl, figure, count, mass)
        # In a tail of a few paths, the worst one stands out by chance.
        if share < min(max(2 / math.sqrt(mass), _UNSTABLE_SHARE), _UNSTABLE_SHARE_OF_FEW):
            return ()
        advice = "Check those days' data, and compare a longer window"
        if self.sampling != "given":
            advice = "Compare other seeds and more paths"
        message = (
            f"{share:.0%} of the ES at {figure.confidence:g} comes from the worst {count:,} of "
            f"{self.outcomes:,} scenarios standing out from the rest, so it is unreliable. VaR is not "
            f"affected. {advice}, or use a stress test."
        )
        return (Notice("unstable_es", message),)

    @cached_property
    def _figures(self) -> dict[tuple[float, ...], tuple[RiskFigure, ...]]:
        return {}
