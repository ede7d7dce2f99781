"""Fixed interest against floating: the swap, and the forward rate agreement, a swap of one period.

A period from s to e is worth N·(F − K)·τ·P(e) to the payer of the fixed rate K, where the forward rate is
F = (P(s) / P(e) − 1) / τ (Vesterdal 2006, appendix A).
"""

from typing import Literal, Self

import numpy as np
from pydantic import Field

from copula_risk.portfolio.batch import Batch, Valuation
from copula_risk.portfolio.conventions.schedule import ONE_PERIOD, DayCount, Frequency, periods_of
from copula_risk.portfolio.conventions.times import Time
from copula_risk.portfolio.instruments.rates import (
    FloatingPosition,
    Rate,
    checked_rates,
    curve_and_terms,
    fixed_interest,
    notionals_of,
)
from copula_risk.portfolio.pricers.cash_flows import CashFlows, Payments

Leg = tuple[float, DayCount]  # payments a year, and how they accrue


class FixedForFloating(FloatingPosition):
    funded = False

    fixed_rate: Rate = Field(description="As a decimal.")
    side: Literal["payer", "receiver"] = Field(description="Of the fixed rate.")
    day_count: DayCount = Field("act/365", description="How interest accrues.")

    @property
    def legs(self) -> tuple[Leg, Leg]:
        """The fixed one and the floating one."""
        return (ONE_PERIOD, self.day_count), (ONE_PERIOD, self.day_count)

    @property
    def fixings_a_year(self) -> float:
        return self.legs[1][0]

    @classmethod
    def valued(cls, batch: Batch[Self]) -> Valuation:
        positions = batch.positions
        curve, terms = curve_and_terms(batch, [position.start for position in positions])
        paying_fixed = notionals_of(batch) * [1 if each.side == "payer" else -1 for each in positions]
        fixed_legs, floating_legs = zip(*(position.legs for position in positions), strict=True)
        fixed = periods_of(batch, terms, *zip(*fixed_legs, strict=True))
        coupons = (-paying_fixed * checked_rates(batch, curve, "fixed_rate"))[fixed.owners] * fixed.accruals
        if fixed_legs == floating_legs:
            floating, amounts = fixed, coupons
        else:
            floating = periods_of(batch, terms, *zip(*floating_legs, strict=True))
            amounts = np.zeros(len(floating.owners))
        notionals, begun = paying_fixed[floating.owners], floating.starts <= 0
        amounts[begun] += notionals[begun] * fixed_interest(batch, curve, floating)
        notionals[begun] = 0.0
        payments = Payments(floating.owners, floating.starts, floating.ends, amounts, notionals)
        if floating is not fixed:
            payments = payments.joined(Payments.known(fixed.owners, fixed.ends, coupons))
        flows = CashFlows.of(batch.places, curve, payments)
        return Valuation(flows.values, np.where(terms.maturities > 0, -paying_fixed, 0.0), (flows,))


class Swap(FixedForFloating):
    """An interest rate swap."""

    summary = "An interest rate swap: a fixed rate against the curve's floating rate."

    type: Literal["swap"]
    frequency: Frequency = Field(4, description="Payments a year.")
    floating_frequency: Frequency | None = Field(None, description="If it differs from the fixed leg's.")
    floating_day_count: DayCount | None = Field(None, description="If it differs from the fixed leg's.")

    @property
    def legs(self) -> tuple[Leg, Leg]:
        floating = self.floating_frequency or self.frequency, self.floating_day_count or self.day_count
        return (self.frequency, self.day_count), floating


class ForwardRateAgreement(FixedForFloating):
    """One period of interest, fixed at `start` and paid at `maturity`."""

    summary = "A forward rate agreement: one period of fixed against floating interest, paid at its end."

    type: Literal["fra"]
    start: Time = Field(description="When the rate fixes: years from today, negative if past, or a date.")
