"""Changes divided by their volatility, so that calm and wild days can stand in for one another."""

import math

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray
from copula_risk.market.observed import ObservedChanges
from copula_risk.numerics.compiled import kernel

# In standard deviations. An unadjusted split must neither set a series' scale nor be copied to other days.
OUTLIER = 7.0
_MOST_MEAN_SIZES = 1.5 * OUTLIER  # about the same, for fat tails
_CLEAR_DRIFT = 4.0  # standard errors
# Each is a daily decay, and how many days' weight the window's average has beside the nearby days.
_COMMON_MEMORY = (0.92, 1.0)
_OWN_MEMORY = (0.96, 20.0)


def clear_drifts(observed: ObservedChanges) -> FloatArray:
    """The daily mean of a series such as a crawling peg; zero where the mean may be noise."""
    days = np.maximum(observed.spans.sum(axis=0), 1)
    means = observed.totals.sum(axis=0) / days
    variances = np.square(observed.totals - means * observed.spans).sum(axis=0) / days
    clear = (days * means**2 > _CLEAR_DRIFT**2 * variances) & (observed.counts >= 20)
    return np.where(clear, means, 0.0)


def deviations(changes: FloatArray, known: BoolArray) -> FloatArray:
    """The root mean square of each column, which is zero where not `known`, with outliers held in."""
    return np.asarray(
        np.sqrt(_held_squares(np.ascontiguousarray(changes)) / np.maximum(known.sum(axis=0), 1))
    )


def deviation(changes: FloatArray) -> float:
    """The same for one series without gaps."""
    return math.sqrt(_held_squares(np.ascontiguousarray(changes[:, None]))[0] / max(len(changes), 1))


@kernel
def _held_squares(changes: FloatArray) -> FloatArray:
    days, series = changes.shape
    sizes, moves, squares = np.zeros(series), np.zeros(series), np.zeros(series)
    for day in range(days):
        for i in range(series):
            sizes[i] += abs(changes[day, i])
            moves[i] += changes[day, i] != 0
    for i in range(series):
        sizes[i] *= _MOST_MEAN_SIZES / max(moves[i], 1.0)
    for day in range(days):
        for i in range(series):
            squares[i] += min(abs(changes[day, i]), sizes[i]) ** 2
    return squares


def standardised(changes: FloatArray, scales: FloatArray) -> FloatArray:
    return np.asarray(changes / np.where(scales > 0, scales, 1.0))


def common_volatility(scores: FloatArray, known: BoolArray) -> FloatArray:
    """Each day's level of volatility among series of unit variance, from the days on both sides."""
    counts = known.sum(axis=1, keepdims=True)
    held = np.clip(scores, -OUTLIER, OUTLIER)
    sizes = np.sqrt(np.einsum("ij,ij->i", held, held)[:, None] / np.maximum(counts, 1))
    return np.asarray(_local_volatility(sizes, counts > 0, *_COMMON_MEMORY)[:, 0])


def own_volatility(scores: FloatArray, known: BoolArray) -> FloatArray:
    """The same for each series alone. Far from any known day it is 1."""
    return _local_volatility(np.ascontiguousarray(scores), np.ascontiguousarray(known), *_OWN_MEMORY)


@kernel
def _local_volatility(scores: FloatArray, known: BoolArray, decay: float, prior: float) -> FloatArray:
    days, series = scores.shape
    sums, weights = np.empty((days, series)), np.empty((days, series))
    total, weight = np.zeros(series), np.zeros(series)
    for day in range(days):
        for i in range(series):
            square = known[day, i] * min(scores[day, i] ** 2, OUTLIER**2)
            sums[day, i] = total[i] = decay * total[i] + square
            weights[day, i] = weight[i] = decay * weight[i] + known[day, i]
    total, weight = np.zeros(series), np.zeros(series)
    for day in range(days - 1, -1, -1):
        for i in range(series):
            sums[day, i] = np.sqrt((sums[day, i] + total[i] + prior) / (weights[day, i] + weight[i] + prior))
            total[i] = decay * (total[i] + known[day, i] * min(scores[day, i] ** 2, OUTLIER**2))
            weight[i] = decay * (weight[i] + known[day, i])
    return sums
