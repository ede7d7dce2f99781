"""The empirical copula with a cross-validated spectrum, against markets whose covariance is known."""

import numpy as np
import pytest
from scipy import special, stats

from copula_risk import capacity
from copula_risk.codec import encode
from copula_risk.copulas.conditional.conditioning import condition
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.elliptical.student import StudentCopula
from tests.support.copulas import drawn, equicorrelation, fitted
from tests.support.hard_books import COVARIANCES, normal_days


def copula_of(rows, dynamics="dcc"):
    data = CopulaData(rows, budget=1 / rows.std(axis=1, keepdims=True).astype(np.float32))
    return fitted(data, "empirical", dynamics=dynamics, shrinkage="cross_validated").copula


@pytest.mark.parametrize("market", ["equal correlations", "one factor", "sectors", "independent"])
@pytest.mark.parametrize("series", [20, 100, 200, 400])
def test_the_portfolio_of_least_variance_has_the_risk_that_it_is_given(market, series):
    ratios = []
    for seed in range(3):
        truth = COVARIANCES[market](series, seed)
        rows = normal_days(truth, 250, seed).T
        model = copula_of(rows).parameters["correlation"] * np.outer(rows.std(axis=1), rows.std(axis=1))
        weights = np.linalg.solve(model, np.ones(series))
        ratios.append(np.sqrt(weights @ model @ weights / (weights @ truth @ weights)))
    assert 0.9 < np.mean(ratios) < 1.12


def test_draws_have_the_reported_correlation_and_no_gap_where_series_outnumber_days():
    copula = copula_of(normal_days(COVARIANCES["sectors"](150, 0), 100, 0).T)
    scores, reported = drawn(copula, 30_000).normal_scores, copula.parameters["correlation"]
    assert np.abs(np.corrcoef(scores) - reported).mean() < 0.015
    assert np.linalg.eigvalsh(np.corrcoef(scores))[0] > 0.6 * np.linalg.eigvalsh(reported)[0] > 0.05
    assert stats.kstest(scores[7], "norm").pvalue > 1e-3
    for level in (0.01, 0.001):
        assert (np.abs(scores) > -special.ndtri(level)).mean() == pytest.approx(2 * level, rel=0.1)


def test_a_close_pair_among_many_series_stays_close():
    rows = normal_days(equicorrelation(200, 0.4), 250, 1).T
    rows[150] = 0.9 * rows[3] + np.sqrt(1 - 0.9**2) * np.random.default_rng(5).standard_normal(250)
    copula = copula_of(rows)
    assert copula.structure(range(200))["groups"] == [[3, 150]]
    scores = drawn(copula, 10_000).normal_scores
    assert (scores[3] - scores[150]).std() == pytest.approx(np.sqrt(2 * 0.1), rel=0.15)


def test_joint_extremes_survive_the_shrinkage():
    truth = StudentCopula(equicorrelation(120, 0.3), 4.0)
    model = copula_of(drawn(truth, 1000).normal_scores, "static")
    ours, exact = ((drawn(each, 20_000, 1).normal_scores < -2).mean(axis=0) > 0.25 for each in (model, truth))
    # A Gaussian copula has a quarter of the series that far down on 0.6% of days, and this one on 1.8%.
    assert ours.mean() == pytest.approx(exact.mean(), rel=0.3)


def test_the_correlations_of_many_series_follow_the_latest_days():
    calm, crisis = (normal_days(equicorrelation(100, each), 400, 2).T for each in (0.2, 0.7))
    copula = copula_of(np.hstack([calm, crisis[:, :200]]))
    mean = CopulaData(calm).mean_of_pairs
    assert (
        mean(copula.parameters["correlation"]) > 0.55 > 0.42 > mean(copula.parameters["long_run_correlation"])
    )
    assert mean(copula.advanced(CopulaData(calm)).parameters["correlation"]) < 0.3


def test_a_large_book_holds_and_reports_no_matrix_of_series_by_series():
    series, generator = capacity.MAX_MATRIX_SERIES + 500, np.random.default_rng(0)
    rows = generator.standard_normal((series, 120)) + generator.standard_normal(120)
    copula = copula_of(rows)
    assert len(encode(copula)) < 1.5 * 4 * rows.size
    assert "correlation" not in copula.parameters
    assert copula.parameters["mean_correlation"] == pytest.approx(np.corrcoef(rows[:300]).mean(), abs=0.04)


def test_given_a_fall_the_others_follow_their_regression():
    copula = copula_of(normal_days(equicorrelation(150, 0.5), 1000, 3).T, "static")
    conditional = condition(copula, np.arange(150) < 3, np.full(3, -2.0))
    scores = conditional.sample(
        np.random.default_rng(0).standard_normal((conditional.drivers, 8000), np.float32)
    )
    assert scores.mean() == pytest.approx(-2 * 0.75, abs=0.12)
    assert scores.std(axis=1).mean() == pytest.approx(np.sqrt(1 - 0.375), rel=0.08)


def test_series_that_seldom_move_keep_uniform_margins_and_copies_stay_copies():
    rows = normal_days(equicorrelation(3, 0.5), 500, 4).T
    rows[np.abs(rows) < 1.2] = 0
    scores = drawn(copula_of(rows[[0, 1, 2, 0]]), 10_000).normal_scores
    assert min(stats.kstest(row, "norm").pvalue for row in scores) > 1e-3
    assert np.array_equal(scores[0], scores[3])
