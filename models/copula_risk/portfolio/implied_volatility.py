"""The volatility at which an option is worth its market price."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from copula_risk.arrays import FloatArray, IntArray

_RELATIVE_TOLERANCE = 1e-12
_GEOMETRIC_BISECTIONS = 4  # first, since the range spans several powers of ten
_MOST_STEPS = 100


class Solution(NamedTuple):
    volatilities: FloatArray  # the nearer bound, where no volatility gives the price
    least_values: FloatArray
    most_values: FloatArray


def implied_volatilities(
    value: Callable[[IntArray, FloatArray], FloatArray],
    prices: FloatArray,
    least: FloatArray,
    most: FloatArray,
) -> Solution:
    """`value` prices some of the options at some volatilities, and rises with them.

    All are solved at once, by false position with the Illinois rule (Dowell and Jarratt, 1971).
    """
    every = np.arange(len(prices))
    least_values, most_values = value(every, least), value(every, most)
    bounds, misses = np.array([least, most]), np.array([least_values, most_values]) - prices
    found, last_side = np.where(misses[0] >= 0, least, most), np.full(len(prices), -1)
    tolerance = _RELATIVE_TOLERANCE * most_values
    active = np.flatnonzero((misses[0] < 0) & (misses[1] > 0))
    for step in range(_MOST_STEPS):
        if not len(active):
            break
        (low, high), (below, above) = bounds[:, active], misses[:, active]
        trials = (
            np.sqrt(low * high)
            if step < _GEOMETRIC_BISECTIONS
            else low - below * (high - low) / (above - below)
        )
        miss = value(active, trials) - prices[active]
        side = (miss > 0).astype(np.int64)
        if step >= _GEOMETRIC_BISECTIONS:
            misses[1 - side, active] *= np.where(side == last_side[active], 0.5, 1.0)
            last_side[active] = side
        found[active], bounds[side, active], misses[side, active] = trials, trials, miss
        active = active[(np.abs(miss) > tolerance[active]) & (high - low > 1e-8 * high)]
    return Solution(found, least_values, most_values)
