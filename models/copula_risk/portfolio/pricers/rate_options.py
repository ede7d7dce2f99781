"""Options on a forward swap rate. A caplet is one whose swap has a single period."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.numerics.compiled import kernel
from copula_risk.portfolio.pricers.base import Moves
from copula_risk.portfolio.pricers.curve import Curve, discounts_over
from copula_risk.portfolio.pricers.options import AgedMarket, Options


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
        ranges = np.column_stack([self.firsts, self.stops]).ravel()
        annuities = np.add.reduceat(np.append(self.accruals * at_end, 0.0), ranges)[::2]
        return np.asarray((curve.discounts(self.starts) - at_end[self.stops - 1]) / annuities)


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

    def aged_market(self, which: IntArray, elapsed: float) -> AgedMarket:
        swaps = self.swaps.chosen(which)
        ages, counts = np.minimum(swaps.settlements, elapsed), swaps.stops - swaps.firsts
        bounds = np.append(0, np.cumsum(counts))
        periods = np.repeat(swaps.firsts - bounds[:-1], counts) + np.arange(bounds[-1])
        # Neighbouring periods, and positions with the same schedule, share their discount factors.
        times, row_of = np.unique(
            np.append(swaps.starts - ages, swaps.ends[periods] - np.repeat(ages, counts)), return_inverse=True
        )
        spans, accruals = self.curve.spans(times), swaps.accruals[periods]

        def forwards_and_annuities(moves: Moves) -> tuple[FloatArray, FloatArray]:
            discounts = discounts_over(spans, self.curve.moved(moves))
            rates, annuities = np.zeros((2, len(which), moves.shape[1]))
            _swap_rates(
                discounts, row_of[: len(which)], row_of[len(which) :], bounds, accruals, rates, annuities
            )
            return rates, annuities

        return AgedMarket(max(len(times), len(which)), forwards_and_annuities)


@kernel
def _swap_rates(
    discounts: FloatArray,
    starts: IntArray,
    ends: IntArray,
    bounds: IntArray,
    accruals: FloatArray,
    rates: FloatArray,
    annuities: FloatArray,
) -> None:
    for i in range(len(starts)):
        for period in range(bounds[i], bounds[i + 1]):
            accrual, end = accruals[period], ends[period]
            for j in range(rates.shape[1]):
                annuities[i, j] += accrual * discounts[end, j]
        start, end = starts[i], ends[bounds[i + 1] - 1]
        for j in range(rates.shape[1]):
            rates[i, j] = (discounts[start, j] - discounts[end, j]) / annuities[i, j]
