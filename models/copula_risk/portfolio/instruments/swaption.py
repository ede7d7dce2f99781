"""The right to enter a swap on one day.

A payer swaption is worth the annuity N·Σ τᵢ·P(tᵢ) times a call on the forward swap rate, by the formula of
Black (1976) or of Bachelier (1900). A receiver swaption is the put.
"""

import datetime
from dataclasses import replace
from typing import Any, Literal, Self, cast

import numpy as np
from pydantic import Field

from copula_risk.arrays import BoolArray, FloatArray
from copula_risk.portfolio.batch import Batch, Valuation
from copula_risk.portfolio.conventions.calendars import advanced
from copula_risk.portfolio.conventions.dates import DayCount, day_at, moved, years_to
from copula_risk.portfolio.conventions.schedule import Conventions, Frequency, Terms, periods_of
from copula_risk.portfolio.conventions.times import LaterTime, Time, are_dated, warn_of_past
from copula_risk.portfolio.instruments.base import Position
from copula_risk.portfolio.instruments.dated import today_at
from copula_risk.portfolio.instruments.fixings import FixingDays
from copula_risk.portfolio.instruments.rate_option import RateOption, rate_options
from copula_risk.portfolio.instruments.rates import checked_rates, notionals_of
from copula_risk.portfolio.instruments.swap import Swap
from copula_risk.portfolio.pricers.cash_flows import CashFlows
from copula_risk.portfolio.pricers.curve import Curves
from copula_risk.portfolio.pricers.rate_options import ForwardSwaps, Legs


class Swaption(RateOption):
    """A European option on the swap from `expiry` to `maturity`."""

    summary = "A European swaption, with Black, shifted Black or normal volatility."
    time_fields = ("expiry", "maturity")
    netted_by = ("curve", "discount_curve", "settlement")

    type: Literal["swaption"]
    expiry: LaterTime = Field(description="The day of exercise: a date, or years or a tenor from today.")
    maturity: LaterTime = Field(
        description="When the swap would end: a date, or years or a tenor from today, not from expiry. "
        "After an expiry that is a date, a tenor counts from there."
    )
    side: Literal["payer", "receiver"] = Field(description="Of the fixed rate, for the option's holder.")
    fixing_days: FixingDays = Field(None, description="Business days from expiry to the swap's start.")
    floating: Literal["advance", "compounded"] = Field(
        "advance", description="Of the swap. Until expiry, both kinds have the same forward rate."
    )
    floating_frequency: Frequency | None = Field(None, description="If it differs from the fixed leg's.")
    floating_day_count: DayCount | None = Field(None, description="If it differs from the fixed leg's.")
    settlement: Literal["cash", "physical"] = Field(
        "cash", description="On exercise the holder receives the swap's value, or the swap itself."
    )

    @property
    def conventions(self) -> Conventions:
        return super().conventions._replace(fixing_days=self.fixing_days or 0)

    @property
    def end(self) -> Time:
        if not isinstance(self.expiry, datetime.date):
            return self.expiry
        return moved(self.expiry, self.conventions.period_days)

    @classmethod
    def valued_together(cls, batch: Batch[Self], curves: Curves, terms: Terms) -> Valuation:
        held = batch.positions
        checked_rates(batch, curves.projection, "strike")
        expiries, terms = _expiries_and_swap_terms(batch, terms)
        warn_of_past(batch, np.where(terms.last_payments > 0, expiries, 1.0))
        day_counts = [each.day_count for each in held]
        fixed = periods_of(batch, terms, [each.frequency for each in held], day_counts)
        live = np.flatnonzero((expiries > 0) & (np.bincount(fixed.owners, fixed.accruals, len(held)) > 0))
        floating = None
        if not curves.are_one or (fixed.payments != fixed.ends).any():
            frequencies = [each.floating_frequency or each.frequency for each in held]
            floating = Legs.of_positions(periods_of(batch, terms, frequencies, day_counts), live)
        swaps = ForwardSwaps(expiries[live], expiries[live], Legs.of_positions(fixed, live), floating)
        rights = np.array([1.0 if each.side == "payer" else -1.0 for each in held])
        ageing = terms._replace(dated=terms.dated | are_dated(batch, [each.expiry for each in held]))
        values, options = rate_options(batch, curves, ageing, live, swaps, rights)
        if held[0].settlement == "physical":
            delivery = replace(_payer_swaps(batch, curves, terms, expiries > 0), dated=ageing.dated)
            options = [replace(each, delivery=delivery) for each in options]
        return Valuation(values, np.where(expiries > 0, -rights * notionals_of(batch), 0.0), tuple(options))


def _payer_swaps(batch: Batch[Swaption], curves: Curves, terms: Terms, live: BoolArray) -> CashFlows:
    """On a notional of 1 in the reporting currency."""
    unit: dict[str, Any] = {"side": "payer", "notional": 1 / batch.exchange_rate()}
    swaps = [
        Swap.model_construct(None, **vars(each) | unit, fixed_rate=each.strike) for each in batch.positions
    ]
    as_swaps = cast(Batch[Swap], replace(cast(Batch[Position], batch), positions=swaps))
    (pricer,) = Swap.valued_together(
        as_swaps, curves, terms._replace(last_payments=terms.last_payments * live)
    ).pricers
    return cast(CashFlows, pricer)


def _expiries_and_swap_terms(batch: Batch[Swaption], terms: Terms) -> tuple[FloatArray, Terms]:
    expiries, starts = terms.starts.copy(), terms.starts.copy()
    for conventions, members in terms.conventions.items():
        today = today_at(batch)
        days = conventions.period_days(day_at(today, expiries[members]))
        expiries[members] = years_to(today, days)
        if conventions.fixing_days:
            starts[members] = years_to(today, advanced(days, conventions.fixing_days, conventions.calendar))
    return expiries, terms._replace(starts=starts)
