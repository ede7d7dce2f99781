import numpy as np
import pytest
from scipy import special, stats

from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.empirical.copula import EmpiricalCopula
from copula_risk.copulas.empirical.smoothing import smoothing
from copula_risk.copulas.spec import CopulaSpec
from copula_risk.numerics.ranks import plotting_scores, rank_scores
from copula_risk.numerics.score_tables import read_linear
from tests.support.copulas import normals_from


def fit(scores, dynamics="static"):
    return EmpiricalCopula.fit(
        CopulaData(scores), CopulaSpec(family="empirical", dynamics=dynamics), "cml", None
    ).copula


def draws(copula, paths=200_000):
    return copula.sample(normals_from(1)(copula.drivers, paths))


def clayton(days, theta=2.0, series=3):
    rng = np.random.default_rng(0)
    return special.ndtri(
        (1 + rng.exponential(size=(series, days)) / rng.gamma(1 / theta, size=days)) ** (-1 / theta)
    )


def tightening(days=1500):
    """Three series whose correlation wanders, and ends high."""
    rng = np.random.default_rng(0)
    loading = np.sqrt(0.45 + 0.4 * np.cos(np.linspace(-6 * np.pi, 0, days)))
    return loading * rng.standard_normal(days) + np.sqrt(1 - loading**2) * rng.standard_normal((3, days))


@pytest.mark.parametrize("days", [100, 1000, 5000])
@pytest.mark.parametrize("variate", [-0.5, -2.5, -4.0, -6.0])
def test_the_score_table_is_the_mixtures_distribution_function(days, variate):
    tables = smoothing(days)
    radial = np.linspace(-9, 9, 721)
    gaps = variate * np.exp(-tables.radial_width * radial)[:, None] - tables.shrinkage * plotting_scores(days)
    chance = np.trapezoid(stats.norm.pdf(radial) * stats.norm.cdf(gaps / tables.width).mean(axis=1), radial)
    ours = read_linear(tables.score_table, np.array([variate, -variate], np.float32))
    assert ours == pytest.approx(stats.norm.ppf(chance) * np.array([1, -1]), abs=1e-3)


@pytest.mark.parametrize("dynamics", ["static", "dcc"])
def test_margins_are_uniform_even_with_ties(dynamics):
    scores = clayton(500)
    scores[0, np.abs(scores[0]) < 0.8] = 0
    for row in draws(fit(scores, dynamics)):
        assert stats.kstest(row, "norm").pvalue > 0.001
        assert (row < stats.norm.ppf(0.0005)).sum() == pytest.approx(100, abs=35)


def test_it_keeps_the_asymmetry_and_goes_beyond_the_worst_day():
    scores = clayton(2000)
    sample, cut = draws(fit(scores)), stats.norm.ppf(0.05)
    exact = (3 * 0.05**-2 - 2) ** -0.5
    falls, rises = (sample < cut).all(axis=0).mean(), (sample > -cut).all(axis=0).mean()
    assert falls == pytest.approx(exact, rel=0.15)
    assert rises < falls / 5
    assert sample.sum(axis=0).min() < 1.2 * rank_scores(scores).sum(axis=0).min()


def test_the_order_of_the_days_plays_no_part_when_static():
    scores = np.round(clayton(400), 1)
    shuffled = scores[:, np.random.default_rng(3).permutation(400)]
    assert draws(fit(shuffled), 1000) == pytest.approx(draws(fit(scores), 1000), abs=1e-4)


def test_draws_have_todays_correlation_and_fade_to_the_long_run():
    copula, normals = fit(tightening(), "dcc"), normals_from(2)
    process = copula.process
    assert process.correlation[0, 2] > process.target[0, 2] + 0.25
    days = list(copula.walk((normals(copula.drivers, 20_000) for _ in range(100)), 100, normals))
    for day in (0, 30, 99):
        share = (process.a + process.b) ** day
        expected = share * process.correlation + (1 - share) * process.target
        assert np.corrcoef(days[day]) == pytest.approx(expected, abs=0.03)
        assert days[day].std(axis=1) == pytest.approx(1, abs=0.02)


def test_a_duplicated_series_stays_a_copy():
    scores = tightening()[[0, 1, 1]]
    scores[:, ::3] = 0
    sample = draws(fit(scores, "dcc"), 20_000)
    assert np.abs(sample[1] - sample[2]).max() < 0.02
