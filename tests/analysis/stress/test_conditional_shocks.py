import numpy as np
import pytest
from scipy import stats

from copula_risk.market.history import History
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec
from tests.support.data import history_of, index_prices
from tests.support.gaussian import COVARIANCE, gaussian_model
from tests.support.markets import PILLARS, codes, made_up_history, position, refused
from tests.support.stress import DOLLARS_AND_POUNDS, currency_model, stress_report, stressed

POSITIONS = [{"asset": "A", "quantity": 3}, {"asset": "B", "quantity": -1}, {"asset": "C", "quantity": 2}]


def given(series, **size):
    return {"conditional_shocks": [{"series": series, **size}]}


@pytest.mark.parametrize(
    ("days", "change", "stretch", "warnings"),
    [
        (1, -2, 1, []),
        (1, -5, 1, ["shock_extrapolated"]),
        (1, -21, 3, ["shock_beyond_margin"]),
        (9, -6, 1, []),
    ],
)
def test_gaussian_figures_follow_the_formulas(days, change, stretch, warnings):
    held, slopes = np.array([3.0, -1, 2]), COVARIANCE[0] / COVARIANCE[0, 0]
    deviation = stretch * np.sqrt(days * held @ (COVARIANCE - np.outer(slopes, COVARIANCE[0])) @ held)
    fields = {"paths": 2**15, "horizon_days": days, "by_position": True}
    result = stressed(gaussian_model(), POSITIONS, given("A", change=change), **fields)
    assert result.changes["A"] == change
    np.testing.assert_allclose([each.pnl for each in result.positions], held * slopes * change, rtol=0.01)
    assert result.pnl == pytest.approx(sum(each.pnl for each in result.positions))
    assert result.risk[0].var + result.pnl == pytest.approx(stats.norm.ppf(0.99) * deviation, rel=0.02)
    assert codes(result.warnings) == warnings


@pytest.mark.parametrize("days", [1, 10])
def test_under_the_default_model_the_response_grows_steadily_from_mild_shocks_to_crashes(days):
    model = fit_model(market_window(history_of(index_prices()), window=1500), ModelSpec())
    falls = np.array([0.02, 0.04, 0.07, 0.1, 0.2, 0.3])
    tests = [given("SP500", simple_return=-fall) for fall in falls]
    results = stress_report(model, [{"asset": "NASDAQ", "value": 1.0}], *tests, horizon_days=days).results
    betas = np.array([-result.pnl for result in results]) / falls
    assert ((betas > 0.85) & (betas < 1.3)).all()  # by regression, the Nasdaq's beta is about 1.1
    assert (np.diff([result.risk[0].es for result in results]) > 0).all()
    assert "shock_beyond_margin" in codes(results[-1].warnings)


def test_a_whole_curve_is_given_but_one_pillar_cannot_be():
    model = fit_model(market_window(made_up_history(), ["STOCK", *PILLARS]), ModelSpec())
    bond, shocks = [position("zero_coupon_bond")], [{"curve": "rates", "basis_points": 4}]
    drawn, alone = stress_report(model, bond, {"conditional_shocks": shocks}, {"shocks": shocks}).results
    assert drawn.changes == alone.changes
    assert drawn.pnl == pytest.approx(alone.pnl + 1e6 * np.exp(-0.165) * 0.035 / 252, abs=2)  # a day's carry
    forward = stressed(model, bond, given("rates:2Y-5Y", basis_points=4))
    assert 2e-4 < forward.changes["rates:5Y-10Y"] < 5e-4
    with refused("pillar_not_a_factor", "/tests/0/conditional_shocks", "rates:"):
        stressed(model, bond, given("5Y", basis_points=4))


def test_a_series_that_never_moved_says_nothing_of_the_others():
    levels = gaussian_model().window.levels.copy()
    levels[:, 2] = 7.0
    model = fit_model(market_window(History.of("ABC", levels, kind="absolute_prices")), gaussian_model().spec)
    report = stress_report(model, POSITIONS, given("C", change=-3), given("A", change=-1))
    assert report.results[0].risk[0].var == pytest.approx(report.risk[0].var + 6)
    assert codes(report.results[0].warnings) == ["shock_uninformative"]
    assert report.results[1].changes == pytest.approx({"A": -1, "B": -1.2, "C": 0}, abs=0.01)


def test_with_every_factor_given_nothing_is_left_to_chance():
    result = stressed(
        gaussian_model(), POSITIONS, {"conditional_shocks": [{"series": n, "change": -900} for n in "ABC"]}
    )
    assert result.pnl == -result.risk[0].var == -result.risk[0].es == -3600


def test_what_cannot_be_drawn_is_refused_by_name():
    with refused("shock_beyond_model", "/tests/0/conditional_shocks", "'USD'"):
        stressed(currency_model(), DOLLARS_AND_POUNDS, given("USD", simple_return=-1))
    with refused("conditioning_not_offered", "/model/method", "historical"):
        stressed(currency_model("historical"), DOLLARS_AND_POUNDS, given("USD", simple_return=-0.01))
    with refused("unknown_series", "/tests/0/conditional_shocks/0/series"):
        stressed(currency_model(), DOLLARS_AND_POUNDS, given("CHF", simple_return=-0.01))
