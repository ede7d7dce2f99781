"""The symmetrised Joe-Clayton copula of Patton (2006), which is symmetric if its coefficients are equal.

C(u, v) = ½·[C_JC(u, v; τ_upper, τ_lower) + C_JC(1 − u, 1 − v; τ_lower, τ_upper) + u + v − 1]
"""

from dataclasses import dataclass
from functools import cached_property

from copula_risk.arrays import FloatArray, SingleArray
from copula_risk.codec import stored
from copula_risk.copulas.archimedean.joe_clayton import JoeClaytonCopula, TwoTailCopula
from copula_risk.copulas.composite.mixture import MixtureCopula
from copula_risk.copulas.composite.survival import SurvivalCopula
from copula_risk.copulas.data import CopulaData


@stored("sjc_copula")
@dataclass(frozen=True)
class SymmetrisedJoeClaytonCopula(TwoTailCopula):
    family = "sjc"
    summary = "Symmetrised Joe-Clayton, for two series: a coefficient for each tail, and no lean of its own."

    @cached_property
    def as_mixture(self) -> MixtureCopula:
        mirrored = SurvivalCopula(JoeClaytonCopula(self.tau_upper, self.tau_lower))
        return MixtureCopula(JoeClaytonCopula(self.tau_lower, self.tau_upper), mirrored, 0.5)

    def log_density(self, data: CopulaData) -> FloatArray:
        return self.as_mixture.log_density(data)

    def rosenblatt(self, data: CopulaData) -> FloatArray:
        return self.as_mixture.rosenblatt(data)

    @property
    def drivers(self) -> int:
        return self.as_mixture.drivers

    def sample(self, normals: SingleArray) -> SingleArray:
        return self.as_mixture.sample(normals)
