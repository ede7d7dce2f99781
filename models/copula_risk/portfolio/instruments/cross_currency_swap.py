"""A loan in one currency against a loan in another: interest on each, and the notionals at both ends.

Each leg is valued as a bond on its own curves and converted at the spot rate. The cross-currency basis
enters through a leg's `discount_curve` and `margin` (Fujii, Shimada and Takahashi 2010).
"""

from collections.abc import Iterator
from typing import Literal, Self

from pydantic import Field, model_validator

from copula_risk.portfolio.batch import Batch, Valuation
from copula_risk.portfolio.conventions.dates import DayCount, day_at, years_to
from copula_risk.portfolio.conventions.schedule import Frequency, Terms, periods_of
from copula_risk.portfolio.conventions.times import Time
from copula_risk.portfolio.instruments.base import Position
from copula_risk.portfolio.instruments.dated import today_at
from copula_risk.portfolio.instruments.fixings import Fixing, FixingDays, Fixings, check_fixings
from copula_risk.portfolio.instruments.fx_forward import CurrencyLeg, Exchange, Side
from copula_risk.portfolio.instruments.legs import (
    Floating,
    FloatingLegPosition,
    Margin,
    floating_leg,
    repayments,
)
from copula_risk.portfolio.instruments.rates import Rate, checked_rates, notionals_of
from copula_risk.portfolio.pricers.cash_flows import Flows
from copula_risk.portfolio.pricers.curve import Curves
from copula_risk.portfolio.pricers.netting import Payments
from copula_risk.spec import Name, Number


class SwapLeg(Side):
    """Interest on `notional`: at `fixed_rate`, or without one at the floating rate of `curve`."""

    notional: Number = Field(gt=0, description="In that currency.")
    discount_curve: Name | None = Field(None, description="Discounts the payments; `curve` if absent.")
    fixed_rate: Rate | None = Field(None, description="As a decimal. The leg floats if it is absent.")
    frequency: Frequency = Field(4, description="Payments a year.")
    day_count: DayCount = Field("act/365", description="How interest accrues.")
    floating: Floating = "advance"
    margin: Margin = None
    fixing_days: FixingDays = None
    fixing: Fixing = None
    fixings: Fixings = Field(default_factory=dict)

    @model_validator(mode="after")
    def _is_fixed_or_floating(self) -> Self:
        floats = self.floating != "advance" or self.margin or self.fixing_days or self.fixings
        if self.fixed_rate is not None and (floats or self.fixing is not None):
            raise ValueError("A leg with a 'fixed_rate' takes no 'floating', 'margin' or fixings")
        return self

    def curves(self) -> Iterator[tuple[str, str]]:
        yield from super().curves()
        if self.discount_curve is not None:
            yield "discount_curve", self.discount_curve


class _Loan(CurrencyLeg, FloatingLegPosition):
    time_fields = ("start", "maturity")
    netted_by = (*CurrencyLeg.netted_by, "floats")

    fixed_rate: float | None
    frequency: Frequency
    day_count: DayCount

    @property
    def floating_terms(self) -> tuple[float, str]:
        return self.frequency, self.day_count

    @property
    def floats(self) -> bool:
        return self.fixed_rate is None

    @classmethod
    def valued_together(cls, batch: Batch[Self], curves: Curves, terms: Terms) -> Valuation:
        notionals = notionals_of(batch)
        if batch.positions[0].floats:
            flows = floating_leg(batch, curves, terms, notionals, nets=not batch.conversion.columns).flows
        else:
            periods = periods_of(
                batch, terms, *zip(*(leg.floating_terms for leg in batch.positions), strict=True)
            )
            yearly = notionals * checked_rates(batch, curves.projection, "fixed_rate")
            flows = Flows(
                Payments.known(periods.owners, periods.payments, yearly[periods.owners] * periods.accruals)
            )
        for times, amounts in ((terms.starts.copy(), -notionals), (terms.maturities.copy(), notionals)):
            for conventions, members in terms.conventions.items():  # the notionals change hands without a lag
                today, unlagged = today_at(batch), conventions._replace(payment_days=0)
                times[members] = years_to(today, unlagged.last_payment(day_at(today, times[members])))
            flows = flows.joined(repayments(times, amounts))
        return cls.valued_flows(batch, curves, terms, flows)


class CrossCurrencySwap(Exchange):
    """Interest received in one currency and paid in another, with the notionals exchanged at both ends."""

    summary = "A cross-currency swap: fixed or floating interest in two currencies, on exchanged notionals."
    time_fields = ("start", "maturity")

    type: Literal["cross_currency_swap"]
    start: Time = Field(0.0, description="A date, or years or a tenor from today, negative if past.")
    receive: SwapLeg = Field(description="The leg whose interest, and notional at maturity, is received.")
    pay: SwapLeg = Field(description="The leg on which they are paid.")

    @model_validator(mode="after")
    def _has_dates_for_its_fixings(self) -> Self:
        for leg in (self.receive, self.pay):
            if leg.fixing is not None:
                check_fixings("fixing", self.start, self.maturity)
            if leg.fixings:
                check_fixings("fixings", self.start, self.maturity)
            if leg.fixing_days and isinstance(self.maturity, float):
                raise ValueError(
                    "With 'fixing_days', 'maturity' must be a date or a tenor such as 5Y, not years"
                )
        return self

    def currency_legs(self) -> dict[str, Position]:
        return dict(self._loans())

    def aged(self, years: float) -> Self:
        stale = {
            name: vars(self)[name] for name, loan in self._loans() if loan.aged(years).fixing != loan.fixing
        }
        changes = {name: leg.model_copy(update={"fixing": None}) for name, leg in stale.items()}
        return super().aged(years).model_copy(update=changes)

    def _loans(self) -> Iterator[tuple[str, _Loan]]:
        for name, terms, multiple in self.leg_terms():
            yield name, _Loan.model_construct(None, **terms | {"notional": multiple * terms["notional"]})
