"""What an innovation law offers. Each has zero mean and unit variance."""

from abc import ABC, abstractmethod
from typing import ClassVar, Self

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.numerics.score_tables import SCORE_GRID


class Innovation(ABC):
    summary: ClassVar[str]

    @abstractmethod
    def quantile_table(self) -> FloatArray:
        """The quantiles at the normal scores of SCORE_GRID."""

    def scores(self, residuals: FloatArray) -> FloatArray:
        """Normal scores of the distribution function: finite even where that rounds to 0 or 1."""
        return np.asarray(np.interp(residuals, self.quantile_table(), SCORE_GRID))

    @property
    def largest_seen(self) -> float:
        """The size of the largest observed residual that the law reproduces, which no bound may cut."""
        return 0.0


class ParametricInnovation(Innovation):
    """Estimated with the mean and the volatility. Its dataclass fields are its parameters."""

    @abstractmethod
    def log_density(self, residuals: FloatArray) -> FloatArray: ...


class ResidualInnovation(Innovation):
    """Estimated afterwards, from the residuals of a Gaussian quasi-likelihood fit."""

    @classmethod
    @abstractmethod
    def from_residuals(cls, residuals: FloatArray) -> Self: ...
