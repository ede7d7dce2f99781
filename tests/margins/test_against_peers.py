"""Each model's recursion, forecasts and estimates against arch, statsmodels and pandas."""

import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from arch.univariate import EWMAVariance, ZeroMean
from scipy import stats
from statsmodels.tsa.arima.model import ARIMA

from copula_risk.margins.estimation.fitting import fit_margin
from copula_risk.margins.estimation.maximum_likelihood import estimate_compiled, estimate_general
from copula_risk.margins.spec import MarginSpec
from copula_risk.simulation.paths import PathRecursions
from tests.support.data import shared_frame
from tests.support.margins import fitted_sp500, index_returns

RETURNS = index_returns()[:, 0]
FORGOTTEN = 500  # days after which the two libraries' different starts no longer show
ARCH_MODELS = {
    "garch-2-1": ({"volatility": "garch", "arch_order": 2}, {"p": 2, "dist": "t"}),
    "garch-1-2": ({"volatility": "garch", "garch_order": 2}, {"q": 2, "dist": "t"}),
    "arch-3": ({"volatility": "garch", "arch_order": 3, "garch_order": 0}, {"p": 3, "q": 0, "dist": "t"}),
    "gjr-2-2": ({"arch_order": 2, "garch_order": 2}, {"p": 2, "o": 2, "q": 2, "dist": "t"}),
    "egarch": ({"volatility": "egarch"}, {"vol": "EGARCH", "o": 1, "dist": "t"}),
    "egarch-2-2": (
        {"volatility": "egarch", "arch_order": 2, "garch_order": 2, "distribution": "normal"},
        {"vol": "EGARCH", "p": 2, "o": 2, "q": 2},
    ),
    "aparch": ({"volatility": "aparch"}, {"vol": "APARCH", "o": 1, "dist": "t"}),
    "ar-3": ({"mean": "ar", "ar_order": 3, "volatility": "garch"}, {"mean": "AR", "lags": 3, "dist": "t"}),
    "skew": ({"volatility": "garch", "distribution": "skew_student"}, {"dist": "skewt"}),
}
every_arch_model = pytest.mark.parametrize(("ours", "theirs"), ARCH_MODELS.values(), ids=ARCH_MODELS)


def forecast_along(margin, innovations):
    """Each path's total change, for days × paths innovations."""
    days, paths = innovations.shape
    block = PathRecursions([margin], days).start(paths)
    for day in innovations:
        block.step(day[None].astype(np.float32))
    return block.totals()[0].astype(float)


@every_arch_model
def test_our_parameters_give_arch_the_same_volatility_and_paths(ours, theirs):
    margin = fitted_sp500(**ours).margin
    peer = arch_model(RETURNS, rescale=False, **theirs).fix(list(margin.parameters.values()))
    volatility = margin.filtered(RETURNS).volatility
    np.testing.assert_allclose(volatility[FORGOTTEN:], peer.conditional_volatility[FORGOTTEN:], rtol=1e-6)

    innovations = np.random.default_rng(0).standard_normal((200, 10))
    forecast = peer.forecast(horizon=10, method="simulation", simulations=200, rng=lambda _: innovations)
    expected = forecast.mean.iloc[-1, 0], np.sqrt(forecast.residual_variance.iloc[-1, 0])
    assert margin.forecast == pytest.approx(expected, rel=1e-6)
    totals = forecast.simulations.values[-1].sum(axis=1)
    np.testing.assert_allclose(forecast_along(margin, innovations.T), totals, atol=1e-7)


@every_arch_model
def test_our_estimate_is_as_likely_as_archs_by_archs_own_measure(ours, theirs):
    margin = fitted_sp500(scale=100.0, **ours).margin
    model = arch_model(100 * RETURNS, **theirs)
    maximum = model.fit(disp="off")
    # arch starts its variance from the first days, and we from all of them.
    assert model.fix(list(margin.parameters.values())).loglikelihood > maximum.loglikelihood - 1.5


# For a Student EGARCH, arch's narrow differences straddle a kink and its own errors are NaN.
@pytest.mark.parametrize(("name", "quasi"), [("egarch", True), ("skew", False), ("ar-3", True)])
def test_estimates_and_standard_errors_match_archs(name, quasi):
    ours, theirs = ARCH_MODELS[name]
    if quasi:
        ours, theirs = ours | {"distribution": "empirical"}, theirs | {"dist": "normal"}
    returns = 100 * index_returns(3000)[:, 1]
    margin = fit_margin("x", returns, MarginSpec(**ours)).margin
    cov_type = "robust" if quasi else "classic"
    peer = arch_model(returns, **theirs).fit(disp="off", backcast=returns.var(), cov_type=cov_type)
    errors = np.array([*margin.standard_errors.values()])
    assert (np.abs([*margin.parameters.values()] - peer.params) < 0.05 * errors).all()
    np.testing.assert_allclose(errors, peer.std_err, rtol=0.1)


