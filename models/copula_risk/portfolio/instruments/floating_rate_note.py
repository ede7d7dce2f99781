"""A bond whose coupons are a floating rate plus a margin."""

from typing import Literal, Self

import numpy as np
from pydantic import Field

from copula_risk.portfolio.batch import Batch
from copula_risk.portfolio.conventions.dates import DayCount
from copula_risk.portfolio.conventions.schedule import Frequency, Terms
from copula_risk.portfolio.conventions.times import Time
from copula_risk.portfolio.instruments.credit import Debt, UnitFlows
from copula_risk.portfolio.instruments.legs import (
    FloatingLegPosition,
    accrued_interest,
    floating_leg,
    repayments,
)
from copula_risk.portfolio.pricers.curve import Curves


class FloatingRateNote(Debt, FloatingLegPosition):
    """Floating coupons plus `margin`, and `notional` at `maturity`."""

    summary = "A floating-rate note on a term rate or a compounded overnight rate, with its accrued interest."
    time_fields = ("start", "maturity")

    type: Literal["floating_rate_note"]
    start: Time | None = Field(
        None, description="When interest began to accrue, if the first coupon is short or still to come."
    )
    frequency: Frequency = Field(4, description="Coupons a year.")
    day_count: DayCount = Field("act/365", description="How interest accrues.")

    @property
    def floating_terms(self) -> tuple[float, str]:
        return self.frequency, self.day_count

    @classmethod
    def unit_flows(cls, batch: Batch[Self], curves: Curves, terms: Terms) -> UnitFlows:
        notes, ones = batch.positions, np.ones(len(batch.positions))
        leg = floating_leg(batch, curves, terms, ones, nets=not notes[0].has_credit_risk)
        is_priced = any(note.price is not None for note in notes)
        accrued = accrued_interest(batch, curves, terms, leg) if is_priced else np.zeros(len(notes))
        return UnitFlows(leg.flows.joined(repayments(terms.last_payments, ones)), accrued)
