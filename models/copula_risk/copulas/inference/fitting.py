"""Fitting the copula that a specification names, or the best of several."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeVar

from pydantic import ValidationError

from copula_risk import capacity
from copula_risk.copulas.base import Copula, CopulaFit, Estimation
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.inference.tail_distance import TailDistance, tail_distances
from copula_risk.copulas.registry import FAMILIES
from copula_risk.copulas.simple.independence import IndependenceCopula
from copula_risk.copulas.spec import CopulaSpec, Criterion
from copula_risk.copulas.warnings import narrow_score_warnings, unequal_pair_warnings
from copula_risk.errors import InputError, Notice

C = TypeVar("C", bound="Candidate")

_ONE_SERIES = CopulaSpec(family="independence")


@dataclass(frozen=True, eq=False)
class Candidate:
    spec: CopulaSpec
    fit: CopulaFit
    tail_distances: tuple[TailDistance, ...]  # the first decides a ranking; none if not measured

    def score(self, criterion: Criterion, days: int) -> float | None:
        """Lower is better."""
        if criterion == "tail_distance":
            return self.tail_distances[0].distance if self.tail_distances else None
        return self.fit.aic if criterion == "aic" else self.fit.bic(days)


def fit_copula(
    data: CopulaData, spec: CopulaSpec, estimation: Estimation, start: Copula | None = None
) -> CopulaFit:
    """`start` is a fit of the same specification to nearly the same days of the same series."""
    if data.dimension < 2:
        chosen = _ONE_SERIES if spec.family == "auto" else None
        return CopulaFit(IndependenceCopula(data.dimension), 0.0, chosen=chosen)
    if spec.family == "auto":
        return _best_fit(data, spec, estimation)
    check_copula(spec, data.dimension, estimation)
    fit = spec.fitter.fit(data, spec, estimation, start if isinstance(start, spec.fitter) else None)
    fit = replace(fit, fixed=tuple(spec.fixed))
    if estimation != "inverse_tau" and spec.copula_class.has_density and fit.parameter_count:
        return replace(fit, warnings=fit.warnings + narrow_score_warnings(data))
    return fit


def check_copula(spec: CopulaSpec, dimension: int, estimation: Estimation) -> None:
    """Refuse a copula that cannot serve, and name those that can."""
    _check_matrix(spec, dimension)
    places = {"family": spec} | {
        f"components/{n}/family": each for n, each in enumerate(spec.component_specs)
    }
    for place, each in places.items():
        if not _joins(each.copula_class, dimension):
            able = [
                name
                for name, other in FAMILIES.items()
                if _joins(other, dimension) and (each is spec or other.mixable)
            ]
            message = (
                f"The {each.family} copula joins at most {each.copula_class.max_dimension} series, "
                f"not {dimension}. These families can: {', '.join(able)}."
            )
            raise InputError("unsupported_dimension", message, f"/model/copula/{place}")
    if estimation == "inverse_tau" and not spec.copula_class.by_tau:
        message = (
            f"Kendall's tau is one number, too few to estimate the {spec.family} copula. Use 'cml' or 'ifm'."
        )
        raise InputError("unsupported_estimation", message, "/model/estimation")
    spec.copula_class.check(spec, dimension)


def check_copula_request(
    spec: CopulaSpec, dimension: int, estimation: Estimation, paths: int = 0, horizon_days: int = 1
) -> None:
    """Whatever a fit to so many series and then a simulation would refuse, before either has begun."""
    if spec.family == "auto":
        _check_matrix(spec, dimension)
    elif dimension > 1:
        check_copula(spec, dimension, estimation)
        spec.copula_class.check_paths(spec, dimension, paths, horizon_days)


def default_candidates(dimension: int, estimation: Estimation, dynamics: str = "static") -> list[CopulaSpec]:
    specs = []
    for name, family in FAMILIES.items():
        for form in (
            family.candidates if family.has_density and dimension in family.candidate_dimensions else ()
        ):
            with suppress(
                ValidationError, InputError
            ):  # it lacks the dynamics, the dimension or the estimation
                spec = CopulaSpec.model_validate({"family": name, "dynamics": dynamics, **form})
                check_copula(spec, dimension, estimation)
                specs.append(spec)
    return specs


def ranked(candidates: Sequence[C], criterion: Criterion, days: int) -> list[C]:
    """The best first, and those without a score last."""
    return sorted(
        candidates, key=lambda each: math.inf if (score := each.score(criterion, days)) is None else score
    )


def _check_matrix(spec: CopulaSpec, dimension: int) -> None:
    if dimension > capacity.MAX_MATRIX_SERIES and (spec.family == "auto" or spec.copula_class.needs_matrix):
        message = (
            f"The copula '{spec.label}' serves at most {capacity.MAX_MATRIX_SERIES:,} series, not "
            f"{dimension:,}. The default can: leave 'copula' out, or name 'empirical' with the shrinkage "
            "'cross_validated'."
        )
        raise InputError("limit_exceeded", message, "/model/copula/family")


def _joins(family: type[Copula], dimension: int) -> bool:
    return dimension <= (family.max_dimension or dimension)


def _best_fit(data: CopulaData, spec: CopulaSpec, estimation: Estimation) -> CopulaFit:
    criterion: Criterion = spec.option("criterion")
    candidates = []
    for each in default_candidates(data.dimension, estimation, spec.dynamics):
        fit = fit_copula(data, each, estimation)
        distances = tail_distances(fit.copula, data) if criterion == "tail_distance" else ()
        candidates.append(Candidate(each, fit, distances))
    best = ranked(candidates, criterion, data.days)[0]
    warnings = unequal_pair_warnings(best.fit.copula, data)
    if best.score(criterion, data.days) is None:
        best = next(each for each in candidates if each.spec.family == "student")
        message = f"No candidate has a {criterion} here, so 'auto' took {best.spec.label}."
        warnings = (Notice("choice_undecided", message, severity="info"),)
    return replace(best.fit, warnings=best.fit.warnings + warnings, chosen=best.spec)
