import math

import numpy as np
import pytest
from arch import arch_model

from copula_risk.margins.estimation import garch_likelihood
from copula_risk.margins.estimation.garch_fit import fit_garch
from copula_risk.margins.estimation.garch_newton import evaluate
from tests.support.data import index_prices, shared_frame


def log_returns(prices):
    return np.diff(np.log(prices.to_numpy()))


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("inverse_nu", [0.0, 0.2])
def test_gradient_and_hessian_match_finite_differences(symmetric, inverse_nu):
    y = 100 * log_returns(index_prices().SP500)[:301]
    data, work = np.array([np.ones(300), y[:-1], y[1:]]), np.empty((garch_likelihood.WORK_ROWS, 300))

    def at(x):
        gradient, hessian = np.empty(7), np.empty((7, 7))
        return evaluate(x, np.ones(7, bool), symmetric, data, work, gradient, hessian), gradient, hessian

    x, free = np.array([0.05, 0.1, 0.08, 0.04, 0.15, 0.93, inverse_nu]), 7 if inverse_nu else 6
    _, gradient, hessian = at(x)
    for i, step in enumerate(1e-6 * np.eye(7)[:free]):
        above, below = at(x + step), at(x - step)
        assert gradient[i] == pytest.approx((above[0] - below[0]) / 2e-6, rel=1e-6, abs=1e-6)
        assert hessian[i, :free] == pytest.approx((above[1] - below[1])[:free] / 2e-6, rel=1e-6, abs=1e-5)


def test_the_published_garch_benchmark():
    """Fiorentini, Calzolari and Panattoni (1996)."""
    fit = fit_garch(
        shared_frame("dem2gbp_returns.csv").iloc[:, 0].to_numpy(), "constant", "garch", student=False
    )
    mu, *rest = fit.parameters.values()
    assert mu == pytest.approx(-0.00619041, abs=1e-4)
    assert rest == pytest.approx([0.0107613, 0.153134, 0.805974], rel=1e-4)
    assert fit.log_likelihood == pytest.approx(-1106.608, abs=1e-3)
    errors = [0.00846212, 0.00285271, 0.0265228, 0.0335527]
    assert list(fit.standard_errors.values()) == pytest.approx(errors, rel=0.01)


@pytest.mark.parametrize(
    ("file", "series", "mean", "expected"),
    [
        ("vow_tka_mrk_1996_2007.csv", 0, "constant", {"alpha": 0.0927, "beta": 0.8835}),
        ("vow_tka_mrk_1996_2007.csv", 1, "constant", {"alpha": 0.0715, "beta": 0.9244}),
        ("vow_tka_mrk_1996_2007.csv", 2, "constant", {"alpha": 0.0298, "beta": 0.9611}),
        ("nasdaq_sp500_1992_2003.csv", 0, "ar1", {"phi": 0.0887, "alpha": 0.1027, "beta": 0.8954}),
        ("nasdaq_sp500_1992_2003.csv", 1, "ar1", {"phi": 0.0174, "alpha": 0.0697, "beta": 0.9278}),
    ],
)
def test_the_papers_estimates(file, series, mean, expected):
    fit = fit_garch(log_returns(shared_frame(file).iloc[:, series]), mean, "garch", student=False)
    assert {name: fit.parameters[name] for name in expected} == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize("quasi", [False, True])
def test_estimates_and_errors_match_arch(quasi):
    returns = 100 * log_returns(index_prices().NASDAQ)[:3000]
    ours = fit_garch(returns, "constant", "gjr", student=not quasi, quasi=quasi)
    model = arch_model(returns, p=1, o=1, q=1, dist="normal" if quasi else "t")
    theirs = model.fit(
        disp="off", backcast=returns.var(), cov_type="robust" if quasi else "classic", tol=1e-10
    )
    assert list(ours.parameters.values()) == pytest.approx(theirs.params.tolist(), rel=0.005, abs=2e-4)
    assert list(ours.standard_errors.values()) == pytest.approx(theirs.std_err.tolist(), rel=0.02)


def test_the_likelihood_is_never_below_archs_on_twenty_stocks():
    for _, prices in shared_frame("us_20_stocks_1990_2022.csv").iloc[-1001:].items():
        returns = 100 * log_returns(prices)
        ours = fit_garch(returns, "constant", "gjr", student=True)
        start = np.mean((returns - ours.parameters["mu"]) ** 2)
        theirs = arch_model(returns, p=1, o=1, q=1, dist="t").fit(disp="off", backcast=start)
        assert ours.converged
        assert ours.log_likelihood > theirs.loglikelihood - 0.01


@pytest.mark.parametrize("scale", [0.01, 0.0001])
def test_the_unit_of_the_returns_changes_only_the_units(scale):
    returns = 100 * log_returns(index_prices().SP500)[-1000:]
    plain, scaled = (fit_garch(returns * each, "ar1", "gjr", student=True) for each in (1, scale))
    units = {"mu": scale, "omega": scale**2}
    expected = {name: value * units.get(name, 1) for name, value in plain.parameters.items()}
    assert scaled.parameters == pytest.approx(expected, rel=1e-7)
    assert scaled.log_likelihood == pytest.approx(plain.log_likelihood - 1000 * math.log(scale))


def test_a_warm_start_reaches_the_same_maximum():
    returns = log_returns(index_prices().NASDAQ)
    near = fit_garch(returns[:1000], "constant", "gjr", student=True).parameters
    cold, warm = (
        fit_garch(returns[20:1020], "constant", "gjr", student=True, near=each) for each in (None, near)
    )
    assert warm.log_likelihood == pytest.approx(cold.log_likelihood, abs=1e-5)
