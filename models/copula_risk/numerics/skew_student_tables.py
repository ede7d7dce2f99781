"""The distribution function of Azzalini and Capitanio's skewed t, as tables of normal scores.

With a skew of size δ, the chance of a value beyond x on the light side is the integral of
(1 + x²/(ν·cos²θ))^(−ν/2) / π over θ from asin δ to π/2. The two sides add up to those of the symmetric t.
"""

import numpy as np
from scipy import special

from copula_risk.arrays import FloatArray
from copula_risk.numerics.score_tables import SCORE_GRID, SCORE_LIMIT, read_cubic
from copula_risk.numerics.student_tables import student_quantile_table

_STRIDE = 16
_SCORES = SCORE_GRID[::_STRIDE]
_CENTRE = len(_SCORES) // 2
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)


def skewed_scores(nu: float, skews: FloatArray) -> FloatArray:
    """A coarse table for each skew, from a score under the symmetric t to that under the skewed one."""
    variates, symmetric = student_quantile_table(nu)[::_STRIDE][_CENTRE:], special.ndtr(-_SCORES[_CENTRE:])
    # For a small x the integrand drops sharply at π/2, so the rest of the range is subtracted instead.
    central = variates <= 1
    starts = np.arcsin(np.abs(skews))[:, None]
    spans = np.where(central, 0.0, np.pi / 2) - starts
    cosines = np.cos(starts[:, :, None] + spans[:, :, None] * (_NODES + 1) / 2)
    densities = (1 + (variates**2 / nu)[:, None] / cosines**2) ** (-nu / 2)
    light = np.maximum(densities @ _WEIGHTS * spans / (2 * np.pi) + central * symmetric, 1e-300)
    tables = np.hstack([special.ndtri(light[:, :0:-1]), -special.ndtri(2 * symmetric - light)])
    return np.where(skews[:, None] < 0, -tables[:, ::-1], tables)


def symmetric_scores(table: FloatArray, scores: FloatArray) -> FloatArray:
    """The inverse of one of those tables, at many scores."""
    slopes, inverse = np.gradient(table, _SCORES), np.interp(_SCORES, table, _SCORES)
    for _ in range(2):
        inverse -= (read_cubic(table, inverse) - _SCORES) / np.interp(inverse, _SCORES, slopes)
        inverse = np.clip(inverse, -SCORE_LIMIT, SCORE_LIMIT)
    return read_cubic(inverse, scores)
