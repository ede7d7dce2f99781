"""What caps, floors and swaptions share: a strike, a volatility, and the way to their pricers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from pydantic import Field

from copula_risk import capacity
from copula_risk.arrays import FloatArray, IntArray
from copula_risk.portfolio.batch import Batch
from copula_risk.portfolio.conventions.dates import DayCount
from copula_risk.portfolio.conventions.schedule import Frequency, Terms
from copula_risk.portfolio.instruments.rates import CurvePosition, Rate, notionals_of
from copula_risk.portfolio.pricers.base import Horizon
from copula_risk.portfolio.pricers.curve import Curve, Curves, discounts_over
from copula_risk.portfolio.pricers.options import OptionTerms
from copula_risk.portfolio.pricers.rate_options import ForwardSwaps, RateOptions
from copula_risk.portfolio.references import Reference
from copula_risk.portfolio.volatility import (
    Volatility,
    anchored,
    check_black_range,
    quoted,
    recent_levels,
    yearly_variances,
)


class RateOption(CurvePosition):
    strike: Rate = Field(description="As a decimal.")
    frequency: Frequency = Field(4, description="Periods a year.")
    day_count: DayCount = Field("act/365", description="How interest accrues.")
    volatility: Volatility = Field(description="Of the forward rate.")

    def references(self) -> Iterator[Reference]:
        yield from super().references()
        yield from self.volatility.references()

    @classmethod
    def pinned(cls, batch: Batch[Self]) -> Sequence[Self]:
        return [
            each.model_copy(update={"volatility": anchored(batch, index, each.volatility)})
            for index, each in enumerate(super().pinned(batch))
        ]


def rate_options(
    batch: Batch[RateOption],
    curves: Curves,
    terms: Terms,
    index: IntArray,
    swaps: ForwardSwaps,
    rights: FloatArray,
) -> tuple[FloatArray, list[RateOptions]]:
    """The positions' values and pricers. `index`, ascending, gives the position of each of `swaps`."""
    positions = batch.positions
    quotes = [quoted(batch, place, each.volatility, on_rate=True) for place, each in enumerate(positions)]
    levels, columns, slopes = (np.array(each)[index] for each in zip(*quotes, strict=True))
    forwards, bounds = swaps.rates_today(curves), np.searchsorted(index, np.arange(len(positions) + 1))
    estimates: dict[tuple[Volatility, int, int], FloatArray] = {}
    for place, position in enumerate(positions):
        if (own := slice(bounds[place], bounds[place + 1])).stop > own.start:
            check_black_range(batch, place, position.volatility, position.strike, forwards[own].min())
            if position.volatility.historical_days is not None:
                periods = int(swaps.fixed.stops[own.start] - swaps.fixed.firsts[own.start])
                levels[own] = _estimated(
                    batch, place, curves.projection, periods, swaps.expiries[own], estimates
                )
                slopes[own] *= levels[own]
    options_terms = OptionTerms(
        sizes=notionals_of(batch)[index],
        rights=rights[index],
        strikes=np.array([each.strike for each in positions])[index],
        expiries=swaps.expiries,
        shifts=np.array([each.volatility.shift or 0.0 for each in positions])[index],
        volatilities=levels,
        volatility_slopes=slopes,
        dated=terms.dated[index],
    )
    values, pricers = np.zeros(len(positions)), []
    normal = np.array([each.volatility.model == "normal" for each in positions])[index]
    for column, is_normal in sorted(set(zip(columns.tolist(), normal.tolist(), strict=True))):
        which = np.flatnonzero((columns == column) & (normal == is_normal))
        common = (
            positions[0].curve,
            batch.places[index[which]],
            options_terms.chosen(which),
            is_normal,
            column,
        )
        options = RateOptions(*common, np.empty(0), curves, swaps.chosen(which))
        today = options.each_value(Horizon.still(len(batch.snapshot.names)))[:, 0]
        values += np.bincount(index[which], today, len(values))
        pricers.append(replace(options, values=today))
    return values, pricers


def _estimated(
    batch: Batch[RateOption],
    index: int,
    curve: Curve,
    periods: int,
    expiries: FloatArray,
    known: dict[tuple[Volatility, int, int], FloatArray],
) -> FloatArray:
    """Vesterdal's (A.7): nearing expiry, a forward takes on the historical variance of each nearer one."""
    position = batch.positions[index]
    volatility, frequency = position.volatility, position.frequency
    key, steps = (volatility, frequency, periods), max(int(np.ceil(expiries.max() * frequency - 1e-7)), 1)
    if len(known.get(key, ())) < steps:
        if len(known) >= capacity.MAX_VOLATILITY_ESTIMATES:
            reason = f"needs one estimated volatility too many; the limit is {len(known)} different ones."
            raise batch.refusal(index, "volatility", "limit_exceeded", reason)
        past = recent_levels(batch, index, volatility, batch.snapshot.curve(position.curve).past_forwards)
        discounts = discounts_over(curve.spans(np.arange(steps + periods) / frequency), past.T)
        annuities = sliding_window_view(discounts[1:], periods, axis=0).sum(axis=2) / frequency
        rates = ((discounts[:steps] - discounts[periods:]) / annuities).T
        known[key] = yearly_variances(batch, index, volatility, rates)
    totals = np.append(0.0, np.cumsum(known[key][:steps])) / frequency
    scale = 360 / 365 if position.day_count == "act/360" and volatility.model == "normal" else 1.0
    return np.asarray(
        scale * np.sqrt(np.interp(expiries, np.arange(steps + 1) / frequency, totals) / expiries)
    )
