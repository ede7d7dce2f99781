"""Normal innovations (Engle, 1982), of density exp(−z² / 2) / √(2π)."""

import math
from dataclasses import dataclass

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.codec import stored
from copula_risk.margins.innovations.base import ParametricInnovation
from copula_risk.numerics.score_tables import SCORE_GRID, SCORE_LIMIT


@stored("normal_innovation")
@dataclass(frozen=True)
class NormalInnovation(ParametricInnovation):
    summary = "The normal distribution; too thin-tailed for most markets."

    def quantile_table(self) -> FloatArray:
        return SCORE_GRID

    def scores(self, residuals: FloatArray) -> FloatArray:
        return np.clip(residuals, -SCORE_LIMIT, SCORE_LIMIT)

    def log_density(self, residuals: FloatArray) -> FloatArray:
        return -0.5 * (residuals**2 + math.log(2 * math.pi))
