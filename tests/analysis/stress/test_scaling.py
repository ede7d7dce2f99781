import numpy as np
import pytest
from scipy import stats

from copula_risk.analysis.stress.scaling import scaled_scenarios
from copula_risk.analysis.stress.spec import Scaling
from copula_risk.market.history import History
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.registry import METHODS
from copula_risk.methods.spec import ModelSpec
from copula_risk.simulation.spec import SimulationSpec
from tests.support.gaussian import CORRELATION, DEVIATIONS, NAMES, gaussian_model
from tests.support.markets import codes, market, position, refused
from tests.support.stress import DOLLARS_AND_POUNDS, currency_model, stress_report, stressed

HELD = np.array([3.0, -1.0, 2.0])
POSITIONS = [{"asset": name, "quantity": size} for name, size in zip(NAMES, HELD, strict=True)]


@pytest.mark.parametrize("closed_form", [False, True])
@pytest.mark.parametrize(
    ("scale", "multiples", "correlation"),
    [
        ({"volatility": 2, "volatilities": {"C": 0}}, [2, 2, 0], CORRELATION),
        ({"correlation": 0}, 1, np.eye(3)),
        ({"correlation": 1.2, "volatility": 1.5}, 1.5, 1.2 * CORRELATION - 0.2 * np.eye(3)),
        ({"correlation_toward_one": 0.5}, 1, (CORRELATION + 1) / 2),
        ({"correlation_toward_one": 1}, 1, np.ones((3, 3))),
    ],
)
def test_gaussian_figures_follow_the_scaled_covariance(closed_form, scale, multiples, correlation):
    model, exposures = gaussian_model(), HELD * DEVIATIONS * multiples
    if closed_form:
        model = fit_model(model.window, ModelSpec(method="delta_normal"))
    result = stressed(model, POSITIONS, {"scale": scale}, paths=2**17, horizon_days=4)
    expected = 2 * stats.norm.ppf(0.99) * np.sqrt(exposures @ correlation @ exposures)
    assert result.risk[0].var == pytest.approx(expected, rel=0.002 if closed_form else 0.01)
    assert not result.warnings


def test_a_correlation_stress_leaves_each_factors_own_moves_alone():
    model = currency_model()
    scenarios = model.scenarios(1, SimulationSpec(paths=4096))
    scaled, mean = scaled_scenarios(scenarios, model.sample, Scaling(correlation_toward_one=0.6))
    np.testing.assert_array_equal(np.sort(scaled.moves), np.sort(scenarios.moves))
    assert mean.after == pytest.approx(0.4 * mean.before + 0.6, abs=0.01)


def test_an_impossible_correlation_is_repaired_with_a_notice():
    result = stressed(gaussian_model(), POSITIONS, {"scale": {"correlation": 2}})
    assert codes(result.warnings) == ["correlation_repaired"]
    assert 0 < result.risk[0].var < stats.norm.ppf(0.99) * np.abs(HELD) @ DEVIATIONS


def test_copies_cannot_be_parted_and_one_factor_has_no_correlation():
    prices = gaussian_model().window.levels[:, [0, 0]]
    history = History.of(
        ["A", "B", "C"], np.column_stack([prices, np.ones(len(prices))]), kind="absolute_prices"
    )
    for series, code in ((["A", "B", "C"], "correlation_not_reached"), (["A", "C"], "correlation_unchanged")):
        model = fit_model(market_window(history, series), ModelSpec(method="historical"))
        assert codes(stressed(model, POSITIONS[:1], {"scale": {"correlation": 0}}).warnings) == [code]


@pytest.mark.parametrize("method", sorted(METHODS.keys() - {"portfolio_garch"}))
def test_every_method_with_scenarios_scales(method):
    tests = {"scale": {}}, {"scale": {"volatility": 2}}, {"scale": {"correlation_toward_one": 0.9}}
    report = stress_report(currency_model(method), DOLLARS_AND_POUNDS, *tests)
    same, doubled, alike = (result.risk[0].es for result in report.results)
    if method == "riskmetrics":
        assert codes(report.results[0].warnings) == ["revalued_in_full"]
    assert same == pytest.approx(report.risk[0].es, rel=0.02 if method == "riskmetrics" else 0)
    assert doubled == pytest.approx(2 * same, rel=0.02)
    assert same < alike < doubled


def test_a_long_position_never_loses_more_than_it_is_worth():
    result = stressed(currency_model(), DOLLARS_AND_POUNDS, {"scale": {"volatility": 100}}, horizon_days=20)
    assert 900 < result.risk[0].es <= 1000


def test_a_curve_is_scaled_by_its_name_and_an_unknown_name_is_refused():
    model, bond = fit_model(market(), ModelSpec(method="delta_normal")), [position("zero_coupon_bond")]
    report = stress_report(model, bond, {"scale": {"volatilities": {"rates": 3}}})
    assert report.results[0].risk[0].var == pytest.approx(3 * report.risk[0].var)
    with refused("unknown_series", "/tests/0/scale/volatilities/5Y", "'rates'"):
        stressed(model, bond, {"scale": {"volatilities": {"5Y": 3}}})
    with refused("option_not_applicable", "/model/method"):
        stressed(currency_model("portfolio_garch"), DOLLARS_AND_POUNDS, {"scale": {}})
