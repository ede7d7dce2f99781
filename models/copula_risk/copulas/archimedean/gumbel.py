"""The copula of Gumbel (1960), with the generator ψ(t) = exp(−t^(1/θ))."""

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
from copula_risk.numerics.compiled import kernel
from copula_risk.numerics.logarithms import log_polynomial

HIGHEST_THETA = 100.0  # Kendall's τ of 0.99


@stored("gumbel_copula")
@dataclass(frozen=True)
class GumbelCopula(OneParameterCopula, ArchimedeanCopula):
    family = "gumbel"
    summary = "One positive dependence for all pairs, with joint extremes in the upper tail."
    fixable: ClassVar = {"theta": Interval(1.0, HIGHEST_THETA)}
    candidates = PLAIN_AND_SURVIVAL
    independent_theta = 1.0

    @property
    def kendall_tau(self) -> float:
        return 1 - 1 / self.theta

    @classmethod
    def with_tau(cls, tau: float, dimension: int) -> Self:
        return cls(min(1 / max(1 - max(tau, 0.0), 1e-9), HIGHEST_THETA), dimension)

    @property
    def tail_coefficients(self) -> tuple[float, float]:
        return 0.0, 2 - 2 ** (1 / self.theta)

    def inverse_generator(self, data: CopulaData) -> tuple[FloatArray, FloatArray]:
        log_log = np.log(-data.log_uniforms)
        return self.theta * log_log, math.log(self.theta) + (self.theta - 1) * log_log - data.log_uniforms

    def log_derivative(self, order: int, log_t: FloatArray) -> FloatArray:
        log_power = log_t / self.theta
        polynomial = log_polynomial(stable_coefficients(1 / self.theta, order)[order], log_power)
        return np.asarray(polynomial - np.exp(log_power) - order * log_t)


def stable_coefficients(alpha: float, order: int) -> FloatArray:
    """log a[k, j]: differentiating exp(−v·t^α) k times multiplies it by (−t)⁻ᵏ·Σ a[k, j]·(v·t^α)ʲ."""
    logs = np.full((order + 1, order + 1), -np.inf)
    _fill_coefficients(alpha, logs)
    return logs


@kernel
def _fill_coefficients(alpha: float, logs: FloatArray) -> None:
    """By a recursion of positive terms: the closed form alternates in sign, and cancels to noise."""
    logs[0, 0] = 0.0
    for k in range(len(logs) - 1):
        for j in range(1, k + 2):
            raised = math.log(alpha) + logs[k, j - 1]
            kept = math.log(k - alpha * j) + logs[k, j] if j <= k else -math.inf
            logs[k + 1, j] = np.logaddexp(raised, kept)
