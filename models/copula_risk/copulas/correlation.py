"""Estimating, repairing and factoring correlation matrices."""

import numpy as np
from scipy.linalg import lapack

from copula_risk.arrays import FloatArray, IntArray, SingleArray
from copula_risk.errors import Notice

# Keeps densities finite, and leaves two copies of one asset a ten-thousandth of its risk apart.
SMALLEST_EIGENVALUE = 1e-8
_DEPENDENT_BELOW = 1e-7  # the share of a series' variance that the others leave unexplained
_PROJECTION_ROUNDS = 50

REPAIRED = Notice(
    "correlation_repaired",
    "The correlation matrix was singular or invalid, as with a duplicated series or more series than days; "
    "the nearest valid one is used. It gives some portfolios almost no risk: to optimise weights, use the "
    "default copula.",
)


def unit_diagonal(covariance: FloatArray) -> FloatArray:
    scale = 1 / np.sqrt(np.diag(covariance))
    correlation = covariance * np.outer(scale, scale)
    np.fill_diagonal(correlation, 1.0)
    return np.asarray(correlation)


def valid_correlation(matrix: FloatArray) -> tuple[FloatArray, tuple[Notice, ...]]:
    """The matrix itself, or the nearest positive definite correlation matrix by Higham's projections."""
    if lapack.dpotrf(matrix - SMALLEST_EIGENVALUE * np.eye(len(matrix)), lower=True)[1] == 0:
        return matrix, ()
    nearest, correction = matrix, np.zeros_like(matrix)
    for _ in range(_PROJECTION_ROUNDS):
        eigenvalues, vectors = np.linalg.eigh(nearest - correction)
        definite = (vectors * np.maximum(eigenvalues, 2 * SMALLEST_EIGENVALUE)) @ vectors.T
        if np.abs(np.diag(definite) - 1).max() < 1e-5:
            break
        correction = definite - (nearest - correction)
        nearest = definite.copy()
        np.fill_diagonal(nearest, 1.0)
    return unit_diagonal((definite + definite.T) / 2), (REPAIRED,)


def independent_series(correlation: FloatArray) -> IntArray:
    """A largest set of series of which none is a combination of the others."""
    _, pivots, rank, _ = lapack.dpstrf(correlation, tol=_DEPENDENT_BELOW, lower=True)
    return np.sort(pivots[:rank] - 1).astype(np.int64)


def whitening(correlation: FloatArray) -> tuple[FloatArray, float]:
    """The inverse Cholesky factor, and the log-determinant."""
    lower, failed = lapack.dpotrf(correlation, lower=True)
    if failed:
        raise np.linalg.LinAlgError("not positive definite")
    return lapack.dtrtri(lower, lower=True)[0], 2 * float(np.log(np.diag(lower)).sum())


def scoring_step(correlation: FloatArray, scatter: FloatArray) -> FloatArray:
    """One scoring step toward the correlation matrix that maximises the normal likelihood of `scatter`.

    Rescaling `scatter` gives that maximum only if its diagonal is already one. In general the maximum R
    solves R = scatter + R·Λ·R for a diagonal Λ.
    """
    multipliers = np.linalg.solve(correlation * correlation, 1 - np.diag(scatter))
    target = scatter + (correlation * multipliers) @ correlation
    step = (target + target.T) / 2 - correlation
    np.fill_diagonal(step, 0.0)
    to_beat = _misfit(correlation, scatter)
    for length in (1.0, 0.5, 0.2, 0.05, 0.01):
        if _misfit(trial := correlation + length * step, scatter) < to_beat:
            return trial
    return correlation


def principal_loadings(correlation: FloatArray) -> SingleArray:
    """A square root with the strongest principal component in its first column."""
    eigenvalues, vectors = np.linalg.eigh(correlation)
    # A fixed sign keeps the same draws close to the same paths when the matrix changes a little.
    signs = np.where(np.linspace(1, 2, len(vectors)) @ vectors < 0, -1.0, 1.0)
    return np.ascontiguousarray((vectors * signs * np.sqrt(np.maximum(eigenvalues, 0)))[:, ::-1], np.float32)


def _misfit(correlation: FloatArray, scatter: FloatArray) -> float:
    try:
        whiten, log_determinant = whitening(correlation)
    except np.linalg.LinAlgError:
        return np.inf
    return log_determinant + float(np.vdot(whiten @ scatter, whiten))
