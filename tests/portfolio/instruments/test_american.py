import numpy as np
import pytest

from copula_risk.analysis.sensitivities.engine import compute_sensitivities
from tests.support.american import SNAPSHOT, SPOT, American, allowed_error, random_americans
from tests.support.markets import market, position, priced, random_scenarios, shock

HARD = [
    American("put", 100, 1826, 0.05, 0.10),  # the boundary is close to the strike
    American("put", 130, 1095, 0.20, 0.08),
    American("call", 80, 1095, 0.30, 0.02, 0.10),
    American("put", 105, 730, 0.08, -0.005, -0.03),  # two boundaries
    American("call", 90, 730, 0.10, -0.02),
    American("put", 100, 1826, 1.00, 0.05),
]


@pytest.mark.parametrize("option", [*HARD, *random_americans(12)], ids=str)
def test_the_price_is_a_fine_trees_today_and_later_in_a_moved_market(option):
    today, later = option.by_tree(steps=1501), option.later(10, 0.37).by_tree(0.96 * SPOT, 1501)
    assert option.ours() == pytest.approx(today, abs=allowed_error(today))
    assert option.ours(10, -0.04, 0.37) == pytest.approx(later, abs=allowed_error(later, 0.96 * SPOT))


@pytest.mark.parametrize(
    "option",
    [
        American("put", 100, 365, 0.25, 0.05),
        American("put", 95, 90, 0.3, 0.04),
        American("call", 100, 365, 0.2, 0.02, 0.05),
    ],
    ids=str,
)
def test_sensitivities_are_quantlibs(option):
    ours = compute_sensitivities(option.portfolio(), SNAPSHOT).total
    up, value, down = (option.by_integral(SPOT + step) for step in (0.1, 0, -0.1))
    higher, lower = (
        option._replace(volatility=option.volatility + step).by_integral() for step in (1e-3, -1e-3)
    )
    assert ours.series["STOCK"].delta == pytest.approx((up - down) / 0.2, rel=1e-3)
    assert ours.series["STOCK"].gamma == pytest.approx((up - 2 * value + down) / 0.01, rel=1e-3)
    assert ours.vega == pytest.approx(5 * (higher - lower), rel=1e-3)
    assert ours.theta == pytest.approx(option.later(1, 0).by_integral() - value, rel=1e-3)


def test_a_moved_curve_gives_the_price_on_that_curve():
    put, flat = (
        position("option", exercise="american", right="put", expiry=2, rate=None, curve="rates"),
        np.ones(6),
    )
    window = market(0.03 * flat)
    held = priced(window, put)
    for change in (-0.0437, -0.012, 0.0213):
        expected = American("put", 105, 730, 0.25, 0.03 + change).by_tree(steps=1501)
        found = (held.value + held.pnl(shock(window, forwards=change))[0]) / 1000
        assert found == pytest.approx(expected, rel=5e-4)


def test_a_call_on_a_stock_that_pays_nothing_is_european():
    window = market()
    american, european = (
        priced(window, position("option", exercise=each)) for each in ("american", "european")
    )
    scenarios = random_scenarios(window, 100)
    np.testing.assert_allclose(american.pnl(scenarios), european.pnl(scenarios), atol=1e-9)


def test_a_deep_put_is_worth_what_exercise_pays():
    assert American("put", 200, 365, 0.2, 0.05).ours() == pytest.approx(100, abs=1e-4)


@pytest.mark.parametrize(
    "volatility", [{"model": "normal", "value": 2.0}, {"model": "shifted_black", "value": 2e-4, "shift": 1e4}]
)
def test_an_option_on_a_future_may_have_a_normal_volatility(volatility):
    steps, rate, step = 2000, 0.08, 2.0 / np.sqrt(2000)
    values = np.zeros(steps + 2)
    for level in range(steps, -1, -1):
        exercise = 6 - (5 + step * np.arange(-level, level + 1, 2))
        values = np.maximum(np.exp(-rate / steps) * (values[1:] + values[:-1]) / 2, exercise)
    terms = {"asset": "OIL", "underlying": "future", "right": "put", "strike": 6, "rate": rate, "expiry": 1}
    held = priced(
        market(), position("option", exercise="american", volatility=volatility, quantity=1, **terms)
    )
    assert held.value == pytest.approx(values[0], rel=1e-3)
