"""The residuals' own distribution, with generalised Pareto tails (McNeil and Frey, 2000)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from copula_risk.arrays import FloatArray
from copula_risk.codec import stored
from copula_risk.margins.innovations.empirical import GRID_PROBABILITIES, EmpiricalInnovation, line_power_sums
from copula_risk.margins.innovations.pareto_tail import ParetoTail

_GRID_DEPTHS = -np.log(GRID_PROBABILITIES)


@stored("evt_innovation")
@dataclass(frozen=True, eq=False)
class EvtInnovation(EmpiricalInnovation):
    """A tail takes over at its threshold's own probability, so the quantile function is continuous."""

    summary = "The residuals' own distribution, with generalised Pareto tails for each side's outer tenth."

    working_distribution = (
        "student"  # under the normal distribution, single jumps bend the volatility's parameters
    )

    lower: ParetoTail  # of the negated residuals
    upper: ParetoTail

    @classmethod
    def from_residuals(cls, residuals: FloatArray) -> Self:
        ascending = np.sort(residuals)
        return cls(ascending, ParetoTail.fit(-ascending), ParetoTail.fit(ascending[::-1]))

    def scores(self, residuals: FloatArray) -> FloatArray:
        scores = super().scores(residuals)
        for sign, tail in self._sides:
            if tail.count:
                beyond = np.flatnonzero(sign * residuals > tail.threshold)
                probabilities = self._probability(tail) * tail.shares(sign * residuals[beyond])
                scores[beyond] = -sign * special.ndtri(np.maximum(probabilities, GRID_PROBABILITIES[0]))
        return scores

    def divided(self, divisor: float) -> Self:
        lower, upper = self.lower.divided(divisor), self.upper.divided(divisor)
        return replace(self, residuals=self.residuals / divisor, lower=lower, upper=upper)

    @property
    def estimates(self) -> Mapping[str, tuple[float, float | None]]:
        found: dict[str, tuple[float, float | None]] = {}
        for side, (sign, tail) in zip(("lower", "upper"), self._sides, strict=True):
            of_scale, of_shape = tail.standard_errors
            found[f"{side}_threshold"] = sign * tail.threshold, None
            found[f"{side}_scale"] = tail.scale, of_scale
            found[f"{side}_shape"] = tail.shape, of_shape
        return found

    @property
    def _sides(self) -> tuple[tuple[int, ParetoTail], ...]:
        return (-1, self.lower), (1, self.upper)

    def _probability(self, tail: ParetoTail) -> float:
        return (tail.count + 1) / (len(self.residuals) + 1)

    def _quantiles(self) -> FloatArray:
        quantiles = super()._quantiles()
        for sign, tail in self._sides:
            probability = self._probability(tail)
            points = GRID_PROBABILITIES.searchsorted(probability)
            quantiles[::-sign][:points] = sign * tail.quantiles(_GRID_DEPTHS[:points] + math.log(probability))
        return quantiles

    def _power_sums(self, centre: float) -> tuple[float, float]:
        total, squares = line_power_sums(
            self.residuals[self.lower.count : -self.upper.count or None] - centre
        )
        for sign, tail in self._sides:
            offset = sign * tail.mean - centre
            total += (tail.count + 1) * offset
            squares += (tail.count + 1) * (offset**2 + tail.variance)
        return total, squares
