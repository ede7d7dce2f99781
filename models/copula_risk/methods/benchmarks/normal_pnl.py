"""A normal P&L, whose measures have closed forms."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from copula_risk.arrays import FloatArray
from copula_risk.errors import Notice
from copula_risk.measures.forecast import PnlForecast


@dataclass(frozen=True)
class NormalPnl(PnlForecast):
    """With a mean of zero."""

    deviation: float
    warnings: tuple[Notice, ...] = ()

    def tail(self, confidence: Sequence[float]) -> FloatArray:
        levels = np.array(confidence)
        var = special.ndtri(levels)
        es = np.exp(-0.5 * var**2) / math.sqrt(2 * math.pi) / (1 - levels)
        return np.asarray(self.deviation * np.column_stack([var, es, np.sqrt(1 + var * es - es**2)]))

    def probability(self, pnl: float) -> float:
        if self.deviation == 0:
            return (1 + float(np.sign(pnl))) / 2
        return float(special.ndtr(pnl / self.deviation))

    def warnings_at(self, confidence: Sequence[float]) -> tuple[Notice, ...]:
        return self.warnings
