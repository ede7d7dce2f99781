"""The Gaussian or Student copula with Engle's (2002) dynamic conditional correlation.

For variates x of unit variance, Q ← (1 − a − b)·Q̄ + a·x·x′ + b·Q. The day's correlation matrix is Q scaled
to a unit diagonal.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from copula_risk import capacity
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
from copula_risk.copulas.domains import Domain, Interval
from copula_risk.copulas.dynamic.dcc_fit import FIXABLE_WEIGHTS, HIGHEST_NU, LOWEST_NU, fit_dcc, unit_variates
from copula_risk.copulas.dynamic.dcc_paths import DccPaths, InheritedRoots
from copula_risk.copulas.dynamic.dcc_process import DccProcess
from copula_risk.copulas.elliptical.gaussian import GaussianCopula
from copula_risk.copulas.elliptical.student import StudentCopula, sequential_scores
from copula_risk.errors import InputError
from copula_risk.numerics.student_tables import StudentMixing

_LIKELIHOOD_WORK = 2e9  # days × series³; beyond it the full likelihood would cost far more than the fit


@dataclass(frozen=True, eq=False)
class DccCopula(Copula):
    by_tau = False
    implied: ClassVar[Mapping[str, float]] = {}

    process: DccProcess
    nu: float  # infinite for the Gaussian copula

    @classmethod
    def fit(
        cls, data: CopulaData, spec: CopulaSettings, estimation: Estimation, start: Self | None
    ) -> CopulaFit:
        near = None if start is None else (start.process, start.nu)
        process, nu, warnings = fit_dcc(data.normal_scores, {**cls.implied, **spec.fixed}, near)
        copula = cls(process, nu)
        affordable = data.days * data.dimension**3 <= _LIKELIHOOD_WORK
        return CopulaFit(copula, float(copula.log_density(data).sum()) if affordable else None, warnings)

    @classmethod
    def check_paths(cls, spec: CopulaSettings, dimension: int, paths: int, horizon_days: int) -> None:
        _check_paths(dimension, paths, horizon_days)

    def check_simulation(self, paths: int, horizon_days: int) -> None:
        _check_paths(len(self.process.target), paths, horizon_days)

    @cached_property
    def today(self) -> GaussianCopula | StudentCopula:
        """The static copula of the next day."""
        correlation = self.process.correlation
        return GaussianCopula(correlation) if math.isinf(self.nu) else StudentCopula(correlation, self.nu)

    def tail_dependence(self) -> TailDependence | None:
        return self.today.tail_dependence()

    @property
    def parameters(self) -> Mapping[str, Any]:
        return {**self.today.parameters, **self.process.parameters}

    @property
    def parameter_count(self) -> int:
        return self.today.parameter_count + 2

    def with_parameters(self, values: Mapping[str, Any]) -> Self:
        """Today's state stays as it was filtered."""
        weights = {name: values.get(f"dcc_{name}", getattr(self.process, name)) for name in ("a", "b")}
        return replace(self, process=replace(self.process, **weights), nu=values.get("nu", self.nu))

    def log_density(self, data: CopulaData) -> FloatArray:
        """Of consecutive days, the first of which has the long-run correlation."""
        variates = unit_variates(data.normal_scores, self.nu)
        white, log_determinants = self.process.whitened(variates)
        joint = _log_spherical_density(np.square(white).sum(axis=0), data.dimension, self.nu)
        marginal = _log_spherical_density(np.square(variates), 1, self.nu).sum(axis=0)
        return np.asarray(joint - log_determinants / 2 - marginal)

    def rosenblatt(self, data: CopulaData) -> FloatArray:
        white, _ = self.process.whitened(unit_variates(data.normal_scores, self.nu))
        return (
            white if math.isinf(self.nu) else sequential_scores(white / math.sqrt(1 - 2 / self.nu), self.nu)
        )

    @property
    def drivers(self) -> int:
        return self.today.drivers

    def sample(self, normals: SingleArray) -> SingleArray:
        return self.today.sample(normals)

    def walk(
        self, days: Iterable[SingleArray], horizon_days: int, more: MoreNormals
    ) -> Iterator[SingleArray]:
        if horizon_days == 1:
            yield from map(self.sample, days)
            return
        size = len(self.process.target)
        for day, normals in enumerate(days):
            if day == 0:
                paths = DccPaths(self.process, self._roots, horizon_days, normals.shape[1])
            values = paths.correlated(normals[-size:], more)
            if math.isinf(self.nu):
                variates = values.copy()
            else:
                scale = self._mixing.scale(normals[0])
                variates = values * (scale * np.float32(math.sqrt(1 - 2 / self.nu)))
                self._mixing.to_scores(values, scale)
            if day + 1 < horizon_days:
                paths.observe(variates)
            yield values

    def state_size(self, horizon_days: int) -> int:
        size = len(self.process.target)
        return size * (min(horizon_days - 1, size) + 1)

    @property
    def dynamic(self) -> bool:
        return True

    def advanced(self, new_days: CopulaData) -> Self:
        return replace(self, process=self.process.advanced(unit_variates(new_days.normal_scores, self.nu)))

    @cached_property
    def _roots(self) -> InheritedRoots:
        return InheritedRoots.of(self.process)

    @property
    def _mixing(self) -> StudentMixing:
        return StudentMixing.of(self.nu)


@stored("dcc_gaussian_copula")
class DccGaussianCopula(DccCopula):
    family = "gaussian"
    fixable: ClassVar[Mapping[str, Domain]] = FIXABLE_WEIGHTS
    implied: ClassVar[Mapping[str, float]] = {"nu": math.inf}


@stored("dcc_student_copula")
class DccStudentCopula(DccCopula):
    family = "student"
    fixable: ClassVar[Mapping[str, Domain]] = {
        **FIXABLE_WEIGHTS,
        "nu": Interval(LOWEST_NU, HIGHEST_NU, logarithmic=True),
    }


def _check_paths(dimension: int, paths: int, horizon_days: int) -> None:
    """Each path carries a root of its own Q, which gains a column a day."""
    steps = dimension * int(np.minimum(np.arange(horizon_days), dimension).sum())
    if paths * steps > capacity.MAX_DCC_STEPS:
        message = (
            f"This DCC copula carries a matrix along each path, and can simulate {dimension} series over "
            f"{horizon_days} days on {capacity.MAX_DCC_STEPS // steps:,} paths. Ask for fewer, or leave "
            "'copula' out: the default follows the correlations too, at any size."
        )
        raise InputError("limit_exceeded", message, "/simulation/paths")


def _log_spherical_density(squared_lengths: FloatArray, dimension: int, nu: float) -> FloatArray:
    """Of uncorrelated unit-variance t variates, or normal ones."""
    if math.isinf(nu):
        return -0.5 * (squared_lengths + dimension * math.log(2 * math.pi))
    constant = (
        math.lgamma((nu + dimension) / 2) - math.lgamma(nu / 2) - dimension / 2 * math.log(math.pi * (nu - 2))
    )
    return constant - (nu + dimension) / 2 * np.log1p(squared_lengths / (nu - 2))
