"""Margins that are estimated together."""

import numpy as np
import pytest
from arch import arch_model
from scipy import stats

from copula_risk.margins.estimation.panel_likelihood import evaluate
from copula_risk.margins.volatility.shared_gjr import filter_variances
from tests.support.margins import index_returns
from tests.support.panels import fitted, market, plain_recursion, student_draws

THETA = np.array([0.03, 0.06, 0.4, 0.96, 0.07, 1 / 6])
PLAIN = {"mean": "zero", "shared_news": False, "pooling": False, "damping": False}


def groups(fit):
    return sorted(panel.rows.tolist() for panel in fit.margins.panels if panel.theta[4].any())


@pytest.mark.parametrize("undamped", [0.05, 1.0])
def test_the_kernels_follow_the_formula_and_scipys_density(undamped):
    innovations = student_draws(np.random.default_rng(0), 6, (300, 37))
    shocks, expected = plain_recursion(innovations, *THETA[:5], undamped)
    theta = np.tile(THETA, (37, 1))
    variances, news = filter_variances(shocks, theta.T.copy(), np.ones(37), 0.4, undamped, False)
    np.testing.assert_allclose(variances, expected, rtol=1e-9)
    density = stats.t.logpdf(shocks, 6, scale=np.sqrt(expected[:-1] * 4 / 6)).sum(axis=0)
    np.testing.assert_allclose(evaluate(shocks, news, theta, undamped, False).value, density, rtol=1e-9)


@pytest.mark.parametrize("skipped", [False, True])
def test_the_gradient_matches_finite_differences(skipped):
    rng = np.random.default_rng(1)
    shocks, news = rng.standard_t(5, (200, 1)) * (rng.random((200, 1)) > 0.2), rng.normal(0, 1, (200, 2))
    gradient = evaluate(shocks, news, THETA[None], 0.05, skipped).gradient[0]
    for i, step in enumerate(1e-6 * np.eye(6)):
        above, below = (evaluate(shocks, news, (THETA + s)[None], 0.05, skipped).value for s in (step, -step))
        assert gradient[i] == pytest.approx((above - below).item() / 2e-6, rel=1e-5, abs=1e-5)


def test_the_information_is_the_covariance_of_the_gradient():
    innovations = student_draws(np.random.default_rng(2), 6, (200, 8000))
    shocks, _ = plain_recursion(innovations, *THETA[:4], 0.0)
    found = evaluate(shocks, np.zeros((200, 2)), np.tile(THETA, (8000, 1)), 0.05, False)
    kept = np.ix_(*[[0, 1, 2, 3, 5]] * 2)
    expected, observed = found.information.mean(axis=0)[kept], np.cov(found.gradient.T)[kept]
    scale = np.sqrt(np.outer(np.diag(expected), np.diag(expected)))
    np.testing.assert_allclose(observed / scale, expected / scale, atol=0.06)


def test_without_its_additions_it_is_archs_gjr():
    returns = 100 * index_returns(3000)[:, 1]
    ours = fitted(returns, distribution="student", **PLAIN).margins[0]
    theirs = arch_model(returns, mean="zero", p=1, o=1, q=1, dist="t").fit(disp="off", backcast=returns.var())
    estimates = np.array([*ours.parameters.values()])
    assert (np.abs(estimates - theirs.params) < 0.5 * theirs.std_err).all()  # the prior is weak
    assert ours.log_likelihood == pytest.approx(theirs.loglikelihood, abs=1)
    assert ours.forecast[1] ** 2 == pytest.approx(theirs.forecast().variance.iloc[-1, 0], rel=0.03)


def test_it_recovers_a_known_panel():
    changes, _ = market(4000, 12)
    parameters = [margin.parameters for margin in fitted(changes).margins]
    for name, truth, within in (("shared", 0.08, 0.015), ("beta", 0.93, 0.015), ("gamma", 0.04, 0.015)):
        assert np.mean([each[name] for each in parameters]) == pytest.approx(truth, abs=within)


