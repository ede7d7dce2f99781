import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from copula_risk.backtest.statistics import coverage, independence, scores, shortfall
from copula_risk.backtest.statistics.level import level_statistics
from copula_risk.backtest.statistics.ranking import rank_models
from copula_risk.backtest.statistics.record import Record
from tests.support.forecasts import forecast_records, garch_paths, record_with


@pytest.fixture(scope="module")
def paths():
    return garch_paths(1, 1_500, seed=3)


@pytest.fixture(scope="module")
def record(paths):
    return forecast_records(paths[0], 0.9 * paths[1], 0.95)[0]


def test_mathworks_example():
    # 53 runs of exceedances, four of them two days long, give the transitions 932, 53, 53 and 4.
    starts = 10 + 19 * np.arange(53)
    tests = level_statistics(record_with([*starts, *(starts[:4] + 1)], 1_043, 0.95)).tests
    assert tests.kupiec.statistic == pytest.approx(0.46147, abs=5e-6)
    assert tests.christoffersen_independence.statistic == pytest.approx(0.25866, abs=5e-6)
    assert tests.conditional_coverage.statistic == pytest.approx(0.72013, abs=1e-5)
    assert tests.conditional_coverage.p_value == pytest.approx(math.exp(-0.72013 / 2), abs=1e-5)


@pytest.mark.parametrize(
    ("count", "confidence", "p_value"), [(51, 0.95, 0.00261), (8, 0.99, 0.0462), (15, 0.99, 1.0)]
)
def test_vesterdals_kupiec_p_values(count, confidence, p_value):
    test = coverage.kupiec(record_with(range(count), 1_500, confidence))
    assert test.p_value == pytest.approx(p_value, rel=2e-3)


def test_ignatievas_summed_errors():
    ratios = [0.117248, 0.059754, 0.013307, 0.006528, 0.001506]
    errors = coverage.coverage_errors([0.9, 0.95, 0.99, 0.995, 0.999], ratios)
    assert (errors.squared, errors.absolute) == pytest.approx((0.006694, 1.50986), rel=1e-4)


def test_a_year_without_an_exceedance():
    level = level_statistics(record_with([], 250, 0.99))
    assert (level.tests.kupiec.statistic, level.tests.kupiec.p_value) == pytest.approx(
        (5.025, 0.025), abs=5e-4
    )
    for name in "christoffersen_independence", "conditional_coverage", "time_between_failures", "mcneil_frey":
        test = getattr(level.tests, name)
        assert (test.statistic, test.p_value) == (None, None)
        assert "exceedance" in test.reason
    assert level.verdict.outcome == "warn"
    assert "VaR is too high" in level.verdict.reason


def test_exactly_the_expected_count_in_a_long_series():
    days = np.random.default_rng(0).choice(5_000, 250, replace=False)
    tests = level_statistics(record_with(days, 5_000, 0.95)).tests
    assert (tests.kupiec.statistic, tests.kupiec.p_value) == pytest.approx((0, 1), abs=1e-5)
    assert len(tests.p_values()) == 6
    assert all(0 < p_value <= 1 for p_value in tests.p_values().values())


@pytest.mark.parametrize(
    ("count", "zone", "multiplier"),
    [
        (0, "green", 3),
        (4, "green", 3),
        (5, "yellow", 3.4),
        (9, "yellow", 3.85),
        (10, "red", 4),
        (30, "red", 4),
    ],
)
def test_basel_zones_and_multipliers(count, zone, multiplier):
    tests = level_statistics(record_with(range(0, 8 * count, 8), 250, 0.99)).tests
    assert tests.traffic_light == tests.traffic_light_250
    assert (tests.traffic_light.zone, tests.traffic_light.multiplier) == (zone, multiplier)


def test_the_multiplier_is_for_the_last_year_of_one_day_forecasts_at_99_percent():
    record = record_with([*range(0, 100, 10), *range(400, 460, 10)], 500, 0.99)
    tests = level_statistics(record).tests
    assert (tests.traffic_light.exceedances, tests.traffic_light.multiplier) == (16, None)
    assert (tests.traffic_light_250.exceedances, tests.traffic_light_250.multiplier) == (6, 3.5)
    assert level_statistics(record, horizon_days=10).tests.traffic_light_250.multiplier is None


def test_a_loss_equal_to_var_does_not_exceed_it():
    assert Record(0.99, np.array([-1.0, -1.01]), np.ones(2)).exceedance_days.tolist() == [1]


