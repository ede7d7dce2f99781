"""Chance that depends on a day and a series alone, so that a window one day later is filled much the same."""

import zlib

import numpy as np

from copula_risk.arrays import FloatArray, IntArray

_STUDENT_BOUND = 6.0  # in standard deviations: a filled day must not be the window's worst by chance


def uniforms(keys: IntArray, stream: str) -> FloatArray:
    """One number strictly between 0 and 1 for each key, by the SplitMix64 hash."""
    bits = (keys.astype(np.uint64) + np.uint64(zlib.crc32(stream.encode()) << 32)) * np.uint64(
        0x9E3779B97F4A7C15
    )
    for shift, multiplier in (30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB):
        bits = (bits ^ (bits >> np.uint64(shift))) * np.uint64(multiplier)
    return np.asarray(((bits >> np.uint64(12)).astype(np.float64) + 0.5) / 2.0**52)


def student_draws(keys: IntArray, stream: str) -> FloatArray:
    """Student's t with four degrees of freedom, whose quantile has a closed form, at unit variance."""
    levels = uniforms(keys, stream)
    root = np.sqrt(4 * levels * (1 - levels))
    size = np.sqrt(2 * np.maximum(np.cos(np.arccos(root) / 3) / root - 1, 0))
    return np.asarray(np.sign(levels - 0.5) * np.minimum(size, _STUDENT_BOUND))
