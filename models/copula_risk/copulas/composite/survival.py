"""The survival form of any copula, rotated by 180°: the distribution of 1 − U, with the density c(1 − u).

Its two tails change places. See Nelsen (2006).
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from copula_risk.arrays import FloatArray, SingleArray
from copula_risk.codec import stored
from copula_risk.copulas.base import (
    Copula,
    CopulaFit,
    CopulaSettings,
    Estimation,
    MoreNormals,
    TailDependence,
)
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.domains import Domain
from copula_risk.copulas.radial_sampler import RadialTables


@stored("survival_copula")
@dataclass(frozen=True, eq=False)
class SurvivalCopula(Copula):
    inner: Copula

    @classmethod
    def fit(
        cls, data: CopulaData, spec: CopulaSettings, estimation: Estimation, start: Self | None
    ) -> CopulaFit:
        fit = spec.copula_class.fit(data.reflected, spec, estimation, start and start.inner)
        return replace(fit, copula=cls(fit.copula))

    @property
    def family(self) -> str:  # type: ignore[override]
        return self.inner.family

    @property
    def has_density(self) -> bool:  # type: ignore[override]
        return self.inner.has_density

    @property
    def parameters(self) -> Mapping[str, Any]:
        return self.inner.parameters

    @property
    def parameter_count(self) -> int:
        return self.inner.parameter_count

    @property
    def domains(self) -> Mapping[str, Domain]:
        return self.inner.domains

    def with_parameters(self, values: Mapping[str, Any]) -> Self:
        return replace(self, inner=self.inner.with_parameters(values))

    def structure(self, names: Sequence[str]) -> Mapping[str, Any] | None:
        return self.inner.structure(names)

    @property
    def allows_negative_dependence(self) -> bool:
        return self.inner.allows_negative_dependence

    def tail_dependence(self) -> TailDependence | None:
        tails = self.inner.tail_dependence()
        return tails and TailDependence(lower=tails.upper, upper=tails.lower)

    def log_density(self, data: CopulaData) -> FloatArray:
        return self.inner.log_density(data.reflected)

    def leading(self, count: int) -> Self:
        return replace(self, inner=self.inner.leading(count))

    def reweighted(self, data: CopulaData, weights: FloatArray) -> Self:
        return replace(self, inner=self.inner.reweighted(data.reflected, weights))

    def rosenblatt(self, data: CopulaData) -> FloatArray:
        return -self.inner.rosenblatt(data.reflected)

    @property
    def drivers(self) -> int:
        return self.inner.drivers

    def sample(self, normals: SingleArray) -> SingleArray:
        return _mirror(self.inner.sample(normals))

    @property
    def radial_tables(self) -> RadialTables | None:
        tables = self.inner.radial_tables
        return tables and tables.mirrored

    def walk(
        self, days: Iterable[SingleArray], horizon_days: int, more: MoreNormals
    ) -> Iterator[SingleArray]:
        return map(_mirror, self.inner.walk(days, horizon_days, more))

    def check_simulation(self, paths: int, horizon_days: int) -> None:
        self.inner.check_simulation(paths, horizon_days)

    def state_size(self, horizon_days: int) -> int:
        return self.inner.state_size(horizon_days)

    @property
    def dynamic(self) -> bool:
        return self.inner.dynamic

    def advanced(self, new_days: CopulaData) -> Self:
        return replace(self, inner=self.inner.advanced(new_days.reflected))


def _mirror(scores: SingleArray) -> SingleArray:
    return np.negative(scores, out=scores)
