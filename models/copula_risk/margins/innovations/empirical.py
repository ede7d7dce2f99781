"""The residuals' own distribution."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from copula_risk.arrays import FloatArray
from copula_risk.codec import stored
from copula_risk.margins.innovations.base import ResidualInnovation
from copula_risk.numerics.score_tables import SCORE_GRID

_GRID_PROBABILITIES = special.ndtr(SCORE_GRID)


@stored("empirical_innovation")
@dataclass(frozen=True, eq=False)
class EmpiricalInnovation(ResidualInnovation):
    """The k-th of n residuals is the quantile at k / (n + 1), with straight lines between and none beyond."""

    summary = "The residuals' own distribution; it never goes beyond the worst day seen."

    residuals: FloatArray  # sorted, as fitted

    @classmethod
    def from_residuals(cls, residuals: FloatArray) -> Self:
        return cls(np.sort(residuals))

    def quantile_table(self) -> FloatArray:
        count = len(self.residuals)
        quantiles = np.interp(_GRID_PROBABILITIES * (count + 1), np.arange(1, count + 1), self.residuals)
        return np.asarray((quantiles - self.residuals.mean()) / self.residuals.std())

    def scores(self, residuals: FloatArray) -> FloatArray:
        count = len(self.residuals)
        below, up_to = (np.searchsorted(self.residuals, residuals, side) for side in ("left", "right"))
        return np.asarray(special.ndtri(np.clip((below + up_to + 1) / 2, 1, count) / (count + 1)))

    @property
    def largest_seen(self) -> float:
        return float(np.abs(self.residuals[[0, -1]] - self.residuals.mean()).max() / self.residuals.std())
