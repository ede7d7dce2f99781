"""Options on a forward swap rate. A caplet is one whose swap has a single period."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray, IntArray
from copula_risk.numerics.compiled import kernel
from copula_risk.portfolio.holdings.base import PATH_BLOCK, Horizon, Moves
from copula_risk.portfolio.holdings.black import Options, OptionTerms, add_option
from copula_risk.portfolio.holdings.curve import Curve, discount, move_curve, read_moved


class ForwardSwaps(NamedTuple):
    """Swap `i` starts at `starts[i]`, and pays at `ends[firsts[i]:stops[i]]`."""

    starts: FloatArray
    settlements: FloatArray  # when the option's payoff is paid, and so stops ageing
    firsts: IntArray
    stops: IntArray
    ends: FloatArray
    accruals: FloatArray

    def chosen(self, which: IntArray) -> "ForwardSwaps":
        starts, settlements, firsts, stops, ends, accruals = self
        return ForwardSwaps(starts[which], settlements[which], firsts[which], stops[which], ends, accruals)

    def rates_today(self, curve: Curve) -> FloatArray:
        at_end = curve.discounts(self.ends)
        annuities = np.append(0.0, np.cumsum(self.accruals * at_end))
        floating = curve.discounts(self.starts) - at_end[self.stops - 1]
        return np.asarray(floating / (annuities[self.stops] - annuities[self.firsts]))


@dataclass(frozen=True, eq=False)
class RateOptions(Options):
    curve: Curve
    swaps: ForwardSwaps

    @property
    def columns(self) -> IntArray:
        return self._and_volatility(self.curve.columns)

    @property
    def option_periods(self) -> int:
        return int((self.swaps.stops - self.swaps.firsts).sum())

    def add_values(self, horizon: Horizon, rows: IntArray, totals: FloatArray, met: BoolArray) -> None:
        market = self.curve, self.volatility_column, horizon.moves, horizon.years
        _add_values(self.terms, self.swaps, *market, rows, totals, met)


@kernel
def _add_values(
    terms: OptionTerms,
    swaps: ForwardSwaps,
    curve: Curve,
    volatility_column: int,
    moves: Moves,
    elapsed: float,
    rows: IntArray,
    totals: FloatArray,
    met: BoolArray,
) -> None:
    for first in range(0, totals.shape[1], PATH_BLOCK):
        paths = min(PATH_BLOCK, totals.shape[1] - first)
        forwards, offsets = move_curve(curve, moves, first, paths)
        scratch = np.empty((7, paths))
        volatility_moves, latest, rates, annuities = scratch[3], scratch[4], scratch[5], scratch[6]
        read_moved(0.0, 1.0, moves, volatility_column, first, volatility_moves)
        latest_time = np.inf
        for i in range(len(rows)):
            if rows[i] < 0:
                continue
            age = min(elapsed, swaps.settlements[i])
            if swaps.starts[i] - age != latest_time:  # a caplet starts where the one before it ended
                discount(curve.starts, forwards, offsets, swaps.starts[i] - age, latest)
            for j in range(paths):
                rates[j], annuities[j] = latest[j], 0.0
            for period in range(swaps.firsts[i], swaps.stops[i]):
                latest_time, accrual = swaps.ends[period] - age, swaps.accruals[period]
                discount(curve.starts, forwards, offsets, latest_time, latest)
                for j in range(paths):
                    annuities[j] += accrual * latest[j]
            for j in range(paths):
                rates[j] = (rates[j] - latest[j]) / annuities[j]
            add_option(
                terms, i, elapsed, rates, annuities, volatility_moves, scratch, totals[rows[i], first:], met
            )
