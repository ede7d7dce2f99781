"""Bonds free of default risk, discounted on a curve. Values include accrued interest."""

from typing import Literal, Self

import numpy as np
from pydantic import Field

from copula_risk import capacity
from copula_risk.portfolio.batch import Batch, Valuation
from copula_risk.portfolio.conventions.schedule import BondDayCount, Frequency, periods_of
from copula_risk.portfolio.conventions.times import Time
from copula_risk.portfolio.instruments.rates import (
    CurvePosition,
    Rate,
    checked_rates,
    curve_and_terms,
    notionals_of,
)
from copula_risk.portfolio.pricers.cash_flows import CashFlows, Payments

_LONG_AGO = -float(capacity.MAX_YEARS)


class ZeroCouponBond(CurvePosition):
    """One payment of `notional` at `maturity`."""

    summary = "A zero-coupon bond: one payment at maturity."

    type: Literal["zero_coupon_bond"]

    @classmethod
    def valued(cls, batch: Batch[Self]) -> Valuation:
        curve, terms = curve_and_terms(batch, [_LONG_AGO] * len(batch.positions))
        live = np.flatnonzero(terms.maturities > 0)
        payments = Payments.known(live, terms.maturities[live], notionals_of(batch)[live])
        flows = CashFlows.of(batch.places, curve, payments)
        return Valuation(flows.values, flows.values, (flows,))


class FixedCouponBond(CurvePosition):
    """Regular coupons, and `notional` at `maturity`."""

    summary = "A bond with fixed coupons, valued with its accrued interest."
    time_fields = ("start", "maturity")

    type: Literal["fixed_coupon_bond"]
    coupon: Rate = Field(description="A year, as a decimal.")
    frequency: Frequency = Field(description="Coupons a year.")
    start: Time | None = Field(
        None, description="When interest began to accrue, if the first coupon is short."
    )
    day_count: BondDayCount = Field("act/act", description="With `act/act`, all regular coupons are equal.")

    @classmethod
    def valued(cls, batch: Batch[Self]) -> Valuation:
        bonds = batch.positions
        curve, terms = curve_and_terms(
            batch, [_LONG_AGO if bond.start is None else bond.start for bond in bonds]
        )
        periods = periods_of(
            batch, terms, [bond.frequency for bond in bonds], [bond.day_count for bond in bonds]
        )
        is_last = np.diff(periods.owners, append=len(bonds)) > 0
        shares = checked_rates(batch, curve, "coupon")[periods.owners] * periods.accruals + is_last
        payments = Payments.known(periods.owners, periods.ends, notionals_of(batch)[periods.owners] * shares)
        flows = CashFlows.of(batch.places, curve, payments)
        return Valuation(flows.values, flows.values, (flows,))
