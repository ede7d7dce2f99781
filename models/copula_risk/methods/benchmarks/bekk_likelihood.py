"""The Gaussian likelihood of a BEKK recursion, and its gradient by one pass backward in time."""

import math
from typing import NamedTuple

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.methods.benchmarks.normal_paths import CovarianceRecursion
from copula_risk.numerics.compiled import kernel


class NegativeLogLikelihood(NamedTuple):
    """Minus the log-likelihood of a day, less its constant, and the derivatives of that."""

    value: float
    by_intercept: FloatArray
    by_a: FloatArray
    by_b: FloatArray


def negative_log_likelihood(
    recursion: CovarianceRecursion, shocks: FloatArray, *, diagonal: bool
) -> NegativeLogLikelihood:
    """With `diagonal`, A and B are diagonal, and only the diagonal of `by_b` is filled."""
    (days, size), b = shocks.shape, recursion.b
    news = shocks[:-1] @ recursion.a
    covariances = np.empty((days, size, size))
    covariances[0] = recursion.covariance
    covariances[1:] = recursion.intercept + news[:, :, None] * news[:, None, :]
    _accumulate(covariances, np.ascontiguousarray(b), diagonal, False)
    gradients = np.zeros_like(covariances)
    value = _daily_terms(covariances, shocks, gradients)
    if not math.isfinite(value):
        return NegativeLogLikelihood(math.inf, *np.zeros((3, size, size)))
    # Each gradient gains the effects of its day's covariance on all later days.
    _accumulate(gradients, np.ascontiguousarray(b.T), diagonal, True)
    later = gradients[1:]
    by_a = shocks[:-1].T @ np.einsum("tij,tj->ti", later, news)
    if diagonal:
        by_b = np.diag(np.einsum("tij,tij->ij", covariances[:-1], later) @ np.diag(b))
    else:
        pairs = covariances[:-1].reshape(days - 1, -1).T @ later.reshape(days - 1, -1)
        by_b = np.einsum("ijkl,jk->il", pairs.reshape((size,) * 4), b)
    return NegativeLogLikelihood(value / days, later.sum(axis=0) / days, 2 * by_a / days, 2 * by_b / days)


@kernel
def _accumulate(matrices: FloatArray, b: FloatArray, diagonal: bool, backward: bool) -> None:
    """Add B'MB to each matrix in turn, M being the one before it."""
    days, size = matrices.shape[0], matrices.shape[1]
    for step in range(1, days):
        day, previous = (days - 1 - step, days - step) if backward else (step, step - 1)
        for i in range(size):
            for j in range(size):
                if diagonal:
                    matrices[day, i, j] += b[i, i] * matrices[previous, i, j] * b[j, j]
                else:
                    for k in range(size):
                        for m in range(size):
                            matrices[day, i, j] += b[k, i] * matrices[previous, k, m] * b[m, j]


@kernel
def _daily_terms(covariances: FloatArray, shocks: FloatArray, gradients: FloatArray) -> float:
    """The sum of ½(log|H| + x'H⁻¹x). Each of `gradients`, zero on entry, becomes ½(H⁻¹ − H⁻¹xx'H⁻¹)."""
    size = shocks.shape[1]
    weights, total = np.empty(size), 0.0
    for day in range(len(shocks)):
        inverse = gradients[day]
        # The inverse grows by a row and a column at a time: each series is regressed on those before it.
        for k in range(size):
            unexplained = covariances[day, k, k]
            for i in range(k):
                weights[i] = _dot(inverse[i], covariances[day, k], k)
                unexplained -= weights[i] * covariances[day, k, i]
            if not unexplained > 0:
                return math.inf
            total += math.log(unexplained)
            weights[k] = -1.0
            for i in range(k + 1):
                scaled = weights[i] / unexplained
                for j in range(k + 1):
                    inverse[i, j] += scaled * weights[j]
        for i in range(size):
            weights[i] = _dot(inverse[i], shocks[day], size)
        total += _dot(weights, shocks[day], size)
        for i in range(size):
            for j in range(size):
                inverse[i, j] = 0.5 * (inverse[i, j] - weights[i] * weights[j])
    return 0.5 * total


@kernel
def _dot(left: FloatArray, right: FloatArray, length: int) -> float:
    total = 0.0
    for i in range(length):
        total += left[i] * right[i]
    return total
