import numpy as np
import pytest
from scipy import special, stats

from copula_risk.margins.innovations.empirical import EmpiricalInnovation
from copula_risk.margins.innovations.evt import EvtInnovation
from copula_risk.margins.innovations.pareto_tail import HIGHEST_SHAPE
from tests.support.margins import law_quantile


def raw_quantile(distribution, probability):
    mean, deviation = distribution.moments
    return mean + deviation * law_quantile(distribution, probability)


def tail_and_excesses(sample):
    descending = np.sort(sample)[::-1]
    tail = EvtInnovation.from_residuals(descending).upper
    return tail, descending[: tail.count] - tail.threshold


def test_a_tail_is_scipys_maximum_likelihood_fit():
    tail, excesses = tail_and_excesses(np.random.default_rng(1).standard_t(3, 5000))
    shape, _, scale = stats.genpareto.fit(excesses, floc=0)
    assert tail.count == 500
    assert (tail.shape, tail.scale) == pytest.approx((shape, scale), rel=1e-3)


@pytest.mark.parametrize(("distribution", "bound"), [(stats.uniform(), 0.0), (stats.cauchy(), HIGHEST_SHAPE)])
def test_at_a_bound_of_the_shape_the_scale_is_still_the_likeliest(distribution, bound):
    tail, excesses = tail_and_excesses(distribution.rvs(2000, random_state=2))
    assert tail.shape == bound
    assert tail.scale == pytest.approx(stats.genpareto.fit(excesses, f0=bound, floc=0)[2], rel=1e-3)
    assert tail.standard_errors[1] is None


def test_standard_errors_match_the_spread_over_samples():
    samples = stats.genpareto(0.2).rvs((300, 10_000), random_state=3)
    tails = [tail_and_excesses(sample)[0] for sample in samples]
    spread = np.std([(tail.scale, tail.shape) for tail in tails], axis=0)
    assert np.mean([tail.standard_errors for tail in tails], axis=0) == pytest.approx(spread, rel=0.15)


def test_the_body_is_empirical_and_the_tails_are_scipys():
    sample = np.random.default_rng(4).standard_t(4, 999)
    distribution, body = EvtInnovation.from_residuals(sample), np.linspace(0.11, 0.89, 20)
    expected = np.quantile(sample, body, method="weibull")
    np.testing.assert_allclose(raw_quantile(distribution, body), expected, atol=5e-3)
    far = np.array([0.099, 1e-2, 1e-4, 1e-10])
    for sign, tail in ((-1, distribution.lower), (1, distribution.upper)):
        expected = sign * stats.genpareto(tail.shape, tail.threshold, tail.scale).isf(far / 0.1)
        np.testing.assert_allclose(
            raw_quantile(distribution, far if sign < 0 else 1 - far), expected, rtol=1e-4
        )
        np.testing.assert_allclose(distribution.scores(expected), -sign * special.ndtri(far), atol=1e-9)


@pytest.mark.parametrize("count", [100, 250, 1000, 5000])
def test_the_99_percent_quantile_is_exceeded_about_once_in_a_hundred(count):
    samples = np.random.default_rng(count).standard_t(5, (200, count))
    quantiles = [raw_quantile(EvtInnovation.from_residuals(sample), 0.01) for sample in samples]
    assert 0.008 < stats.t(5).cdf(quantiles).mean() < 0.014


def test_one_jump_does_not_swamp_the_other_days():
    sample = np.random.default_rng(5).standard_normal(1000)
    sample[0] = -200
    assert -3.5 < raw_quantile(EvtInnovation.from_residuals(sample), 0.01) < -2.2


@pytest.mark.parametrize("jitter", [0, 1e-15, 1e-4])
@pytest.mark.parametrize("moving_share", [0.04, 0.1, 0.4])
def test_unchanged_days_do_not_draw_the_tail_to_zero(moving_share, jitter):
    random = np.random.default_rng(6)
    sample = random.standard_normal(5000) * np.where(random.random(5000) < moving_share, 1, jitter)
    expected = special.ndtri(0.005 / moving_share)
    assert raw_quantile(EvtInnovation.from_residuals(sample), 0.005) == pytest.approx(expected, rel=0.2)


def test_a_side_with_nothing_beyond_its_ties_has_no_tail():
    distribution = EvtInnovation.from_residuals(np.r_[np.zeros(99), 1.0])
    assert raw_quantile(distribution, 1e-9) == pytest.approx(0, abs=1e-12)
    assert raw_quantile(distribution, 1 - 1e-4) > 1


@pytest.mark.parametrize("distribution", [EmpiricalInnovation, EvtInnovation])
def test_tied_residuals_share_their_average_rank(distribution):
    sample = np.random.default_rng(7).permutation(np.r_[np.zeros(40), np.arange(-30, 31) + 0.5])
    body = np.abs(sample) < 15
    expected = special.ndtri(stats.rankdata(sample) / (len(sample) + 1))
    np.testing.assert_allclose(distribution.from_residuals(sample).scores(sample)[body], expected[body])
