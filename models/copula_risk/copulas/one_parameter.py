"""Families in which one number, theta, sets the dependence of every pair."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from copula_risk.copulas.base import (
    Copula,
    CopulaFit,
    CopulaSettings,
    Estimation,
    TailDependence,
    fixed_values,
)
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.domains import Domain, Interval
from copula_risk.copulas.free_parameters import maximum_likelihood
from copula_risk.copulas.warnings import bound_warnings, negative_dependence_warnings

# Nearer than this to independence, a family's formulas lose more to rounding than they gain.
INDEPENDENT_WITHIN = 1e-7


@dataclass(frozen=True)
class OneParameterCopula(Copula):
    parameter_names = ("theta",)
    independent_theta: ClassVar[float]

    theta: float
    dimension: int

    @property
    @abstractmethod
    def kendall_tau(self) -> float: ...

    @property
    def tail_coefficients(self) -> tuple[float, float]:
        """Lower and upper."""
        return 0.0, 0.0

    @property
    def independent(self) -> bool:
        return abs(self.theta - self.independent_theta) < INDEPENDENT_WITHIN

    @classmethod
    def theta_range(cls, dimension: int) -> Interval:
        """Negative dependence, where a family has it, is for pairs only."""
        widest = cls.fixable["theta"]
        assert isinstance(widest, Interval)
        return widest if dimension == 2 else Interval(cls.independent_theta, widest.high)

    @classmethod
    def with_tau(cls, tau: float, dimension: int) -> Self:
        """The member with this Kendall's τ, or the nearest to it."""
        from scipy.optimize import brentq

        thetas = cls.theta_range(dimension)

        def excess(coordinate: float) -> float:
            return cls(thetas.from_free(np.array([coordinate])), dimension).kendall_tau - tau

        low, high = thetas.free_bounds
        root = low if excess(low) >= 0 else high if excess(high) <= 0 else brentq(excess, low, high)
        return cls(thetas.from_free(np.array([root])), dimension)

    @classmethod
    def check(cls, spec: CopulaSettings, dimension: int) -> None:
        fixed_values(spec, {"theta": cls.theta_range(dimension)}, dimension)

    @classmethod
    def fit(
        cls, data: CopulaData, spec: CopulaSettings, estimation: Estimation, start: Self | None
    ) -> CopulaFit:
        if spec.fixed:
            return CopulaFit.of(cls(spec.fixed["theta"], data.dimension), data)
        if estimation == "inverse_tau":
            copula = cls.with_tau(data.mean_of_pairs(data.kendall), data.dimension)
            log_likelihood = float(copula.log_density(data).sum())
        else:
            # At independence the gradient in theta can be too steep to start from.
            if start is None or start.independent:
                start = cls.with_tau(data.rough_tau, data.dimension)
            copula, log_likelihood = maximum_likelihood(start, data)
        if copula.allows_negative_dependence:
            return CopulaFit(copula, log_likelihood, bound_warnings(copula))
        warnings = negative_dependence_warnings(cls.family, data, independent=copula.independent)
        return CopulaFit(
            copula, log_likelihood, warnings + (() if copula.independent else bound_warnings(copula))
        )

    @property
    def parameters(self) -> Mapping[str, Any]:
        return {"theta": self.theta}

    @property
    def parameter_count(self) -> int:
        return 1

    @property
    def domains(self) -> Mapping[str, Domain]:
        return {"theta": self.theta_range(self.dimension)}

    @property
    def allows_negative_dependence(self) -> bool:
        return self.theta_range(self.dimension).low < self.independent_theta

    def tail_dependence(self) -> TailDependence:
        return TailDependence.of_all_pairs(self.dimension, *self.tail_coefficients)
