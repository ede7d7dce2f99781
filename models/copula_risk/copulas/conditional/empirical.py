"""Conditioning the smoothed empirical copula, which is normal given the day and the common factor."""

import numpy as np
from scipy import special

from copula_risk.arrays import BoolArray, FloatArray, SingleArray
from copula_risk.copulas.conditional.distribution import Conditional, normal_conflict_warnings, regression
from copula_risk.copulas.correlation import valid_correlation, whitening
from copula_risk.copulas.empirical.copula import EmpiricalCopula
from copula_risk.copulas.empirical.smoothing import smoothing
from copula_risk.errors import Notice
from copula_risk.numerics.score_tables import SCORE_GRID, read_linear

# Days that resemble the given scores, counted as 1 / Σ weight². With fewer, the answer is their accidents.
ENOUGH_DAYS = 50
_ENOUGH_SHARE = 0.1  # of a short window, which has no fifty days in a tail
_FACTOR_NODES = np.linspace(-6, 6, 61)


def condition_empirical(copula: EmpiricalCopula, given: BoolArray, scores: FloatArray) -> Conditional:
    """Exact where enough days resemble `scores`. Elsewhere the likeness is flattened until enough count.

    Each day is then carried the rest of the way to `scores` along the regression on them.
    """
    days = copula.normal_scores.shape[1]
    kernel, (centres, root) = smoothing(days), copula.centres_and_root
    centres, wide_root = kernel.shrinkage * centres[:, :days], root.astype(np.float64)
    own, coefficients, loadings = regression(valid_correlation(wide_root @ wide_root.T)[0], given)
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
        drawn = factors[node] * (unexplained[:, day] + kernel.width * (loadings @ normals[1:]))
        drawn += coefficients @ variates[:, None]
        return read_linear(kernel.score_table, np.ascontiguousarray(drawn, np.float32))

    return Conditional(
        len(coefficients) + 1, sample, warnings=warnings + normal_conflict_warnings(own, scores)
    )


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
    return flattened(log_power), (Notice("few_similar_days", message),)
