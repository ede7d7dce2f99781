import math

import numpy as np
import pytest
from scipy import stats

from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.dynamic.dcc import DccCopula
from copula_risk.copulas.dynamic.dcc_fit import PairLikelihood
from copula_risk.copulas.dynamic.dcc_process import DccProcess
from copula_risk.copulas.inference.fitting import fit_copula
from copula_risk.copulas.inference.standard_errors import copula_standard_errors
from copula_risk.copulas.spec import CopulaSpec
from copula_risk.errors import InputError
from tests.support.copulas import normals_from

TARGET = np.array([[1, 0.5, 0.2, -0.3], [0.5, 1, 0.4, 0.0], [0.2, 0.4, 1, 0.1], [-0.3, 0.0, 0.1, 1]])


def plain_dcc(a, b, nu, start, days, paths, seed, target=TARGET):
    """The textbook simulation, with a Cholesky factor a path and day. Gives days × paths × series scores."""
    rng = np.random.default_rng(seed)
    state, variates = np.tile(start, (paths, 1, 1)), []
    for _ in range(days):
        deviations = np.sqrt(np.einsum("pii->pi", state))
        x = np.einsum("pij,pj->pi", np.linalg.cholesky(state), rng.standard_normal((paths, len(start))))
        x /= deviations
        if math.isfinite(nu):
            x *= np.sqrt((nu - 2) / rng.chisquare(nu, (paths, 1)))
        state = (1 - a - b) * target + a * x[:, :, None] * x[:, None, :] + b * state
        variates.append(x)
    if math.isinf(nu):
        return np.array(variates)
    return stats.norm.ppf(stats.t.cdf(np.array(variates) / math.sqrt(1 - 2 / nu), nu))


def history(a, b, nu, days, seed=0, target=TARGET):
    return CopulaData(plain_dcc(a, b, nu, target, days, 1, seed, target)[:, 0].T.copy())


def fit(data, family, **fixed):
    return fit_copula(data, CopulaSpec(family=family, dynamics="dcc", parameters=fixed), "ifm")


@pytest.mark.parametrize("nu", [math.inf, 6.0])
def test_density_matches_scipy_day_by_day(nu):
    data, state, expected = history(0.05, 0.9, nu, 60), TARGET, []
    for scores in data.normal_scores.T:
        correlation = state / np.sqrt(np.outer(np.diag(state), np.diag(state)))
        if math.isinf(nu):
            x = scores
            expected.append(stats.multivariate_normal(cov=correlation).logpdf(x) - stats.norm.logpdf(x).sum())
        else:
            t = stats.t.ppf(stats.norm.cdf(scores), nu)
            x = t * math.sqrt(1 - 2 / nu)
            expected.append(
                stats.multivariate_t(shape=correlation, df=nu).logpdf(t) - stats.t.logpdf(t, nu).sum()
            )
        state = 0.05 * TARGET + 0.05 * np.outer(x, x) + 0.9 * state
    copula = DccCopula(DccProcess(0.05, 0.9, TARGET, TARGET), nu)
    assert copula.log_density(data) == pytest.approx(expected, abs=1e-6)
    assert copula.advanced(data).process.state == pytest.approx(state, abs=1e-7)


@pytest.mark.parametrize(("family", "nu"), [("gaussian", math.inf), ("student", 6.0)])
def test_the_pair_likelihood_is_the_full_one_for_two_series(family, nu):
    data = history(0.05, 0.9, nu, 503, target=TARGET[:2, :2])
    fitted = fit(data, family)
    process = fitted.copula.process
    composite = PairLikelihood(data.normal_scores)(process.a, process.b, fitted.copula.nu).sum()
    assert composite == pytest.approx(fitted.log_likelihood, abs=1e-7)


@pytest.mark.parametrize(("family", "nu"), [("gaussian", math.inf), ("student", 6.0)])
def test_parameters_are_recovered(family, nu):
    copula = fit(history(0.04, 0.93, nu, 5000), family).copula
    assert copula.process.a == pytest.approx(0.04, abs=0.006)
    assert copula.process.b == pytest.approx(0.93, abs=0.012)
    assert copula.nu == pytest.approx(nu, abs=0.8)


