"""The independence copula: C(u) = u₁·…·u_d. See Nelsen (2006)."""

from dataclasses import dataclass

import numpy as np

from copula_risk.arrays import FloatArray, SingleArray
from copula_risk.codec import stored
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.simple.parameterless import ParameterlessCopula


@stored("independence_copula")
@dataclass(frozen=True)
class IndependenceCopula(ParameterlessCopula):
    family = "independence"
    summary = "No dependence at all."
    mixable = True

    @property
    def allows_negative_dependence(self) -> bool:
        return False

    def log_density(self, data: CopulaData) -> FloatArray:
        return np.zeros(data.days)

    def rosenblatt(self, data: CopulaData) -> FloatArray:
        return data.normal_scores

    @property
    def drivers(self) -> int:
        return self.dimension

    def sample(self, normals: SingleArray) -> SingleArray:
        return normals
