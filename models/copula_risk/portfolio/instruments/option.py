"""European and American options on a stock, a currency or a future."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, ValidationInfo, ValidatorFunctionWrapHandler, field_validator, model_validator

from copula_risk.arrays import BoolArray, FloatArray, IntArray
from copula_risk.portfolio.batch import Batch, Valuation
from copula_risk.portfolio.conventions.times import (
    LaterTime,
    are_dated,
    pinned_time,
    warn_of_past,
    years_from_today,
)
from copula_risk.portfolio.implied_volatility import implied_volatilities
from copula_risk.portfolio.instruments.base import Position, Reference
from copula_risk.portfolio.instruments.rates import Rate, curve_of
from copula_risk.portfolio.pricers.american import AmericanOptions
from copula_risk.portfolio.pricers.asset_options import AssetOptions, Underlying
from copula_risk.portfolio.pricers.base import Horizon
from copula_risk.portfolio.pricers.curve import NO_DISCOUNTING, Curve
from copula_risk.portfolio.pricers.options import OptionTerms
from copula_risk.portfolio.volatility import (
    ImpliedVolatility,
    Quote,
    Volatility,
    anchored,
    check_black_range,
    moved_with,
    quoted,
    recent_levels,
    yearly_variances,
)
from copula_risk.spec import Name, Number

_BUMP = 1e-5
_BUMPS = np.array([_BUMP, -_BUMP])
_DOUBTFUL_MONEYNESS = 20  # a strike in cents, or of the rate quoted the other way up
_IMPLIED_RANGE = (1e-4, 5.0)  # of a lognormal volatility
_STALE_PRICE = 0.002  # of the underlying's: how far a quote may lie below an option's least value


class Option(Position):
    """A European or American option: Black-Scholes on a stock or a currency, Black-76 on a future."""

    summary = "A European or American option on a stock, a currency or a future."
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
    price: Number | None = Field(
        None, ge=0, description="Today's market price for one unit, from which the volatility is implied."
    )
    volatility: Volatility = Field(description="Of the underlying. With a `price`, see `OptionAtPrice`.")
    exercise: Literal["european", "american"] = Field(
        "european", description="At expiry only, or on any day."
    )
    settlement: Literal["cash", "physical"] = Field(
        "cash", description="If `physical`, an expiry inside the horizon delivers the underlying."
    )
    rate: Rate | None = Field(None, description="The interest rate, continuously compounded.")
    curve: Name | None = Field(None, description="Instead of `rate`: a curve, and so a risk factor.")
    dividend_yield: Rate | None = Field(None, description="Of a stock, continuously compounded; 0 if absent.")
    foreign_rate: Rate | None = Field(None, description="What the underlying currency earns, likewise.")

    @model_validator(mode="before")
    @classmethod
    def _implies_a_black_volatility(cls, fields: Any) -> Any:
        if isinstance(fields, dict) and fields.get("price") is not None and fields.get("volatility") is None:
            return fields | {"volatility": {"model": "black"}}
        return fields

    @field_validator("volatility", mode="wrap")
    @classmethod
    def _has_one_source(cls, given: Any, stated: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
        # A price that was itself refused is not in the data.
        if info.data.get("price", 0.0) is None:
            return stated(given)
        return ImpliedVolatility.model_validate(given)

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
    def underlying_currencies(self) -> tuple[str, ...]:
        return (self.asset,) if self.underlying == "currency" else ()

    @property
    def end(self) -> LaterTime:
        return self.expiry

    @classmethod
    def valued(cls, batch: Batch[Self]) -> Valuation:
        values, exposures = np.zeros((2, len(batch.positions)))
        pricers = []
        for indices, options in _pricers(batch):
            asset, moves = options.asset, np.zeros((len(batch.snapshot.names), 3))
            moves[asset.column, 1:] = _BUMPS * (asset.price / asset.slope)
            today, up, down = options.each_value(Horizon(moves)).T
            values[indices], exposures[indices] = today, (up - down) / (2 * _BUMP)
            pricers.append(replace(options, values=today))
        return Valuation(values, exposures, tuple(pricers))

    @classmethod
    def implied(cls, batch: Batch[Self]) -> Sequence[Self]:
        if all(option.price is None for option in batch.positions):
            return batch.positions
        levels: dict[int, float] = {}
        for indices, options in _pricers(batch):
            levels.update(zip(indices.tolist(), options.terms.volatilities.tolist(), strict=True))
        restated = list(batch.positions)
        for index, option in enumerate(batch.positions):
            if not isinstance(option.volatility, ImpliedVolatility):
                continue
            if index not in levels:
                reason = (
                    f"has a 'price', but had expired by {batch.snapshot.as_of}, the day that prices are of. "
                    "Give its 'volatility' instead."
                )
                raise batch.refusal(index, "price", "price_out_of_range", reason)
            volatility = option.volatility.of_value(levels[index])
            restated[index] = option.model_copy(update={"price": None, "volatility": volatility})
        return restated

    @classmethod
    def pinned(cls, batch: Batch[Self]) -> Sequence[Self]:
        return [
            option.model_copy(
                update={
                    "expiry": pinned_time(batch, option.expiry),
                    "volatility": anchored(batch, index, option.volatility),
                }
            )
            for index, option in enumerate(batch.positions)
        ]

    def _quote(self, batch: Batch[Self], index: int, price: float) -> Quote:
        """`price` is the underlying's. A volatility that is to be implied is quoted as 1."""
        check_black_range(batch, index, self.volatility, self.strike, price)
        if (
            self.volatility.model == "black"
            and not 1 / _DOUBTFUL_MONEYNESS < self.strike / price < _DOUBTFUL_MONEYNESS
        ):
            reason = (
                f"has a strike of {self.strike:g}, but '{self.asset}' stands at {price:g}. Check its unit."
            )
            batch.warn([index], "doubtful_strike", reason, [self.asset])
        if self.price is not None:
            return moved_with(batch, index, self.volatility, 1.0)
        if self.volatility.historical_days is None:
            return quoted(batch, index, self.volatility, on_rate=False)
        past = recent_levels(batch, index, self.volatility, batch.snapshot.past_levels(self.asset))
        level = math.sqrt(yearly_variances(batch, index, self.volatility, past))
        return moved_with(batch, index, self.volatility, level)


