"""European options on a forward: Black's formula, shifted or not, and Bachelier's."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray, IntArray
from copula_risk.errors import Notice
from copula_risk.numerics.compiled import kernel
from copula_risk.portfolio.holdings.base import (
    Holding,
    Horizon,
    group_sums,
    groups_of,
    inside_horizon_notices,
)
from copula_risk.portfolio.holdings.elementary import exponentiate, take_logarithms

# Hart's (1968) rational function R, highest power first: 1 − Φ(z) = exp(−z²/2)·R(z) to 1e-15, for z ≥ 0.
_NUMERATOR = (
    3.52624965998911e-2, 0.700383064443688, 6.37396220353165, 33.912866078383,
    112.079291497871, 221.213596169931, 220.206867912376,
)  # fmt: skip
_DENOMINATOR = (
    8.83883476483184e-2, 1.75566716318264, 16.064177579207, 86.7807322029461,
    296.564248779674, 637.333633378831, 793.826512519948, 440.413735824752,
)  # fmt: skip
_PEAK_DENSITY = 1 / math.sqrt(2 * math.pi)
_TINY = 1e-100  # stands in for a forward, a strike or a deviation of zero: the time value then vanishes
_FARTHEST = 1e3  # in deviations; keeps the polynomials finite

# What a revaluation met, as places in an array of flags.
_FORWARD_AT_LIMIT, _VOLATILITY_AT_ZERO, _EXPIRY_INSIDE = range(3)


class OptionTerms(NamedTuple):
    sizes: FloatArray
    rights: FloatArray  # 1 for a call, -1 for a put
    strikes: FloatArray
    expiries: FloatArray
    normal: BoolArray
    shifts: FloatArray
    volatilities: FloatArray
    volatility_slopes: FloatArray  # the change in volatility for a move of 1 in its series


@dataclass(frozen=True, eq=False)
class Options(Holding):
    """Options on one market whose volatilities follow one series, or none."""

    underlying: str  # for messages
    owners: IntArray
    terms: OptionTerms
    volatility_column: int  # -1 if none
    values: FloatArray

    @abstractmethod
    def add_values(self, horizon: Horizon, rows: IntArray, totals: FloatArray, met: BoolArray) -> None:
        """Add option `i`'s value to row `rows[i]` of `totals`, unless that is -1."""

    def each_value(self, moves: FloatArray) -> FloatArray:
        """Today's values after some instant moves, options × paths."""
        values = np.zeros((len(self.owners), moves.shape[1]))
        self.add_values(Horizon(moves, 0, 0.0), np.arange(len(values)), values, np.zeros(3, np.bool_))
        return values

    def add_changes(self, horizon: Horizon, group_of: IntArray | None, totals: FloatArray) -> list[Notice]:
        rows, met = groups_of(self.owners, group_of), np.zeros(3, np.bool_)
        if rows.max() < 0:
            return []
        self.add_values(horizon, rows, totals, met)
        totals -= group_sums(self.owners, self.values, group_of, len(totals))
        notices = inside_horizon_notices(horizon) if met[_EXPIRY_INSIDE] else []
        if met[_FORWARD_AT_LIMIT]:
            message = (
                f"Some scenarios take a forward of '{self.underlying}' below the range of Black's model. "
                "Options are worth their intrinsic value there, which is the formula's limit. The model "
                "'normal', or 'shifted_black' with a larger shift, prices them."
            )
            notices.append(Notice("black_at_limit", message))
        if met[_VOLATILITY_AT_ZERO]:
            message = (
                f"Some scenarios take the implied volatility of '{self.underlying}' below zero; it is held "
                "at zero there. With the kind 'prices', its series would stay positive."
            )
            notices.append(Notice("volatility_at_zero", message))
        return notices

    def _and_volatility(self, columns: IntArray) -> IntArray:
        return columns if self.volatility_column < 0 else np.union1d(columns, [self.volatility_column])


@kernel
def add_option(
    terms: OptionTerms,
    i: int,
    elapsed: float,
    forwards: FloatArray,
    annuities: FloatArray,
    volatility_moves: FloatArray,
    scratch: FloatArray,
    total: FloatArray,
    met: BoolArray,
) -> None:
    """Add size × annuity × (intrinsic value + time value). Calls and puts share the time value."""
    deviations, time_values = scratch[0], scratch[1]
    root = math.sqrt(max(terms.expiries[i] - elapsed, 0.0))
    today, slope, negative = terms.volatilities[i], terms.volatility_slopes[i], 0
    for j in range(len(forwards)):
        volatility = today + slope * volatility_moves[j]
        negative += volatility < 0
        deviations[j] = max(volatility * root, _TINY)
    size, right, strike, outside = terms.sizes[i], terms.rights[i], terms.strikes[i], 0
    if terms.normal[i]:
        _normal_time_values(forwards, strike, deviations, scratch[2], time_values)
    else:
        outside = _black_time_values(forwards, strike, terms.shifts[i], deviations, scratch[2], time_values)
    for j in range(len(forwards)):
        total[j] += size * annuities[j] * (max(right * (forwards[j] - strike), 0.0) + time_values[j])
    met[_FORWARD_AT_LIMIT] |= outside > 0 and root > 0
    met[_VOLATILITY_AT_ZERO] |= negative > 0 and root > 0
    met[_EXPIRY_INSIDE] |= terms.expiries[i] < elapsed - 1e-9


@kernel
def _normal_time_values(
    forwards: FloatArray, strike: float, deviations: FloatArray, distances: FloatArray, out: FloatArray
) -> None:
    for j in range(len(out)):
        distances[j] = min(abs(forwards[j] - strike) / deviations[j], _FARTHEST)
        out[j] = -0.5 * distances[j] * distances[j]
    exponentiate(out)
    for j in range(len(out)):
        out[j] *= deviations[j] * (_PEAK_DENSITY - distances[j] * _tail_ratio(distances[j]))


@kernel
def _black_time_values(
    forwards: FloatArray,
    strike: float,
    shift: float,
    deviations: FloatArray,
    nearer: FloatArray,
    out: FloatArray,
) -> int:
    """lower·Φ(−a) − higher·Φ(−a − deviation), whose two densities are equal. Counts forwards out of range."""
    shifted_strike, outside = max(strike + shift, _TINY), 0
    for j in range(len(out)):
        outside += forwards[j] + shift <= 0
        nearer[j] = max(forwards[j] + shift, _TINY) / shifted_strike
    take_logarithms(nearer)
    for j in range(len(out)):
        nearer[j] = min(abs(nearer[j]) / deviations[j] - 0.5 * deviations[j], _FARTHEST)
        out[j] = -0.5 * nearer[j] * nearer[j]
    exponentiate(out)
    for j in range(len(out)):
        a = nearer[j]
        near, far = out[j] * _tail_ratio(abs(a)), out[j] * _tail_ratio(a + deviations[j])
        out[j] = max(min(forwards[j] + shift, shifted_strike), 0.0) * ((near if a >= 0 else 1 - near) - far)
    return outside


@kernel
def _tail_ratio(z: float) -> float:
    numerator, denominator = 0.0, 0.0
    for coefficient in _NUMERATOR:
        numerator = numerator * z + coefficient
    for coefficient in _DENOMINATOR:
        denominator = denominator * z + coefficient
    return numerator / denominator
