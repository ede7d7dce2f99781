"""Caps and floors: an option on the floating rate of each period.

A caplet is worth N·τ·P(e) times a call on its forward rate that expires when the rate fixes, by the formula
of Black (1976) or of Bachelier (1900). A floorlet is the put.
"""

from typing import ClassVar, Literal, Self

import numpy as np

from copula_risk.portfolio.batch import Batch, Valuation
from copula_risk.portfolio.conventions.schedule import periods_of
from copula_risk.portfolio.instruments.rate_option import RateOption, rate_options
from copula_risk.portfolio.instruments.rates import (
    FloatingPosition,
    checked_rates,
    curve_and_terms,
    fixed_interest,
    notionals_of,
)
from copula_risk.portfolio.pricers.cash_flows import CashFlows, Payments
from copula_risk.portfolio.pricers.rate_options import ForwardSwaps


class OptionStrip(RateOption, FloatingPosition):
    right: ClassVar[float]

    @property
    def fixings_a_year(self) -> float:
        return self.frequency

    @classmethod
    def valued(cls, batch: Batch[Self]) -> Valuation:
        strips, notionals = batch.positions, notionals_of(batch)
        curve, terms = curve_and_terms(batch, [each.start for each in strips])
        periods = periods_of(
            batch, terms, [each.frequency for each in strips], [each.day_count for each in strips]
        )
        strikes, begun = checked_rates(batch, curve, "strike"), periods.starts <= 0

        index, _, ends, accruals = periods.chosen(begun)
        payoffs = np.maximum(
            cls.right * (fixed_interest(batch, curve, periods) - strikes[index] * accruals), 0.0
        )
        fixed = CashFlows.of(batch.places, curve, Payments.known(index, ends, notionals[index] * payoffs))

        # Under 30/360, a period from the 30th to the 31st accrues nothing and has no rate.
        index, starts, ends, accruals = periods.chosen(~begun & (periods.accruals > 0))
        firsts = np.arange(len(index))
        swaps = ForwardSwaps(starts, ends, firsts, firsts + 1, ends, accruals)
        values, options = rate_options(batch, curve, index, swaps, np.full(len(strips), cls.right))
        exposures = np.where(terms.maturities > 0, -cls.right * notionals, 0.0)
        return Valuation(values + fixed.values, exposures, (fixed, *options))


class Cap(OptionStrip):
    """Pays, for each period, the floating rate's excess over `strike`."""

    summary = "An interest rate cap, with Black, shifted Black or normal volatility."
    right = 1.0

    type: Literal["cap"]


class Floor(OptionStrip):
    """Pays, for each period, the floating rate's shortfall from `strike`."""

    summary = "An interest rate floor, with Black, shifted Black or normal volatility."
    right = -1.0

    type: Literal["floor"]