class OptionAtPrice(Option):
    """An option whose market price implies its volatility, so that `volatility` may be left out."""

    # Only the schema has this class. Answers hold `Option`, whose `volatility` clients may rely on.
    price: Number = Field(ge=0, description="Today's market price for one unit of the underlying.")
    volatility: ImpliedVolatility = Field(
        default_factory=ImpliedVolatility, description="Its model, and a series that moves it."
    )


def _pricers(batch: Batch[Option]) -> Iterator[tuple[IntArray, AssetOptions]]:
    """The options that have not expired, as indices in the batch, in sets that one pricer serves."""
    times = [option.expiry for option in batch.positions]
    expiries, dated = years_from_today(batch, "expiry", times), are_dated(batch, times)
    warn_of_past(batch, expiries)
    market = batch.positions[0].market
    curve = NO_DISCOUNTING if market is None else curve_of(batch, market, expiries)
    alike: dict[tuple[str, int, bool, str], dict[int, Quote]] = {}
    prices: dict[str, float] = {}
    for index in (expiries > 0).nonzero()[0].tolist():
        option = batch.positions[index]
        if (asset := option.asset) not in prices:
            prices[asset] = batch.quoted(index, next(option.references())).level
            batch.check_quote(index, asset)
        quote = option._quote(batch, index, prices[asset])
        key = asset, quote.column, option.volatility.model == "normal", option.exercise
        alike.setdefault(key, {})[index] = quote
    for quotes in alike.values():
        indices = np.array(list(quotes))
        options = _pricer(batch, indices, list(quotes.values()), expiries[indices], dated[indices], curve)
        yield indices, _at_market_prices(batch, indices, options)


