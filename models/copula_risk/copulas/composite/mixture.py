"""Two-part mixtures: C = w·C₁ + (1 − w)·C₂, as in Hu (2006) and Ignatieva, Platen and Rendek (2011).

Each day is drawn from the first copula with probability w, the `weight`, and otherwise from the second.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from types import GenericAlias
from typing import Any, Self, TypeVar

import numpy as np
from scipy import special

from copula_risk.arrays import FloatArray, SingleArray
from copula_risk.codec import stored
from copula_risk.copulas.base import Copula, CopulaFit, CopulaSettings, Estimation, TailDependence
from copula_risk.copulas.composite.survival import SurvivalCopula
from copula_risk.copulas.correlation import REPAIRED
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.domains import CORRELATIONS, Domain, Interval
from copula_risk.copulas.free_parameters import FreeParameters, maximum_likelihood
from copula_risk.copulas.options import Option
from copula_risk.copulas.radial_sampler import RadialSampler
from copula_risk.copulas.warnings import bound_warnings, negative_dependence_warnings
from copula_risk.errors import InputError, Notice
from copula_risk.numerics.compiled import kernel
from copula_risk.numerics.logarithms import log_sum, scores_of_logs

T = TypeVar("T")

WEIGHTS = Interval(0.0, 1.0)
_CLAYTON, _GUMBEL = {"family": "clayton"}, {"family": "gumbel"}
_SURVIVAL_CLAYTON, _SURVIVAL_GUMBEL = ({**each, "survival": True} for each in (_CLAYTON, _GUMBEL))
_IGNATIEVAS_FOUR = (
    (_CLAYTON, _SURVIVAL_CLAYTON),
    (_CLAYTON, _GUMBEL),
    (_SURVIVAL_CLAYTON, _SURVIVAL_GUMBEL),
    (_GUMBEL, _SURVIVAL_GUMBEL),
)
_LEANS = (0.0, 0.5, -0.5)  # starts: one part's coordinates raised by this, and the other's lowered
_MOST_SERIES_BY_GRADIENT = 4  # above this, correlations move by EM steps and not by a numerical gradient
_MAX_ROUNDS = 20
_EM_STEPS = 5
_SETTLED_GAIN = 1e-2


def joined(weight: T, first: Mapping[str, T], second: Mapping[str, T]) -> dict[str, T]:
    """Under the mixture's names: weight, theta_1, theta_2 and so on."""
    numbered = {f"{name}_{n}": value for n, part in ((1, first), (2, second)) for name, value in part.items()}
    return {"weight": weight, **numbered}


def part_of(values: Mapping[str, T], number: int) -> dict[str, T]:
    return {name[:-2]: value for name, value in values.items() if name.endswith(f"_{number}")}


