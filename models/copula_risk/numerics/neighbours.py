"""Each row's most correlated rows, found without holding the whole correlation matrix."""

from typing import NamedTuple

import numpy as np

from copula_risk.arrays import FloatArray, IntArray, SingleArray
from copula_risk.numerics.compiled import kernel

_MOST_ROWS_IN_FULL = 1_000
# A sketch of this width errs by 0.07 in a correlation, so one of 0.35 stands out among 10,000 rows.
_SKETCH_WIDTH, _FEWEST_CANDIDATES = 192, 16
_BLOCK_ROWS = 128


class Neighbours(NamedTuple):
    rows: IntArray  # rows × neighbours, in no particular order
    correlations: FloatArray  # of each row with those


def nearest_neighbours(rows: np.ndarray, count: int) -> Neighbours:
    """By the size of the uncentred correlation. `count` must be below the number of rows.

    Many rows are compared on a count sketch (Charikar, Chen and Farach-Colton, 2002), and the candidates
    that it gives are then measured in full. Only that short comparison grows with the square of their number.
    """
    unit = _unit_rows(rows)
    if len(rows) <= _MOST_ROWS_IN_FULL:
        correlations = unit @ unit.T
        np.fill_diagonal(correlations, 0)
        candidates = np.broadcast_to(np.arange(len(rows)), correlations.shape)
    else:
        candidates = _candidates(unit, max(count, _FEWEST_CANDIDATES))
        correlations = np.empty(candidates.shape, np.float32)
        _measure(unit, candidates, correlations)
    sizes = np.where(candidates == np.arange(len(rows))[:, None], -1, np.abs(correlations))
    nearest = np.argpartition(sizes, -count)[:, -count:]
    return Neighbours(
        np.take_along_axis(candidates, nearest, axis=1),
        np.take_along_axis(correlations, nearest, axis=1).astype(np.float64),
    )


def _unit_rows(rows: np.ndarray) -> SingleArray:
    lengths = np.sqrt(np.einsum("it,it->i", rows, rows))
    return np.ascontiguousarray(rows / np.where(lengths > 0, lengths, 1)[:, None], np.float32)


def _candidates(unit: SingleArray, count: int) -> IntArray:
    signed = unit * np.random.default_rng(0).choice(np.array([-1, 1], np.float32), unit.shape[1])
    sketch = np.zeros((len(unit), _SKETCH_WIDTH), np.float32)
    for first in range(0, unit.shape[1], _SKETCH_WIDTH):
        part = signed[:, first : first + _SKETCH_WIDTH]
        sketch[:, : part.shape[1]] += part
    sketch = _unit_rows(sketch)
    candidates, sizes = np.zeros((len(unit), count), np.int64), np.full((len(unit), count), -1, np.float32)
    least = np.full(len(unit), -1, np.float32)
    for first in range(0, len(unit), _BLOCK_ROWS):
        _keep_largest(sketch[first : first + _BLOCK_ROWS] @ sketch[first:].T, first, candidates, sizes, least)
    return candidates


@kernel
def _keep_largest(
    block: SingleArray, first: int, candidates: IntArray, sizes: SingleArray, least: SingleArray
) -> None:
    """Offer each pair above the diagonal to both its rows. `least` is each row's smallest size."""
    for i in range(len(block)):
        one = first + i
        for j in range(i + 1, block.shape[1]):
            size, other = abs(block[i, j]), first + j
            if size > min(least[one], least[other]):
                for row, candidate in ((one, other), (other, one)):
                    if size > least[row]:
                        place, smallest = 0, size
                        while sizes[row, place] != least[row]:
                            place += 1
                        sizes[row, place], candidates[row, place] = size, candidate
                        for k in range(sizes.shape[1]):
                            smallest = min(smallest, sizes[row, k])
                        least[row] = smallest


@kernel
def _measure(unit: SingleArray, candidates: IntArray, correlations: SingleArray) -> None:
    for row in range(len(unit)):
        for place in range(candidates.shape[1]):
            one, other, total = unit[row], unit[candidates[row, place]], np.float32(0)
            for day in range(len(one)):
                total += one[day] * other[day]
            correlations[row, place] = total
