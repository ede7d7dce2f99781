"""Options on one stock, currency or future."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray, IntArray
from copula_risk.numerics.compiled import kernel
from copula_risk.portfolio.holdings.base import PATH_BLOCK, Horizon, Moves
from copula_risk.portfolio.holdings.black import Options, OptionTerms, add_option
from copula_risk.portfolio.holdings.curve import Curve, discount, move_curve, read_moved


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

    def add_values(self, horizon: Horizon, rows: IntArray, totals: FloatArray, met: BoolArray) -> None:
        market = self.curve, self.volatility_column, horizon.moves, horizon.years
        _add_values(self.terms, self.asset, *market, rows, totals, met)


@kernel
def _add_values(
    terms: OptionTerms,
    asset: Underlying,
    curve: Curve,
    volatility_column: int,
    moves: Moves,
    elapsed: float,
    rows: IntArray,
    totals: FloatArray,
    met: BoolArray,
) -> None:
    for first in range(0, totals.shape[1], PATH_BLOCK):
        paths = min(PATH_BLOCK, totals.shape[1] - first)
        curve_forwards, offsets = move_curve(curve, moves, first, paths)
        scratch = np.empty((7, paths))
        volatility_moves, prices, forwards, discounts = scratch[3], scratch[4], scratch[5], scratch[6]
        read_moved(0.0, 1.0, moves, volatility_column, first, volatility_moves)
        read_moved(asset.price, asset.slope, moves, asset.column, first, prices)
        for i in range(len(rows)):
            if rows[i] < 0:
                continue
            left, is_future = max(terms.expiries[i] - elapsed, 0.0), asset.is_future[i]
            at_rate, at_yield = math.exp(-asset.rates[i] * left), math.exp(-asset.yields[i] * left)
            discount(curve.starts, curve_forwards, offsets, left, discounts)
            for j in range(paths):
                discounts[j] *= at_rate
                forwards[j] = prices[j] if is_future else prices[j] * at_yield / discounts[j]
            add_option(
                terms,
                i,
                elapsed,
                forwards,
                discounts,
                volatility_moves,
                scratch,
                totals[rows[i], first:],
                met,
            )
