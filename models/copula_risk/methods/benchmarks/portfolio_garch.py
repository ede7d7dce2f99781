"""GARCH on the portfolio's own returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.codec import stored
from copula_risk.errors import InputError
from copula_risk.market.window import MarketWindow
from copula_risk.measures.forecast import PnlForecast
from copula_risk.methods.base import FittedModel
from copula_risk.methods.benchmarks.own_returns import own_forecast
from copula_risk.methods.choice import ModelChoice
from copula_risk.methods.riskless import still_warnings
from copula_risk.portfolio.pricing import PricedPortfolio
from copula_risk.simulation.scenarios import Scenarios
from copula_risk.simulation.simulator import Simulator
from copula_risk.simulation.spec import SimulationSpec


@stored("portfolio_garch_model")
@dataclass(frozen=True, eq=False)
class PortfolioGarchModel(FittedModel):
    """The parameters depend on the portfolio, so the model keeps the days that they are to be fitted to."""

    summary = "One GARCH model of what today's portfolio would have earned on each day of the window."
    revalues_in_full = False
    options: ClassVar[Mapping[str, Any]] = {"margins": {"volatility": "garch", "distribution": "student"}}

    changes: FloatArray  # the fitted days, then those filtered since
    fitted_days: int

    @classmethod
    def fit(cls, window: MarketWindow, spec: ModelChoice, start: Self | None = None) -> Self:
        if spec.margins.overrides:
            message = "This method fits one margin, to the portfolio, so there is no series to override."
            raise InputError("option_not_applicable", message, "/model/margins/overrides")
        return cls(spec, window, still_warnings(window.sample), window.sample.changes, window.sample.days)

    @property
    def days_of_fit(self) -> int:
        return self.fitted_days

    def advanced(self, window: MarketWindow, new_days: int) -> Self:
        changes = np.vstack([self.changes, window.sample.changes[window.sample.days - new_days :]])
        return replace(self, window=window, warnings=still_warnings(window.sample), changes=changes)

    def paths(self, horizon_days: int, simulation: SimulationSpec) -> Simulator:
        message = (
            "The method 'portfolio_garch' models a portfolio as a whole, and has no scenarios of single "
            "risk factors. Use 'filtered_historical', 'dcc_garch' or 'copula' here."
        )
        raise InputError("option_not_applicable", message, "/model/method")

    def forecast(
        self, portfolios: Sequence[PricedPortfolio], horizon_days: int, simulation: SimulationSpec
    ) -> list[PnlForecast]:
        past_days = Scenarios.given(self.sample, self.changes, 1)
        return [
            own_forecast(each, past_days, self.fitted_days, self.spec.margins, horizon_days, simulation)
            for each in portfolios
        ]
