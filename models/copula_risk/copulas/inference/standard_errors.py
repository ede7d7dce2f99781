"""Standard errors of a copula's parameters. Nothing on the way to a VaR calls this."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, cast

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray
from copula_risk.copulas.base import RANK_BASED, Copula, CopulaFit, Estimation
from copula_risk.copulas.composite.hac import MOST_NODES_IN_FULL, HierarchicalCopula
from copula_risk.copulas.composite.survival import SurvivalCopula
from copula_risk.copulas.composite.vine import VineCopula
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.dynamic.dcc import DccCopula
from copula_risk.copulas.dynamic.dcc_fit import dcc_standard_errors
from copula_risk.copulas.free_parameters import FreeParameters
from copula_risk.copulas.inference.fitting import fit_copula
from copula_risk.copulas.spec import CopulaSpec
from copula_risk.numerics.differences import hessian
from copula_risk.numerics.ranks import doubled_ranks, rank_scores
from copula_risk.numerics.standard_errors import delta_method, inverse_information, sandwich

MOST_FOR_SANDWICH = 12  # parameters; a numerical Hessian costs their square
JACKKNIFE_GROUPS = 40  # leaves each error itself uncertain by about a ninth
_PROBE = 1e-4


@dataclass(frozen=True)
class StandardErrors:
    """Under IFM they take the margins as known; where ranks are fitted, all but `pairwise` allow for that."""

    kind: Literal["sandwich", "rank_sandwich", "jackknife", "pairwise"]
    values: Mapping[str, float | FloatArray | None]  # if fixed or at a bound: none, or NaN in a list


def copula_standard_errors(
    fit: CopulaFit, data: CopulaData, spec: CopulaSpec, estimation: Estimation
) -> StandardErrors | None:
    """None if nothing was estimated, or if the likelihood has no maximum to measure."""
    copula, spec = fit.copula, cast(CopulaSpec, fit.chosen or spec)
    if not fit.parameter_count or not copula.domains:
        return None
    if isinstance(copula, SurvivalCopula):
        inner = replace(fit, copula=copula.inner, chosen=None)
        return copula_standard_errors(
            inner, data.reflected, spec.model_copy(update={"survival": False}), estimation
        )
    if isinstance(copula, DccCopula):
        found = dcc_standard_errors(data.normal_scores, copula.process, copula.nu, fit.fixed)
        return StandardErrors("pairwise", {name: found.get(name) for name in copula.parameters})
    free, by_rank = FreeParameters(copula, fit.fixed), estimation in RANK_BASED
    at_maximum = estimation != "inverse_tau" and not any(
        each.code in ("correlation_repaired", "estimation_fallback") for each in fit.warnings
    )

    def refit(days: CopulaData) -> Copula:
        if isinstance(copula, HierarchicalCopula):  # another tree would have other parameters
            return copula.fit_tree(days, copula.generator, copula.tree, estimation, copula).copula
        return fit_copula(days, spec, estimation, copula).copula

    if isinstance(copula, HierarchicalCopula):
        at_maximum &= len(copula.theta) <= MOST_NODES_IN_FULL
    if isinstance(copula, VineCopula):
        errors = _pairwise(copula, data) if at_maximum else None
    elif at_maximum and len(free.vector) <= MOST_FOR_SANDWICH:
        errors = _sandwich(free, data, by_rank=by_rank)
    else:
        errors = _jackknife(refit, list(free.places), data, by_rank=by_rank)
    return errors and _without_bounded(errors, free, copula)


def _without_bounded(errors: StandardErrors, free: FreeParameters[Copula], copula: Copula) -> StandardErrors:
    values: dict[str, float | FloatArray | None] = dict.fromkeys(copula.parameters)
    for name, place in free.places.items():
        if (inside := _inside(free)[place]).any():
            found: Any = errors.values[name]
            values[name] = np.where(inside, found, np.nan) if np.ndim(found) == 1 else found
    return replace(errors, values=values)


def _inside(free: FreeParameters[Copula]) -> BoolArray:
    return np.asarray(np.abs(free.vector - free.bounds).min(axis=0) > 2 * _PROBE)


def _sandwich(free: FreeParameters[Copula], data: CopulaData, *, by_rank: bool) -> StandardErrors | None:
    """Valid for a wrong family too. For ranks it adds the terms of Genest, Ghoudi and Rivest (1995)."""
    probes = _PROBE * np.eye(len(free.vector))[_inside(free)]
    if not len(probes):
        return None
    sides = [(free.copula(free.vector + probe), free.copula(free.vector - probe)) for probe in probes]

    def daily_scores(days: CopulaData) -> FloatArray:
        return np.array([up.log_density(days) - down.log_density(days) for up, down in sides]) / (2 * _PROBE)

    def log_likelihood(vector: FloatArray) -> float:
        return float(free.copula(vector).log_density(data).sum())

    if (inverse := inverse_information(-hessian(log_likelihood, free.vector, probes))) is None:
        return None
    daily = daily_scores(data) + (_rank_influence(daily_scores, data) if by_rank else 0)
    covariance = sandwich(inverse, daily - daily.mean(axis=1, keepdims=True))
    values = {}
    for name in free.places:
        jacobian = np.stack([up.parameters[name] - down.parameters[name] for up, down in sides], -1) / (
            2 * _PROBE
        )
        values[name] = _plain(delta_method(jacobian, covariance))
    return StandardErrors("rank_sandwich" if by_rank else "sandwich", values)


def _rank_influence(daily_scores: Callable[[CopulaData], FloatArray], data: CopulaData) -> FloatArray:
    """A day also moves the estimate by raising the rank of every day above it."""
    influence: Any = 0
    for row, (scores, ranks) in enumerate(
        zip(data.normal_scores, doubled_ranks(data.normal_scores), strict=True)
    ):
        shift = _PROBE * (np.arange(data.dimension) == row)[:, None]
        by_score = (
            daily_scores(CopulaData(data.normal_scores + shift))
            - daily_scores(CopulaData(data.normal_scores - shift))
        ) / (2 * _PROBE)
        by_uniform = by_score * np.sqrt(2 * np.pi) * np.exp(scores**2 / 2)
        above = np.cumsum(by_uniform[:, np.argsort(-scores)], axis=1)
        influence += above[:, data.days - ranks // 2] / data.days
    return np.asarray(influence)


def _jackknife(
    refit: Callable[[CopulaData], Copula], names: list[str], data: CopulaData, *, by_rank: bool
) -> StandardErrors:
    """Refit without each run of days in turn, keeping Welford's running sums and not every matrix."""
    means: dict[str, Any] = dict.fromkeys(names, 0.0)
    squares: dict[str, Any] = dict.fromkeys(names, 0.0)
    for count, left_out in enumerate(np.array_split(np.arange(data.days), JACKKNIFE_GROUPS), 1):
        scores = np.delete(data.normal_scores, left_out, axis=1)
        estimates = refit(CopulaData(rank_scores(scores) if by_rank else scores)).parameters
        for name in names:
            surprise = estimates[name] - means[name]
            means[name] += surprise / count
            squares[name] += surprise * (estimates[name] - means[name])
    return StandardErrors(
        "jackknife", {name: _plain(np.sqrt((1 - 1 / JACKKNIFE_GROUPS) * squares[name])) for name in names}
    )


def _pairwise(vine: VineCopula, data: CopulaData) -> StandardErrors | None:
    """From the outer product of each pair's own scores, with the margins and earlier trees taken as known."""
    daily_scores = vine.by_pair(vine.engine.scores(data.uniforms.T).T)
    with np.errstate(all="ignore"):
        variances = np.concatenate(
            [np.diag(np.linalg.pinv(each @ each.T, 1e-14)) for each in daily_scores if len(each)]
        )
    return StandardErrors("pairwise", {"pairs": np.sqrt(variances)}) if (variances >= 0).all() else None


def _plain(errors: Any) -> float | FloatArray:
    return np.asarray(errors) if np.ndim(errors) else float(errors)
