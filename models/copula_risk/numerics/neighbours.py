"""Each row's most correlated rows, found without holding the whole correlation matrix."""

from dataclasses import dataclass

import numpy as np

from copula_risk.arrays import FloatArray, IntArray

_BLOCK_ROWS = 256


@dataclass(frozen=True, eq=False)
class Neighbours:
    rows: IntArray  # rows × neighbours, in no particular order
    correlations: FloatArray  # of each row with those
    sum_of_squares: float  # of the correlations of all ordered pairs of distinct rows


def nearest_neighbours(rows: np.ndarray, count: int) -> Neighbours:
    """By the size of the uncentred correlation. `count` must be below the number of rows."""
    lengths = np.sqrt(np.einsum("it,it->i", rows, rows))
    unit = (rows / np.where(lengths > 0, lengths, 1)[:, None]).astype(np.float32)
    nearest, correlations = np.empty((len(rows), count), np.int64), np.empty((len(rows), count))
    sum_of_squares = 0.0
    for first in range(0, len(rows), _BLOCK_ROWS):
        place = slice(first, first + _BLOCK_ROWS)
        block = unit[place] @ unit.T
        squares = np.square(block)
        np.fill_diagonal(squares[:, first:], 0)
        sum_of_squares += float(squares.sum(dtype=np.float64))
        np.fill_diagonal(squares[:, first:], -1)
        nearest[place] = (
            squares.argmax(axis=1)[:, None] if count == 1 else np.argpartition(squares, -count)[:, -count:]
        )
        correlations[place] = np.take_along_axis(block, nearest[place], axis=1)
    return Neighbours(nearest, correlations, sum_of_squares)
