"""Each method's P&L as a sum over positions."""

from collections.abc import Sequence

from copula_risk.measures.forecast import PnlForecast
from copula_risk.methods.attribution import Attribution, SampledAttribution
from copula_risk.methods.base import FittedModel, revalued
from copula_risk.portfolio.pricing import PricedPortfolio
from copula_risk.simulation.spec import SimulationSpec


def attributed_forecasts(
    model: FittedModel, portfolios: Sequence[PricedPortfolio], horizon_days: int, simulation: SimulationSpec
) -> tuple[Sequence[PnlForecast], Attribution | None]:
    """What `model.forecast` gives, and the first portfolio's attribution if the method has one."""
    if hasattr(model, "attributed"):
        return model.attributed(portfolios, horizon_days, simulation)
    if not model.revalues_in_full:
        return model.forecast(portfolios, horizon_days, simulation), None
    scenarios = model.scenarios(horizon_days, simulation)
    sampled = [revalued(each, scenarios) for each in portfolios]
    return sampled, SampledAttribution(scenarios, PricedPortfolio.pnl_by_group, sampled[0].pnl)
