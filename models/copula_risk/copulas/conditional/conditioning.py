"""The distribution of some series' scores, given those of the others."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import singledispatch

import numpy as np
from scipy import special

from copula_risk.arrays import BoolArray, FloatArray, SingleArray
from copula_risk.copulas.archimedean.base import ArchimedeanCopula
from copula_risk.copulas.archimedean.frank import FrankCopula
from copula_risk.copulas.archimedean.sjc import SymmetrisedJoeClaytonCopula
from copula_risk.copulas.base import Copula
from copula_risk.copulas.composite.mixture import MixtureCopula
from copula_risk.copulas.composite.survival import SurvivalCopula
from copula_risk.copulas.conditional.distribution import (
    Conditional,
    conflict_warnings,
    normal_conflict_warnings,
    regression,
)
from copula_risk.copulas.conditional.empirical import condition_empirical, condition_factors
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.dynamic.dcc import DccCopula
from copula_risk.copulas.elliptical.gaussian import GaussianCopula
from copula_risk.copulas.elliptical.student import StudentCopula
from copula_risk.copulas.radial_sampler import EXPONENTIALS
from copula_risk.copulas.simple.frechet import FrechetLowerCopula, FrechetUpperCopula
from copula_risk.copulas.simple.independence import IndependenceCopula
from copula_risk.errors import InputError
from copula_risk.numerics.logarithms import log_sum
from copula_risk.numerics.score_tables import SCORE_GRID, read_cubic, read_linear
from copula_risk.numerics.student_tables import student_quantile_table, student_scale_table

_NEGLIGIBLE_LOG_DENSITY = 40.0  # below the maximum
_KNOTS = 4097


@singledispatch
def condition(copula: Copula, given: BoolArray, scores: FloatArray) -> Conditional:
    """`scores` are those of the series marked in `given`, which must be some but not all.

    A family without a rule of its own serves a single free series, by integrating its density.
    """
    if (~given).sum() > 1 or not copula.has_density:
        message = (
            f"The {copula.family} copula cannot draw several series given others. Use 'empirical', "
            "'student', 'gaussian', an Archimedean family or a mixture; or state every move in 'shocks'."
        )
        raise InputError("conditioning_not_offered", message, "/model/copula/family")
    points = np.empty((len(given), len(SCORE_GRID)))
    points[given], points[~given] = scores[:, None], SCORE_GRID
    log_densities = copula.log_density(CopulaData(points)) - SCORE_GRID**2 / 2
    step = (SCORE_GRID[1] - SCORE_GRID[0]) / math.sqrt(2 * math.pi)
    return Conditional(
        1, _sampler(SCORE_GRID, log_densities), float(special.logsumexp(log_densities, b=step))
    )


condition.register(condition_empirical)
condition.register(condition_factors)


@condition.register
def _gaussian(copula: GaussianCopula, given: BoolArray, scores: FloatArray) -> Conditional:
    own, coefficients, loadings = regression(copula.correlation, given)
    mean = (coefficients @ scores[:, None]).astype(np.float32)
    log_density = _log_density(GaussianCopula(own), scores)
    return Conditional(
        len(mean),
        lambda normals: mean + loadings @ normals,
        log_density,
        normal_conflict_warnings(own, scores),
    )


@condition.register
def _student(copula: StudentCopula, given: BoolArray, scores: FloatArray) -> Conditional:
    """Given k variates at a squared distance d, the rest are a t of ν + k, widened by √((ν + d)/(ν + k))."""
    own, coefficients, loadings = regression(copula.correlation, given)
    quantiles, count = student_quantile_table(copula.nu), len(scores)
    variates = read_cubic(quantiles, scores)
    distance, freedom = variates @ np.linalg.solve(own, variates), copula.nu + count
    scales = (student_scale_table(freedom) * math.sqrt((copula.nu + distance) / freedom)).astype(np.float32)

    def sample(normals: SingleArray) -> SingleArray:
        drawn = coefficients @ variates[:, None] + (loadings @ normals[1:]) * read_linear(scales, normals[0])
        return np.asarray(np.interp(drawn, quantiles, SCORE_GRID), np.float32)

    chance = special.fdtrc(count, copula.nu, distance / count)
    log_density = _log_density(StudentCopula(own, copula.nu), scores)
    return Conditional(len(coefficients) + 1, sample, log_density, conflict_warnings(chance, scores))


@condition.register
def _dcc(copula: DccCopula, given: BoolArray, scores: FloatArray) -> Conditional:
    return condition(copula.today, given, scores)


@condition.register
def _archimedean(copula: ArchimedeanCopula, given: BoolArray, scores: FloatArray) -> Conditional:
    """Given φ's that sum to s, those of the m free series are a uniform split of their own sum t.

    The density of t is in proportion to tᵐ⁻¹·|ψ⁽ᵈ⁾(s + t)|.
    """
    if copula.independent:
        return condition(IndependenceCopula(len(given)), given, scores)
    free, table = int((~given).sum()), copula.score_table
    log_terms, log_jacobians = copula.inverse_generator(CopulaData(scores[:, None]))
    log_given = log_sum(log_terms)
    low, high = table.low, table.high + math.log(len(given))
    for _ in range(3):  # close in: at strong dependence, log t ranges over thousands
        log_t = np.linspace(low, high, _KNOTS)
        log_densities = free * log_t + copula.log_derivative(len(given), np.logaddexp(log_given, log_t))
        alive = np.flatnonzero(log_densities > log_densities.max() - _NEGLIGIBLE_LOG_DENSITY)
        low, high = log_t[max(alive[0] - 1, 0)], log_t[min(alive[-1] + 1, _KNOTS - 1)]
    draw_log_sum = _sampler(log_t, log_densities)

    def sample(normals: SingleArray) -> SingleArray:
        shares = EXPONENTIALS.read(normals[1:])
        return table.read(np.log(shares / shares.sum(axis=0)) + draw_log_sum(normals[0]))

    return Conditional(
        free + 1, sample, copula.log_derivative(len(scores), log_given)[0] + log_jacobians.sum()
    )


@condition.register
def _frank(copula: FrankCopula, given: BoolArray, scores: FloatArray) -> Conditional:
    """A negative theta, which only a pair may have, mirrors one of the two."""
    return _archimedean(copula, given, -scores if copula.theta < 0 else scores)


@condition.register
def _survival(copula: SurvivalCopula, given: BoolArray, scores: FloatArray) -> Conditional:
    inner = condition(copula.inner, given, -scores)
    return replace(inner, sample=lambda normals: -inner.sample(normals))


@condition.register
def _mixture(copula: MixtureCopula, given: BoolArray, scores: FloatArray) -> Conditional:
    parts = [condition(part, given, scores) for part in (copula.first, copula.second)]
    with np.errstate(divide="ignore"):  # a part may have no weight
        log_odds = np.log([copula.weight, 1 - copula.weight]) + [part.log_density for part in parts]
    threshold = special.ndtri(special.softmax(log_odds)[0])

    def sample(normals: SingleArray) -> SingleArray:
        first, second = (part.sample(normals[1 : part.drivers + 1].copy()) for part in parts)
        return np.where(normals[0] < threshold, first, second)

    drivers, dominant = max(part.drivers for part in parts) + 1, parts[log_odds.argmax()]
    return Conditional(drivers, sample, float(special.logsumexp(log_odds)), dominant.warnings)


@condition.register
def _sjc(copula: SymmetrisedJoeClaytonCopula, given: BoolArray, scores: FloatArray) -> Conditional:
    return condition(copula.as_mixture, given, scores)


@condition.register
def _independence(copula: IndependenceCopula, given: BoolArray, scores: FloatArray) -> Conditional:
    return Conditional(int((~given).sum()), lambda normals: normals)


@condition.register
def _frechet(
    copula: FrechetUpperCopula | FrechetLowerCopula, given: BoolArray, scores: FloatArray
) -> Conditional:
    if np.ptp(scores) > 1e-6:
        message = "Under the copula 'frechet_upper' one series settles all the others, so shock only one."
        raise InputError("conditioning_not_offered", message, "/model/copula/family")
    score = scores[0] if isinstance(copula, FrechetUpperCopula) else -scores[0]
    return Conditional(1, lambda normals: np.full(((~given).sum(), normals.shape[1]), score, np.float32))


def _sampler(knots: FloatArray, log_densities: FloatArray) -> Callable[[SingleArray], SingleArray]:
    """From normals to draws of a distribution whose density is known, but for a factor, at even knots."""
    densities = np.exp(log_densities - log_densities.max())
    below = np.concatenate([[0.0], np.cumsum(densities[1:] + densities[:-1])])
    table = np.asarray(np.interp(special.ndtr(SCORE_GRID), below / below[-1], knots), np.float32)
    return lambda normals: read_linear(table, normals)


def _log_density(copula: Copula, scores: FloatArray) -> float:
    return float(copula.log_density(CopulaData(scores[:, None]))[0])
