"""The smoothing of the empirical copula: each observed day becomes a small cloud of days like it.

    variate = exp(radial_width · normal) · (shrinkage · observed score + width · correlated normal)

The added noise fills the gaps between days. The common factor lets a whole day be worse than any seen, and
gives back the joint extremes that the noise dilutes.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from copula_risk.arrays import FloatArray, SingleArray
from copula_risk.numerics.ranks import plotting_scores
from copula_risk.numerics.score_tables import SCORE_GRID, read_cubic, smooth_table

_RADIAL_NODES = np.linspace(-7.5, 7.5, 61)


@dataclass(frozen=True, eq=False)
class Smoothing:
    width: float
    radial_width: float
    shrinkage: float  # keeps the variance, and so the correlations, as they were
    day_table: SingleArray  # from a normal driver to a place among the days
    factor_table: SingleArray  # from a normal driver to the common factor
    score_table: SingleArray  # from a variate to its normal score, which makes the margins exactly uniform


@lru_cache(maxsize=8)
def smoothing(days: int) -> Smoothing:
    # Silverman's rule for one dimension, as a portfolio has. The factor is as wide at two deviations.
    width = 1.06 * days**-0.2
    radial_width, shrinkage = width / 2, math.sqrt(1 - width**2)
    centres = shrinkage * plotting_scores(days)

    def score_before_factor(variates: FloatArray) -> FloatArray:
        lower = -variates[len(variates) // 2 :, None]
        return _odd(-special.ndtri(special.ndtr((lower - centres) / width).mean(axis=1)))

    def score(variates: FloatArray) -> FloatArray:
        lower = -variates[len(variates) // 2 :, None] * np.exp(-radial_width * _RADIAL_NODES)
        weights = np.exp(-0.5 * _RADIAL_NODES**2)
        return _odd(-special.ndtri(special.ndtr(read_cubic(inner, lower)) @ weights / weights.sum()))

    inner = smooth_table(score_before_factor)
    tables = days * special.ndtr(SCORE_GRID), np.exp(radial_width * SCORE_GRID), smooth_table(score)
    return Smoothing(width, radial_width, shrinkage, *(table.astype(np.float32) for table in tables))


def _odd(from_zero: FloatArray) -> FloatArray:
    return np.concatenate([-from_zero[:0:-1], from_zero])
