"""Palaro and Hotta's (2006) distance between a copula and the empirical one, in the lower tail."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.codec import stored
from copula_risk.copulas.base import Copula
from copula_risk.copulas.data import CopulaData

TAIL_SHARES = (0.1, 0.05, 0.2)  # the paper's three squares, the one that ranks first
_MOST_LEVELS = 100  # a side of the lattice; a longer side is thinned, and the sum scaled up to match
_MOST_PAIRS = 200
_DRAWS = 2**18  # of two series; down to a quarter as many where the mean over pairs makes up for it
_BLOCK = 2**13


@stored("tail_distance")
@dataclass(frozen=True)
class TailDistance:
    share: float  # the side of the square
    distance: float


def tail_distances(copula: Copula, data: CopulaData) -> tuple[TailDistance, ...]:
    """The root of the summed squared differences over the points (i/n, j/n) of each square.

    With more than two series the joint corner is all but empty, so the sums are averaged over pairs. The
    copula's side is counted on Sobol points, which any family can supply.
    A dynamic copula has no one distribution.
    """
    if copula.dynamic:
        return ()
    sides = [max(math.floor(share * data.days + 1e-9), 1) for share in TAIL_SHARES]
    lattices = [_lattice(side) for side in sides]
    ranks = np.unique(np.concatenate(lattices))
    pairs = np.argwhere(np.triu(np.ones((data.dimension,) * 2), 1))
    pairs = pairs[:: math.ceil(len(pairs) / _MOST_PAIRS)]
    series, pairs = np.unique(pairs, return_inverse=True)
    observed = np.array([np.searchsorted(np.sort(row)[ranks - 1], row) for row in data.normal_scores[series]])
    levels = special.ndtri(ranks / data.days)
    drawn = np.hstack(
        [np.searchsorted(levels, block[series]).astype(np.int16) for block in _even_draws(copula, data)]
    )
    squares = np.zeros((len(ranks), len(ranks)))
    for pair in pairs:
        squares += np.square(
            _distribution(drawn[pair], len(ranks)) - _distribution(observed[pair], len(ranks))
        )
    distances = []
    for share, side, lattice in zip(TAIL_SHARES, sides, lattices, strict=True):
        places = np.searchsorted(ranks, lattice)
        distances.append(
            TailDistance(share, side * math.sqrt(squares[np.ix_(places, places)].mean() / len(pairs)))
        )
    return tuple(distances)


def _lattice(side: int) -> IntArray:
    count = min(side, _MOST_LEVELS)
    return np.ceil((np.arange(count) + 0.5) * side / count).astype(np.int64)


def _even_draws(copula: Copula, data: CopulaData) -> Iterator[FloatArray]:
    from scipy.stats import qmc

    points = qmc.Sobol(copula.drivers, rng=0)
    for _ in range(_DRAWS // min(data.dimension - 1, 4) // _BLOCK):
        normals = special.ndtri(np.ascontiguousarray(points.random(_BLOCK).T) + 2.0**-31)
        yield copula.sample(normals.astype(np.float32)).astype(float)


def _distribution(cells: np.ndarray, size: int) -> FloatArray:
    """The share of points at or below each pair of levels, from the cell in which each point falls."""
    first, second = cells[:, cells.max(axis=0) < size].astype(np.int64)
    counts = np.bincount(first * size + second, minlength=size * size).reshape(size, size)
    return np.asarray(counts.cumsum(axis=0).cumsum(axis=1) / cells.shape[1])
