"""The early-exercise premium: what an American option is worth beyond the European one.

A trinomial lattice in the forward (Boyle, 1986) values both options, and their difference is free of most of
the lattice's error (Hull and White, 1988). One pass gives that premium for every price of the underlying, so
a scenario needs only a look-up. Scenarios that also move the volatility or the interest rate interpolate
between the tables of neighbouring volatilities and rates. Nothing is assumed of the exercise region, which
has two boundaries under some negative rates.
"""

import math
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from copula_risk.arrays import FloatArray, SingleArray
from copula_risk.numerics.compiled import kernel

RATE_PERIODS = 8  # equal parts of an option's life, each with its own forward rate
_HALF_NODES = 160  # on either side of the strike
_TIME_STEPS = 800  # keeps the middle branch's probability positive at the closest spacing
_REACH = 6.0  # deviations from the strike; beyond them the value is the European or the intrinsic one
_MOST_DRIFT = 20.0  # deviations that the carry may add to that reach
_LARGEST_DEVIATION = 6.0  # of a lognormal forward, so that the lattice's prices stay finite
_TINY = 1e-12
_LOG_VOLATILITY_STEP = 0.1
_RATE_STEP = 0.005
_MOST_STEPS = 40  # of either, from today's: a volatility 55 times as high, or a rate 20 points higher


class Contract(NamedTuple):
    """An option on one unit, at some later day."""

    right: float
    strike: float
    shift: float
    normal: bool
    years: float
    deviation: float
    rates: tuple[float, ...]  # one for each of the RATE_PERIODS
    yield_rate: float
    is_future: bool


class _Table(NamedTuple):
    spacing: float  # in the forward if it is normal, and else in its logarithm
    premiums: SingleArray  # coefficients of a cubic B-spline, centred on the strike


@dataclass(frozen=True, eq=False)
class PremiumSurface:
    """One option's premium in any market. Its tables are made as scenarios come to need them."""

    contract: Contract  # at today's volatility and rates
    _tables: dict[tuple[int, int], _Table] = field(default_factory=dict, init=False, repr=False)

    def premiums(self, forwards: FloatArray, deviations: FloatArray, rate_changes: FloatArray) -> FloatArray:
        """On each path, discounted. `forwards` include the shift."""
        contract = self.contract
        strike = contract.strike + contract.shift
        if contract.normal:
            moneyness = forwards - strike
        else:
            moneyness = np.log(np.maximum(forwards, _TINY) / max(strike, _TINY))
        ratios = np.maximum(deviations, _TINY) / max(contract.deviation, _TINY)
        rows, row_range = _on_grid(np.log(ratios) / _LOG_VOLATILITY_STEP)
        columns, column_range = _on_grid(rate_changes / _RATE_STEP)
        tables = [[self._table(row, column) for column in column_range] for row in row_range]
        spacings = np.array([[table.spacing for table in row] for row in tables])
        values = np.array([[table.premiums for table in row] for row in tables])
        premiums = np.zeros(len(forwards))
        _interpolate(values, spacings, moneyness, rows, columns, premiums)
        return premiums * self._unit

    @property
    def _unit(self) -> float:
        """Under Black's model the premium is proportional to the strike, so strikes share their tables."""
        plain = not self.contract.normal and self.contract.shift == 0 and self.contract.strike > 0
        return self.contract.strike if plain else 1.0

    def _table(self, row: int, column: int) -> _Table:
        if (row, column) not in self._tables:
            contract = self.contract
            moved = contract._replace(
                strike=contract.strike / self._unit,
                deviation=max(contract.deviation, _TINY) * math.exp(row * _LOG_VOLATILITY_STEP),
                rates=tuple(rate + column * _RATE_STEP for rate in contract.rates),
            )
            self._tables[row, column] = _solved(moved)
        return self._tables[row, column]


def _on_grid(steps: FloatArray) -> tuple[FloatArray, range]:
    """Each path's place among the grid's points that the paths need, and those points."""
    steps = np.clip(np.nan_to_num(steps), -_MOST_STEPS, _MOST_STEPS)
    lowest, highest = float(steps.min()), float(steps.max())
    if max(-lowest, highest) < 1e-9:
        return np.zeros(len(steps)), range(1)
    needed = range(math.floor(lowest) - 1, math.floor(highest) + 3)
    return steps - needed.start, needed


