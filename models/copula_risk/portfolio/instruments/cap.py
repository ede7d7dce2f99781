"""Caps and floors: an option on the floating rate of each period.

A caplet that pays at t is worth N·τ·P(t) times a call on its forward rate that expires when the rate fixes,
by the formula of Black (1976) or of Bachelier (1900). A floorlet is the put.
"""

from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import Field

from copula_risk.portfolio.batch import Batch, Valuation
from copula_risk.portfolio.conventions.schedule import Terms, periods_of
from copula_risk.portfolio.conventions.times import Time
from copula_risk.portfolio.instruments.fixings import FloatingPosition, fixed_interest, refuse_unused_fixing
from copula_risk.portfolio.instruments.rate_option import RateOption, rate_options
from copula_risk.portfolio.instruments.rates import checked_rates, notionals_of
from copula_risk.portfolio.pricers.cash_flows import CashFlows, Flows
from copula_risk.portfolio.pricers.curve import Curves
from copula_risk.portfolio.pricers.netting import Payments
from copula_risk.portfolio.pricers.rate_options import ForwardSwaps, Legs


class OptionStrip(RateOption, FloatingPosition):
    right: ClassVar[float]
    time_fields = ("start", "maturity")

    start: Time = Field(0.0, description="A date, or years or a tenor from today, negative if past.")

    @property
    def floating_terms(self) -> tuple[float, str]:
        return self.frequency, self.day_count

    @classmethod
    def valued_together(cls, batch: Batch[Self], curves: Curves, terms: Terms) -> Valuation:
        strips, notionals = batch.positions, notionals_of(batch)
        periods = periods_of(batch, terms, *zip(*(each.floating_terms for each in strips), strict=True))
        strikes, have_fixed = checked_rates(batch, curves.projection, "strike"), periods.fixings <= 0

        known = periods.chosen(have_fixed)
        refuse_unused_fixing(batch, known.owners)
        excess = fixed_interest(batch, curves.projection, known) - strikes[known.owners] * known.accruals
        payoffs = notionals[known.owners] * np.maximum(cls.right * excess, 0.0)
        fixed = CashFlows(
            batch.places, terms.dated, curves, Flows(Payments.known(known.owners, known.payments, payoffs))
        )

        # Under 30/360, a period from the 30th to the 31st accrues nothing and has no rate.
        caplets = periods.chosen(~have_fixed & (periods.accruals > 0))
        legs, is_plain = (
            Legs.of_single_periods(caplets),
            curves.are_one and (caplets.payments == caplets.ends).all(),
        )
        swaps = ForwardSwaps(caplets.fixings, caplets.payments, legs, None if is_plain else legs)
        values, options = rate_options(
            batch, curves, terms, caplets.owners, swaps, np.full(len(strips), cls.right)
        )
        exposures = np.where(terms.last_payments > 0, -cls.right * notionals, 0.0)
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
