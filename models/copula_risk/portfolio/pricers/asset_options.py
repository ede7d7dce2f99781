"""Options on one stock, currency or future.

With the discount factor P and the yield q, the forward is S·exp(−qT)/P for a stock (Black and Scholes, 1973;
Merton, 1973) or a currency (Garman and Kohlhagen, 1983), and the price itself for a future (Black, 1976).
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray, IntArray
from copula_risk.portfolio.pricers.base import Moves
from copula_risk.portfolio.pricers.curve import Curve, discounts_over
from copula_risk.portfolio.pricers.options import AgedMarket, Options


class Underlying(NamedTuple):
    """One asset, and how each option carries and discounts it. Rates are continuously compounded."""

    column: int
    price: float
    slope: float  # the change in price for a move of 1
    rates: FloatArray  # on top of the curve
    yields: FloatArray
    is_future: BoolArray  # its price is already the forward


@dataclass(frozen=True, eq=False)
class AssetOptions(Options):
    curve: Curve
    asset: Underlying

    @property
    def columns(self) -> IntArray:
        return self._and_volatility(np.union1d(self.curve.columns, [self.asset.column]))

    @property
    def option_periods(self) -> int:
        return len(self.owners)

    def aged_market(self, which: IntArray, elapsed: float) -> AgedMarket:
        asset, left = self.asset, np.maximum(self.terms.expiries[which] - elapsed, 0.0)
        at_rate, at_yield = (np.exp(-rates[which] * left)[:, None] for rates in (asset.rates, asset.yields))
        spans, is_future = self.curve.spans(left), asset.is_future[which, None]

        def forwards_and_annuities(moves: Moves) -> tuple[FloatArray, FloatArray]:
            discounts = np.repeat(at_rate, moves.shape[1], axis=1)
            if len(self.curve.forwards):
                discounts *= discounts_over(spans, self.curve.moved(moves))
            prices = asset.price + asset.slope * moves[asset.column].astype(np.float64)
            return prices * np.where(is_future, 1.0, at_yield / discounts), discounts

        return AgedMarket(len(which) + len(self.curve.forwards), forwards_and_annuities)
