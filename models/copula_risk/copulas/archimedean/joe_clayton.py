"""The Joe-Clayton copula, BB7 in Joe (1997), with the generator ψ(t) = 1 − (1 − (1 + t)^(−1/γ))^(1/κ).

Its parameters are the tail-dependence coefficients: τ_lower = 2^(−1/γ) and τ_upper = 2 − 2^(1/κ).
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.codec import stored
from copula_risk.copulas.archimedean.base import ArchimedeanCopula
from copula_risk.copulas.base import Copula, CopulaFit, CopulaSettings, Estimation, TailDependence
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.domains import Interval
from copula_risk.copulas.free_parameters import maximum_likelihood
from copula_risk.copulas.warnings import bound_warnings, negative_dependence_warnings
from copula_risk.numerics.logarithms import NEGLIGIBLE, log_decay_complement, log_log_one_plus, log_one_plus

# A lower coefficient of 1e-9 is still a Clayton θ of 0.03, hence the logarithmic scale.
_COEFFICIENTS = Interval(1e-9, 0.995, logarithmic=True)


@dataclass(frozen=True)
class TwoTailCopula(Copula):
    """A bivariate family whose parameters are its two tail-dependence coefficients."""

    parameter_names = ("tau_lower", "tau_upper")
    fixable: ClassVar = dict.fromkeys(parameter_names, _COEFFICIENTS)
    max_dimension = 2
    by_tau = False

    tau_lower: float
    tau_upper: float

    @classmethod
    def fit(
        cls, data: CopulaData, spec: CopulaSettings, estimation: Estimation, start: Self | None
    ) -> CopulaFit:
        # The likelihood is flat in the logarithm of a tiny coefficient, so a fit would never leave one.
        guess = [data.rough_tau] * 2 if start is None else [start.tau_lower, start.tau_upper]
        start = cls(*(max(each, 0.05) for each in guess)).fixed_by(spec, 2)
        copula, log_likelihood = maximum_likelihood(start, data, spec.fixed)
        warnings = bound_warnings(copula, spec.fixed) + negative_dependence_warnings(cls.family, data)
        return CopulaFit(copula, log_likelihood, warnings)

    @property
    def parameters(self) -> Mapping[str, Any]:
        return {"tau_lower": self.tau_lower, "tau_upper": self.tau_upper}

    @property
    def parameter_count(self) -> int:
        return 2

    @property
    def allows_negative_dependence(self) -> bool:
        return False

    def tail_dependence(self) -> TailDependence:
        return TailDependence.of_all_pairs(2, self.tau_lower, self.tau_upper)


@stored("joe_clayton_copula")
@dataclass(frozen=True)
class JoeClaytonCopula(TwoTailCopula, ArchimedeanCopula):
    family = "joe_clayton"
    summary = "For two series: positive dependence, with a coefficient for each tail."

    dimension: int = 2

    @property
    def kappa(self) -> float:
        return 1 / math.log2(2 - self.tau_upper)

    @property
    def gamma(self) -> float:
        return -1 / math.log2(self.tau_lower)

    def inverse_generator(self, data: CopulaData) -> tuple[FloatArray, FloatArray]:
        """φ(u) = a^−γ − 1, with a = 1 − (1 − u)^κ."""
        log_rest = self.kappa * data.reflected.log_uniforms  # of 1 − a
        held = np.maximum(log_rest, NEGLIGIBLE)
        log_a = np.where(held < -1, np.log1p(-np.exp(np.minimum(held, -1))), np.log(-np.expm1(held)))
        log_power = math.log(self.gamma) + np.log(-log_a) + (log_rest - held)  # of −γ·log a
        log_jacobian = (
            math.log(self.gamma * self.kappa) + (1 - 1 / self.kappa) * log_rest - (self.gamma + 1) * log_a
        )
        return np.exp(log_power) + log_decay_complement(log_power), log_jacobian

    def log_derivative(self, order: int, log_t: FloatArray) -> FloatArray:
        """In terms of w = (1 + t)^(−1/γ)."""
        kappa, gamma, log_base = self.kappa, self.gamma, log_one_plus(log_t)
        log_log_base = log_log_one_plus(log_t)
        log_w, log_rest = -log_base / gamma, log_decay_complement(log_log_base - math.log(gamma))
        first = (1 / kappa - 1) * log_rest + log_w - log_base - math.log(kappa * gamma)
        if order == 1:
            return np.asarray(first)
        log_ratio = log_one_plus(math.log((1 - 1 / kappa) / (1 + gamma)) + log_w - log_rest)
        return np.asarray(first - log_base + math.log1p(1 / gamma) + log_ratio)
