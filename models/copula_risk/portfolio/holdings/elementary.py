"""exp and log of a block of paths. The C library's take one number at a time; these loops vectorise."""

import math

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.numerics.compiled import kernel

_LOG_2 = math.log(2)
_EXPONENT_BIAS, _MANTISSA_BITS = 1023, 52
_LARGEST_EXPONENT = 700.0
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
# Highest power first. On the reduced ranges, both series are exact to the last bit.
_EXP_SERIES = tuple(1 / math.factorial(power) for power in range(13, -1, -1))
_ATANH_SERIES = tuple(1 / power for power in range(21, 0, -2))


@kernel
def exponentiate(values: FloatArray) -> None:
    for j in range(len(values)):
        x = min(max(values[j], -_LARGEST_EXPONENT), _LARGEST_EXPONENT)
        doublings = np.floor(x / _LOG_2 + 0.5)
        rest, series = x - doublings * _LOG_2, 0.0
        for coefficient in _EXP_SERIES:
            series = series * rest + coefficient
        bits = (np.int64(np.int32(doublings)) + _EXPONENT_BIAS) << _MANTISSA_BITS
        values[j] = series * np.int64(bits).view(np.float64)


@kernel
def take_logarithms(values: FloatArray) -> None:
    """Of positive, normal numbers."""
    for j in range(len(values)):
        bits = np.float64(values[j]).view(np.int64)
        doublings = (bits - _ROOT_HALF_BITS) >> _MANTISSA_BITS
        mantissa = np.int64(bits - (doublings << _MANTISSA_BITS)).view(np.float64)
        ratio, series = (mantissa - 1) / (mantissa + 1), 0.0
        for coefficient in _ATANH_SERIES:
            series = series * (ratio * ratio) + coefficient
        values[j] = 2 * ratio * series + np.int32(doublings) * _LOG_2
