"""The delta-normal, or variance-covariance, method (Garbade, 1986).

With first derivatives δ and the daily covariance Σ, the P&L over h days is normal with variance h·δ'Σδ.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.codec import stored
from copula_risk.market.window import MarketWindow
from copula_risk.measures.forecast import PnlForecast, SampledPnl
from copula_risk.methods.approximation import Expansion
from copula_risk.methods.attribution import Attribution, NormalAttribution, SampledAttribution
from copula_risk.methods.base import FittedModel
from copula_risk.methods.benchmarks.normal_paths import normal_moves
from copula_risk.methods.benchmarks.normal_pnl import NormalPnl
from copula_risk.methods.choice import ModelChoice
from copula_risk.methods.riskless import refuse_woken_series, still, still_warnings
from copula_risk.portfolio.pricing import PricedPortfolio
from copula_risk.simulation.scenarios import Scenarios
from copula_risk.simulation.simulator import Listed, Simulator
from copula_risk.simulation.spec import SimulationSpec


@stored("delta_normal_model")
@dataclass(frozen=True, eq=False)
class DeltaNormalModel(FittedModel):
    summary = "The portfolio's first derivatives, on normal changes with the window's covariance and no mean."
    revalues_in_full = False
    driftless = True
    holds_a_matrix = True
    expansion: ClassVar[Expansion] = Expansion(order=1)

    covariance: FloatArray  # of daily changes

    @classmethod
    def fit(cls, window: MarketWindow, spec: ModelChoice, start: Self | None = None) -> Self:
        covariance = np.atleast_2d(np.cov(window.sample.changes, rowvar=False))
        moving = ~still(window.sample.changes)
        return cls(spec, window, still_warnings(window.sample), covariance * np.outer(moving, moving))

    def advanced(self, window: MarketWindow, new_days: int) -> Self:
        refuse_woken_series(
            window.sample.names, (np.diag(self.covariance) == 0) & ~still(window.sample.changes)
        )
        return replace(self, window=window)

    @property
    def parameters(self) -> Mapping[str, Any]:
        return {"covariance": self.covariance}

    def paths(self, horizon_days: int, simulation: SimulationSpec) -> Simulator:
        moves = normal_moves(self.sample, horizon_days * self.covariance, horizon_days, simulation)
        return Listed(self.sample, moves)

    def forecast(
        self, portfolios: Sequence[PricedPortfolio], horizon_days: int, simulation: SimulationSpec
    ) -> list[PnlForecast]:
        forecasts, scenarios = list[PnlForecast](), None
        for each in portfolios:
            if self._has_closed_form(each, horizon_days):
                # Days are independent and alike in this model, so their variances add exactly.
                variance = horizon_days * max(float(each.delta @ self.covariance @ each.delta), 0.0)
                forecasts.append(NormalPnl(math.sqrt(variance), self.expansion.warnings(each)))
            else:
                scenarios = scenarios or self.scenarios(horizon_days, simulation)
                forecasts.append(self.expansion.forecast(each, scenarios))
        return forecasts

    def attributed(
        self, portfolios: Sequence[PricedPortfolio], horizon_days: int, simulation: SimulationSpec
    ) -> tuple[Sequence[PnlForecast], Attribution | None]:
        forecasts = self.forecast(portfolios, horizon_days, simulation)
        if isinstance(first := forecasts[0], SampledPnl):
            scenarios, expansion = self.scenarios(horizon_days, simulation), self.expansion
            return forecasts, SampledAttribution(
                scenarios, expansion.by_group, first.pnl, split_by_factor=expansion.by_factor
            )
        moves, linear = _square_root(self.covariance), Expansion(order=1)
        axes = Scenarios(self.sample.names, moves, 0, "given")
        pnl, weights = portfolios[0].delta @ moves, np.full(axes.paths, float(horizon_days))
        return forecasts, NormalAttribution(
            axes, linear.by_group, pnl, weights, split_by_factor=linear.by_factor
        )

    def _has_closed_form(self, portfolio: PricedPortfolio, horizon_days: int) -> bool:
        if self.window.pending is not None:  # the move that a closed market has yet to make is not normal
            return False
        return portfolio.is_linear or (
            self.expansion.order == 1 and not portfolio.settling(horizon_days).any()
        )

    def with_scaled_covariance(self, scale: Callable[[FloatArray], FloatArray]) -> Self:
        return replace(self, covariance=scale(self.covariance))


def _square_root(covariance: FloatArray) -> FloatArray:
    # By way of the correlations, since a rate's variance and a price's may differ by many powers of ten.
    deviations = np.sqrt(np.diag(covariance))
    divisors = np.where(deviations > 0, deviations, 1.0)
    variances, axes = np.linalg.eigh(covariance / np.outer(divisors, divisors))
    return np.asarray(deviations[:, None] * axes * np.sqrt(np.maximum(variances, 0)))
