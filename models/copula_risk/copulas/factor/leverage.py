"""Correlations that rise after the market has fallen, and ease after it has risen.

DCC sees only the size of a move. Stocks' correlations also follow its sign, as in the asymmetric DCC of
Cappiello, Engle and Sheppard (2006). Here the first common factor f alone does so:

    trend' = decay·trend + √(1 − decay²)·f,      and f's deviation is multiplied by exp(−weight·trend)

A window measures the weight poorly, but it measures the like effect in the series' volatilities well. So the
weight is in proportion to that, which also says which way is down, and leaves currencies nearly without one.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.codec import stored

_DECAY = 0.92
_WEIGHT_OF_STOCKS, _LEVERAGE_OF_STOCKS = 0.09, 0.025
_LONGEST_TREND = 3.0  # deviations


@stored("factor_leverage")
@dataclass(frozen=True)
class Leverage:
    weight: float  # negative if the factor rises as the market falls
    trend: float = 0.0

    @classmethod
    def of(cls, loadings: FloatArray, of_volatilities: FloatArray, share: float) -> Self:
        """A `share` of the weight that the series' loadings and their volatilities' leverage imply."""
        along = float(loadings @ of_volatilities / np.abs(loadings).sum())
        return cls(share * _WEIGHT_OF_STOCKS * min(max(along / _LEVERAGE_OF_STOCKS, -1.0), 1.0))

    @property
    def scale(self) -> float:
        return math.exp(-self.weight * min(max(self.trend, -_LONGEST_TREND), _LONGEST_TREND))

    def advanced(self, factor: FloatArray) -> Self:
        news = math.sqrt(1 - _DECAY**2) * _DECAY ** np.arange(len(factor) - 1, -1, -1) @ factor
        return replace(self, trend=_DECAY ** len(factor) * self.trend + float(news))
