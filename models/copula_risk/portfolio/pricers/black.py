"""European options on a forward F, with strike K, right ω = ±1 and deviation s = σ√T, undiscounted.

Black (1976):      ω·(F·Φ(ω·d) − K·Φ(ω·(d − s))),  d = ln(F/K)/s + s/2.  A shift is added to F and to K.
Bachelier (1900):  ω·(F − K)·Φ(ω·d) + s·φ(d),      d = (F − K)/s.
"""

import math

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.numerics.compiled import kernel

# Hart's (1968) rational function R, highest power first: 1 − Φ(z) = exp(−z²/2)·R(z) to 1e-15, for z ≥ 0.
_NUMERATOR = (
    3.52624965998911e-2, 0.700383064443688, 6.37396220353165, 33.912866078383,
    112.079291497871, 221.213596169931, 220.206867912376,
)  # fmt: skip
_DENOMINATOR = (
    8.83883476483184e-2, 1.75566716318264, 16.064177579207, 86.7807322029461,
    296.564248779674, 637.333633378831, 793.826512519948, 440.413735824752,
)  # fmt: skip
_DENSITY_AT_ZERO = 1 / math.sqrt(2 * math.pi)
_TINY = 1e-100  # stands in for a forward, a strike or a deviation of zero: the time value then vanishes
_FARTHEST = 30.0  # in deviations; a little beyond, the density would be subnormal, and slow


def normal_values(
    forwards: FloatArray, strikes: FloatArray, rights: FloatArray, deviations: FloatArray
) -> FloatArray:
    """Undiscounted, options × paths in C order. A right is 1 for a call, -1 for a put; a deviation, σ√T."""
    distances = forwards - strikes[:, None]
    values = _gaussians(distances, deviations, 0.0)
    _finish_normal(forwards, strikes, rights, deviations, distances, values)
    return values


def black_values(
    forwards: FloatArray, strikes: FloatArray, rights: FloatArray, deviations: FloatArray
) -> FloatArray:
    """As `normal_values`. A forward at or below zero leaves the intrinsic value, the formula's limit."""
    ratios = forwards * (1 / np.maximum(strikes, _TINY))[:, None]
    distances = np.log(ratios if ratios.min() > 0 else np.maximum(ratios, _TINY))
    values = _gaussians(distances, deviations, 0.5)
    _finish_black(forwards, strikes, rights, deviations, distances, values)
    return values


def _gaussians(distances: FloatArray, deviations: FloatArray, convexity: float) -> FloatArray:
    """exp(−z²/2). Turns `distances` into z, and lifts `deviations` above zero."""
    exponents = np.empty_like(distances)
    _standardise(distances.ravel(), deviations.ravel(), convexity, exponents.ravel())
    return np.exp(exponents, out=exponents)  # NumPy's exp is vectorised, and a kernel's is not


@kernel
def _standardise(
    distances: FloatArray, deviations: FloatArray, convexity: float, exponents: FloatArray
) -> None:
    for j in range(len(distances)):
        deviation = max(deviations[j], _TINY)
        z = min(abs(distances[j]) / deviation - convexity * deviation, _FARTHEST)
        distances[j], deviations[j], exponents[j] = z, deviation, -0.5 * z * z


@kernel
def _finish_normal(
    forwards: FloatArray,
    strikes: FloatArray,
    rights: FloatArray,
    deviations: FloatArray,
    distances: FloatArray,
    gaussians: FloatArray,
) -> None:
    for i in range(len(strikes)):
        strike, right = strikes[i], rights[i]
        for j in range(forwards.shape[1]):
            z, intrinsic = distances[i, j], max(right * (forwards[i, j] - strike), 0.0)
            gaussians[i, j] = intrinsic + deviations[i, j] * gaussians[i, j] * (
                _DENSITY_AT_ZERO - z * _tail_ratio(z)
            )


@kernel
def _finish_black(
    forwards: FloatArray,
    strikes: FloatArray,
    rights: FloatArray,
    deviations: FloatArray,
    distances: FloatArray,
    gaussians: FloatArray,
) -> None:
    """The time value is lower·Φ(−z) − higher·Φ(−z − deviation), and its two terms share one density."""
    for i in range(len(strikes)):
        strike, right = strikes[i], rights[i]
        for j in range(forwards.shape[1]):
            z, forward = distances[i, j], forwards[i, j]
            near, far = (
                gaussians[i, j] * _tail_ratio(abs(z)),
                gaussians[i, j] * _tail_ratio(z + deviations[i, j]),
            )
            time_value = max(min(forward, strike), 0.0) * ((near if z >= 0 else 1 - near) - far)
            gaussians[i, j] = max(right * (forward - strike), 0.0) + time_value


@kernel
def _tail_ratio(z: float) -> float:
    numerator, denominator = 0.0, 0.0
    for coefficient in _NUMERATOR:
        numerator = numerator * z + coefficient
    for coefficient in _DENOMINATOR:
        denominator = denominator * z + coefficient
    return numerator / denominator
