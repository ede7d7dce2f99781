"""Options on a forward swap rate. A caplet is one whose swap has a single period."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.numerics.compiled import kernel
from copula_risk.portfolio.conventions.schedule import Periods
from copula_risk.portfolio.pricers.base import Events, Horizon, group_sums
from copula_risk.portfolio.pricers.cash_flows import CashFlows
from copula_risk.portfolio.pricers.curve import Curves, discounts_over
from copula_risk.portfolio.pricers.options import AgedMarket, Marks, Options
from copula_risk.portfolio.timeline import Timeline

# From the forwards of the discount and projection curves to swap rates and annuities, each swaps × paths.
_Rates = Callable[[FloatArray, FloatArray], tuple[FloatArray, FloatArray]]


class Legs(NamedTuple):
    """Leg `i` has the periods from `firsts[i]` up to `stops[i]`."""

    firsts: IntArray
    stops: IntArray
    periods: Periods

    @classmethod
    def of_positions(cls, periods: Periods, positions: IntArray) -> "Legs":
        firsts, stops = (np.searchsorted(periods.owners, each) for each in (positions, positions + 1))
        return cls(firsts, stops, periods)

    @classmethod
    def of_single_periods(cls, periods: Periods) -> "Legs":
        firsts = np.arange(len(periods.owners))
        return cls(firsts, firsts + 1, periods)

    def chosen(self, which: IntArray) -> "Legs":
        return Legs(self.firsts[which], self.stops[which], self.periods)

    def in_order(self, ages: FloatArray) -> tuple[IntArray, IntArray, FloatArray]:
        """Where each leg begins in a list of all their periods, that list, and each period's age."""
        counts = self.stops - self.firsts
        bounds = np.append(0, np.cumsum(counts))
        return (
            bounds,
            np.repeat(self.firsts - bounds[:-1], counts) + np.arange(bounds[-1]),
            ages.repeat(counts),
        )


class ForwardSwaps(NamedTuple):
    """The swap rate is the floating leg's value over the annuity Σ τᵢ·P(tᵢ) of the fixed leg."""

    expiries: FloatArray
    settlements: FloatArray  # when the option's payoff is paid, and so stops ageing
    fixed: Legs
    floating: Legs | None  # None if it is worth P(start) − P(end): on one curve, and paid without a lag

    def chosen(self, which: IntArray) -> "ForwardSwaps":
        floating = None if self.floating is None else self.floating.chosen(which)
        return ForwardSwaps(self.expiries[which], self.settlements[which], self.fixed.chosen(which), floating)

    def rates_today(self, curves: Curves) -> FloatArray:
        fixed, on = self.fixed, curves.projection.discounts
        paid = curves.discount.discounts(fixed.periods.payments)
        annuities = _leg_sums(fixed, fixed.periods.accruals * paid)
        if self.floating is None:
            return np.asarray((on(fixed.periods.starts[fixed.firsts]) - paid[fixed.stops - 1]) / annuities)
        periods = self.floating.periods
        interest = (on(periods.starts) / on(periods.ends) - 1) * curves.discount.discounts(periods.payments)
        return np.asarray(_leg_sums(self.floating, interest) / annuities)

    def aged(self, curves: Curves, ages: FloatArray) -> tuple[int, _Rates]:
        """How many numbers a path takes, and the way to the rates once each swap is that much nearer."""
        bounds, periods, period_ages = self.fixed.in_order(ages)
        accruals, paid = (
            self.fixed.periods.accruals[periods],
            self.fixed.periods.payments[periods] - period_ages,
        )
        if self.floating is None:
            others = self.fixed.periods.starts[self.fixed.firsts] - ages
        else:
            floating_bounds, periods, period_ages = self.floating.in_order(ages)
            _, starts, ends, _, _, payments = self.floating.periods.chosen(periods)
            others = payments - period_ages
            # As complex numbers, pairs of times sort far faster than as rows.
            pairs, pair_of = np.unique(starts - period_ages + 1j * (ends - period_ages), return_inverse=True)
            index_spans = curves.projection.spans(pairs.imag) - curves.projection.spans(pairs.real)
        # Neighbouring periods, and positions with the same schedule, share their discount factors.
        times, row_of = np.unique(np.append(paid, others), return_inverse=True)
        spans, paid_rows, other_rows = curves.discount.spans(times), row_of[: len(paid)], row_of[len(paid) :]

        def rates(discounting: FloatArray, projecting: FloatArray) -> tuple[FloatArray, FloatArray]:
            discounts = discounts_over(spans, discounting)
            swap_rates, annuities = np.zeros((2, len(ages), discounts.shape[1]))
            _add_annuities(discounts, paid_rows, bounds, accruals, annuities)
            if self.floating is None:
                _one_curve_rates(discounts, other_rows, paid_rows[bounds[1:] - 1], annuities, swap_rates)
            else:
                growths = np.exp(index_spans @ projecting)
                _add_interest(discounts, other_rows, growths, pair_of, floating_bounds, swap_rates)
                swap_rates /= annuities
            return swap_rates, annuities

        return max(len(times), len(ages)), rates


