"""The independence copula."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from copula_risk.arrays import FloatArray, SingleArray
from copula_risk.codec import stored
from copula_risk.copulas.base import Copula, CopulaFit, Estimation
from copula_risk.copulas.data import CopulaData

if TYPE_CHECKING:
    from copula_risk.copulas.spec import CopulaSpec


@stored("independence_copula")
@dataclass(frozen=True)
class IndependenceCopula(Copula):
    family = "independence"
    summary = "No dependence at all."

    dimension: int

    @classmethod
    def fit(
        cls, data: CopulaData, spec: "CopulaSpec", estimation: Estimation, start: Self | None
    ) -> CopulaFit:
        return CopulaFit(cls(data.dimension), 0.0)

    @property
    def parameters(self) -> Mapping[str, Any]:
        return {}

    @property
    def parameter_count(self) -> int:
        return 0

    def log_density(self, data: CopulaData) -> FloatArray:
        return np.zeros(data.days)

    @property
    def drivers(self) -> int:
        return self.dimension

    def sample(self, normals: SingleArray) -> SingleArray:
        return normals
