"""Bonds with known payments, discounted on a curve and at any spread. Values include accrued interest."""

from typing import Literal, Self

import numpy as np
from pydantic import Field

from copula_risk.portfolio.batch import Batch
from copula_risk.portfolio.conventions.dates import BondDayCount
from copula_risk.portfolio.conventions.schedule import Frequency, Terms, accrued_fractions, periods_of
from copula_risk.portfolio.conventions.times import Time
from copula_risk.portfolio.instruments.credit import Debt, UnitFlows
from copula_risk.portfolio.instruments.dated import values_of
from copula_risk.portfolio.instruments.legs import repayments
from copula_risk.portfolio.instruments.rates import Rate, checked_rates
from copula_risk.portfolio.pricers.cash_flows import Flows
from copula_risk.portfolio.pricers.curve import Curves
from copula_risk.portfolio.pricers.netting import Payments


class ZeroCouponBond(Debt):
    """One payment of `notional` at `maturity`."""

    summary = "A zero-coupon bond: one payment at maturity."

    type: Literal["zero_coupon_bond"]

    @classmethod
    def unit_flows(cls, batch: Batch[Self], curves: Curves, terms: Terms) -> UnitFlows:
        count = len(batch.positions)
        return UnitFlows(Flows(repayments(terms.last_payments, np.ones(count))), np.zeros(count))


class FixedCouponBond(Debt):
    """Regular coupons, and `notional` at `maturity`."""

    summary = "A government or corporate bond with fixed coupons, valued with its accrued interest."
    time_fields = ("start", "maturity")

    type: Literal["fixed_coupon_bond"]
    coupon: Rate = Field(description="A year, as a decimal.")
    frequency: Frequency = Field(description="Coupons a year.")
    start: Time | None = Field(
        None, description="When interest began to accrue, if the first coupon is short."
    )
    day_count: BondDayCount = Field("act/act", description="With `act/act`, all regular coupons are equal.")

    @classmethod
    def unit_flows(cls, batch: Batch[Self], curves: Curves, terms: Terms) -> UnitFlows:
        bonds, day_counts = batch.positions, values_of(batch, "day_count")
        periods = periods_of(batch, terms, values_of(batch, "frequency"), day_counts)
        coupons = checked_rates(batch, curves.discount, "coupon")[periods.owners]
        is_last = periods.owners != np.append(periods.owners[1:], -1)
        payments = Payments.known(periods.owners, periods.payments, coupons * periods.accruals + is_last)
        accrued = np.zeros(len(bonds))
        if any(values_of(batch, "price")):
            np.add.at(accrued, periods.owners, coupons * accrued_fractions(batch, terms, periods, day_counts))
        return UnitFlows(Flows(payments), accrued)
