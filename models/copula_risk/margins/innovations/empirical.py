"""The residuals' own distribution, as in Barone-Adesi, Giannopoulos and Vosper (1999)."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Self

import numpy as np
from scipy import special

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.codec import stored
from copula_risk.margins.innovations.base import ResidualInnovation
from copula_risk.numerics.score_tables import SCORE_GRID

GRID_PROBABILITIES = special.ndtr(SCORE_GRID)
_TIED = 1e-11  # a residual filtered afresh differs by rounding, and must keep its rank


@stored("empirical_innovation")
@dataclass(frozen=True, eq=False)
class EmpiricalInnovation(ResidualInnovation):
    """The k-th of n residuals is the quantile at k / (n + 1), with straight lines between and none beyond."""

    summary = "The residuals' own distribution; it never goes beyond the worst day seen."

    residuals: FloatArray  # sorted

    @classmethod
    def from_residuals(cls, residuals: FloatArray) -> Self:
        return cls(np.sort(residuals))

    def quantile_table(self) -> FloatArray:
        mean, deviation = self.moments
        return (self._quantiles() - mean) / deviation

    def scores(self, residuals: FloatArray) -> FloatArray:
        count, order = len(self.residuals), np.argsort(residuals)  # searching in order is much faster
        ascending = residuals[order]
        below, up_to = (np.searchsorted(self.residuals, ascending + shift) for shift in (-_TIED, _TIED))
        scores = np.empty(len(residuals))
        scores[order] = special.ndtri(np.clip((below + up_to + 1) / 2, 1, count) / (count + 1))
        return scores

    @cached_property
    def moments(self) -> tuple[float, float]:
        count = len(self.residuals)
        median = float(self.residuals[count // 2])  # about zero, a steady drift would cancel every digit
        mean, mean_square = (total / (count + 1) for total in self._power_sums(median))
        return median + mean, math.sqrt(mean_square - mean**2)

    def divided(self, divisor: float) -> Self:
        return replace(self, residuals=self.residuals / divisor)

    @property
    def largest_seen(self) -> float:
        mean, deviation = self.moments
        return float(max(mean - self.residuals[0], self.residuals[-1] - mean)) / deviation

    def _quantiles(self) -> FloatArray:
        below, fractions = _grid_places(len(self.residuals))
        low = self.residuals[below]
        return low + fractions * (self.residuals[1:][below] - low)

    def _power_sums(self, centre: float) -> tuple[float, float]:
        """The first two moments about `centre`, times n + 1."""
        knots = np.concatenate([self.residuals[:1], self.residuals, self.residuals[-1:]])
        return line_power_sums(knots - centre)


@lru_cache(maxsize=8)
def _grid_places(count: int) -> tuple[IntArray, FloatArray]:
    """For each grid point, the residual below it, and how far it lies toward the next."""
    places = np.clip(GRID_PROBABILITIES * (count + 1) - 1, 0, count - 1)
    below = np.minimum(places.astype(np.int64), count - 2)
    return below, places - below


def line_power_sums(knots: FloatArray) -> tuple[float, float]:
    """The integrals of the broken line through evenly spaced `knots`, and of its square."""
    first, last = float(knots[0]), float(knots[-1])
    squares = 2 * (knots @ knots) - first**2 - last**2 + knots[:-1] @ knots[1:]
    return float(knots.sum()) - (first + last) / 2, float(squares) / 3