def _pricer(
    batch: Batch[Option],
    indices: IntArray,
    quotes: Sequence[Quote],
    expiries: FloatArray,
    dated: BoolArray,
    curve: Curve,
) -> AssetOptions:
    options = [batch.positions[index] for index in indices.tolist()]
    first = options[0]
    factor = batch.snapshot.factor(first.asset)
    terms = OptionTerms(
        sizes=np.array([each.quantity for each in options]) * batch.exchange_rate(),
        rights=np.array([1.0 if each.right == "call" else -1.0 for each in options]),
        strikes=np.array([each.strike for each in options]),
        expiries=expiries,
        shifts=np.array([each.volatility.shift or 0.0 for each in options]),
        volatilities=np.array([quote.level for quote in quotes]),
        volatility_slopes=np.array([quote.slope for quote in quotes]),
        dated=dated,
    )
    asset = Underlying(
        factor.row,
        factor.level,
        slope=1.0 if factor.absolute else factor.level,
        rates=np.array([each.rate or 0.0 for each in options]),
        yields=np.array([each.dividend_yield or each.foreign_rate or 0.0 for each in options]),
        is_future=np.array([each.underlying == "future" for each in options]),
        is_delivered=np.array([each.settlement == "physical" for each in options]),
    )
    common = first.asset, batch.places[indices], terms, first.volatility.model == "normal", quotes[0].column
    if first.exercise == "american":
        return AmericanOptions(*common, np.empty(0), curve, asset, terms.volatilities)
    return AssetOptions(*common, np.empty(0), curve, asset)


def _at_market_prices(batch: Batch[Option], indices: IntArray, options: AssetOptions) -> AssetOptions:
    """With its implied volatility for each option that has a price."""
    stated = [batch.positions[index].price for index in indices.tolist()]
    if stated.count(None) == len(stated):
        return options
    priced = np.flatnonzero([price is not None for price in stated])
    prices, terms, underlying = np.array(stated, np.float64)[priced], options.terms, abs(options.asset.price)
    units = replace(options, terms=terms._replace(sizes=np.ones(len(stated))))
    still, volatilities = Horizon.still(len(batch.snapshot.names)), terms.volatilities.copy()

    def value(which: IntArray, trials: FloatArray) -> FloatArray:
        volatilities[priced[which]] = trials
        return units.with_volatilities(volatilities).each_value(still, priced[which])[:, 0]

    scales = (
        np.maximum(underlying + np.abs(terms.strikes[priced]), prices)
        if options.normal
        else np.ones(len(priced))
    )
    least, most = np.multiply.outer(_IMPLIED_RANGE, scales)
    volatilities[priced], floors, ceilings = implied_volatilities(value, prices, least, most)
    for each in np.flatnonzero((prices < floors - _STALE_PRICE * underlying) | (prices > ceilings))[:1]:
        reason = (
            f"has a price of {prices[each]:g}, but with '{options.underlying}' at {options.asset.price:g} "
            f"it is worth from {floors[each]:.6g} to {ceilings[each]:.6g}, whatever its volatility. A price "
            "is for one unit of the underlying, on the history's last day. Correct it, or give a "
            "'volatility'."
        )
        raise batch.refusal(int(indices[priced[each]]), "price", "price_out_of_range", reason)
    reason = (
        "has a price with no time value, which implies no volatility. It is valued with next to none, so its "
        "gamma and vega are missed. Give its 'volatility' instead."
    )
    flat = prices <= floors + 1e-9 * underlying
    batch.warn(indices[priced[flat]], "no_time_value", reason, [options.underlying])
    slopes = terms.volatility_slopes.copy()
    slopes[priced] *= volatilities[priced]
    return replace(options, terms=terms._replace(volatility_slopes=slopes)).with_volatilities(volatilities)