def test_standard_errors_match_the_spread_of_estimates():
    spec, names, found = CopulaSpec(family="student", dynamics="dcc"), ("dcc_a", "dcc_b", "nu"), []
    for scores in plain_dcc(0.05, 0.9, 6.0, TARGET, 1500, 60, seed=3).transpose(1, 2, 0):
        data = CopulaData(scores.copy())
        fitted = fit_copula(data, spec, "ifm")
        errors = copula_standard_errors(fitted, data, spec, "ifm").values
        found.append([[each[name] for name in names] for each in (fitted.copula.parameters, errors)])
    estimates, errors = np.array(found).transpose(1, 0, 2)
    assert errors.mean(axis=0) == pytest.approx(estimates.std(axis=0, ddof=1), rel=0.3)


def test_the_caller_may_fix_the_weights_together():
    data = history(0.04, 0.93, 6.0, 500)
    copula = fit(data, "student", dcc_a=0.01, dcc_b=0.975, nu=10).copula
    assert (copula.process.a, copula.process.b, copula.nu) == (0.01, 0.975, 10)
    for weights in ({"dcc_a": 0.01}, {"dcc_a": 0.1, "dcc_b": 0.9}):
        with pytest.raises(InputError, match="together"):
            fit(data, "gaussian", **weights)


@pytest.mark.parametrize("nu", [math.inf, 4.0])
def test_the_rosenblatt_transform_leaves_independent_normals(nu):
    copula = DccCopula(DccProcess(0.1, 0.85, TARGET, TARGET), nu)
    histories = plain_dcc(0.1, 0.85, nu, TARGET, 3000, 20, seed=0).transpose(1, 2, 0)
    scores = np.hstack([copula.rosenblatt(CopulaData(each.copy())) for each in histories])
    assert stats.kstest(np.square(scores).sum(axis=0), stats.chi2(4).cdf).pvalue > 0.01
    assert np.cov(scores) == pytest.approx(np.eye(4), abs=0.02)


def test_a_constant_correlation_is_found_constant():
    process = fit(history(0.0, 0.0, math.inf, 2000), "gaussian").copula.process
    assert np.abs(process.correlation - TARGET).max() < 0.06


def test_a_duplicated_series_changes_nothing_else():
    data = history(0.04, 0.93, math.inf, 1500, target=TARGET[:2, :2])
    alone, doubled = fit(data, "gaussian"), fit(CopulaData(data.normal_scores[[0, 1, 1]]), "gaussian")
    assert doubled.copula.process.a == pytest.approx(alone.copula.process.a, rel=0.02)
    assert [each.code for each in doubled.warnings] == ["correlation_repaired"]
    normals = normals_from(0)
    *_, last = doubled.copula.walk((normals(3, 1000) for _ in range(10)), 10, normals)
    assert np.abs(last[1] - last[2]).max() < 0.01


@pytest.mark.parametrize("nu", [math.inf, 5.0])
@pytest.mark.parametrize("horizon", [3, 12])
def test_paths_follow_the_textbook_recursion(nu, horizon):
    a, b, paths = 0.2, 0.7, 60_000
    start = 1.5 * (0.2 * np.eye(4) + 0.8)
    copula, normals = DccCopula(DccProcess(a, b, TARGET, start), nu), normals_from(1)
    days = (normals(copula.drivers, paths) for _ in range(horizon))
    ours = np.array(list(copula.walk(days, horizon, normals))).transpose(0, 2, 1)
    plain = plain_dcc(a, b, nu, start, horizon, paths, seed=2)

    def summary(scores):
        """The last day's moments, and how its co-movement follows that of each of the two days before."""
        products = (scores[:, :, :, None] * scores[:, :, None, :]).reshape(horizon, paths, -1)
        return np.hstack([products[-1], products[-1] * products[-2], products[-1] * products[-3]])

    ours, plain = summary(ours), summary(plain)
    errors = np.sqrt((ours.var(axis=0) + plain.var(axis=0)) / paths)
    assert (np.abs(ours.mean(axis=0) - plain.mean(axis=0)) < 4 * errors).all()
