"""Fixed interest against floating: the swap, and the forward rate agreement, a swap of one period.

A period from s to e that is paid at t is worth N·(F − K)·τ·P(t) to the payer of the fixed rate K. P is the
discount curve, and the forward rate F = (Q(s) / Q(e) − 1) / τ comes from the projection curve Q (Ametrano
and Bianchetti 2013). Overnight rates compound to the same F.
"""

import re
from typing import Literal, Self

import numpy as np
from pydantic import Field

from copula_risk.portfolio.batch import Batch, Valuation
from copula_risk.portfolio.conventions.dates import DayCount
from copula_risk.portfolio.conventions.schedule import ONE_PERIOD, Frequency, Terms, periods_of
from copula_risk.portfolio.conventions.times import Time
from copula_risk.portfolio.instruments.dated import values_of
from copula_risk.portfolio.instruments.legs import FloatingLegPosition, floating_leg
from copula_risk.portfolio.instruments.rates import Rate, checked_rates, notionals_of
from copula_risk.portfolio.pricers.cash_flows import CashFlows
from copula_risk.portfolio.pricers.curve import Curves
from copula_risk.portfolio.pricers.netting import Payments

_OVERNIGHT_RATE = re.compile(r"sofr|[e€]str|sonia|eonia|saron|tona|fed.?funds|(?<![a-z])ois", re.IGNORECASE)


class FixedForFloating(FloatingLegPosition):
    funded = False

    start: Time = Field(0.0, description="A date, or years or a tenor from today, negative if past.")
    fixed_rate: Rate = Field(description="As a decimal.")
    side: Literal["payer", "receiver"] = Field(description="Of the fixed rate.")
    day_count: DayCount = Field("act/365", description="How interest accrues.")

    @property
    def fixed_terms(self) -> tuple[float, str]:
        """The fixed periods a year, and their day count."""
        return ONE_PERIOD, self.day_count

    @property
    def floating_terms(self) -> tuple[float, str]:
        return self.fixed_terms

    @classmethod
    def valued_together(cls, batch: Batch[Self], curves: Curves, terms: Terms) -> Valuation:
        paying_fixed = notionals_of(batch) * [
            1.0 if side == "payer" else -1.0 for side in values_of(batch, "side")
        ]
        yearly = -paying_fixed * checked_rates(batch, curves.projection, "fixed_rate")
        floating_terms, fixed, flows, *_ = floating_leg(batch, curves, terms, paying_fixed, nets=True)
        fixed_terms = values_of(batch, "fixed_terms")
        if fixed_terms == floating_terms:
            flows.payments.amounts[:] += yearly[fixed.owners] * fixed.accruals
        else:
            fixed = periods_of(batch, terms, *zip(*fixed_terms, strict=True))
            flows = flows.joined(
                Payments.known(fixed.owners, fixed.payments, yearly[fixed.owners] * fixed.accruals)
            )
        pricer = CashFlows(batch.places, terms.dated, curves, flows)
        return Valuation(pricer.values, np.where(terms.last_payments > 0, -paying_fixed, 0.0), (pricer,))


class Swap(FixedForFloating):
    """An interest rate swap."""

    summary = "An interest rate swap: a fixed rate against a term rate or a compounded overnight rate."

    type: Literal["swap"]
    frequency: Frequency = Field(4, description="Payments a year.")
    floating_frequency: Frequency | None = Field(None, description="If it differs from the fixed leg's.")
    floating_day_count: DayCount | None = Field(None, description="If it differs from the fixed leg's.")

    @property
    def fixed_terms(self) -> tuple[float, str]:
        return self.frequency, self.day_count

    @property
    def floating_terms(self) -> tuple[float, str]:
        return self.floating_frequency or self.frequency, self.floating_day_count or self.day_count

    @classmethod
    def valued_together(cls, batch: Batch[Self], curves: Curves, terms: Terms) -> Valuation:
        if _OVERNIGHT_RATE.search(name := batch.positions[0].curve):
            unstated = [
                index
                for index, swap in enumerate(batch.positions)
                if swap.floating_terms[0] == 1 and "floating" not in swap.model_fields_set
            ]
            reason = (
                f"fixes a year's rate in advance, but its curve '{name}' is named for an overnight rate. If "
                "the rate is compounded, most of its first year's risk is missed. Set 'floating' to "
                "'compounded', or to 'advance' to confirm it."
            )
            batch.warn(unstated, "doubtful_floating", reason)
        return super().valued_together(batch, curves, terms)


class ForwardRateAgreement(FixedForFloating):
    """One period of interest, fixed at `start` and paid at `maturity`."""

    summary = "A forward rate agreement: one period of fixed against floating interest, paid at its end."

    type: Literal["fra"]
    start: Time = Field(description="When the period begins: a date, or years or a tenor from today.")
