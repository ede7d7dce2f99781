"""Prices that are not today's. They matter to a book only if it holds or trades what they price."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from copula_risk.errors import Notice, listed
from copula_risk.market.curves.spec import CurveSpec
from copula_risk.market.window import MarketWindow
from copula_risk.portfolio.spec import Portfolio

STALE_PRICE = "stale_price"


@dataclass(frozen=True)
class StalePrices:
    as_of: str | None
    missing: frozenset[str]  # series without a price on that day
    frozen: frozenset[str]  # series whose price has stopped moving
    curves: Mapping[str, CurveSpec]

    @classmethod
    def of(cls, window: MarketWindow) -> "StalePrices":
        frozen = {name for each in window.warnings if each.code == STALE_PRICE for name in each.series}
        missing = set[str]()
        if (quotes := window.quotes) is not None:
            missing = {quotes.names[column] for column in np.flatnonzero(np.isnan(quotes.values[-1]))}
        return cls(window.as_of, frozenset(missing), frozenset(frozen - missing), window.curves)

    def warnings(self, portfolio: Portfolio) -> tuple[Notice, ...]:
        if not self.missing and not self.frozen:
            return ()
        used, warnings = series_of(portfolio, self.curves), []
        day = self.as_of or "the model's last day"
        if names := sorted(self.missing & used):
            message = (
                f"There is no price for {listed(names)} on {day}, so the last known one is used. Close that "
                "day again when the price is known."
            )
            warnings.append(Notice(STALE_PRICE, message, series=tuple(names)))
        if names := sorted(self.frozen & used):
            message = (
                f"The price of {listed(names)} had stopped moving by {day}, so its value and its risk may "
                "be out of date. Check the source, or give the model a proxy for it."
            )
            warnings.append(Notice(STALE_PRICE, message, series=tuple(names)))
        return tuple(warnings)


def series_of(portfolio: Portfolio, curves: Mapping[str, CurveSpec]) -> set[str]:
    """The series that the positions name, the pillars of their curves, and the exchange rates."""
    names = {rate.series for rate in portfolio.exchange_rates}
    for position in portfolio.positions:
        for _, what, name in position.references():
            names.update(curves[name].series if what == "curve" and name in curves else [name])
    return names


def concerning(
    warnings: Iterable[Notice], portfolio: Portfolio, curves: Mapping[str, CurveSpec]
) -> list[Notice]:
    """Without those that are only about series which the portfolio does not depend on."""
    used = series_of(portfolio, curves)
    used.update(
        [
            name
            for curve, spec in curves.items()
            if used & {*spec.series}
            for name in spec.forward_names(curve)
        ]
    )
    return [each for each in warnings if not each.series or not used.isdisjoint(each.series)]
