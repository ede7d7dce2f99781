"""The delta-gamma method (Wilson, 1994), by simulation: P&L = θ + δ'm + ½·m'Γm for normal moves m."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.codec import stored
from copula_risk.errors import Notice
from copula_risk.measures.forecast import PnlForecast, SampledPnl
from copula_risk.methods.attribution import Attribution, SampledAttribution, second_order_pnl
from copula_risk.methods.benchmarks.delta_normal import DeltaNormalModel
from copula_risk.portfolio.pricing import PricedPortfolio
from copula_risk.simulation.scenarios import Scenarios
from copula_risk.simulation.spec import SimulationSpec

_BLOCK_VALUES = 500_000
_APPROXIMATED = Notice(
    "second_order_only",
    "The portfolio is not linear in its risk factors, and this method sees only its first two derivatives.",
)


@stored("delta_gamma_model")
@dataclass(frozen=True, eq=False)
class DeltaGammaModel(DeltaNormalModel):
    summary = "The portfolio's first and second derivatives and its time decay, on delta_normal's changes."

    def forecast(
        self, portfolios: Sequence[PricedPortfolio], horizon_days: int, simulation: SimulationSpec
    ) -> list[PnlForecast]:
        forecasts = super().forecast(portfolios, horizon_days, simulation)
        scenarios = None
        for place, portfolio in enumerate(portfolios):
            if not portfolio.is_linear:
                scenarios = scenarios or self.scenarios(horizon_days, simulation)
                pnl = quadratic_pnl(portfolio, scenarios)
                forecasts[place] = SampledPnl(pnl, scenarios.sampling, (_APPROXIMATED,))
        return forecasts

    def attributed(
        self, portfolios: Sequence[PricedPortfolio], horizon_days: int, simulation: SimulationSpec
    ) -> tuple[Sequence[PnlForecast], Attribution | None]:
        forecasts, linear = super().attributed(portfolios, horizon_days, simulation)
        if not isinstance(first := forecasts[0], SampledPnl):
            return forecasts, linear
        return forecasts, SampledAttribution(
            self.scenarios(horizon_days, simulation), second_order_pnl, first.pnl
        )


def quadratic_pnl(portfolio: PricedPortfolio, scenarios: Scenarios) -> FloatArray:
    """θ + δ'm + ½ m'Γm for the moves m of each path."""
    pnl = np.full(scenarios.paths, portfolio.theta(scenarios.horizon_days))
    curved = np.flatnonzero(portfolio.gamma.any(axis=0))
    half_gamma = 0.5 * portfolio.gamma[np.ix_(curved, curved)]
    size = _BLOCK_VALUES // len(scenarios.names)
    for first in range(0, scenarios.paths, size):
        moves = scenarios.moves[:, first : first + size].astype(np.float64)
        curved_moves = moves[curved]
        pnl[first : first + size] += portfolio.delta @ moves + np.einsum(
            "fp,fp->p", half_gamma @ curved_moves, curved_moves
        )
    return pnl
