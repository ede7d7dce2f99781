"""The right to enter a swap on one day.

A payer swaption is worth the annuity N·Σ τᵢ·P(tᵢ) times a call on the forward swap rate, by the formula of
Black (1976) or of Bachelier (1900). A receiver swaption is the put.
"""

from typing import Literal, Self

import numpy as np
from pydantic import Field

from copula_risk.portfolio.batch import Batch, Valuation
from copula_risk.portfolio.conventions.schedule import periods_of
from copula_risk.portfolio.conventions.times import LaterTime, Time, warn_of_past
from copula_risk.portfolio.instruments.rate_option import RateOption, rate_options
from copula_risk.portfolio.instruments.rates import checked_rates, curve_and_terms, notionals_of
from copula_risk.portfolio.pricers.rate_options import ForwardSwaps


class Swaption(RateOption):
    """A European option on the swap from `expiry` to `maturity`, settled in cash at the swap's value."""

    summary = "A European swaption, with Black, shifted Black or normal volatility."
    time_fields = ("expiry", "maturity")

    type: Literal["swaption"]
    expiry: LaterTime = Field(description="When the swap would start: years from today, or a date.")
    maturity: LaterTime = Field(
        description="When the swap would end: years from today, not from expiry, or a date."
    )
    side: Literal["payer", "receiver"] = Field(description="Of the fixed rate, for the option's holder.")

    @property
    def end(self) -> Time:
        return self.expiry

    @classmethod
    def valued(cls, batch: Batch[Self]) -> Valuation:
        held = batch.positions
        curve, terms = curve_and_terms(batch, [each.expiry for each in held], "expiry")
        checked_rates(batch, curve, "strike")
        warn_of_past(batch, np.where(terms.maturities > 0, terms.starts, 1.0))
        periods = periods_of(
            batch, terms, [each.frequency for each in held], [each.day_count for each in held]
        )
        live = np.flatnonzero(
            (terms.starts > 0) & (np.bincount(periods.owners, periods.accruals, len(held)) > 0)
        )
        firsts, stops = (np.searchsorted(periods.owners, each) for each in (live, live + 1))
        swaps = ForwardSwaps(
            terms.starts[live], terms.starts[live], firsts, stops, periods.ends, periods.accruals
        )
        rights = np.array([1.0 if each.side == "payer" else -1.0 for each in held])
        values, options = rate_options(batch, curve, live, swaps, rights)
        return Valuation(
            values, np.where(terms.starts > 0, -rights * notionals_of(batch), 0.0), tuple(options)
        )
