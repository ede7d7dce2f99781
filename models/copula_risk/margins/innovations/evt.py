"""The residuals' own distribution, with generalised Pareto tails (McNeil and Frey, 2000)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.codec import stored
from copula_risk.margins.innovations.empirical import EmpiricalInnovation
from copula_risk.margins.innovations.pareto_tail import ParetoTail
from copula_risk.margins.innovations.residual_distributions import ResidualDistributions


@stored("evt_innovation")
@dataclass(frozen=True, eq=False)
class EvtInnovation(EmpiricalInnovation):
    """A tail takes over at its threshold's own probability, so the quantile function is continuous."""

    summary = "The residuals' own distribution, with generalised Pareto tails for each side's outer tenth."

    working_distribution = "student"  # under the normal, single jumps bend the volatility's parameters

    lower: ParetoTail  # of the negated residuals
    upper: ParetoTail

    @classmethod
    def from_residuals(cls, residuals: FloatArray) -> Self:
        return cls.of_row(ResidualDistributions.with_tails(np.sort(residuals)[None], np.ones(1, bool)), 0)

    @classmethod
    def of_row(cls, many: ResidualDistributions, row: int) -> Self:
        lower, upper = (ParetoTail(int(count), *rest) for count, *rest in many.tails[:, row].T.tolist())
        return cls(many.residuals[row].astype(np.float64), lower, upper, centred=bool(many.centred[row]))

    def divided(self, divisor: float) -> Self:
        lower, upper = self.lower.divided(divisor), self.upper.divided(divisor)
        return replace(self, residuals=self.residuals / divisor, lower=lower, upper=upper)

    @property
    def estimates(self) -> Mapping[str, tuple[float, float | None]]:
        found: dict[str, tuple[float, float | None]] = {}
        for side, sign, tail in (("lower", -1, self.lower), ("upper", 1, self.upper)):
            of_scale, of_shape = tail.standard_errors
            found[f"{side}_threshold"] = sign * tail.threshold, None
            found[f"{side}_scale"] = tail.scale, of_scale
            found[f"{side}_shape"] = tail.shape, of_shape
        return found

    @cached_property
    def _as_row(self) -> ResidualDistributions:
        tails = [(each.count, each.threshold, each.scale, each.shape) for each in (self.lower, self.upper)]
        return ResidualDistributions(
            self.residuals[None], np.array(tails).T[:, None], np.array([self.centred])
        )
