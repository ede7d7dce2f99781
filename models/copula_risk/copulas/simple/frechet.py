"""The bounds of Fréchet (1951), between which every copula lies: max(u + v − 1, 0) and min(u₁, …, u_d)."""

from dataclasses import dataclass

import numpy as np

from copula_risk.arrays import FloatArray, SingleArray
from copula_risk.codec import stored
from copula_risk.copulas.base import TailDependence
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.simple.parameterless import ParameterlessCopula
from copula_risk.errors import InputError


class _FrechetBound(ParameterlessCopula):
    has_density = False

    def log_density(self, data: CopulaData) -> FloatArray:
        raise InputError("no_density", f"The {self.family} copula has no density.", "/model/copula/family")

    @property
    def drivers(self) -> int:
        return 1


@stored("frechet_upper_copula")
@dataclass(frozen=True)
class FrechetUpperCopula(_FrechetBound):
    family = "frechet_upper"
    summary = "All series stand at the same quantile, so a long portfolio gets no diversification."

    def tail_dependence(self) -> TailDependence:
        return TailDependence.of_all_pairs(self.dimension, 1.0, 1.0)

    def sample(self, normals: SingleArray) -> SingleArray:
        return np.repeat(normals, self.dimension, axis=0)


@stored("frechet_lower_copula")
@dataclass(frozen=True)
class FrechetLowerCopula(_FrechetBound):
    family = "frechet_lower"
    summary = "For two series, which stand at opposite quantiles."
    max_dimension = 2

    def sample(self, normals: SingleArray) -> SingleArray:
        return np.concatenate([normals, -normals])
