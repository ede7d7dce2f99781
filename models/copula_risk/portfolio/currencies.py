"""Exchange rates: how the caller quotes them, and the chain of them that leads to the reporting currency."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from copula_risk.arrays import FloatArray
from copula_risk.portfolio.pricers.base import Moves
from copula_risk.spec import Name, Spec

# A curve with one of these names is taken to be in that currency, so that euros are never added to dollars.
CURRENCY_CODES = frozenset((
    "AUD", "BRL", "CAD", "CHF", "CLP", "CNH", "CNY", "COP", "CZK", "DKK", "EUR", "GBP", "HKD", "HUF", "IDR",
    "ILS", "INR", "JPY", "KRW", "MXN", "MYR", "NOK", "NZD", "PLN", "RON", "RUB", "SAR", "SEK", "SGD", "THB",
    "TRY", "TWD", "USD", "ZAR",
))  # fmt: skip


class ExchangeRate(Spec):
    """A series that is the price of one unit of `base` in `quote`. At 1.10 dollars a euro, `base` is EUR."""

    series: Name = Field(description="A series of the history.")
    base: Name = Field(description="The currency of which the series prices one unit.")
    quote: Name = Field(description="The currency in which the series is counted.")

    @model_validator(mode="after")
    def _joins_two_currencies(self) -> Self:
        if self.base == self.quote:
            raise ValueError("'base' and 'quote' must be different currencies")
        return self


Route = tuple[tuple[int, int], ...]  # each step: the place of an exchange rate, and its power, 1 or -1


def routes_to(reporting: str, rates: Sequence[ExchangeRate]) -> dict[str, Route]:
    """For each currency within reach, the fewest rates whose product is its price in `reporting`."""
    neighbours = defaultdict(list)
    for place, rate in enumerate(rates):
        neighbours[rate.quote].append((rate.base, (place, 1)))
        neighbours[rate.base].append((rate.quote, (place, -1)))
    routes: dict[str, Route] = {reporting: ()}
    reached = [reporting]
    for near in reached:
        for far, step in neighbours[near]:
            if far not in routes:
                routes[far] = (*routes[near], step)
                reached.append(far)
    return routes


@dataclass(frozen=True)
class Conversion:
    """A currency's price in the reporting currency, as a product of factors and of their reciprocals."""

    columns: tuple[int, ...] = ()
    powers: tuple[int, ...] = ()

    def growth(self, moves: Moves) -> FloatArray:
        """The price on each path over today's."""
        growth = np.ones(moves.shape[1])
        for column, power in zip(self.columns, self.powers, strict=True):
            step = np.multiply if power > 0 else np.divide
            step(growth, np.add(moves[column], 1.0, dtype=np.float64), out=growth)
        return growth

    def delta(self, factors: int) -> FloatArray:
        delta = np.zeros(factors)
        delta[list(self.columns)] = self.powers
        return delta

    def gamma(self, factors: int) -> FloatArray:
        delta = self.delta(factors)
        return np.outer(delta, delta) - np.diag(delta)
