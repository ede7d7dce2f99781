import numpy as np
import pytest
from scipy import optimize, stats

from copula_risk.errors import InputError
from copula_risk.market.history import History
from copula_risk.market.window import market_window
from copula_risk.methods.benchmarks.bekk_likelihood import negative_log_likelihood
from copula_risk.methods.benchmarks.normal_paths import CovarianceRecursion
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec
from copula_risk.simulation.spec import SimulationSpec
from tests.support.data import history_of, index_prices, shared_frame

FULL = CovarianceRecursion(
    intercept=np.array([[0.04, 0.02], [0.02, 0.2]]),
    a=np.array([[0.3, 0.2], [-0.05, 0.25]]),
    b=np.array([[0.93, -0.06], [0.02, 0.94]]),
    covariance=np.array([[1.0, 0.6], [0.6, 4.0]]),
)
_A, _B = np.array([0.2, 0.3, 0.35]), np.array([0.97, 0.93, 0.9])
_C, _R = np.sqrt(1 - _A**2 - _B**2), 0.5 + 0.5 * np.eye(3)
DIAGONAL = CovarianceRecursion(np.outer(_C, _C) * _R, np.diag(_A), np.diag(_B), _R)


def plain_paths(truth, days, paths):
    """Days × paths × series, with a Cholesky factor for each path and day."""
    normals = np.random.default_rng(0).standard_normal((days, paths, len(truth.a), 1))
    covariance, shocks = truth.covariance, []
    for normal in normals:
        shocks.append(np.linalg.cholesky(covariance) @ normal)
        news = truth.a.T @ shocks[-1]
        covariance = truth.intercept + news @ news.mT + truth.b.T @ covariance @ truth.b
    return np.array(shocks)[..., 0]


def plain_log_likelihood(intercept, a, b, shocks):
    covariance, total = shocks.T @ shocks / len(shocks), 0.0
    for shock in shocks:
        total -= np.linalg.slogdet(2 * np.pi * covariance)[1] + shock @ np.linalg.solve(covariance, shock)
        covariance = intercept + a.T @ np.outer(shock, shock) @ a + b.T @ covariance @ b
    return total / 2, covariance


def fitted(changes):
    history = History.of([f"s{column}" for column in range(changes.shape[1])], changes, kind="log_returns")
    return fit_model(market_window(history), ModelSpec(method="bekk"))


@pytest.mark.parametrize("truth", [FULL, DIAGONAL], ids=["full", "diagonal"])
def test_the_gradient_matches_finite_differences(truth):
    shocks, diagonal, size = plain_paths(truth, 200, 1)[:, 0], truth is DIAGONAL, len(truth.a)
    free = np.eye(size) if diagonal else np.ones((size, size))

    def at(x):
        intercept, a, b = x.reshape(3, size, size)
        recursion = CovarianceRecursion((intercept + intercept.T) / 2, a * free, b * free, truth.covariance)
        return negative_log_likelihood(recursion, shocks, diagonal=diagonal)

    x = np.concatenate([truth.intercept, truth.a, truth.b], axis=None)
    _, by_intercept, by_a, by_b = at(x)
    exact = np.concatenate([by_intercept, by_a * free, by_b * free], axis=None)
    assert exact == pytest.approx(optimize.approx_fprime(x, lambda x: at(x).value), abs=1e-4)


@pytest.mark.parametrize("truth", [FULL, DIAGONAL], ids=["full", "diagonal"])
def test_the_fit_recovers_the_parameters_in_the_units_of_the_data(truth):
    changes = 0.01 * plain_paths(truth, 8_000, 1)[:, 0]
    model = fitted(changes)
    found = model.parameters
    assert not model.warnings
    assert found["a"] == pytest.approx(truth.a, abs=0.04)
    assert found["b"] == pytest.approx(truth.b, abs=0.02)
    likelihood, tomorrow = plain_log_likelihood(
        found["intercept"], found["a"], found["b"], changes - found["mu"]
    )
    assert found["log_likelihood"] == pytest.approx(likelihood)
    assert np.cov(np.log1p(model.scenarios(1, SimulationSpec()).moves)) == pytest.approx(tomorrow, rel=5e-3)


def test_no_nearby_parameters_are_likelier_on_real_data():
    factors = market_window(history_of(index_prices()), None, 500)
    found = fit_model(factors, ModelSpec(method="bekk")).parameters
    for nudge in 1 + 0.002 * np.random.default_rng(0).standard_normal((10, 2, 2, 2)):
        a, b = nudge * [found["a"], found["b"]]
        likelihood, _ = plain_log_likelihood(found["intercept"], a, b, factors.changes - found["mu"])
        assert likelihood < found["log_likelihood"]


@pytest.mark.parametrize(("last_day", "series", "days"), [("2007-02-09", 8, 500), ("2015-12-31", 20, 1_000)])
def test_the_search_is_not_trapped_where_shocks_have_no_effect(last_day, series, days):
    prices = shared_frame("us_20_stocks_1990_2022.csv").loc[:last_day].iloc[-days - 1 :, :series]
    changes = np.diff(np.log(prices), axis=0)
    found = fitted(changes).parameters
    shocks, identity = changes - found["mu"], np.eye(series)
    scalar, _ = plain_log_likelihood(0.05 * np.cov(shocks.T), 0.1 * identity, 0.94**0.5 * identity, shocks)
    assert found["log_likelihood"] > scalar
    assert found["a"].max() > 0.1


@pytest.mark.parametrize("truth", [FULL, DIAGONAL], ids=["full", "diagonal"])
def test_paths_have_the_law_of_a_cholesky_factor_for_each_path(truth):
    totals = np.hstack(list(truth.total_shocks(8, SimulationSpec(paths=60_000)))).T
    plain = plain_paths(truth, 8, 60_000).sum(axis=0)
    assert np.cov(totals.T) == pytest.approx(np.cov(plain.T), rel=0.04)
    assert stats.kurtosis(totals) == pytest.approx(stats.kurtosis(plain), abs=0.15)
    assert stats.kurtosis(totals).max() > 0.25


def test_sizes_are_limited():
    with pytest.raises(InputError, match="up to 50 series"):
        fitted(0.01 * np.random.default_rng(0).standard_normal((200, 51)))
    with pytest.raises(InputError, match="days²"):
        next(FULL.total_shocks(250, SimulationSpec(paths=4_000_000)))
