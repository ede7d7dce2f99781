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
    sizes, counts = np.abs(changes), np.maximum(known.sum(axis=0), 1)
    typical = sizes.sum(axis=0) / np.maximum(np.count_nonzero(sizes, axis=0), 1)
    np.minimum(sizes, _MOST_MEAN_SIZES * typical, out=sizes)
    return np.asarray(np.sqrt(np.einsum("ij,ij->j", sizes, sizes) / counts))


def deviation(changes: FloatArray) -> float:
    """The same for one series without gaps."""
    sizes = np.abs(changes)
    np.minimum(sizes, _MOST_MEAN_SIZES * sizes.sum() / max(np.count_nonzero(sizes), 1), out=sizes)
    return math.sqrt(sizes @ sizes / max(len(sizes), 1))


def standardised(changes: FloatArray, scales: FloatArray) -> FloatArray:
    return np.asarray(changes / np.where(scales > 0, scales, 1.0))


def common_volatility(scores: FloatArray, known: BoolArray) -> FloatArray:
    """Each day's level of volatility among series of unit variance, from the days on both sides."""
    counts = known.sum(axis=1, keepdims=True)
    squares = np.minimum(scores**2, OUTLIER**2).sum(axis=1, keepdims=True) / np.maximum(counts, 1)
    return np.asarray(_local_volatility(squares, counts > 0, *_COMMON_MEMORY)[:, 0])


def own_volatility(scores: FloatArray, known: BoolArray) -> FloatArray:
    """The same for each series alone. Far from any known day it is 1."""
    squares = np.minimum(np.square(scores, order="C"), OUTLIER**2)
    return _local_volatility(squares, np.ascontiguousarray(known), *_OWN_MEMORY)


@kernel
def _local_volatility(squares: FloatArray, known: BoolArray, decay: float, prior: float) -> FloatArray:
    days, series = squares.shape
    sums, weights = np.empty((days, series)), np.empty((days, series))
    total, weight = np.zeros(series), np.zeros(series)
    for day in range(days):
        for i in range(series):
            sums[day, i] = total[i] = decay * total[i] + known[day, i] * squares[day, i]
            weights[day, i] = weight[i] = decay * weight[i] + known[day, i]
    total, weight = np.zeros(series), np.zeros(series)
    for day in range(days - 1, -1, -1):
        for i in range(series):
            sums[day, i] = np.sqrt((sums[day, i] + total[i] + prior) / (weights[day, i] + weight[i] + prior))
            total[i] = decay * (total[i] + known[day, i] * squares[day, i])
            weight[i] = decay * (weight[i] + known[day, i])
    return sums
