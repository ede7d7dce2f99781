"""The copula of Frank (1979), with the generator ψ(t) = −log(1 − (1 − e^−θ)·e^−t) / θ."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy import special

from copula_risk.arrays import FloatArray, SingleArray
from copula_risk.codec import stored
from copula_risk.copulas.archimedean.base import ArchimedeanCopula
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.domains import Interval
from copula_risk.copulas.one_parameter import OneParameterCopula
from copula_risk.copulas.radial_sampler import RadialTables
from copula_risk.numerics.eulerian import log_eulerian

HIGHEST_THETA = 400.0  # Kendall's τ of 0.99; and exp(−θ) is still far from underflow
_MIRROR = np.array([[1.0], [-1.0]])


@stored("frank_copula")
@dataclass(frozen=True)
class FrankCopula(OneParameterCopula, ArchimedeanCopula):
    """A negative theta is the positive one with the second series mirrored, so the generator takes |θ|."""

    family = "frank"
    summary = "One dependence for all pairs, and no tail dependence. It may be negative for two series."
    fixable: ClassVar = {"theta": Interval(-HIGHEST_THETA, HIGHEST_THETA)}
    independent_theta = 0.0

    @property
    def kendall_tau(self) -> float:
        theta = abs(self.theta)
        if theta < 0.01:  # where the closed form cancels
            return self.theta / 9 - self.theta**3 / 900
        reach = -math.expm1(-theta)
        debye = (math.pi**2 / 6 - special.spence(reach)) / theta + math.log(reach)
        return math.copysign(1 - 4 * (1 - debye) / theta, self.theta)

    def inverse_generator(self, data: CopulaData) -> tuple[FloatArray, FloatArray]:
        theta = abs(self.theta)
        growth = np.expm1(theta * data.uniforms)
        odds = -np.expm1(-theta * data.reflected.uniforms) / growth
        return np.log(np.log1p(odds)), np.log(theta / growth)

    def log_derivative(self, order: int, log_t: FloatArray) -> FloatArray:
        theta, t = abs(self.theta), np.exp(log_t)
        reach = -math.expm1(-theta)
        log_z = math.log(reach) - t
        log_rest = np.log(math.exp(-theta) - reach * np.expm1(-t))  # of 1 − z, without cancelling
        return np.asarray(log_z + log_eulerian(order - 1, log_z) - order * log_rest - math.log(theta))

    def log_density(self, data: CopulaData) -> FloatArray:
        return super().log_density(CopulaData(_MIRROR * data.normal_scores) if self.theta < 0 else data)

    def rosenblatt(self, data: CopulaData) -> FloatArray:
        if self.theta < 0:
            return np.asarray(_MIRROR * super().rosenblatt(CopulaData(_MIRROR * data.normal_scores)))
        return super().rosenblatt(data)

    @property
    def radial_tables(self) -> RadialTables | None:
        return None if self.theta < 0 else super().radial_tables

    def sample(self, normals: SingleArray) -> SingleArray:
        scores = super().sample(normals)
        if self.theta < 0:
            scores[1] *= -1
        return scores
