"""Conditioning the smoothed empirical copula, which is normal given the day and the common factor."""

import numpy as np
from scipy import special

from copula_risk import capacity
from copula_risk.arrays import BoolArray, FloatArray, SingleArray
from copula_risk.copulas.conditional.distribution import Conditional, normal_conflict_warnings, regression
from copula_risk.copulas.correlation import valid_correlation, whitening
from copula_risk.copulas.empirical.copula import EmpiricalCopula
from copula_risk.copulas.empirical.smoothing import smoothing
from copula_risk.copulas.factor.copula import FactorCopula
from copula_risk.errors import InputError, Notice
from copula_risk.numerics.score_tables import SCORE_GRID, read_linear

# Days that resemble the given scores, counted as 1 / Σ weight². With fewer, the answer is their accidents.
ENOUGH_DAYS = 50
_ENOUGH_SHARE = 0.1  # of a short window, which has no fifty days in a tail
_JITTER = 1e-4  # on the diagonal, for shocks to two copies of a series
_FACTOR_NODES = np.linspace(-6, 6, 61)


def condition_empirical(copula: EmpiricalCopula, given: BoolArray, scores: FloatArray) -> Conditional:
    centres, root = copula.centres_and_root
    wide_root = root.astype(np.float64)
    own, coefficients, loadings = regression(valid_correlation(wide_root @ wide_root.T)[0], given)
    days = centres[:, : copula.normal_scores.shape[1]]
    return _conditional(days, own, coefficients, given, scores, loadings)


def condition_factors(copula: FactorCopula, given: BoolArray, scores: FloatArray) -> Conditional:
    if given.sum() > capacity.MAX_MATRIX_SERIES:
        message = (
            f"The other factors can be drawn given at most {capacity.MAX_MATRIX_SERIES:,} shocks, not "
            f"{given.sum():,}. Shock fewer, or state every move in 'shocks'."
        )
        raise InputError("limit_exceeded", message)
    with_given = copula.model.correlation_with(np.flatnonzero(given), copula.model.today)
    own = with_given[given] + _JITTER * np.eye(len(scores))
    coefficients = np.asarray(np.linalg.solve(own, with_given[~given].T).T, np.float64)
    return _conditional(copula.observed_days(), own, coefficients, given, scores, None)


def _conditional(
    observed: SingleArray,
    own: FloatArray,
    coefficients: FloatArray,
    given: BoolArray,
    scores: FloatArray,
    loadings: SingleArray | None,
) -> Conditional:
    """Exact where enough days resemble `scores`. Elsewhere the likeness is flattened until enough count.

    Each day is then carried the rest of the way to `scores` along the regression on them. It is smoothed by
    normals with these `loadings`, or without any by another day.
    """
    days = observed.shape[1]
    kernel = smoothing(days)
    centres = kernel.shrinkage * observed
    variates = np.interp(scores, kernel.score_table, SCORE_GRID)

    factors, whiten = np.exp(kernel.radial_width * _FACTOR_NODES), whitening(own)[0] / kernel.width
    point, around = whiten @ variates, whiten @ centres[given]
    distances = (
        np.square(around).sum(axis=0)[:, None]
        - 2 * (point @ around)[:, None] / factors
        + point @ point / factors**2
    )
    likeness = -distances / 2 - len(scores) * np.log(factors)
    weights, warnings = _weights(likeness, min(ENOUGH_DAYS, _ENOUGH_SHARE * days))
    below, unexplained = np.cumsum(weights)[:-1], centres[~given] - coefficients @ centres[given]

    def sample(normals: SingleArray) -> SingleArray:
        day, node = np.divmod(below.searchsorted(special.ndtr(normals[0].astype(np.float64))), len(factors))
        if loadings is None:
            other_day = np.minimum(days * special.ndtr(normals[1]), days - 1).astype(np.int64)
            noise = unexplained[:, other_day] / kernel.shrinkage
        else:
            noise = loadings @ normals[1:]
        drawn = factors[node] * (unexplained[:, day] + kernel.width * noise)
        drawn += coefficients @ variates[:, None]
        return read_linear(kernel.score_table, np.ascontiguousarray(drawn, np.float32))

    drivers = 2 if loadings is None else len(coefficients) + 1
    return Conditional(drivers, sample, warnings=warnings + normal_conflict_warnings(own, scores))


def _weights(likeness: FloatArray, enough: float) -> tuple[FloatArray, tuple[Notice, ...]]:
    """Days × values of the common factor, from the log-likelihood of the given scores under each."""
    from scipy.optimize import brentq

    def flattened(log_power: float) -> FloatArray:
        return np.asarray(special.softmax(np.exp(log_power) * likeness - _FACTOR_NODES**2 / 2))

    def counted(log_power: float) -> float:
        return 1 / float(np.square(flattened(log_power).sum(axis=1)).sum())

    if (similar := counted(0.0)) >= enough:
        return flattened(0.0), ()
    message = (
        f"Only about {similar:.0f} of the observed days resemble these shocks. The other factors are drawn "
        f"from the {enough:.0f} or so nearest, each carried on to the shocks by today's correlations."
    )
    log_power = brentq(lambda each: counted(each) - enough, -50, 0, xtol=1e-4)
    return flattened(log_power), (Notice("few_similar_days", message, severity="info"),)
