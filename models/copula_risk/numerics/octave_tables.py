"""Odd functions of a variate that spans many orders of magnitude, read without taking a logarithm.

The leading bits of a float number its octave and its place within the octave, so they index a table whose
knots are spaced geometrically.
"""

import numpy as np

from copula_risk.arrays import FloatArray, SingleArray
from copula_risk.numerics.compiled import kernel

_OCTAVES = 40
_KNOT_BITS = 7  # 128 knots an octave
_FRACTION_BITS = 23 - _KNOT_BITS
_BITS_OF_ONE = 127 << 23
_KNOTS = _OCTAVES << _KNOT_BITS

# The magnitudes at which a table holds its function: 0 to about 1e12.
OCTAVE_GRID: FloatArray = (_BITS_OF_ONE + (np.arange(_KNOTS + 1) << _FRACTION_BITS)).astype(np.uint32).view(
    np.float32
).astype(float) - 1


@kernel
def read_odd(table: SingleArray, variates: SingleArray, scale: SingleArray) -> None:
    """Replace each variate x in column j by f(x · scale[j]), for an odd f tabulated on OCTAVE_GRID."""
    paths = variates.shape[1]
    offsets, magnitudes = np.empty(paths, np.uint32), np.empty(paths, np.float32)
    for row in range(variates.shape[0]):
        values = variates[row]
        for j in range(paths):
            bits = np.float32(abs(values[j]) * scale[j] + np.float32(1)).view(np.uint32)
            offsets[j] = min(np.uint32(bits - _BITS_OF_ONE), np.uint32((_KNOTS << _FRACTION_BITS) - 1))
        _look_up(table, offsets, magnitudes)
        for j in range(paths):
            values[j] = magnitudes[j] if values[j] > 0 else -magnitudes[j]


@kernel
def read_bits(table: SingleArray, bits: np.ndarray, values: SingleArray) -> None:
    """f(k), signed by the top bit, where k is the distance of 32 random bits from their nearer extreme."""
    paths = bits.shape[1]
    offsets = np.empty(paths, np.uint32)
    for row in range(bits.shape[0]):
        source, target = bits[row], values[row]
        for j in range(paths):
            distance = np.int32(min(source[j], np.uint32(~source[j])))
            offsets[j] = np.float32(np.float32(distance) + np.float32(1)).view(np.uint32) - _BITS_OF_ONE
        _look_up(table, offsets, target)
        for j in range(paths):
            target[j] = target[j] if np.int32(source[j]) < 0 else -target[j]


@kernel
def _look_up(table: SingleArray, offsets: np.ndarray, values: SingleArray) -> None:
    for j in range(len(offsets)):
        knot = np.uint32(offsets[j] >> _FRACTION_BITS)
        fraction = np.float32(np.int32(offsets[j] & ((1 << _FRACTION_BITS) - 1))) * np.float32(
            0.5**_FRACTION_BITS
        )
        low = table[knot]
        values[j] = low + fraction * (table[knot + np.uint32(1)] - low)
