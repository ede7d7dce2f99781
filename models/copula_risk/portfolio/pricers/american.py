"""American options: the European value plus the early-exercise premium, and never less than exercise pays."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.portfolio.pricers.asset_options import AssetOptions
from copula_risk.portfolio.pricers.base import Horizon
from copula_risk.portfolio.pricers.early_exercise import RATE_PERIODS, Contract, PremiumSurface
from copula_risk.portfolio.pricers.options import AgedMarket, Marks
from copula_risk.portfolio.timeline import Timeline

_EUROPEAN_VALUATIONS = 8  # that take as long as one American


@dataclass(frozen=True, eq=False)
class AmericanOptions(AssetOptions):
    """They are held to the horizon's end or to their expiry, whichever comes first."""

    fewest_at_once = 4  # each is looked up by itself, so blocks of paths should be long

    # The tables lie about these. They stay when the terms' volatilities are bumped, so vega is smooth.
    central_volatilities: FloatArray

    @property
    def option_periods(self) -> int:
        return _EUROPEAN_VALUATIONS * len(self.owners)

    def with_volatilities(self, volatilities: FloatArray) -> Self:
        return replace(super().with_volatilities(volatilities), central_volatilities=volatilities)

    def market_at(self, which: IntArray, timeline: Timeline, day: int | None) -> AgedMarket:
        european = super().market_at(which, timeline, day)
        if day is not None:
            return european
        left = self._years_left(which, timeline).tolist()
        surfaces = [PremiumSurface(self._contract(*each)) for each in zip(which.tolist(), left, strict=True)]

        def add_premiums(horizon: Horizon, marks: Marks) -> None:
            prices = self.asset.prices(horizon, horizon.days)
            for surface, forwards, discounts, deviations, values in zip(surfaces, *marks, strict=True):
                contract = surface.contract
                rate_changes = -np.log(discounts) / contract.years - sum(contract.rates) / RATE_PERIODS
                values += np.maximum(surface.premiums(forwards, deviations, rate_changes), 0.0) / discounts
                np.maximum(values, contract.right * (prices - contract.strike) / discounts, out=values)

        return european._replace(adjust=add_premiums)

    def _contract(self, index: int, years: float) -> Contract:
        rates = np.full(RATE_PERIODS, self.asset.rates[index])
        if len(self.curve.forwards):
            discounts = self.curve.discounts(np.linspace(0, years, RATE_PERIODS + 1))
            rates -= np.diff(np.log(discounts)) * RATE_PERIODS / years
        return Contract(
            right=self.terms.rights.item(index),
            strike=self.terms.strikes.item(index),
            shift=self.terms.shifts.item(index),
            normal=self.normal,
            years=years,
            deviation=self.central_volatilities.item(index) * years**0.5,
            rates=tuple(rates.tolist()),
            yield_rate=self.asset.yields.item(index),
            is_future=self.asset.is_future.item(index),
        )