def test_binomial_is_twice_the_smaller_exact_tail(record):
    sides = [
        stats.binomtest(record.exceedances, record.days, 0.05, side).pvalue for side in ("less", "greater")
    ]
    assert coverage.binomial(record).p_value == pytest.approx(2 * min(sides))


def test_time_between_failures_sums_geometric_likelihood_ratios(record):
    waits = np.diff(record.exceedance_days, prepend=-1)
    expected = 2 * (stats.geom.logpmf(waits, 1 / waits) - stats.geom.logpmf(waits, 0.05)).sum()
    assert independence.time_between_failures(record).statistic == pytest.approx(expected)


def test_dynamic_quantile_is_the_regression_that_statsmodels_runs(record):
    from statsmodels.regression.linear_model import OLS

    hits = record.exceeded - 0.05
    columns = [np.ones(record.days - 4), record.var[4:], *(hits[4 - lag : -lag] for lag in range(1, 5))]
    fitted = OLS(hits[4:], np.column_stack(columns)).fit().fittedvalues
    assert independence.dynamic_quantile(record).statistic == pytest.approx(fitted @ fitted / (0.05 * 0.95))


def test_d_measure_by_hand():
    pnl = np.array([-5.0, -3.0, -2.5, 1.0, *[0.0] * 6])
    es = np.array([4.0, 6.0, 2.0, *[4.0] * 7])
    var = np.array([2.0, 2.0, 2.6, *[2.0] * 7])
    measure = shortfall.d_measure(Record(0.8, pnl, var, es))
    assert (measure.d1, measure.d2, measure.d) == ((-1 + 3) / 2, (-1 - 0.5) / 2, (1 + 0.75) / 2)


def test_shortfall_statistics_follow_their_definitions(record):
    ratios = (record.pnl / record.es)[record.exceeded]
    z2, z1 = shortfall.acerbi_szekely(record)
    assert z2.statistic == pytest.approx(ratios.sum() / (record.days * 0.05) + 1)
    assert z1.statistic == pytest.approx(ratios.mean() + 1)
    assert shortfall.mcneil_frey(record).statistic == pytest.approx(stats.ttest_1samp(-ratios, 1).statistic)

    centred = np.maximum(0.05 - record.pnl_probability, 0) / 0.05 - 0.025
    mean_depth, clustering = shortfall.du_escanciano(record)
    assert mean_depth.statistic == pytest.approx(
        centred.mean() * math.sqrt(1_500 / 0.05 / (1 / 3 - 0.05 / 4))
    )
    products = [np.mean(centred[lag:] * centred[: 1_500 - lag]) for lag in range(6)]
    assert clustering.statistic == pytest.approx(
        1_500 * np.square(np.divide(products[1:], products[0])).sum()
    )


def test_acerbi_szekely_rejects_near_the_published_threshold():
    # Their 5% threshold for Z2 is about -0.70, for 250 days at 97.5% and nearly any law.
    def p_value(z2):
        pnl = np.zeros(250)
        (normal,) = forecast_records(pnl[None], np.ones((1, 250)), 0.975, stats.norm())
        normal.pnl[:10] = (z2 - 1) * 250 * 0.025 / 10 * normal.es[0]
        return shortfall.acerbi_szekely(normal)[0].p_value

    assert p_value(-0.63) > 0.05 > p_value(-0.77)


def test_an_exceedance_where_none_should_ever_be_is_significant():
    tests = level_statistics(record_with([100, 101], 250, 0.999999)).tests
    assert tests.kupiec.p_value < 1e-6
    assert tests.dynamic_quantile.p_value < 0.01


def test_diebold_mariano_matches_statsmodels_hac():
    from statsmodels.regression.linear_model import OLS

    gaps = np.convolve(np.random.default_rng(1).normal(0.05, 1, 1_002), [1, 0.5, 0.2], "valid")
    peer = OLS(gaps, np.ones(1_000)).fit(cov_type="HAC", cov_kwds={"maxlags": 10})
    test = scores.diebold_mariano(3 + gaps, np.full(1_000, 3.0))
    assert (test.statistic, test.p_value) == pytest.approx((peer.tvalues[0], peer.pvalues[0]))


