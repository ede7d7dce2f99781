"""The copula of Clayton (1978), with the generator ψ(t) = (1 + t)^(−1/θ)."""

import math
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.codec import stored
from copula_risk.copulas.archimedean.base import ArchimedeanCopula
from copula_risk.copulas.base import PLAIN_AND_SURVIVAL
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.domains import Interval
from copula_risk.copulas.one_parameter import OneParameterCopula
from copula_risk.numerics.logarithms import log_one_plus

HIGHEST_THETA = 200.0  # Kendall's τ of 0.99


@stored("clayton_copula")
@dataclass(frozen=True)
class ClaytonCopula(OneParameterCopula, ArchimedeanCopula):
    family = "clayton"
    summary = "One positive dependence for all pairs, with joint extremes in the lower tail."
    fixable: ClassVar = {"theta": Interval(0.0, HIGHEST_THETA)}
    candidates = PLAIN_AND_SURVIVAL
    independent_theta = 0.0

    @property
    def kendall_tau(self) -> float:
        return self.theta / (self.theta + 2)

    @classmethod
    def with_tau(cls, tau: float, dimension: int) -> Self:
        return cls(min(2 * max(tau, 0.0) / max(1 - tau, 1e-9), HIGHEST_THETA), dimension)

    @property
    def tail_coefficients(self) -> tuple[float, float]:
        return 0.0 if self.independent else 2 ** (-1 / self.theta), 0.0

    def inverse_generator(self, data: CopulaData) -> tuple[FloatArray, FloatArray]:
        power = -self.theta * data.log_uniforms
        return power + np.log(-np.expm1(-power)), math.log(self.theta) + power - data.log_uniforms

    def log_derivative(self, order: int, log_t: FloatArray) -> FloatArray:
        shape = 1 / self.theta
        return np.asarray(np.log(shape + np.arange(order)).sum() - (shape + order) * log_one_plus(log_t))