def test_sharing_and_pooling_each_bring_the_volatility_nearer_the_truth():
    changes, truth = market(500, 30)
    errors = [
        np.log(fitted(changes, **options).margins.filtered(changes)[1].T / truth[:-1]).std()
        for options in ({}, {"pooling": False}, {"shared_news": False})
    ]
    assert errors[0] < 0.8 * min(errors[1:])


def test_only_series_that_move_alike_share():
    blocs = market(1000, 8, seed=1)[0], market(1000, 5, seed=2)[0], market(1000, 1, seed=3)[0]
    together = fitted(np.hstack(blocs))
    assert groups(together) == [[*range(8)], [*range(8, 13)]]
    apart = np.concatenate([fitted(bloc).margins.forecast[1] for bloc in blocs])
    np.testing.assert_allclose(together.margins.forecast[1], apart, rtol=1e-6)


def test_rates_are_no_peers_of_prices_and_two_series_are_no_group():
    changes, _ = market(1000, 6)
    assert groups(fitted(changes, absolute=np.arange(6) >= 4)) == [[0, 1, 2, 3]]
    pair = fitted(changes[:, :2]).margins.forecast[1]
    assert pair == pytest.approx([fitted(changes[:, i]).margins.forecast[1][0] for i in (0, 1)], rel=1e-6)


@pytest.mark.parametrize("correlation", [0.0, 0.1, 0.4])
def test_constant_volatilities_are_not_given_noise(correlation):
    draws = np.random.default_rng(0).standard_normal((250, 201))
    changes = 0.01 * (np.sqrt(correlation) * draws[:, :1] + np.sqrt(1 - correlation) * draws[:, 1:])
    assert (fitted(changes).margins.forecast[1] / changes.std(axis=0)).std() < 0.02


def test_units_order_and_quotation_play_no_part():
    changes, _ = market(600, 5)
    units = np.array([1e-4, 1, 100, 1, 1])
    other = fitted(-(changes * units)[:, ::-1]).margins.forecast[1][::-1] / units
    np.testing.assert_allclose(other, fitted(changes).margins.forecast[1], rtol=1e-4)


def test_damping_shrugs_off_a_jump_but_not_the_end_of_a_peg():
    changes = index_returns()[:, :1]

    def growth(deviations, **options):
        margins = fitted(changes, **options).margins
        after, _ = margins.advanced(["a"], -deviations * margins.forecast[1][None])
        return after.forecast[1][0] / margins.forecast[1][0]

    assert growth(15) < 0.5 * growth(15, damping=False)
    assert growth(150) > 10


def test_a_series_that_all_but_stood_still_for_a_year_has_its_risk_again():
    changes, truth = market(800, 4)
    changes[200:450, 0] *= 1e-7
    assert fitted(changes).margins.forecast[1][0] == pytest.approx(truth[-1, 0], rel=0.4)


def common_parameters(changes, **options):
    (panel,) = fitted(changes, **options).margins.panels
    return panel.theta[:5].mean(axis=1)


def test_anchoring_steadies_a_market_that_is_like_stocks():
    def stocks(seed):
        rng = np.random.default_rng(seed)
        draws = np.sqrt(0.4) * student_draws(rng, 7, (750, 1)) + np.sqrt(0.6) * student_draws(
            rng, 7, (750, 6)
        )
        return plain_recursion(draws, 0.02, 0.03, 0.55, 0.985, 0.09)[0]

    free, anchored = (
        np.array([common_parameters(stocks(seed), anchoring=each) for seed in range(10)])
        for each in (False, True)
    )
    truth = [0.03, 0.55, 0.985, 0.09]
    errors = [np.square(each[:, 1:] - truth).mean(axis=0) for each in (free, anchored)]
    assert np.mean(errors[1] / errors[0]) < 0.8


def test_anchoring_leaves_a_market_that_is_not():
    draws = np.random.default_rng(0).standard_normal((1000, 11))
    steady = draws[:, :1] + draws[:, 1:]
    np.testing.assert_array_equal(common_parameters(steady, anchoring=True), common_parameters(steady))
