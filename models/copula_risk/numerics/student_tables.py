"""Student's t against normal scores, for any degrees of freedom, in microseconds."""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from numpy.polynomial import chebyshev
from scipy import special

from copula_risk.arrays import FloatArray, SingleArray
from copula_risk.numerics.octave_tables import OCTAVE_GRID, read_odd
from copula_risk.numerics.score_tables import SCORE_GRID, read_linear, smooth_table

_TERMS = 28
_POSITIVE_SCORES = SCORE_GRID[SCORE_GRID > 0]


@lru_cache(maxsize=1024)  # a margin needs its table to fit the copula, and again to simulate
def student_quantile_table(nu: float) -> FloatArray:
    """Quantiles of the standard t, for ν of 2 or more, on SCORE_GRID. Smooth in ν. Do not write to it."""
    polynomials = np.cos(np.arange(_TERMS) * np.arccos(4 / nu - 1))
    upper = _POSITIVE_SCORES * np.exp(polynomials @ _coefficients())
    return np.concatenate([-upper[::-1], [0.0], upper])


def student_scale_table(nu: float) -> FloatArray:
    """√(ν/χ²), which turns a normal variate into a t, rising along SCORE_GRID."""

    def log_chi_square(scores: FloatArray) -> FloatArray:
        tail, low = special.ndtr(-np.abs(scores)), scores < 0
        halves = np.concatenate(
            [special.gammainccinv(nu / 2, tail[low]), special.gammaincinv(nu / 2, tail[~low])]
        )
        return np.asarray(np.log(2 * halves))

    return np.asarray(np.sqrt(nu) * np.exp(-0.5 * smooth_table(log_chi_square)))


@dataclass(frozen=True, eq=False)
class StudentMixing:
    """Turns correlated normals into the normal scores of t variates."""

    scale_table: SingleArray
    score_table: SingleArray

    @staticmethod
    @lru_cache(maxsize=16)  # a backtest samples many days with one ν
    def of(nu: float) -> "StudentMixing":
        scores = np.interp(OCTAVE_GRID, student_quantile_table(nu), SCORE_GRID)
        return StudentMixing(student_scale_table(nu).astype(np.float32), np.asarray(scores, np.float32))

    def scale(self, driver: SingleArray) -> SingleArray:
        """Each path's √(ν/χ²), from one normal a path."""
        return read_linear(self.scale_table, driver)

    def to_scores(self, normals: SingleArray, scale: SingleArray) -> None:
        read_odd(self.score_table, normals, scale)


@cache
def _coefficients() -> FloatArray:
    """log(quantile / score) at each positive score, as a Chebyshev series in 1/ν."""
    nodes = chebyshev.chebpts1(_TERMS)
    quantiles = -special.stdtrit(4 / (nodes[:, None] + 1), special.ndtr(-_POSITIVE_SCORES))
    return np.linalg.solve(chebyshev.chebvander(nodes, _TERMS - 1), np.log(quantiles / _POSITIVE_SCORES))
