import numpy as np
import pytest
from scipy import stats

from copula_risk.analysis.risk import RiskRequest, assess_risk
from copula_risk.market.window import market_window
from copula_risk.measures.tail import measure_tail
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec
from copula_risk.simulation.spec import SimulationSpec
from tests.support.markets import codes, made_up_history, portfolio_of, position, priced

FACTORS = market_window(made_up_history(), ["STOCK"])
MODELS = {name: fit_model(FACTORS, ModelSpec(method=name)) for name in ("delta_normal", "delta_gamma")}


def report(method, *positions, days=1):
    return assess_risk(MODELS[method], RiskRequest(portfolio=portfolio_of(*positions), horizon_days=days))


def test_a_linear_portfolio_gets_the_delta_normal_figures():
    assert report("delta_gamma", position("linear")).risk == report("delta_normal", position("linear")).risk


def test_a_hedged_short_option_loses_a_chi_squared_amount_that_delta_normal_misses():
    option = position("option", quantity=-1000)
    sold = priced(FACTORS, option)
    hedge = {"asset": "STOCK", "value": -float(sold.position_exposures[0])}
    loss = -0.5 * sold.gamma[0, 0] * 10 * FACTORS.changes.var(ddof=1) * stats.chi2.ppf(0.99, 1) - sold.theta(
        10
    )
    second_order = report("delta_gamma", option, hedge, days=10)
    assert second_order.risk[0].var == pytest.approx(loss, rel=2e-3)
    assert codes(second_order.warnings) == ["second_order_only", "volatility_fixed"]
    assert report("delta_normal", option, hedge, days=10).risk[0].var < 1e-5 * loss


def test_it_comes_much_closer_to_full_revaluation_than_delta_normal():
    option = position("option", quantity=-1000)
    pnl = priced(FACTORS, option).pnl(MODELS["delta_gamma"].scenarios(1, SimulationSpec()))
    full = measure_tail(pnl, [0.99], "given")[0].var
    first, second = (abs(report(method, option).risk[0].var - full) for method in MODELS)
    assert second < first / 10
    assert not np.isclose(first, 0, atol=0.01 * full)
