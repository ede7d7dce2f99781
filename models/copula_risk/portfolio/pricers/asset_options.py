"""Options on one stock, currency or future.

With the discount factor P and the yield q, the forward is S·exp(−qT)/P for a stock (Black and Scholes, 1973;
Merton, 1973) or a currency (Garman and Kohlhagen, 1983), and the price itself for a future (Black, 1976).
"""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray, IntArray
from copula_risk.portfolio.pricers.base import Horizon
from copula_risk.portfolio.pricers.curve import Curve, discounts_over
from copula_risk.portfolio.pricers.options import AgedMarket, Marks, Options
from copula_risk.portfolio.timeline import Timeline


class Underlying(NamedTuple):
    """One asset, and how each option carries, discounts and settles it. Rates are continuously compounded."""

    column: int
    price: float
    slope: float  # the change in price for a move of 1
    rates: FloatArray  # on top of the curve
    yields: FloatArray
    is_future: BoolArray  # its price is already the forward
    is_delivered: BoolArray

    def prices(self, horizon: Horizon, day: int) -> FloatArray:
        moves = (
            horizon.moves[self.column] if day >= horizon.days else horizon.at(day, np.array([self.column]))[0]
        )
        return np.asarray(self.price + self.slope * moves.astype(np.float64))


@dataclass(frozen=True, eq=False)
class AssetOptions(Options):
    normal_point = 1.0  # of the price's own unit

    curve: Curve
    asset: Underlying

    @property
    def columns(self) -> IntArray:
        return self._and_volatility(np.union1d(self.curve.columns, [self.asset.column]))

    @property
    def option_periods(self) -> int:
        return len(self.owners)

    @property
    def delivers(self) -> bool:
        return bool(self.asset.is_delivered.any())

    def market_at(self, which: IntArray, timeline: Timeline, day: int | None) -> AgedMarket:
        if day is not None:
            delivers = day < timeline.days and self.asset.is_delivered[which].any()
            adjust = partial(self._deliver, which, day) if delivers else None
            return AgedMarket(len(which), partial(self._at_expiry, len(which), day), adjust)
        asset, left = self.asset, self._years_left(which, timeline)
        at_rate, at_yield = (np.exp(-rates[which] * left)[:, None] for rates in (asset.rates, asset.yields))
        spans, is_future = self.curve.spans(left), asset.is_future[which, None]

        def forwards_and_annuities(horizon: Horizon) -> tuple[FloatArray, FloatArray]:
            discounts = np.repeat(at_rate, horizon.paths, axis=1)
            if len(self.curve.forwards):
                discounts *= discounts_over(spans, self.curve.moved(horizon.moves))
            prices = asset.prices(horizon, horizon.days)
            return prices * np.where(is_future, 1.0, at_yield / discounts), discounts

        return AgedMarket(len(which) + len(self.curve.forwards), forwards_and_annuities)

    def _years_left(self, which: IntArray, timeline: Timeline) -> FloatArray:
        return np.asarray(self.terms.expiries[which] - timeline.elapsed(self.terms.dated[which]))

    def _at_expiry(self, options: int, day: int, horizon: Horizon) -> tuple[FloatArray, FloatArray]:
        return np.tile(self.asset.prices(horizon, day), (options, 1)), np.ones((options, horizon.paths))

    def _deliver(self, which: IntArray, day: int, horizon: Horizon, marks: Marks) -> None:
        """An option that is exercised leaves its holder long or short the asset for the remaining days."""
        rights, strikes = self.terms.rights[which, None], self.terms.strikes[which, None]
        at_expiry = self.asset.prices(horizon, day)
        exercised = self.asset.is_delivered[which, None] & (rights * (at_expiry - strikes) > 0)
        marks.values[:] += exercised * rights * (self.asset.prices(horizon, horizon.days) - at_expiry)
