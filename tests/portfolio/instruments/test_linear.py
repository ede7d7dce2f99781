import numpy as np
import pytest

from copula_risk.analysis.risk import RiskRequest, assess_risk
from copula_risk.market.history import History
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec
from copula_risk.simulation.scenarios import Scenarios
from tests.support.data import history_of, index_prices, shared_frame
from tests.support.markets import (
    KINDS,
    LEVELS,
    codes,
    made_up_history,
    market,
    portfolio_of,
    priced,
    random_scenarios,
    refused,
    shock,
)

FACTORS = market()


def test_quantity_value_and_weight_state_the_same_position():
    sizes = [{"quantity": -30}, {"value": -3000}, {"weight": -0.3}]
    held = priced(FACTORS, *({"asset": "STOCK"} | size for size in sizes), value=1e4)
    np.testing.assert_allclose(held.position_values, -3000)
    assert held.pnl(shock(FACTORS, 10, STOCK=0.1))[0] == pytest.approx(-900)
    assert held.is_linear
    assert not held.gamma.any()


def test_equal_weights_on_opposite_log_returns_earn_half_a_percent():
    changes = np.zeros((1, len(FACTORS.names)))
    changes[0, :2] = 0.1, -0.1
    held = priced(FACTORS, {"asset": "STOCK", "weight": 0.5}, {"asset": "INDEX", "weight": 0.5})
    assert held.pnl(Scenarios.given(FACTORS, changes, 1))[0] == pytest.approx(0.005004, abs=5e-7)


def test_weights_are_never_normalised():
    model = fit_model(market_window(history_of(index_prices()), window=500), ModelSpec(method="historical"))

    def var(*weights):
        positions = [
            {"asset": name, "weight": w} for name, w in zip(model.window.names, weights, strict=True)
        ]
        return assess_risk(model, RiskRequest(portfolio=portfolio_of(*positions))).risk[0].var

    assert var(2, 2) == pytest.approx(4 * var(0.5, 0.5))
    assert 0 < var(1, -1) < var(0.5, 0.5)


def test_a_long_position_never_loses_more_than_its_value():
    crash = np.full((1, len(FACTORS.names)), -50.0)
    assert priced(FACTORS, {"asset": "STOCK", "value": 7}).pnl(Scenarios.given(FACTORS, crash, 250))[0] == -7


def test_prices_below_one_are_prices():
    held = priced(market(levels=LEVELS | {"STOCK": 0.85}), {"asset": "STOCK", "quantity": 100})
    assert held.value == pytest.approx(85)


def test_the_compiled_pass_is_a_matrix_product_and_nets_exactly():
    scenarios = random_scenarios(FACTORS, 10_001, dtype=np.float32)
    sizes = [("STOCK", 3.1), ("INDEX", -2.0), ("VOL", 1e9), ("STOCK", 0.4), ("VOL", -1e9)]
    pnl = priced(FACTORS, *({"asset": name, "value": value} for name, value in sizes)).pnl(scenarios)
    np.testing.assert_allclose(pnl, np.array([3.5, -2.0]) @ scenarios.moves[:2], atol=1e-15)


def test_returns_have_no_price_to_multiply_a_quantity():
    returns = market_window(History.of(["A"], FACTORS.changes[:, :1], kind="log_returns"))
    assert priced(returns, {"asset": "A", "value": 5}).pnl(shock(returns, A=0.1))[0] == pytest.approx(0.5)
    with refused("price_required", "/portfolio/positions/0/quantity", "returns"):
        priced(returns, {"asset": "A", "quantity": 5})


def test_an_absolute_price_earns_units_times_the_difference():
    held = priced(FACTORS, {"asset": "OIL", "quantity": 10}, {"asset": "OIL", "value": 50})
    assert held.pnl(shock(FACTORS, OIL=-8))[0] == pytest.approx(-160)


def test_a_rate_takes_a_quantity_with_a_notice_and_no_value():
    held = priced(FACTORS, {"asset": "SHORT", "quantity": 1e6})
    assert held.pnl(shock(FACTORS, SHORT=1e-4))[0] == pytest.approx(100)
    assert codes(held.warnings) == ["position_on_rate"]
    with refused("quantity_required", "/portfolio/positions/0/value", "not a price"):
        priced(FACTORS, {"asset": "SHORT", "value": 1e6})


def test_a_negative_price_takes_no_weight():
    history = made_up_history(levels=LEVELS | {"OIL": -5.0}, kinds=KINDS)
    with refused("quantity_required", "/portfolio/positions/0/weight", "-5"):
        priced(market_window(history), {"asset": "OIL", "weight": 1})


def test_long_oil_gains_as_it_recovers_from_below_zero():
    frame = shared_frame("oil_wti_brent.csv")[["WTI"]].dropna()[:"2020-04-21"]
    factors = market_window(history_of(frame, kind="absolute_prices"), window=250)
    held = priced(factors.between(0, 249), {"asset": "WTI", "quantity": 1000})
    assert held.value == pytest.approx(-36_980)
    assert held.pnl(Scenarios.given(factors, factors.changes[-1:], 1))[0] == pytest.approx(
        1000 * (frame.WTI.iloc[-1] + 36.98)
    )