@lru_cache(maxsize=4096)
def _solved(contract: Contract) -> _Table:
    right, strike, shift, normal, years, deviation, rates, yield_rate, is_future = contract
    periods = np.array(rates)
    carries = np.zeros(len(periods)) if is_future else periods - yield_rate
    # A call gains nothing by exercise unless the asset yields, or money costs; a put, the other way round.
    if not normal and (right * periods >= 0).all() and (right * (periods - carries) <= 0).all():
        return _Table(1.0, np.zeros(2 * _HALF_NODES + 1, np.float32))
    deviation = deviation if normal else min(deviation, _LARGEST_DEVIATION)
    drift = abs(carries.mean()) * years * (abs(strike) if normal else 1.0) / deviation
    reach = _REACH + min(drift, _MOST_DRIFT) + (0.0 if normal else deviation / 2)
    spacing = deviation * reach / _HALF_NODES
    nodes = spacing * np.arange(-_HALF_NODES, _HALF_NODES + 1)
    # The branches keep the forward's mean and give it its variance.
    if normal:
        forwards = strike + nodes
        up = down = (deviation / spacing) ** 2 / (2 * _TIME_STEPS)
    else:
        forwards = max(strike + shift, _TINY) * np.exp(nodes) - shift
        up = math.expm1(deviation**2 / _TIME_STEPS) / math.expm1(spacing) ** 2 / (1 + math.exp(-spacing))
        down = up * math.exp(spacing)
    premiums = _roll_back(forwards, right, strike, up, down, periods * years, carries * years)
    premiums[1:-1] -= np.diff(premiums, 2) / 6  # so that the spline passes through the nodes
    return _Table(spacing, premiums.astype(np.float32))


@kernel
def _roll_back(
    forwards: FloatArray,
    right: float,
    strike: float,
    up: float,
    down: float,
    rates: FloatArray,
    carries: FloatArray,
) -> FloatArray:
    """The American value less the European. `rates` and `carries` are multiplied by the option's life."""
    last, middle, spot_share = len(forwards) - 1, 1 - up - down, 1.0
    american = np.empty(last + 1)
    for j in range(last + 1):
        american[j] = max(right * (forwards[j] - strike), 0.0)
    european, earlier_american, earlier_european = american.copy(), american.copy(), american.copy()
    for step in range(_TIME_STEPS - 1, -1, -1):
        period = step * len(rates) // _TIME_STEPS
        discount = math.exp(-rates[period] / _TIME_STEPS)
        spot_share *= math.exp(-carries[period] / _TIME_STEPS)
        for j in range(last - 1):
            held = discount * (down * american[j] + middle * american[j + 1] + up * american[j + 2])
            earlier_american[j + 1] = max(held, right * (spot_share * forwards[j + 1] - strike))
        for j in range(last - 1):
            earlier_european[j + 1] = discount * (
                down * european[j] + middle * european[j + 1] + up * european[j + 2]
            )
        for j in (0, last):  # so far out, both values are linear in the forward
            earlier_american[j] = max(discount * american[j], right * (spot_share * forwards[j] - strike))
            earlier_european[j] = discount * european[j]
        american, earlier_american = earlier_american, american
        european, earlier_european = earlier_european, european
    for j in range(last + 1):
        american[j] -= european[j]
    return american


@kernel
def _interpolate(
    tables: SingleArray,
    spacings: FloatArray,
    moneyness: FloatArray,
    rows: FloatArray,
    columns: FloatArray,
    premiums: FloatArray,
) -> None:
    for path in range(len(moneyness)):
        row, column = int(rows[path]), int(columns[path])
        row_weights, column_weights = _catmull_rom(rows[path] - row), _catmull_rom(columns[path] - column)
        for i in range(max(row - 1, 0), min(row + 3, tables.shape[0])):
            for j in range(max(column - 1, 0), min(column + 3, tables.shape[1])):
                place = moneyness[path] / spacings[i, j] + _HALF_NODES
                if 1 <= place < 2 * _HALF_NODES - 1:
                    k = int(place)
                    t, u = place - k, 1 - (place - k)
                    outer = u**3 * tables[i, j, k - 1] + t**3 * tables[i, j, k + 2]
                    inner = (4 + t * t * (3 * t - 6)) * tables[i, j, k] + (4 + u * u * (3 * u - 6)) * tables[
                        i, j, k + 1
                    ]
                    premiums[path] += (
                        row_weights[i - row + 1] * column_weights[j - column + 1] * (outer + inner) / 6
                    )


@kernel
def _catmull_rom(t: float) -> tuple[float, float, float, float]:
    """The weights of four neighbours. The curve passes through each, and its slope is continuous."""
    u = 1 - t
    return -0.5 * t * u * u, 1 + t * t * (1.5 * t - 2.5), 1 + u * u * (1.5 * u - 2.5), -0.5 * t * t * u