def test_both_losses_rank_the_true_model_first():
    pnl, volatility = garch_paths(1, 20_000, seed=4)
    records = {
        name: forecast_records(pnl, scale * volatility, 0.975)[0]
        for name, scale in {"low": 0.7, "true": 1.0, "high": 1.3, "copy": 1.0}.items()
    }
    standing = {each.model: each for each in rank_models("book", records)}
    for loss in "pinball", "fissler_ziegel":
        score = {name: getattr(each, loss) for name, each in standing.items()}
        assert score["true"].rank == score["copy"].rank == 1
        assert {score["low"].rank, score["high"].rank} == {3, 4}
        assert max(score[name].diebold_mariano.p_value for name in ("low", "high")) < 0.001
        assert score["copy"].diebold_mariano.p_value is None


def test_fissler_ziegel_sees_a_wrong_es_behind_a_right_var():
    (true,) = forecast_records(*garch_paths(1, 20_000, seed=4), 0.975)
    losses = [
        scores.fissler_ziegel_losses(Record(0.975, true.pnl, true.var, scale * true.es)).mean()
        for scale in (0.85, 1.0, 1.15)
    ]
    assert np.argmin(losses) == 1


def test_verdicts():
    scattered = [13, 90, 150, 334, 400, 520, 655, 700, 860, 945]
    verdict = level_statistics(record_with(scattered, 1_000, 0.99)).verdict
    assert verdict.outcome == "pass"
    assert "10 in 1,000 forecasts, 10.0 expected" in verdict.reason

    verdict = level_statistics(record_with(range(500, 510), 1_000, 0.99)).verdict
    assert verdict.outcome == "fail"
    assert "christoffersen_independence" in verdict.reason
    assert "kupiec" not in verdict.reason

    assert level_statistics(record_with([], 30, 0.99)).verdict.outcome == "inconclusive"


def test_a_red_last_year_is_not_hidden_by_a_calm_past():
    days = [*range(100, 4_700, 120), *range(4_760, 5_000, 22)]
    verdict = level_statistics(record_with(days, 5_000, 0.99)).verdict
    assert verdict.outcome == "warn"
    assert "red zone" in verdict.reason


@pytest.mark.parametrize(
    ("days", "outcome"),
    [
        ([100, 101], "warn"),
        ([100, 101, 102], "warn"),
        ([100, 101, 102, 103], "fail"),
        ([20, 60, 110, 150, 200, 240], "warn"),
        ([20, 90, 170, 240], "pass"),
    ],
)
def test_thin_clustering_only_warns_and_yellow_never_passes(days, outcome):
    assert level_statistics(record_with(days, 250, 0.99)).verdict.outcome == outcome


def test_a_yellow_last_year_does_not_pass():
    level = level_statistics(record_with([90, 260, 400, 530, 660, 760, 810, 870, 920, 980], 1_000, 0.99))
    assert (level.tests.traffic_light.zone, level.tests.traffic_light_250.zone) == ("green", "yellow")
    assert level.verdict.outcome == "warn"


@pytest.mark.parametrize("day", [0, 1, 4, 125, 248, 249])
def test_one_exceedance_shows_no_clustering(day):
    record = record_with([day], 250, 0.99)
    level = level_statistics(replace(record, pnl_probability=np.where(record.exceeded, 1e-4, 0.5)))
    clustering = {"christoffersen_independence", "conditional_coverage", "time_between_failures"}
    assert not level.tests.p_values().keys() & {*clustering, "dynamic_quantile", "du_escanciano_conditional"}
    assert level.verdict.outcome == "pass"


def test_a_riskless_book_is_inconclusive():
    level = level_statistics(Record(0.99, *np.zeros((3, 1_000))))
    assert (level.verdict.outcome, level.exceedances, level.tests.p_values()) == ("inconclusive", 0, {})


def test_a_book_that_only_earns_interest_is_inconclusive():
    gains = np.resize([1.0, 1.0, 1.0, 1.0, 3.0], 250)
    assert level_statistics(Record(0.99, gains, -gains, -gains)).verdict.outcome == "inconclusive"


def test_days_that_held_nothing_are_not_tested():
    alive = record_with([20, 90, 170], 250, 0.99)
    level = level_statistics(Record(0.99, np.pad(alive.pnl, (0, 750)), np.pad(alive.var, (0, 750))))
    assert (level.expected_exceedances, level.verdict.outcome) == (2.5, "pass")
    assert level.tests.kupiec == level_statistics(alive).tests.kupiec


def test_a_peg_that_never_moved_is_inconclusive_though_some_forecasts_allowed_it_to():
    level = level_statistics(
        Record(0.99, np.zeros(250), np.repeat([90.0, 0.0], [50, 200]), np.full(250, 500.0))
    )
    assert (level.verdict.outcome, level.exceedances) == ("inconclusive", 0)
