"""The delta-normal, or variance-covariance, method (Garbade, 1986).

With first derivatives δ and the daily covariance Σ, the P&L over h days is normal with variance h·δ'Σδ.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.codec import stored
from copula_risk.errors import Notice
from copula_risk.market.window import MarketWindow
from copula_risk.measures.forecast import PnlForecast
from copula_risk.methods.attribution import Attribution, NormalAttribution, first_order_pnl
from copula_risk.methods.base import FittedModel
from copula_risk.methods.benchmarks.normal_paths import normal_moves
from copula_risk.methods.benchmarks.normal_pnl import NormalPnl
from copula_risk.methods.choice import ModelChoice
from copula_risk.methods.riskless import refuse_woken_series, still, still_warnings
from copula_risk.portfolio.pricing import PricedPortfolio
from copula_risk.simulation.scenarios import Scenarios
from copula_risk.simulation.spec import SimulationSpec

_LINEARISED = Notice(
    "first_order_only",
    "The portfolio is not linear in its risk factors, and this method sees only its first derivatives.",
)


@stored("delta_normal_model")
@dataclass(frozen=True, eq=False)
class DeltaNormalModel(FittedModel):
    summary = "The portfolio's first derivatives, on normal changes with the window's covariance and no mean."
    revalues_in_full = False
    driftless = True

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

    def scenarios(self, horizon_days: int, simulation: SimulationSpec) -> Scenarios:
        return normal_moves(self.sample, horizon_days * self.covariance, horizon_days, simulation)

    def forecast(
        self, portfolios: Sequence[PricedPortfolio], horizon_days: int, simulation: SimulationSpec
    ) -> list[PnlForecast]:
        # Days are independent and alike in this model, so their variances add exactly.
        return [
            NormalPnl(
                math.sqrt(horizon_days * max(float(each.delta @ self.covariance @ each.delta), 0.0)),
                () if each.is_linear else (_LINEARISED,),
            )
            for each in portfolios
        ]

    def attributed(
        self, portfolios: Sequence[PricedPortfolio], horizon_days: int, simulation: SimulationSpec
    ) -> tuple[Sequence[PnlForecast], Attribution | None]:
        moves = _square_root(self.covariance)
        scenarios = Scenarios(self.sample.names, moves, 0, "given")
        weights = np.full(scenarios.paths, float(horizon_days))
        attribution = NormalAttribution(scenarios, first_order_pnl, portfolios[0].delta @ moves, weights)
        return self.forecast(portfolios, horizon_days, simulation), attribution

    def with_scaled_covariance(self, scale: Callable[[FloatArray], FloatArray]) -> Self:
        return replace(self, covariance=scale(self.covariance))


def _square_root(covariance: FloatArray) -> FloatArray:
    # By way of the correlations, since a rate's variance and a price's may differ by many powers of ten.
    deviations = np.sqrt(np.diag(covariance))
    divisors = np.where(deviations > 0, deviations, 1.0)
    variances, axes = np.linalg.eigh(covariance / np.outer(divisors, divisors))
    return np.asarray(deviations[:, None] * axes * np.sqrt(np.maximum(variances, 0)))
