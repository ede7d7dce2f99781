"""The residuals' own distribution, as in Barone-Adesi, Giannopoulos and Vosper (1999)."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.codec import stored
from copula_risk.margins.innovations.base import ResidualInnovation
from copula_risk.margins.innovations.residual_distributions import ResidualDistributions


@stored("empirical_innovation")
@dataclass(frozen=True, eq=False)
class EmpiricalInnovation(ResidualInnovation):
    """The k-th of n residuals is the quantile at k / (n + 1), with straight lines between and none beyond."""

    summary = "The residuals' own distribution; it never goes beyond the worst day seen."

    residuals: FloatArray  # sorted
    centred: bool = field(default=True, kw_only=True)  # a peg's is not, so that its unchanged days stay so

    @classmethod
    def from_residuals(cls, residuals: FloatArray) -> Self:
        return cls(np.sort(residuals))

    @classmethod
    def of_row(cls, many: ResidualDistributions, row: int) -> Self:
        return cls(many.residuals[row].astype(np.float64), centred=bool(many.centred[row]))

    def quantile_table(self) -> FloatArray:
        return np.asarray(self._as_row.quantile_tables()[0])

    def scores(self, residuals: FloatArray) -> FloatArray:
        return np.asarray(self._as_row.scores(residuals[None])[0])

    @property
    def moments(self) -> tuple[float, float]:
        centres, deviations = self._as_row.moments
        return float(centres[0]), float(deviations[0])

    def divided(self, divisor: float) -> Self:
        return replace(self, residuals=self.residuals / divisor)

    @property
    def largest_seen(self) -> float:
        return float(self._as_row.largest_seen[0])

    @cached_property
    def _as_row(self) -> ResidualDistributions:
        return ResidualDistributions.without_tails(self.residuals[None], np.array([self.centred]))
