"""Futures, whose gains and losses are settled every day."""

from collections.abc import Iterator, Sequence
from typing import Literal, Self

import numpy as np
from pydantic import Field

from copula_risk.portfolio.batch import Batch, Valuation
from copula_risk.portfolio.conventions.times import (
    LaterTime,
    are_dated,
    pinned_time,
    warn_of_past,
    years_from_today,
)
from copula_risk.portfolio.instruments.base import Position, Reference
from copula_risk.portfolio.pricers.linear import ExpiringPricer, LinearPricer
from copula_risk.spec import Name, Number


class Future(Position):
    """Earns quantity × multiplier × the change in its price. It is worth nothing today, so only that P&L
    carries currency risk."""

    summary = "A future: worth nothing today, and earning its multiplier times the change in its price."
    size_fields = ("quantity",)
    funded = False
    time_fields = ("expiry",)

    type: Literal["future"]
    asset: Name = Field(description="The series of the future's price, in the position's currency.")
    quantity: Number = Field(description="Contracts; negative if short.")
    multiplier: Number = Field(gt=0, description="What one contract earns when its price rises by 1.")
    expiry: LaterTime | None = Field(
        None, description="Years from today, or a date. If absent, it is rolled."
    )

    def references(self) -> Iterator[Reference]:
        yield Reference("asset", "asset", self.asset)

    @property
    def end(self) -> LaterTime | None:
        return self.expiry

    @classmethod
    def valued(cls, batch: Batch[Self]) -> Valuation:
        futures, factors = batch.positions, []
        for index, future in enumerate(futures):
            factors.append(batch.quoted(index, *future.references()))
            batch.check_quote(index, future.asset)
            if factors[-1].kind == "rates":
                reason = (
                    f"is on '{future.asset}', a rate. Give the future's price, such as 95.25, with "
                    "the kind 'absolute_prices'."
                )
                raise batch.refusal(index, "asset", "price_required", reason)
        columns, prices, _, absolute = map(np.array, zip(*factors, strict=True))
        times = [future.expiry or 1.0 for future in futures]
        rolled = np.array([future.expiry is None for future in futures])
        expiries = np.where(rolled, np.inf, years_from_today(batch, "expiry", times))
        warn_of_past(batch, expiries)
        units = np.array([future.quantity * future.multiplier for future in futures]) * batch.exchange_rate()
        units[expiries <= 0] = 0.0
        claims = batch.places, columns, units * np.where(absolute, 1.0, prices)
        pricer = (
            LinearPricer(*claims)
            if rolled.all()
            else ExpiringPricer(*claims, expiries, are_dated(batch, times))
        )
        return Valuation(np.zeros(len(futures)), units * prices, (pricer,))

    @classmethod
    def pinned(cls, batch: Batch[Self]) -> Sequence[Self]:
        return [
            each
            if each.expiry is None
            else each.model_copy(update={"expiry": pinned_time(batch, each.expiry)})
            for each in batch.positions
        ]
