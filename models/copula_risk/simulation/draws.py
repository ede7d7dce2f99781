"""Independent standard normal draws, from scrambled Sobol points or pseudo-random bits."""

import math
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.resources import files

import numpy as np
from numpy.typing import NDArray
from scipy import special

from copula_risk.arrays import IntArray, SingleArray
from copula_risk.numerics.compiled import kernel
from copula_risk.numerics.octave_tables import OCTAVE_GRID, read_bits
from copula_risk.simulation.scenarios import SOBOL_REPLICATES, replicate_bounds
from copula_risk.simulation.spec import SimulationSpec

Bits = NDArray[np.uint32]

# Copulas put their most important drivers first; beyond these, evenness gains nothing.
_SOBOL_DRIVERS = 128


class Draws:
    """The random numbers of one simulation. Ask for its blocks of paths in order."""

    def __init__(self, simulation: SimulationSpec, drivers: int) -> None:
        self._generator = np.random.SFC64(simulation.seed)
        self._drivers = drivers
        self.words_used = 0
        self._even_drivers = min(drivers, _SOBOL_DRIVERS) if simulation.sampler == "sobol" else 0
        if self._even_drivers:
            self._bounds = replicate_bounds(simulation.paths)
            longest = int(np.diff(self._bounds).max())
            self._points = reversed_sobol_points(self._even_drivers, (longest - 1).bit_length())
            self._keys = self._bits(SOBOL_REPLICATES, 2 * self._even_drivers)

    def days(self, start: int, stop: int, horizon_days: int) -> Iterator[SingleArray]:
        """For each day, drivers × paths normals for the paths from `start` to before `stop`.

        Sobol points set each driver's sum over the horizon, which matters most, and a Brownian bridge
        shares that sum out among the days.
        """
        paths = stop - start
        if not self._even_drivers:
            yield from (self.pseudo(self._drivers, paths) for _ in range(horizon_days))
            return
        bits = np.empty((self._drivers, paths), np.uint32)
        _scramble(self._points, self._keys, self._bounds, start, bits)
        bits[self._even_drivers :] = self._bits(self._drivers - self._even_drivers, paths)
        remaining = normals_of_bits(bits)
        if horizon_days > 1:
            remaining *= math.sqrt(horizon_days)
        for days_left in range(horizon_days, 1, -1):
            today = self.pseudo(self._drivers, paths)
            _take_share(remaining, today, days_left)
            yield today
        yield remaining

    def pseudo(self, rows: int, paths: int) -> SingleArray:
        return normals_of_bits(self._bits(rows, paths))

    def skip(self, words: int) -> None:
        """Pass over the random bits of paths that another worker draws."""
        self._generator.random_raw(words, output=False)

    def _bits(self, rows: int, columns: int) -> Bits:
        words = self._generator.random_raw((rows * columns + 1) // 2)
        self.words_used += len(words)
        return words.view(np.uint32)[: rows * columns].reshape(rows, columns)


def normals_of_bits(bits: Bits) -> SingleArray:
    normals = np.empty(bits.shape, np.float32)
    read_bits(_normal_table(), bits, normals)
    return normals


@cache
def _normal_table() -> SingleArray:
    return np.asarray(-special.ndtri(np.minimum((OCTAVE_GRID + 0.5) / 2**32, 0.5)), np.float32)


@lru_cache(maxsize=8)
def reversed_sobol_points(drivers: int, log2_count: int) -> Bits:
    """Drivers × points in Gray-code order, each with its bits reversed, as scrambling wants them."""
    points = np.zeros((drivers, 1), np.uint32)
    for place, numbers in enumerate(_direction_numbers()[:drivers, :log2_count].T):
        direction = sum((numbers >> bit & 1) << (place - bit) for bit in range(place + 1))
        points = np.hstack([points, points[:, ::-1] ^ np.asarray(direction)[:, None]])
    return np.ascontiguousarray(points)


@cache
def _direction_numbers() -> Bits:
    # Shipped, so that a seed's paths outlive SciPy's releases, and workers need not import scipy.stats.
    return np.loadtxt(files(__package__).joinpath("sobol_directions.txt").read_text().splitlines(), np.uint32)


@kernel
def _scramble(points: Bits, keys: Bits, bounds: IntArray, start: int, bits: Bits) -> None:
    """Owen's nested scrambling, by a keyed hash in which a bit depends only on those below it.

    Each replicate has its own keys. The hash is Laine and Karras's, with Vegdahl's constants.
    """
    u32 = np.uint32
    for replicate in range(len(keys)):
        first, last = max(bounds[replicate], start), min(bounds[replicate + 1], start + bits.shape[1])
        for driver in range(len(points) if first < last else 0):
            shift, multiplier = keys[replicate, 2 * driver], u32(keys[replicate, 2 * driver + 1] | 1)
            source = points[driver, first - bounds[replicate] : last - bounds[replicate]]
            target = bits[driver, first - start : last - start]
            for j in range(len(target)):
                x = source[j]
                x = u32(u32(x ^ u32(x * 0x3D20ADEA)) + shift)
                x = u32(x * multiplier)
                x = u32(x ^ u32(x * 0x05526C56))
                x = u32(x ^ u32(x * 0x53A22864))
                x = u32((x >> 1) & 0x55555555 | (x & 0x55555555) << 1)
                x = u32((x >> 2) & 0x33333333 | (x & 0x33333333) << 2)
                x = u32((x >> 4) & 0x0F0F0F0F | (x & 0x0F0F0F0F) << 4)
                x = u32((x >> 8) & 0x00FF00FF | (x & 0x00FF00FF) << 8)
                target[j] = x >> 16 | x << 16


@kernel
def _take_share(remaining: SingleArray, today: SingleArray, days_left: int) -> None:
    """Turn fresh normals into today's step of a bridge that has `remaining` still to travel."""
    share, spread = np.float32(1 / days_left), np.float32(math.sqrt(1 - 1 / days_left))
    for row in range(len(today)):
        for j in range(today.shape[1]):
            today[row, j] = share * remaining[row, j] + spread * today[row, j]
            remaining[row, j] -= today[row, j]