@dataclass(frozen=True, eq=False)
class RateOptions(Options):
    curves: Curves
    swaps: ForwardSwaps
    delivery: CashFlows | None = None  # if exercise delivers them: the payer swaps, on a notional of 1

    @property
    def columns(self) -> IntArray:
        return self._and_volatility(self.curves.columns)

    @property
    def option_periods(self) -> int:
        legs = (self.swaps.fixed,) if self.swaps.floating is None else (self.swaps.fixed, self.swaps.floating)
        return sum(int((leg.stops - leg.firsts).sum()) for leg in legs)

    @property
    def delivers(self) -> bool:
        return self.delivery is not None

    def events(self, timeline: Timeline) -> list[Events]:
        (expiries,) = super().events(timeline)
        exercised = expiries.owners[expiries.days < timeline.days]
        fixings = self.delivery.events(timeline) if self.delivery is not None and len(exercised) else []
        return [expiries, *fixings]

    def market_at(self, which: IntArray, timeline: Timeline, day: int | None) -> AgedMarket:
        swaps, curves = self.swaps.chosen(which), self.curves
        ages = np.minimum(swaps.settlements, timeline.elapsed(self.terms.dated[which]))
        rows, rates_at_end = swaps.aged(curves, ages)

        def at_end(horizon: Horizon) -> tuple[FloatArray, FloatArray]:
            discounting = curves.discount.moved(horizon.moves)
            return rates_at_end(
                discounting, discounting if curves.are_one else curves.projection.moved(horizon.moves)
            )

        if day is None or day >= timeline.days:
            return AgedMarket(rows, at_end)
        _, rates_at_expiry = swaps.aged(curves, swaps.expiries)
        paid_later = bool((swaps.settlements > swaps.expiries).any())  # a caplet, unlike a swaption

        def on_own_day(horizon: Horizon) -> tuple[FloatArray, FloatArray]:
            discounting, projecting = (
                each.forwards[:, None] + horizon.at(day, each.columns) for each in curves
            )
            rates, annuities = rates_at_expiry(discounting, projecting)
            return rates, at_end(horizon)[1] if paid_later else annuities

        return AgedMarket(rows, on_own_day, None if self.delivery is None else partial(self._deliver, which))

    def _deliver(self, which: IntArray, horizon: Horizon, marks: Marks) -> None:
        """Where an option was exercised, it is worth what its swap is by the horizon's end."""
        assert self.delivery is not None
        places, swaps = self.delivery.places, np.zeros_like(marks.values)
        group_of = np.full(places.max() + 1, -1)
        group_of[self.owners[which]] = np.arange(len(which))
        self.delivery.add_changes(horizon, group_of, swaps)
        swaps += group_sums(places, self.delivery.values, group_of, len(which))
        exercised = (
            self.terms.rights[which, None]
            * (marks.forwards - (self.terms.strikes + self.terms.shifts)[which, None])
            > 0
        )
        marks.values[:] = exercised * self.terms.rights[which, None] * swaps / marks.annuities


def _leg_sums(legs: Legs, of_periods: FloatArray) -> FloatArray:
    ranges = np.column_stack([legs.firsts, legs.stops]).ravel()
    return np.asarray(np.add.reduceat(np.append(of_periods, 0.0), ranges)[::2])


@kernel
def _add_annuities(
    discounts: FloatArray, paid: IntArray, bounds: IntArray, accruals: FloatArray, annuities: FloatArray
) -> None:
    for i in range(len(annuities)):
        for period in range(bounds[i], bounds[i + 1]):
            accrual, row = accruals[period], paid[period]
            for j in range(annuities.shape[1]):
                annuities[i, j] += accrual * discounts[row, j]


@kernel
def _one_curve_rates(
    discounts: FloatArray, starts: IntArray, ends: IntArray, annuities: FloatArray, rates: FloatArray
) -> None:
    for i in range(len(rates)):
        start, end = starts[i], ends[i]
        for j in range(rates.shape[1]):
            rates[i, j] = (discounts[start, j] - discounts[end, j]) / annuities[i, j]


@kernel
def _add_interest(
    discounts: FloatArray,
    paid: IntArray,
    growths: FloatArray,
    growth_of: IntArray,
    bounds: IntArray,
    values: FloatArray,
) -> None:
    for i in range(len(values)):
        for period in range(bounds[i], bounds[i + 1]):
            row, growth = paid[period], growth_of[period]
            for j in range(values.shape[1]):
                values[i, j] += (growths[growth, j] - 1) * discounts[row, j]
