"""Student's t, scaled to unit variance."""

import math
from dataclasses import dataclass

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.codec import stored
from copula_risk.margins.innovations.base import ParametricInnovation
from copula_risk.numerics.student_tables import student_quantile_table


@stored("student_innovation")
@dataclass(frozen=True)
class StudentInnovation(ParametricInnovation):
    summary = "Student's t with unit variance: symmetric heavy tails."

    nu: float

    def quantile_table(self) -> FloatArray:
        return student_quantile_table(self.nu) * math.sqrt(1 - 2 / self.nu)

    def log_density(self, residuals: FloatArray) -> FloatArray:
        nu = self.nu
        constant = math.lgamma((nu + 1) / 2) - math.lgamma(nu / 2) - 0.5 * math.log(math.pi * (nu - 2))
        return constant - (nu + 1) / 2 * np.log1p(residuals**2 / (nu - 2))
