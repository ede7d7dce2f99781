"""Drifts, pegs and wild coins under the margins that the default selects."""

import numpy as np
import pytest
from scipy import stats

from copula_risk.errors import InputError
from copula_risk.margins.estimation.fitting import fit_margin_set
from copula_risk.margins.spec import MarginSpec
from copula_risk.simulation.paths import PathRecursions, one_day_changes
from tests.support.data import shared_frame
from tests.support.panels import fitted, market, plain_recursion, sample_of, simulated_totals, student_draws

Z_99 = stats.norm.ppf(0.99)
EITHER_FITTER = pytest.mark.parametrize(
    "options",
    [{}, {"shared_news": None, "pooling": None, "damping": None, "tempering": None, "pegs": None}],
    ids=["in a panel", "alone"],
)


def coin(volatility, weight, nu, last_days, seed):
    innovations = student_draws(np.random.default_rng(seed), nu, (1000, 1))
    shocks, _ = plain_recursion(innovations, 0.01, weight, 0.0, 0.99, 0.0, undamped=1.0)
    return np.append(volatility * shocks, last_days)


@EITHER_FITTER
def test_a_crawling_peg_keeps_its_drift(options):
    changes = np.random.default_rng(0).normal(-6e-4, 4e-4, 500)
    margins = fitted(changes, **options).margins
    assert np.quantile(simulated_totals(margins, 10), 0.01) == pytest.approx(
        -6e-3 - Z_99 * 4e-4 * 10**0.5, rel=0.06
    )
    assert margins.expected_changes(10) == pytest.approx(10 * changes.mean())


@EITHER_FITTER
@pytest.mark.parametrize("earlier_rate", [-0.05, 0.001, 0.1])
def test_a_money_market_fund_earns_todays_rate_not_the_windows(options, earlier_rate):
    rates = np.interp(np.arange(1100), [0, 500, 750], [earlier_rate, earlier_rate, 0.05])
    changes = rates / 252 + np.random.default_rng(0).normal(0, 2e-5, 1100)
    margins = fitted(changes[:700], **options).margins
    margins, _ = margins.advanced(["fund"], changes[700:, None])
    for each in (margins, fitted(changes, **options).margins):
        short_var = np.quantile(simulated_totals(each, 10), 0.99)
        assert short_var == pytest.approx(0.5 / 252 + Z_99 * 2e-5 * 10**0.5, rel=0.15)


@pytest.mark.parametrize("autocorrelation", [0.0, 0.2])
def test_noise_is_given_no_drift(autocorrelation):
    noise = 0.01 * student_draws(np.random.default_rng(0), 4, (1001, 400))
    means, volatilities = fitted(noise[1:] + autocorrelation * noise[:-1]).margins.forecast
    assert (means == 0).mean() > 0.97
    assert np.abs(means / volatilities).max() < 0.08


def test_ordinary_stocks_have_no_drift_to_speak_of_and_no_warning():
    prices = shared_frame("us_471_stocks_2015_2020.csv").iloc[-1001:]
    fit = fitted(np.diff(np.log(prices.to_numpy()), axis=0))
    assert (fit.margins.forecast[0] == 0).mean() > 0.98
    recursions = PathRecursions(fit.margins, 20)
    block, rng = recursions.start(512), np.random.default_rng(0)
    for _ in range(20):
        block.step_scores(rng.standard_normal((471, 512), np.float32))
    assert not fit.warnings + recursions.warnings(list(prices), 20 * 512, block.capped_steps)


@pytest.mark.parametrize("distribution", ["student", "evt"])
def test_ordinary_stocks_fitted_alone_are_not_said_to_be_bounded(distribution):
    prices = shared_frame("us_471_stocks_2015_2020.csv").iloc[:1001, :100]
    sample = sample_of(np.diff(np.log(prices.to_numpy()), axis=0))
    margins = fit_margin_set(sample, MarginSpec(distribution=distribution)).margins
    assert not one_day_changes(margins, sample.names)[1]


def test_the_lira_is_beaten_no_more_often_than_it_should_be():
    rates = shared_frame("ecb_fx_reference.csv")
    changes = np.diff(np.log((rates.USD / rates.TRY).dropna().to_numpy()))[-1150:]
    beaten = sum(
        changes[end : end + 10].sum()
        < np.quantile(simulated_totals(fitted(changes[end - 250 : end]).margins, 10, 2048), 0.01)
        for end in range(250, 1150, 10)
    )
    assert stats.binomtest(int(beaten), 90, 0.01).pvalue > 0.05


