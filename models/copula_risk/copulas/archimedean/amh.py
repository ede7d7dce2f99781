"""The copula of Ali, Mikhail and Haq (1978), with the generator ψ(t) = (1 − θ) / (eᵗ − θ)."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.codec import stored
from copula_risk.copulas.archimedean.base import ArchimedeanCopula
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.domains import Interval
from copula_risk.copulas.one_parameter import OneParameterCopula
from copula_risk.numerics.eulerian import log_eulerian

HIGHEST_THETA = 0.9999  # the generator vanishes at 1


@stored("amh_copula")
@dataclass(frozen=True)
class AliMikhailHaqCopula(OneParameterCopula, ArchimedeanCopula):
    family = "amh"
    summary = "Ali-Mikhail-Haq: one weak dependence for all pairs, up to a Kendall's tau of a third."
    fixable: ClassVar = {"theta": Interval(-1.0, HIGHEST_THETA)}
    independent_theta = 0.0

    @property
    def kendall_tau(self) -> float:
        theta = self.theta
        if abs(theta) < 1e-3:  # where the closed form cancels
            return 2 * theta / 9 + theta**2 / 18 + theta**3 / 45
        return 1 - 2 * (theta + (1 - theta) ** 2 * math.log1p(-theta)) / (3 * theta**2)

    def inverse_generator(self, data: CopulaData) -> tuple[FloatArray, FloatArray]:
        rest, u = 1 - self.theta, data.uniforms
        log_t = np.log(np.log1p(rest * data.reflected.uniforms / u))
        return log_t, np.log(rest / (u * (rest + self.theta * u)))

    def log_derivative(self, order: int, log_t: FloatArray) -> FloatArray:
        theta, t = self.theta, np.exp(log_t)
        drop = theta * np.expm1(-t)  # z − θ, where z = θ·exp(−t)
        if theta > 0:
            polynomial = log_eulerian(order, math.log(theta) - t)
        else:  # for pairs only, where the polynomial is 1 or 1 + z
            polynomial = (order - 1) * np.log(1 + theta + drop)
        return np.asarray(math.log1p(-theta) - t + polynomial - (order + 1) * np.log(1 - theta - drop))
