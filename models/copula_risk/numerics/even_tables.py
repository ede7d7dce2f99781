"""Functions tabulated at even steps over any range."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from copula_risk.arrays import FloatArray, SingleArray
from copula_risk.numerics.compiled import kernel


@dataclass(frozen=True, eq=False)
class EvenTable:
    values: SingleArray
    low: float
    high: float

    @classmethod
    def through(cls, arguments: FloatArray, values: FloatArray, step: float) -> Self:
        """From points of the function at rising arguments."""
        low, high = float(arguments[0]), float(arguments[-1])
        grid = np.linspace(low, high, int((high - low) / step) + 2)
        return cls(np.interp(grid, arguments, values).astype(np.float32), low, high)

    @property
    def grid(self) -> tuple[np.float32, np.float32, np.float32]:
        """Knots per unit of the argument, the place of zero among them, and the last knot."""
        last = len(self.values) - 1
        density = last / (self.high - self.low)
        return np.float32(density), np.float32(-self.low * density), np.float32(last)

    def read(self, arguments: SingleArray) -> SingleArray:
        """Replace each argument, in a contiguous array, by its value. Those out of range read the ends."""
        _read(self.values, *self.grid, arguments.reshape(-1, copy=False))
        return arguments


@kernel
def _read(
    table: SingleArray, density: np.float32, origin: np.float32, last: np.float32, arguments: SingleArray
) -> None:
    knots, fractions = np.empty(1024, np.uint32), np.empty(1024, np.float32)
    for start in range(0, len(arguments), 1024):
        block = arguments[start : start + 1024]
        # Two loops, because the first vectorises and the second, with its look-ups, cannot.
        for j in range(len(block)):
            place = block[j] * density + origin
            place = place if place > np.float32(0) else np.float32(0)  # also catches NaN
            place = place if place < last else last
            knot = min(np.int32(place), np.int32(len(table) - 2))
            knots[j], fractions[j] = knot, place - np.float32(knot)
        for j in range(len(block)):
            low = table[knots[j]]
            block[j] = low + fractions[j] * (table[knots[j] + np.uint32(1)] - low)