@pytest.mark.parametrize("days", [1, 10])
@pytest.mark.parametrize("steps", [(-1, -1), (1, 1, -1)])
def test_a_hard_peg_is_never_beaten_by_a_day_without_a_move(steps, days):
    changes = np.zeros(500)
    changes[40 : 40 + 50 * len(steps) : 50] = 5e-4 * np.array(steps)
    fit = fitted(changes)
    totals = simulated_totals(fit.margins, days)
    assert np.quantile(totals, 0.4) == np.quantile(totals, 0.6) == 0
    assert totals.min() < 0 < totals.max()
    assert [warning.code for warning in fit.warnings] == ["pegged_series"]


def test_a_roll_notices_the_end_of_a_peg():
    changes = np.zeros(250)
    changes[100] = 0.01
    margins, _ = fitted(changes).margins.advanced(["peg"], np.array([[0.0], [0.01]]))
    with pytest.raises(InputError, match="now moves every day"):
        margins.advanced(["peg"], np.array([[-0.02]]))


def test_unchanged_days_do_not_melt_the_volatility():
    rng = np.random.default_rng(0)
    changes = rng.normal(0, 0.02, 1000) * (rng.random(1000) < 0.4)
    changes[-30:] = 0
    margins = fitted(changes).margins
    assert margins.forecast[1] == pytest.approx(0.02 * 0.4**0.5, rel=0.12)
    assert simulated_totals(margins, 20).std() == pytest.approx(0.02 * 8**0.5, rel=0.12)


@pytest.mark.parametrize("days", [1, 20, 120])
@pytest.mark.parametrize(
    "changes",
    [coin(0.06, 0.15, 3, [0.9, -0.5], 1), coin(0.1, 0.3, 3, [1, -1, 1], 2), coin(0.04, 0.1, 4, [1.5], 3)],
    ids=["wild", "wilder", "after a spike"],
)
def test_a_short_coins_es_is_stable_over_seeds(changes, days):
    margins = fitted(changes).margins
    losses = (np.sort(np.expm1(simulated_totals(margins, days, 65_536, seed)[0])) for seed in range(3))
    shortfalls = [each[-655:].mean() for each in losses]
    assert max(shortfalls) < 1.25 * min(shortfalls)


def test_tempering_leaves_moves_short_of_a_doubling_and_all_rates_alone():
    changes = coin(0.05, 0.1, 4, [0.2], 0)
    plain = simulated_totals(fitted(changes, tempering=False).margins, 20)
    tempered, within = simulated_totals(fitted(changes).margins, 20), np.abs(plain) < np.log(2)
    np.testing.assert_array_equal(tempered[within], plain[within])
    assert np.abs(tempered).max() < np.abs(plain).max()
    np.testing.assert_array_equal(simulated_totals(fitted(changes, absolute=True).margins, 20), plain)


def after_a_break(noise, days_since):
    """VaR and ES at 99%, once a peg has fallen by 15% and then floated with a volatility of 1%."""
    rng = np.random.default_rng(0)
    changes = np.r_[rng.normal(0, noise, 900), -0.15, rng.normal(0, 0.01, days_since)]
    losses = np.sort(-simulated_totals(fitted(changes).margins, 1, 65_536)[0])[-655:]
    return losses[0], losses.mean()


@pytest.mark.parametrize("noise", [1e-3, 1e-4, 1e-6, 0.0])
def test_the_day_after_a_peg_breaks_its_risk_has_risen_but_is_not_absurd(noise):
    assert 5 * noise < after_a_break(noise, 0)[1] < 0.3


@pytest.mark.parametrize("noise", [1e-3, 1e-4, 1e-6, 0.0])
def test_a_month_after_a_peg_breaks_its_risk_is_of_the_order_of_a_floating_rates(noise):
    assert 1 / 3 < after_a_break(noise, 20)[0] / (Z_99 * 0.01) < 4


def test_a_fund_whose_rate_only_ever_steps_is_not_made_explosive():
    changes = np.repeat([1e-4, 2e-4, 0, 3e-4], 100)
    assert np.quantile(simulated_totals(fitted(changes).margins, 10), 0.01) > -10 * 2 * 3e-4


def test_one_series_accident_barely_moves_its_peers():
    changes, _ = market(600, 10)
    margins, ordinary = fitted(changes).margins, changes[-1:]
    usual, after = (
        margins.advanced("abcdefghij", day)[0].forecast[1][1:]
        for day in (ordinary, ordinary - 4.6 * np.eye(10)[0])
    )
    assert (after < 1.15 * usual).all()