@pytest.mark.parametrize("distribution", ["normal", "student"])
def test_the_general_and_the_compiled_fitter_agree_in_decimal_units(distribution):
    spec, returns = MarginSpec(mean="ar1", distribution=distribution), index_returns(3500)[:1500, 1]
    general, compiled = (
        fit(returns, spec, None, quasi=False) for fit in (estimate_general, estimate_compiled)
    )
    assert general.log_likelihood == pytest.approx(compiled.log_likelihood, abs=1e-4)
    assert general.parameters == pytest.approx(compiled.parameters, rel=2e-3)
    assert general.standard_errors == pytest.approx(compiled.standard_errors, rel=0.02)


def test_the_general_fitter_meets_the_published_garch_benchmark():
    returns = shared_frame("dem2gbp_returns.csv").iloc[:, 0].to_numpy()
    found = estimate_general(
        returns, MarginSpec(volatility="garch", distribution="normal"), {"omega": 0.1}, quasi=False
    )
    assert found.log_likelihood == pytest.approx(-1106.608, abs=1e-3)
    assert [*found.parameters.values()][1:] == pytest.approx([0.0107613, 0.153134, 0.805974], rel=1e-4)
    errors = [0.00846212, 0.00285271, 0.0265228, 0.0335527]
    assert [*found.standard_errors.values()] == pytest.approx(errors, rel=0.01)


def test_arma_matches_statsmodels():
    shocks, changes = np.random.default_rng(1).standard_normal(2001), np.zeros(2001)
    for day in range(1, 2001):
        changes[day] = 0.1 + 0.6 * changes[day - 1] + 0.3 * shocks[day - 1] + shocks[day]
    spec = MarginSpec(mean="arma11", volatility="constant", distribution="normal")
    margin, peer = fit_margin("x", changes, spec).margin, ARIMA(changes, order=(1, 0, 1)).fit(cov_type="oim")
    for name, place in (("phi", 1), ("theta", 2), ("omega", 3)):
        assert margin.parameters[name] == pytest.approx(peer.params[place], abs=2e-3)
        assert margin.standard_errors[name] == pytest.approx(peer.bse[place], rel=0.05)
    assert forecast_along(margin, np.zeros((5, 1)))[0] == pytest.approx(peer.forecast(5).sum(), abs=0.01)


def test_ewma_matches_arch_with_the_decay_given_or_estimated():
    common = {"mean": "zero", "volatility": "ewma", "distribution": "normal"}
    given = fitted_sp500(**common, decay=0.94).margin
    peer = ZeroMean(100 * RETURNS, volatility=EWMAVariance(0.94)).fit(backcast=1e4 * np.mean(RETURNS**2))
    np.testing.assert_allclose(100 * given.filtered(RETURNS).volatility, peer.conditional_volatility)
    assert given.parameters == {}

    estimated = fitted_sp500(**common).margin
    peer = ZeroMean(100 * RETURNS, volatility=EWMAVariance(None)).fit(
        disp="off", backcast=1e4 * np.mean(RETURNS**2), cov_type="classic"
    )
    assert estimated.parameters["decay"] == pytest.approx(peer.params.iloc[0], abs=1e-4)
    assert estimated.standard_errors["decay"] == pytest.approx(peer.std_err.iloc[0], rel=0.02)


def test_the_moving_average_matches_pandas_and_drops_old_days_along_a_path():
    margin = fitted_sp500(
        mean="zero", volatility="moving_average", average_days=20, distribution="normal"
    ).margin
    expected = np.sqrt(pd.Series(RETURNS**2).rolling(20).mean().to_numpy())
    np.testing.assert_allclose(margin.filtered(RETURNS).volatility[20:], expected[19:-1])
    changes = list(RETURNS)
    for _ in range(30):
        changes.append(0.5 * np.sqrt(np.mean(np.square(changes[-20:]))))
    assert forecast_along(margin, np.full((30, 1), 0.5))[0] == pytest.approx(sum(changes[-30:]))


def test_ihs_matches_scipys_johnson_su_fit():
    sample = stats.johnsonsu(0.5, 1.6, 0.001, 0.01).rvs(2000, random_state=0)
    margin = fit_margin("x", sample, MarginSpec(volatility="constant", distribution="ihs")).margin
    a, b, location, scale = stats.johnsonsu.fit(sample)
    assert margin.log_likelihood == pytest.approx(
        stats.johnsonsu(a, b, location, scale).logpdf(sample).sum(), abs=1e-3
    )
    assert (margin.parameters["skew"], margin.parameters["tail_weight"]) == pytest.approx(
        (-a / b, 1 / b), abs=1e-3
    )


def test_standard_errors_survive_the_cusps_of_a_small_power():
    stocks = np.log(shared_frame("us_20_stocks_1990_2022.csv")).diff().to_numpy()[-1000:]
    for changes in stocks.T:
        margin = fit_margin("x", changes, MarginSpec(mean="ar1", volatility="aparch")).margin
        assert margin.standard_errors["phi"] == pytest.approx(1000**-0.5, rel=0.5)
