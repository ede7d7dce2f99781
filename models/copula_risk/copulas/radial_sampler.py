"""Drawing from an Archimedean copula, or a mixture of two, in one compiled pass.

McNeil and Nešlehová (2009): φ(U) is a radius times an independent, uniform point of the simplex. That is a
vector of exponentials divided by its sum, and is the same for every family; only two tables differ.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from copula_risk.arrays import SingleArray
from copula_risk.numerics.compiled import kernel
from copula_risk.numerics.even_tables import EvenTable
from copula_risk.numerics.score_tables import SCORE_GRID, SCORE_LIMIT

EXPONENTIALS = EvenTable(-special.log_ndtr(SCORE_GRID).astype(np.float32), -SCORE_LIMIT, SCORE_LIMIT)
_CHUNK = 512  # paths whose working rows stay in the nearest cache
_BITS_OF_ROOT_HALF = 0x3F3504F3
_EXPONENTIAL, _RADIUS, _SCORE = 0, 1, 3  # places among the tables; the second part's follow the first's


@dataclass(frozen=True)
class RadialTables:
    radius: EvenTable  # its logarithm, by normal score
    score: EvenTable  # the normal score of ψ(t), by log t

    @property
    def mirrored(self) -> "RadialTables":
        return replace(self, score=replace(self.score, values=-self.score.values))


class RadialSampler:
    def __init__(self, first: RadialTables, second: RadialTables, weight: float = 1.0) -> None:
        tables = (EXPONENTIALS, first.radius, second.radius, first.score, second.score)
        values = np.concatenate([table.values for table in tables])
        # A knot's value and its rise share one word, so that a look-up is a single load.
        self._knots = np.column_stack([values, np.diff(values, append=values[-1])]).view(np.uint64).ravel()
        self._starts = np.cumsum([0, *(len(table.values) for table in tables)]).astype(np.uint32)
        self._grids = np.array([table.grid for table in tables], np.float32)
        self._threshold = np.float32(special.ndtri(weight))

    def sample(self, normals: SingleArray, chooser: SingleArray) -> SingleArray:
        """The first driver sets the radius, and the rest become scores. `chooser` picks the part."""
        normals = np.ascontiguousarray(normals)
        _draw(self._knots, self._starts, self._grids, self._threshold, np.ascontiguousarray(chooser), normals)
        return normals[1:]


@kernel
def _draw(
    knots: np.ndarray,
    starts: np.ndarray,
    grids: SingleArray,
    threshold: np.float32,
    chooser: SingleArray,
    normals: SingleArray,
) -> None:
    words, fractions = np.empty(_CHUNK, np.uint64), np.empty(_CHUNK, np.float32)
    places, totals = np.empty(_CHUNK, np.uint32), np.empty(_CHUNK, np.float32)
    for first in range(0, len(chooser), _CHUNK):
        chunk = slice(first, first + _CHUNK)
        choices, shifts = chooser[chunk], normals[0, chunk]
        totals[:] = 0
        for row in range(1, len(normals)):
            values = normals[row, chunk]
            _place(starts, grids, _EXPONENTIAL, _EXPONENTIAL, threshold, choices, values, places, fractions)
            _read(knots, places, fractions, words, values)
            for j in range(len(values)):
                totals[j] += values[j]
        _place(starts, grids, _RADIUS, _RADIUS + 1, threshold, choices, shifts, places, fractions)
        _read(knots, places, fractions, words, shifts)
        for j in range(len(shifts)):
            totals[j] = np.float32(1) / totals[j]
        for row in range(1, len(normals)):
            values = normals[row, chunk]
            for j in range(len(values)):
                values[j] = shifts[j] + _log(values[j] * totals[j])
            _place(starts, grids, _SCORE, _SCORE + 1, threshold, choices, values, places, fractions)
            _read(knots, places, fractions, words, values)


@kernel
def _place(
    starts: np.ndarray,
    grids: SingleArray,
    below: int,
    above: int,
    threshold: np.float32,
    choices: SingleArray,
    arguments: SingleArray,
    places: np.ndarray,
    fractions: SingleArray,
) -> None:
    """Find each argument in one of two tables, as its choice lies below or above the threshold."""
    one = (grids[below, 0], grids[below, 1], grids[below, 2], starts[below])
    other = (grids[above, 0], grids[above, 1], grids[above, 2], starts[above])
    for j in range(len(arguments)):
        density, origin, last, start = one if choices[j] < threshold else other
        place = arguments[j] * density + origin
        place = place if place > np.float32(0) else np.float32(0)  # also catches NaN
        place = place if place < last else last
        knot = np.int32(place)
        places[j], fractions[j] = np.uint32(knot) + start, place - np.float32(knot)


@kernel
def _read(
    knots: np.ndarray, places: np.ndarray, fractions: SingleArray, words: np.ndarray, values: SingleArray
) -> None:
    for j in range(len(values)):
        words[j] = knots[places[j]]
    halves = words.view(np.float32)
    for j in range(len(values)):
        values[j] = halves[2 * j] + fractions[j] * halves[2 * j + 1]


@kernel
def _log(x: np.float32) -> np.float32:
    """Within 2e-6, and unlike the library's it vectorises."""
    single = np.float32
    bits = single(x).view(np.int32)
    exponent = np.int32(np.int32(bits - _BITS_OF_ROOT_HALF) >> 23)
    mantissa = np.int32(bits - np.int32(exponent << 23)).view(np.float32)
    ratio = (mantissa - single(1)) / (mantissa + single(1))
    series = single(2) + ratio * ratio * (single(2 / 3) + ratio * ratio * single(2 / 5))
    return single(exponent) * single(math.log(2)) + ratio * series
