"""One margin, fitted to what today's portfolio would have earned on each past day."""

from functools import lru_cache

import numpy as np

from copula_risk.copulas.simple.independence import IndependenceCopula
from copula_risk.errors import InputError
from copula_risk.margins.estimation.fitting import fit_margin_set
from copula_risk.margins.margin_set import MarginSetFit
from copula_risk.margins.spec import MarginSpec
from copula_risk.market.sample import EstimationSample
from copula_risk.measures.forecast import SampledPnl
from copula_risk.portfolio.past_pnl import past_pnl
from copula_risk.portfolio.pricing import PricedPortfolio
from copula_risk.simulation.engine import simulate
from copula_risk.simulation.scenarios import Scenarios
from copula_risk.simulation.spec import SimulationSpec

_NAME = "portfolio"


def own_forecast(
    portfolio: PricedPortfolio,
    past_days: Scenarios,
    fitted_days: int,
    spec: MarginSpec,
    horizon_days: int,
    simulation: SimulationSpec,
) -> SampledPnl:
    """The margin is fitted to the first `fitted_days` of `past_days`, and filtered through the rest."""
    pnl, warnings = past_pnl(portfolio, past_days, horizon_days)
    # A hedged or levered book has no return to compound, so its P&L itself is modelled.
    compounding = _is_unlevered(portfolio) and pnl.min() > -portfolio.value
    changes = np.log1p(pnl / portfolio.value) if compounding else pnl
    factor = EstimationSample((_NAME,), np.array([not compounding]), changes[:, None])
    fit = _fit(changes[:fitted_days].tobytes(), not compounding, spec.model_dump_json())
    try:
        margins, _ = fit.margins.advanced(factor.names, factor.changes[fitted_days:])
    except InputError:  # the recursion cannot follow the new days
        fit = fit_margin_set(factor, spec)
        margins = fit.margins
    scenarios = simulate(factor, margins, IndependenceCopula(1), horizon_days, simulation)
    outcomes = scenarios.moves[0].astype(np.float64) * (portfolio.value if compounding else 1.0)
    if (
        pending := (snapshot := portfolio.snapshot).pending
    ) is not None:  # what closed markets have yet to do
        moves = pending.added_to(
            np.zeros((len(snapshot.names), len(outcomes)), np.float32), snapshot.absolute
        )
        outcomes += portfolio.pnl(Scenarios(snapshot.names, moves, 0, "given"))
    return SampledPnl(outcomes, scenarios.sampling, (*warnings, *fit.warnings, *scenarios.warnings))


@lru_cache(maxsize=128)
def _fit(changes: bytes, absolute: bool, spec: str) -> MarginSetFit:
    """Between the refits of a backtest, a rebalanced portfolio asks for the same fit every day."""
    sample = EstimationSample((_NAME,), np.array([absolute]), np.frombuffer(changes)[:, None].copy())
    return fit_margin_set(sample, MarginSpec.model_validate_json(spec))


def _is_unlevered(portfolio: PricedPortfolio) -> bool:
    sizes = np.abs(portfolio.delta)
    # An asset abroad counts twice: through its price, and through the exchange rate.
    allowed = portfolio.value * (1 if portfolio.is_linear else 2)
    return bool(0 < sizes.sum() <= allowed * (1 + 1e-9) and not sizes[portfolio.snapshot.absolute].any())
