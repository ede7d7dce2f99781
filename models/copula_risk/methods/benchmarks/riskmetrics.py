"""RiskMetrics (J.P. Morgan and Reuters, 1996): normal changes x with no mean.

Their covariance is exponentially weighted: Σ(t+1) = λ·Σ(t) + (1 − λ)·x(t)·x(t)'.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.codec import stored
from copula_risk.margins.spec import MarginSpec
from copula_risk.measures.forecast import PnlForecast, SampledPnl
from copula_risk.methods.attribution import Attribution, NormalAttribution, SampledAttribution
from copula_risk.methods.base import CONSTANT_NORMAL
from copula_risk.methods.benchmarks.historical import WindowModel
from copula_risk.methods.benchmarks.normal_paths import (
    CovarianceRecursion,
    RecursionSimulator,
    check_recursion_size,
    normal_moves,
)
from copula_risk.methods.benchmarks.normal_pnl import NormalPnl
from copula_risk.methods.benchmarks.own_returns import own_forecast
from copula_risk.methods.choice import ModelChoice
from copula_risk.portfolio.pricing import PricedPortfolio
from copula_risk.simulation.scenarios import Scenarios
from copula_risk.simulation.simulator import Listed, Simulator
from copula_risk.simulation.spec import SimulationSpec

DAILY_DECAY = 0.94
_NEGLIGIBLE_WEIGHT = 1e-16


@stored("riskmetrics_multivariate_model")
@dataclass(frozen=True, eq=False)
class MultivariateRiskMetricsModel(WindowModel):
    summary = "Normal changes with an exponentially weighted covariance matrix, revalued in full."
    driftless = True
    holds_a_matrix = True
    options: ClassVar[Mapping[str, Any]] = {"decay": DAILY_DECAY}

    @classmethod
    def check(
        cls, spec: ModelChoice, series: int, days: int, paths: int | None = None, horizon_days: int = 1
    ) -> None:
        super().check(spec, series, days, paths, horizon_days)
        if paths is not None and cls.revalues_in_full:
            check_recursion_size(series, horizon_days, paths)

    @classmethod
    def without_memory(cls, spec: ModelChoice) -> Mapping[str, Any]:
        return CONSTANT_NORMAL

    @property
    def parameters(self) -> Mapping[str, Any]:
        return {"decay": self.spec.decay, "covariance": self._weighted_products(self._recent_changes.T)}

    def paths(self, horizon_days: int, simulation: SimulationSpec) -> Simulator:
        identity, decay = np.eye(len(self.sample.names)), self.spec.decay
        recursion = CovarianceRecursion(
            intercept=0 * identity,
            a=math.sqrt(1 - decay) * identity,
            b=math.sqrt(decay) * identity,
            covariance=self._weighted_products(self._recent_changes.T),
        )
        return RecursionSimulator(self.sample, recursion, horizon_days, simulation)

    @property
    def _recent_changes(self) -> FloatArray:
        return self.sample.changes[-math.ceil(math.log(_NEGLIGIBLE_WEIGHT, self.spec.decay)) :]

    def _weighted_products(self, rows: FloatArray) -> FloatArray:
        return np.asarray((rows * self._weights(rows.shape[1])) @ rows.T)

    def _weights(self, days: int) -> FloatArray:
        """They sum to one, so a short window needs no starting value."""
        weights = self.spec.decay ** np.arange(days - 1, -1, -1)
        return np.asarray(weights / weights.sum())


@stored("riskmetrics_model")
@dataclass(frozen=True, eq=False)
class RiskMetricsModel(MultivariateRiskMetricsModel):
    summary = "A normal P&L, with the exponentially weighted variance of today's portfolio on past days."
    revalues_in_full = False

    def paths(self, horizon_days: int, simulation: SimulationSpec) -> Simulator:
        if horizon_days > 1:
            return super().paths(horizon_days, simulation)
        moves = Scenarios.given(self.sample, self._recent_changes, 1).moves.astype(np.float64)
        return Listed(self.sample, normal_moves(self.sample, self._weighted_products(moves), 1, simulation))

    def forecast(
        self, portfolios: Sequence[PricedPortfolio], horizon_days: int, simulation: SimulationSpec
    ) -> list[PnlForecast]:
        if (
            self.window.pending is not None
        ):  # only scenarios hold the move that a closed market has yet to make
            return super().forecast(portfolios, horizon_days, simulation)
        if horizon_days == 1:
            past_days = Scenarios.given(self.sample, self._recent_changes, 1)
            return [
                NormalPnl(math.sqrt(self._weighted_products(pnl[None]).item()), warnings)
                for pnl, warnings in (each.revalue(past_days) for each in portfolios)
            ]
        spec = MarginSpec(mean="zero", volatility="ewma", decay=self.spec.decay, distribution="normal")
        past_days = Scenarios.given(self.sample, self.sample.changes, 1)
        return [
            own_forecast(each, past_days, past_days.paths, spec, horizon_days, simulation)
            for each in portfolios
        ]

    def attributed(
        self, portfolios: Sequence[PricedPortfolio], horizon_days: int, simulation: SimulationSpec
    ) -> tuple[Sequence[PnlForecast], Attribution | None]:
        forecasts = self.forecast(portfolios, horizon_days, simulation)
        if horizon_days > 1:
            return forecasts, None
        if isinstance(first := forecasts[0], SampledPnl):
            return forecasts, SampledAttribution(
                self.scenarios(1, simulation), PricedPortfolio.pnl_by_group, first.pnl
            )
        days = Scenarios.given(self.sample, self._recent_changes, 1)
        pnl, weights = portfolios[0].pnl(days), self._weights(days.paths)
        return forecasts, NormalAttribution(days, PricedPortfolio.pnl_by_group, pnl, weights)
