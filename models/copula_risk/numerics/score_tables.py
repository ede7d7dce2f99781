"""Functions of a normal score, tabulated once and then read at a few nanoseconds a value.

A probability u travels through this library as its normal score Φ⁻¹(u). Unlike u, a score is as precise in
the upper tail as in the lower, and quantile functions are smooth in it.
"""

from collections.abc import Callable

import numpy as np

from copula_risk.arrays import FloatArray, SingleArray
from copula_risk.numerics.compiled import kernel

SCORE_LIMIT = 8.0  # a probability of 6e-16; further scores are read as this one
_STEPS_PER_UNIT = 128
_INTERVALS = int(2 * SCORE_LIMIT * _STEPS_PER_UNIT)
SCORE_GRID = np.linspace(-SCORE_LIMIT, SCORE_LIMIT, _INTERVALS + 1)
_COARSE_GRID = SCORE_GRID[::16].copy()


def smooth_table(function: Callable[[FloatArray], FloatArray]) -> FloatArray:
    """A costly function on SCORE_GRID, from a sixteenth of the points. It must be smooth and tame."""
    return read_cubic(function(_COARSE_GRID), SCORE_GRID)


def read_cubic(table: FloatArray, scores: FloatArray) -> FloatArray:
    """Interpolate a table on any even grid from -SCORE_LIMIT to SCORE_LIMIT, precisely enough to fit with."""
    values = np.empty(scores.shape)
    _read_cubic(np.ascontiguousarray(table), scores.ravel(), values.reshape(-1))
    return values


def read_linear(tables: SingleArray, scores: SingleArray, out: SingleArray | None = None) -> SingleArray:
    """Interpolate tables on SCORE_GRID: one for each row of `scores`, or one for them all."""
    values = np.empty(scores.shape, np.float32) if out is None else out
    _read_linear(*(each if each.ndim == 2 else each[None] for each in (tables, scores, values)))
    return values


@kernel
def _read_cubic(table: FloatArray, scores: FloatArray, values: FloatArray) -> None:
    last = len(table) - 1
    steps_per_unit = last / (2 * SCORE_LIMIT)
    for i in range(len(scores)):
        place = (min(max(scores[i], -SCORE_LIMIT), SCORE_LIMIT) + SCORE_LIMIT) * steps_per_unit
        knot = min(max(int(place), 1), last - 2)
        t = place - knot
        first = np.uint64(knot - 1)
        a, b = table[first], table[first + np.uint64(1)]
        c, d = table[first + np.uint64(2)], table[first + np.uint64(3)]
        values[i] = b + t * (c - b + (t - 1) * ((a - 2 * b + c) / 2 + (t + 1) * (d - a + 3 * (b - c)) / 6))


@kernel
def _read_linear(tables: SingleArray, scores: SingleArray, values: SingleArray) -> None:
    paths = scores.shape[1]
    knots, fractions = np.empty(paths, np.uint32), np.empty(paths, np.float32)
    for row in range(scores.shape[0]):
        table, source, target = tables[min(row, len(tables) - 1)], scores[row], values[row]
        # Two loops, because the first vectorises and the second, with its look-ups, cannot.
        for j in range(paths):
            place = source[j] * np.float32(_STEPS_PER_UNIT) + np.float32(_INTERVALS / 2)
            place = place if place > np.float32(0) else np.float32(0)  # also catches NaN
            place = place if place < np.float32(_INTERVALS) else np.float32(_INTERVALS)
            knot = min(np.int32(place), np.int32(_INTERVALS - 1))
            knots[j], fractions[j] = knot, place - np.float32(knot)
        for j in range(paths):
            low = table[knots[j]]
            target[j] = low + fractions[j] * (table[knots[j] + np.uint32(1)] - low)
