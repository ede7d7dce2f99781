"""Johnson's (1949) SU distribution: the hyperbolic sine of a normal variate."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.codec import stored
from copula_risk.margins.innovations.base import ParametricInnovation
from copula_risk.margins.ranges import Range
from copula_risk.numerics.score_tables import SCORE_GRID, SCORE_LIMIT

_COLLAPSED_TAIL_WEIGHT = (
    1.7  # half the distribution then lies within a ninth of a standard deviation of its median
)


@stored("ihs_innovation")
@dataclass(frozen=True)
class IhsInnovation(ParametricInnovation):
    """sinh(skew + tail_weight · normal), standardised. It tends to the normal as tail_weight falls."""

    summary = "Inverse hyperbolic sine (Johnson SU): skewed and heavy-tailed, with every moment finite."
    ranges: ClassVar[Mapping[str, Range]] = {
        "skew": Range(0.0, -3.0, 3.0),
        "tail_weight": Range(0.6, 0.02, 2.0),
    }

    skew: float
    tail_weight: float

    def quantile_table(self) -> FloatArray:
        mean, deviation = self._moments
        return (np.sinh(self.skew + self.tail_weight * SCORE_GRID) - mean) / deviation

    def scores(self, residuals: FloatArray) -> FloatArray:
        mean, deviation = self._moments
        return np.clip(self._normals(mean + deviation * residuals), -SCORE_LIMIT, SCORE_LIMIT)

    def log_density(self, residuals: FloatArray) -> FloatArray:
        mean, deviation = self._moments
        sines = mean + deviation * residuals
        constant = math.log(deviation / self.tail_weight) - 0.5 * math.log(2 * math.pi)
        return constant - 0.5 * (np.log1p(sines**2) + self._normals(sines) ** 2)

    @property
    def collapsed(self) -> bool:
        return self.tail_weight > _COLLAPSED_TAIL_WEIGHT

    def _normals(self, sines: FloatArray) -> FloatArray:
        return (np.arcsinh(sines) - self.skew) / self.tail_weight

    @property
    def _moments(self) -> tuple[float, float]:
        """The mean and the standard deviation of the hyperbolic sine."""
        excess = math.expm1(self.tail_weight**2)
        variance = excess * ((1 + excess) * math.cosh(2 * self.skew) + 1) / 2
        return math.sqrt(1 + excess) * math.sinh(self.skew), math.sqrt(variance)
