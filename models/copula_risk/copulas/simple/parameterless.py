"""Copulas with nothing to estimate."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from copula_risk.copulas.base import Copula, CopulaFit, CopulaSettings, Estimation, TailDependence
from copula_risk.copulas.data import CopulaData


@dataclass(frozen=True)
class ParameterlessCopula(Copula):
    needs_matrix = False

    dimension: int

    @classmethod
    def fit(
        cls, data: CopulaData, spec: CopulaSettings, estimation: Estimation, start: Self | None
    ) -> CopulaFit:
        copula = cls(data.dimension)
        return CopulaFit.of(copula, data) if cls.has_density else CopulaFit(copula, None)

    @property
    def parameters(self) -> Mapping[str, Any]:
        return {}

    @property
    def parameter_count(self) -> int:
        return 0

    def tail_dependence(self) -> TailDependence:
        return TailDependence.of_all_pairs(self.dimension, 0.0, 0.0)