@stored("mixture_copula")
@dataclass(frozen=True, eq=False)
class MixtureCopula(Copula):
    family = "mixture"
    summary = "A weighted mix of two families, such as one for each tail."
    parameter_names = ("weight", "theta_1", "theta_2")
    own_options = (
        Option(
            "components",
            ": its two parts; Clayton and Gumbel if absent.",
            (_CLAYTON, _GUMBEL),
            annotation=lambda component: GenericAlias(tuple, (component, component)),
            label="",
        ),
    )
    by_tau = False
    relative_cost = 10
    candidates = tuple({"components": pair} for pair in _IGNATIEVAS_FOUR)
    candidate_dimensions = range(2, 51)

    first: Copula
    second: Copula
    weight: float

    @classmethod
    def fixable_in(cls, parts: Sequence[type[Copula]]) -> Mapping[str, Domain]:
        return joined(WEIGHTS, *(part.fixable for part in parts))

    @classmethod
    def check(cls, spec: CopulaSettings, dimension: int) -> None:
        for number, part in enumerate(spec.component_specs, 1):
            try:
                part.copula_class.check(part, dimension)
            except InputError as error:
                raise error.moved(error.pointer, f"{error.pointer}_{number}") from None

    @classmethod
    def fit(
        cls, data: CopulaData, spec: CopulaSettings, estimation: Estimation, start: Self | None
    ) -> CopulaFit:
        repairs: tuple[Notice, ...] = ()
        # A part without weight has stale parameters, and only a part's own fit checks its correlations.
        if start is not None and 0 < start.weight < 1 and not start._correlation_names:
            starts = [start]
        else:
            first, second = (each.fitter.fit(data, each, estimation, None) for each in spec.component_specs)
            middle = cls(first.copula, second.copula, spec.fixed.get("weight", 0.5))
            starts = [middle._leaning(lean, spec.fixed) for lean in _LEANS]
            repairs = (REPAIRED,) if REPAIRED in first.warnings + second.warnings else ()
        held = {*spec.fixed, *(starts[0]._correlation_names if repairs else ())}
        copula, log_likelihood = max((each._maximised(data, held) for each in starts), key=lambda fit: fit[1])
        warnings = repairs + bound_warnings(copula, held)
        if not copula.allows_negative_dependence:
            warnings += negative_dependence_warnings(cls.family, data)
        return CopulaFit(copula, log_likelihood, warnings)

    @property
    def parameters(self) -> Mapping[str, Any]:
        return joined(self.weight, self.first.parameters, self.second.parameters)

    @property
    def parameter_count(self) -> int:
        return self.first.parameter_count + self.second.parameter_count + 1

    @property
    def domains(self) -> Mapping[str, Domain]:
        return joined(WEIGHTS, self.first.domains, self.second.domains)

    def with_parameters(self, values: Mapping[str, Any]) -> Self:
        first, second = (
            self.first.with_parameters(part_of(values, 1)),
            self.second.with_parameters(part_of(values, 2)),
        )
        return type(self)(first, second, values.get("weight", self.weight))

    def structure(self, names: Sequence[str]) -> Mapping[str, Any]:
        parts = ((self.first, self.weight), (self.second, 1 - self.weight))
        return {
            "components": [
                {"family": part.family, "survival": isinstance(part, SurvivalCopula), "weight": weight}
                for part, weight in parts
            ]
        }

    @property
    def allows_negative_dependence(self) -> bool:
        return self.first.allows_negative_dependence or self.second.allows_negative_dependence

    def tail_dependence(self) -> TailDependence | None:
        first, second = self.first.tail_dependence(), self.second.tail_dependence()
        if first is None or second is None:
            return None
        return TailDependence(*(self.weight * np.array(first) + (1 - self.weight) * np.array(second)))

    def log_density(self, data: CopulaData) -> FloatArray:
        return log_sum(self._weighted_log_densities(data))

    def rosenblatt(self, data: CopulaData) -> FloatArray:
        """The parts' conditional distributions, weighted by their odds given the earlier series."""
        own = np.array([self.first.rosenblatt(data), self.second.rosenblatt(data)])
        scores = data.normal_scores.copy()
        for row in range(1, data.dimension):
            log_odds = self._log_weights
            if row > 1:
                earlier = replace(self, first=self.first.leading(row), second=self.second.leading(row))
                log_odds = earlier._weighted_log_densities(CopulaData(data.normal_scores[:row]))
            scores[row] = scores_of_logs(
                log_sum(log_odds + special.log_ndtr(own[:, row])) - log_sum(log_odds)
            )
        return scores

    @property
    def drivers(self) -> int:
        return max(self.first.drivers, self.second.drivers) + 1

    def sample(self, normals: SingleArray) -> SingleArray:
        if self._radial_sampler:
            return self._radial_sampler.sample(normals[1:], normals[0])
        order = np.empty(normals.shape[1], np.uint32)
        count = _partition(normals[0], np.float32(special.ndtri(self.weight)), order)
        for part, paths in ((self.first, order[:count]), (self.second, order[count:])):
            own = np.empty((part.drivers, len(paths)), np.float32)
            _gather(normals[1:], paths, own)
            drawn = part.sample(own)
            scores = normals[1 : len(drawn) + 1]  # the paths of one part are none of the other's
            _scatter(drawn, paths, scores)
        return scores

    @cached_property
    def _radial_sampler(self) -> RadialSampler | None:
        first, second = self.first.radial_tables, self.second.radial_tables
        return RadialSampler(first, second, self.weight) if first and second else None

    @property
    def _log_weights(self) -> FloatArray:
        with np.errstate(divide="ignore"):
            return np.log([[self.weight], [1 - self.weight]])

    def _weighted_log_densities(self, data: CopulaData) -> FloatArray:
        return np.array([self.first.log_density(data), self.second.log_density(data)]) + self._log_weights

    @property
    def _correlation_names(self) -> list[str]:
        return [name for name, domain in self.domains.items() if domain is CORRELATIONS]

    def _leaning(self, lean: float, fixed: Collection[str]) -> Self:
        free = FreeParameters(self, {*fixed, "weight", *self._correlation_names})
        leans = [lean if name.endswith("_1") else -lean for name in free.places]
        return free.copula(np.clip(free.vector + leans, *free.bounds))

    def _maximised(self, data: CopulaData, fixed: Collection[str]) -> tuple[Self, float]:
        matrices = set(self._correlation_names) - set(fixed)
        if not matrices or data.dimension <= _MOST_SERIES_BY_GRADIENT:
            return maximum_likelihood(self, data, fixed)
        copula, value = self, -np.inf
        for _ in range(_MAX_ROUNDS):
            for _ in range(_EM_STEPS):
                copula = copula._after_em_step(data, matrices)
            previous, (copula, value) = value, maximum_likelihood(copula, data, {*fixed, *matrices})
            if value - previous < _SETTLED_GAIN:
                break
        return copula, value

    def _after_em_step(self, data: CopulaData, matrices: Collection[str]) -> Self:
        shares = special.softmax(self._weighted_log_densities(data), axis=0)
        # A matrix fitted to hardly more days than series collapses onto them, with a boundless likelihood.
        first, second = (
            part.reweighted(data, share) if share.sum() > 2 * data.dimension else part
            for part, share in zip((self.first, self.second), shares, strict=True)
        )
        moved = type(self)(first, second, self.weight).parameters
        return self.with_parameters({name: moved[name] for name in matrices})


@kernel
def _partition(driver: SingleArray, threshold: np.float32, order: np.ndarray) -> int:
    """List the paths below the threshold first, and count them. A branch here would be mispredicted."""
    front, back = np.uint64(0), np.uint64(len(driver) - 1)
    for path in range(len(driver)):
        order[front] = order[back] = path
        below = np.uint64(driver[path] < threshold)
        front += below
        back -= np.uint64(1) - below
    return int(front)


@kernel
def _gather(source: SingleArray, paths: np.ndarray, target: SingleArray) -> None:
    for row in range(len(target)):
        whole, part = source[row], target[row]
        for j in range(len(paths)):
            part[j] = whole[paths[j]]


@kernel
def _scatter(source: SingleArray, paths: np.ndarray, target: SingleArray) -> None:
    for row in range(len(source)):
        part, whole = source[row], target[row]
        for j in range(len(paths)):
            whole[paths[j]] = part[j]
