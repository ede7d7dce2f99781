"""What every distribution must satisfy. A new one needs EXAMPLES, and ORACLES if it is parametric."""

import math
from dataclasses import astuple

import mpmath
import numpy as np
import pytest
from arch.univariate import SkewStudent
from scipy import integrate, special, stats

from copula_risk import codec
from copula_risk.margins.innovations.base import Innovation
from copula_risk.margins.innovations.registry import INNOVATIONS, PARAMETRIC_DISTRIBUTIONS
from copula_risk.numerics.score_tables import SCORE_GRID, SCORE_LIMIT, read_linear

RANDOM = np.random.default_rng(0)
SAMPLES = [
    RANDOM.standard_normal(100),
    0.3 + 2 * RANDOM.standard_t(5, 1000),
    np.round(RANDOM.standard_t(6, 5000)),  # seven or eight values hold nearly all of it
    np.r_[RANDOM.standard_normal(499), -50.0],
]
EXAMPLES = {
    "normal": [()],
    "student": [(3.0,), (7.5,), (500.0,)],
    "skew_student": [(3.0, -0.3), (6.0, 0.0), (8.0, 0.9), (200.0, -0.9)],
    "ihs": [(0.0, 0.02), (-0.3, 0.6), (1.5, 1.0)],
    "empirical": SAMPLES,
    "evt": SAMPLES,
}


def _scipy_oracle(distribution):
    """Quantiles at normal scores, and log-densities, of the standardised distribution."""
    mean, deviation = distribution.mean(), distribution.std()

    def quantiles(scores):
        tails = special.ndtr(-np.abs(scores))
        return (np.where(scores < 0, distribution.ppf(tails), distribution.isf(tails)) - mean) / deviation

    return quantiles, lambda values: distribution.logpdf(mean + deviation * values) + math.log(deviation)


def _hansen_oracle(nu, skew):
    def quantiles(scores):
        # The upper tail is the mirrored distribution's lower one, which arch computes without cancellation.
        lower, upper = (SkewStudent().ppf(special.ndtr(-np.abs(scores)), [nu, s * skew]) for s in (1, -1))
        return np.where(scores < 0, lower, -upper)

    return quantiles, lambda x: SkewStudent().loglikelihood([nu, skew], x, np.ones(len(x)), individual=True)


ORACLES = {
    "normal": lambda: _scipy_oracle(stats.norm()),
    "student": lambda nu: _scipy_oracle(stats.t(nu)),
    "skew_student": _hansen_oracle,
    "ihs": lambda skew, weight: _scipy_oracle(stats.johnsonsu(-skew / weight, 1 / weight)),
}


def _cases(distributions):
    return [
        pytest.param(
            name,
            distribution(*example)
            if name in PARAMETRIC_DISTRIBUTIONS
            else distribution.from_residuals(example),
            id=f"{name}-{number}",
        )
        for name, distribution in distributions.items()
        for number, example in enumerate(EXAMPLES[name])
    ]


every_law = pytest.mark.parametrize(("name", "distribution"), _cases(INNOVATIONS))
every_parametric_law = pytest.mark.parametrize(("name", "distribution"), _cases(PARAMETRIC_DISTRIBUTIONS))


@every_law
def test_the_table_rises_and_has_zero_mean_and_unit_variance(name, distribution):
    table, weights = distribution.quantile_table(), stats.norm.pdf(SCORE_GRID) / 128
    assert np.isfinite(table).all()
    assert (np.diff(table) >= 0).all()
    # A grid cannot resolve the steps of a tied sample any better.
    tolerance = 2e-4 if name in PARAMETRIC_DISTRIBUTIONS else 5e-3
    assert weights @ table == pytest.approx(0, abs=tolerance)
    assert weights @ table**2 == pytest.approx(1, abs=tolerance)


@every_law
def test_scores_are_finite_and_ordered_however_far_out(name, distribution):
    scores = distribution.scores(np.array([-1e9, -50, -3, 0.01, 3, 50, 1e9]))
    assert (np.abs(scores) <= SCORE_LIMIT + 1e-9).all()
    assert (np.diff(scores) >= 0).all()


@every_law
def test_it_survives_storage(name, distribution):
    restored = codec.decode(codec.encode(distribution), Innovation)
    np.testing.assert_array_equal(restored.quantile_table(), distribution.quantile_table())


@every_parametric_law
def test_quantiles_match_a_peer_out_to_the_end_of_the_table(name, distribution):
    quantiles, _ = ORACLES[name](*astuple(distribution))
    np.testing.assert_allclose(distribution.quantile_table(), quantiles(SCORE_GRID), rtol=1e-6, atol=1e-6)


@every_parametric_law
def test_the_simulation_reads_them_to_a_ten_thousandth_between_the_knots(name, distribution):
    quantiles, _ = ORACLES[name](*astuple(distribution))
    midpoints = (SCORE_GRID[1:] + SCORE_GRID[:-1]) / 2
    read = read_linear(distribution.quantile_table().astype(np.float32), midpoints.astype(np.float32))
    np.testing.assert_allclose(read, quantiles(midpoints), rtol=1e-4, atol=1e-4)


@every_parametric_law
def test_scores_invert_the_quantiles(name, distribution):
    quantiles, _ = ORACLES[name](*astuple(distribution))
    scores = np.linspace(-7.9, 7.9, 101)
    np.testing.assert_allclose(distribution.scores(quantiles(scores)), scores, atol=1e-4)


@every_parametric_law
def test_the_density_matches_a_peer_and_integrates_to_the_tables_probabilities(name, distribution):
    quantiles, log_density = ORACLES[name](*astuple(distribution))
    values = quantiles(np.linspace(-8, 8, 33))
    np.testing.assert_allclose(distribution.log_density(values), log_density(values), rtol=1e-8, atol=1e-8)
    low, high = distribution.quantile_table()[np.isin(SCORE_GRID, (-4, 1))]
    mass, _ = integrate.quad(lambda x: np.exp(distribution.log_density(np.array([x])))[0], low, high)
    assert mass == pytest.approx(special.ndtr(1) - special.ndtr(-4), abs=1e-6)


@pytest.mark.parametrize("nu", [2.05, 4.0, 30.0])
def test_the_students_furthest_quantile_against_mpmath(nu):
    t = mpmath.mpf(INNOVATIONS["student"](nu).quantile_table()[0]) / math.sqrt(1 - 2 / nu)
    probability = mpmath.betainc(nu / 2, 0.5, 0, nu / (nu + t**2), regularized=True) / 2
    assert float(probability / mpmath.ncdf(-SCORE_LIMIT)) == pytest.approx(1, abs=1e-6)


def test_unit_variance_is_applied_once():
    table = INNOVATIONS["student"](3.0).quantile_table()
    assert np.interp(special.ndtri(0.95), SCORE_GRID, table) == pytest.approx(1.359, abs=5e-4)
