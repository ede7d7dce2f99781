"""Student's t, scaled to unit variance (Bollerslev, 1987).

The density is proportional to (1 + z² / (nu − 2))^(−(nu + 1) / 2).
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.codec import stored
from copula_risk.margins.innovations.base import ParametricInnovation
from copula_risk.margins.ranges import Range
from copula_risk.numerics.student_tables import student_quantile_table

_COLLAPSED_NU = 2.1


@stored("student_innovation")
@dataclass(frozen=True)
class StudentInnovation(ParametricInnovation):
    summary = "Student's t with unit variance: symmetric heavy tails."
    ranges: ClassVar[Mapping[str, Range]] = {"nu": Range(7.0, 2.05, 500.0, reciprocal=True)}

    nu: float

    def quantile_table(self) -> FloatArray:
        return student_quantile_table(self.nu) * math.sqrt(1 - 2 / self.nu)

    def log_density(self, residuals: FloatArray) -> FloatArray:
        return self.log_density_at_zero - (self.nu + 1) / 2 * np.log1p(residuals**2 / (self.nu - 2))

    @property
    def log_density_at_zero(self) -> float:
        nu = self.nu
        return math.lgamma((nu + 1) / 2) - math.lgamma(nu / 2) - 0.5 * math.log(math.pi * (nu - 2))

    @property
    def collapsed(self) -> bool:
        return self.nu < _COLLAPSED_NU
