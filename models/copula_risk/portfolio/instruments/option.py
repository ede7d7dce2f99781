"""European options on a stock, a currency or a future."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from copula_risk.arrays import FloatArray
from copula_risk.portfolio.batch import Batch, Valuation
from copula_risk.portfolio.conventions.times import LaterTime, warn_of_past, years_from_today
from copula_risk.portfolio.instruments.base import Position, Reference
from copula_risk.portfolio.instruments.rates import Rate, curve_of
from copula_risk.portfolio.pricers.asset_options import AssetOptions, Underlying
from copula_risk.portfolio.pricers.curve import NO_DISCOUNTING, Curve
from copula_risk.portfolio.pricers.options import OptionTerms
from copula_risk.portfolio.volatility import (
    Quote,
    Volatility,
    check_black_range,
    quoted,
    recent_levels,
    yearly_variances,
)
from copula_risk.spec import Name, Number

_BUMP = 1e-5
_DOUBTFUL_MONEYNESS = 20  # a strike in cents, or of the rate quoted the other way up


class Option(Position):
    """A European option: Black-Scholes on a stock or a currency, Black-76 on a future."""

    summary = "A European option on a stock, a currency or a future, by Black-Scholes or Black-76."
    size_fields = ("quantity",)
    time_fields = ("expiry",)

    type: Literal["option"]
    asset: Name = Field(description="The series of the underlying's price, in the position's currency.")
    underlying: Literal["stock", "currency", "future"] = Field("stock", description="What that series is.")
    right: Literal["call", "put"] = Field(description="To buy or to sell the underlying.")
    strike: Number = Field(description="In the unit of the series.")
    expiry: LaterTime = Field(description="Years from today, or a date.")
    quantity: Number = Field(
        description="Units of the underlying: contracts times their size. Negative if sold."
    )
    volatility: Volatility = Field(description="Of the underlying.")
    rate: Rate | None = Field(None, description="The interest rate, continuously compounded.")
    curve: Name | None = Field(None, description="Instead of `rate`: a curve, and so a risk factor.")
    dividend_yield: Rate | None = Field(None, description="Of a stock, continuously compounded; 0 if absent.")
    foreign_rate: Rate | None = Field(None, description="What the underlying currency earns, likewise.")

    @model_validator(mode="after")
    def _has_its_rates(self) -> Self:
        if (self.rate is None) == (self.curve is None):
            raise ValueError("An option needs exactly one of 'rate' and 'curve'")
        if (self.foreign_rate is None) == (self.underlying == "currency"):
            raise ValueError("The underlying 'currency' needs a 'foreign_rate', and no other takes one")
        if self.dividend_yield is not None and self.underlying != "stock":
            raise ValueError("Only the underlying 'stock' takes a 'dividend_yield'")
        return self

    def references(self) -> Iterator[Reference]:
        yield Reference("asset", "asset", self.asset)
        yield from self.volatility.references()
        if self.curve is not None:
            yield Reference("curve", "curve", self.curve)

    @property
    def market(self) -> str | None:
        return self.curve

    @property
    def end(self) -> LaterTime:
        return self.expiry

    @classmethod
    def valued(cls, batch: Batch[Self]) -> Valuation:
        expiries = years_from_today(batch, "expiry", [option.expiry for option in batch.positions])
        warn_of_past(batch, expiries)
        market = batch.positions[0].market
        curve = NO_DISCOUNTING if market is None else curve_of(batch, market, expiries)
        alike: dict[tuple[int, int, bool], dict[int, Quote]] = {}
        for index, option in enumerate(batch.positions):
            if expiries[index] > 0:
                column, quote = option._underlying_and_volatility(batch, index)
                alike.setdefault((column, quote.column, option.volatility.model == "normal"), {})[index] = (
                    quote
                )
        values, exposures, pricers = np.zeros(len(expiries)), np.zeros(len(expiries)), []
        for (column, _, _), quotes in alike.items():
            indices = list(quotes)
            options = _pricer(batch, indices, list(quotes.values()), expiries[indices], curve)
            moves = np.zeros((len(batch.snapshot.names), 3))
            moves[column, 1:] = np.array([_BUMP, -_BUMP]) * options.asset.price / options.asset.slope
            today, up, down = options.each_value(moves).T
            values[indices], exposures[indices] = today, (up - down) / (2 * _BUMP)
            pricers.append(replace(options, values=today))
        return Valuation(values, exposures, tuple(pricers))

    def _underlying_and_volatility(self, batch: Batch[Self], index: int) -> tuple[int, Quote]:
        reference = next(self.references())
        column, price, *_ = batch.quoted(index, reference)
        batch.check_quote(index, self.asset)
        check_black_range(batch, index, self.volatility, self.strike, price)
        if (
            self.volatility.model == "black"
            and not 1 / _DOUBTFUL_MONEYNESS < self.strike / price < _DOUBTFUL_MONEYNESS
        ):
            reason = (
                f"has a strike of {self.strike:g}, but '{self.asset}' stands at {price:g}. Check its unit."
            )
            batch.warn([index], "doubtful_strike", reason)
        quote = quoted(batch, index, self.volatility, on_rate=False)
        if self.volatility.historical_days is not None:
            past = recent_levels(batch, index, self.volatility, batch.snapshot.past_levels(self.asset))
            quote = Quote(math.sqrt(yearly_variances(batch, index, self.volatility, past)))
        return column, quote


def _pricer(
    batch: Batch[Option],
    indices: list[int],
    quotes: Sequence[Quote],
    expiries: FloatArray,
    curve: Curve,
) -> AssetOptions:
    options = [batch.positions[index] for index in indices]
    factor = batch.snapshot.factor(options[0].asset)
    terms = OptionTerms(
        sizes=np.array([each.quantity for each in options]) * batch.exchange_rate(),
        rights=np.array([1.0 if each.right == "call" else -1.0 for each in options]),
        strikes=np.array([each.strike for each in options]),
        expiries=expiries,
        shifts=np.array([each.volatility.shift or 0.0 for each in options]),
        volatilities=np.array([quote.level for quote in quotes]),
        volatility_slopes=np.array([quote.slope for quote in quotes]),
    )
    asset = Underlying(
        factor.row,
        factor.level,
        slope=1.0 if factor.absolute else factor.level,
        rates=np.array([each.rate or 0.0 for each in options]),
        yields=np.array([each.dividend_yield or each.foreign_rate or 0.0 for each in options]),
        is_future=np.array([each.underlying == "future" for each in options]),
    )
    common = options[0].asset, batch.places[indices], terms, options[0].volatility.model == "normal"
    return AssetOptions(*common, quotes[0].column, np.empty(0), curve, asset)
