"""Hansen's (1994) skewed t.

Its density is b·t((a + b·z) / (1 ± skew)), where t is the unit-variance Student density, the sign is that of
a + b·z, and a and b give z zero mean and unit variance.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy import special

from copula_risk.arrays import FloatArray
from copula_risk.codec import stored
from copula_risk.margins.innovations.base import ParametricInnovation
from copula_risk.margins.innovations.student import StudentInnovation
from copula_risk.margins.ranges import Range
from copula_risk.numerics.score_tables import SCORE_GRID, SCORE_LIMIT, read_cubic


@stored("skew_student_innovation")
@dataclass(frozen=True)
class SkewStudentInnovation(ParametricInnovation):
    """The two halves of a t, stretched by 1 − skew on the left and 1 + skew on the right, standardised."""

    summary = "Hansen's skewed t: power tails, one wider than the other."
    ranges: ClassVar[Mapping[str, Range]] = {**StudentInnovation.ranges, "skew": Range(0.0, -0.9, 0.9)}

    nu: float
    skew: float

    def quantile_table(self) -> FloatArray:
        mean, deviation = self._moments
        sides = np.where(special.ndtri((1 - self.skew) / 2) > SCORE_GRID, -1.0, 1.0)
        widths = 1 + sides * self.skew
        # Each side is read from its own end, where a probability keeps its precision.
        depths = -special.ndtri(special.ndtr(-sides * SCORE_GRID) / widths)
        halves = read_cubic(self._symmetric.quantile_table(), depths)
        beyond = depths > SCORE_LIMIT  # the wider side runs a little past the table
        exact = -special.stdtrit(self.nu, special.ndtr(-depths[beyond]))
        halves[beyond] = exact * math.sqrt(1 - 2 / self.nu)
        return np.asarray((sides * widths * halves - mean) / deviation)

    def log_density(self, residuals: FloatArray) -> FloatArray:
        mean, deviation = self._moments
        stretched = mean + deviation * residuals
        widths = 1 + np.sign(stretched) * self.skew
        return math.log(deviation) + self._symmetric.log_density(stretched / widths)

    @property
    def collapsed(self) -> bool:
        return self._symmetric.collapsed

    @property
    def _symmetric(self) -> StudentInnovation:
        return StudentInnovation(self.nu)

    @property
    def _moments(self) -> tuple[float, float]:
        """The mean and the standard deviation of the stretched halves."""
        mean = 4 * self.skew * math.exp(self._symmetric.log_density_at_zero) * (self.nu - 2) / (self.nu - 1)
        return mean, math.sqrt(1 + 3 * self.skew**2 - mean**2)
