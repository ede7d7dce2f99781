"""The default model on books that lean on its dependence: tight hedges, optimised weights, lead and lag."""

import numpy as np
import pytest
from scipy import signal, stats

from copula_risk.analysis.allocation.engine import allocate
from copula_risk.analysis.allocation.spec import AllocationRequest
from copula_risk.analysis.stress.conditional import conditional_scenarios
from copula_risk.codec import decode, encode
from copula_risk.errors import InputError
from copula_risk.market.history import History
from copula_risk.market.window import market_window
from copula_risk.methods.base import FittedModel
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.hedges.premium import Premium
from copula_risk.methods.spec import ModelSpec
from copula_risk.simulation.spec import SimulationSpec
from tests.support.data import shared_frame
from tests.support.hard_books import COVARIANCES, garch_stocks, normal_days, two_closes

SIMULATION = SimulationSpec(paths=8192)
AT_99 = stats.norm.ppf(0.99)


def window_of(returns):
    return market_window(History.of([f"s{n}" for n in range(returns.shape[1])], returns, kind="log_returns"))


def model_of(returns, **spec):
    return fit_model(window_of(returns), ModelSpec(**spec))


def var(model, values, horizon_days=1, confidence=0.99):
    return -np.quantile(
        np.asarray(values, float) @ model.scenarios(horizon_days, SIMULATION).moves, 1 - confidence
    )


def with_index(stocks, held, members=None):
    """The stocks and, last, an index of the first of them; and the values that hedge it."""
    members = members or stocks.shape[1]
    weights = np.linspace(1, 3, members) / (2 * members)
    if held:
        values = weights * np.exp(np.cumulative_sum(stocks[:, :members], axis=0, include_initial=True))
        index, weights = np.diff(np.log(values.sum(axis=1))), values[-1] / values[-1].sum()
    else:
        index = np.log1p(np.expm1(stocks[:, :members]) @ weights)
    return np.column_stack([stocks, index]), np.r_[weights, np.zeros(stocks.shape[1] - members), -1]


def triangle(days=1000):
    legs = garch_stocks(2, days, 1) / 3
    return np.column_stack([legs, legs.sum(axis=1)])


@pytest.mark.parametrize("held", [False, True])
@pytest.mark.parametrize(
    ("series", "members", "days"), [(5, 5, 500), (40, 40, 500), (150, 150, 250), (300, 8, 250)]
)
def test_an_index_hedges_its_basket(series, members, days, held):
    returns, values = with_index(garch_stocks(series, days, 0), held, members)
    model = model_of(returns)
    assert [spread.row for spread in model.spreads] == [series]
    for horizon_days in (1, 10):
        assert var(model, values, horizon_days) < 0.02 * var(model, np.minimum(values, 0), horizon_days)


@pytest.mark.parametrize("held", [False, True])
def test_an_index_of_more_stocks_than_days_is_still_hedged(held):
    returns, values = with_index(garch_stocks(600, 250, 0), held)
    model = model_of(returns)
    assert var(model, values) < 0.05 * var(model, np.minimum(values, 0))


def test_a_price_weighted_index_of_more_real_stocks_than_days_is_hedged():
    prices = shared_frame("us_471_stocks_2015_2020.csv").iloc[-251:].to_numpy()
    model = model_of(np.diff(np.log(np.column_stack([prices, prices.sum(axis=1)])), axis=0))
    values = np.append(prices[-1] / prices[-1].sum(), -1)
    assert var(model, values) < 0.05 * var(model, np.minimum(values, 0))


@pytest.mark.parametrize("horizon_days", [1, 10])
def test_a_currency_triangle_leaves_only_the_product_of_its_legs(horizon_days):
    model = model_of(triangle())
    first, second, cross = model.scenarios(horizon_days, SIMULATION).moves
    assert cross == pytest.approx(first + second + first * second, abs=1e-6)
    assert var(model, [1, 1, -1], horizon_days) < 0.05 * var(model, [0, 0, 1], horizon_days)
    assert [(each.code, each.series, each.severity) for each in model.warnings if "spread" in each.code] == [
        ("modelled_as_spread", ("s2",), "info")
    ]


@pytest.mark.parametrize("others", [0, 60])
@pytest.mark.parametrize("reverting", [False, True])
def test_a_tracker_has_the_risk_of_its_tracking_error(reverting, others):
    """Its error either adds up from day to day, or is a premium that the next day takes back."""
    stocks, noise = garch_stocks(others + 1, 1000, 2), 0.001 * np.random.default_rng(3).standard_normal(1001)
    errors = np.diff(noise) / np.sqrt(2) if reverting else noise[1:]
    model = model_of(np.column_stack([stocks, stocks[:, 0] + errors]))
    for horizon_days in (1, 10):
        true = AT_99 * 0.001 * (1 if reverting else np.sqrt(horizon_days))
        assert var(model, np.r_[-1, np.zeros(others), 1], horizon_days) == pytest.approx(true, rel=0.25)


@pytest.mark.parametrize("lasting", [0.0, 0.5])
@pytest.mark.parametrize("persistence", [0.5, 0.8, 0.9])
def test_a_premium_that_takes_days_to_fade_does_not_add_up(persistence, lasting):
    stock, noise = garch_stocks(1, 1000, 2), 5e-4 * np.random.default_rng(3).standard_normal((2, 1001))
    errors = np.diff(signal.lfilter([1], [1, -persistence], noise[0])) + lasting * noise[1, 1:]
    returns = np.column_stack([stock, stock[:, 0] + errors])
    stored = decode(encode(model_of(returns[:900])), FittedModel)
    for model in (model_of(returns), stored.advanced(window_of(returns), 100)):
        for days in (1, 10, 20):
            variance = 2 * (1 - persistence**days) / (1 - persistence**2) + days * lasting**2
            assert var(model, [-1, 1], days) == pytest.approx(AT_99 * 5e-4 * variance**0.5, rel=0.25)


def test_an_error_that_adds_up_is_seldom_taken_for_a_premium():
    walks = np.random.default_rng(0).standard_t(4, (300, 500))
    assert sum(Premium.of_any_speed(each) is not None for each in walks) <= 10


def test_a_pair_of_leveraged_funds_loses_what_daily_compounding_costs():
    generator = np.random.default_rng(4)
    funds = np.log1p(0.012 * generator.standard_normal((1000, 1)) * [3, -3])
    outcomes = (1 + 0.012 * generator.standard_normal((50_000, 10, 1)) * [3, -3]).prod(axis=1).sum(axis=1) - 2
    model = model_of(funds)
    assert var(model, [1, 1], 10) == pytest.approx(-np.quantile(outcomes, 0.01), rel=0.15)
    assert abs(var(model, [1, 1])) < 1e-5


def test_series_that_three_factors_span_keep_their_own_risk_through_a_chain_of_spreads():
    generator = np.random.default_rng(0)
    returns = 0.005 * generator.standard_normal((250, 3)) @ generator.standard_normal((3, 200))
    model = model_of(returns)
    assert len(model.spreads) > 190
    assert model.scenarios(1, SIMULATION).moves.std(axis=1) == pytest.approx(returns.std(axis=0), rel=0.25)


def test_ordinary_stocks_and_one_shared_jump_make_no_spread():
    returns = garch_stocks(12, 500, 5)
    returns[300, :2] = 2.0
    model = model_of(returns)
    assert not model.spreads
    assert not model.parameters


def test_a_stored_model_rolls_its_weights_on_and_refuses_a_broken_relation():
    returns, values = with_index(garch_stocks(4, 600, 6), held=True)
    model = decode(encode(model_of(returns[:500])), FittedModel)
    rolled = model.advanced(window_of(returns), 100)
    assert rolled.spreads[0].weights == pytest.approx(values[:-1], rel=1e-6)
    assert abs(var(rolled, values)) < 1e-6
    returns[-1, -1] += 0.01
    with pytest.raises(InputError, match="'s4' followed") as caught:
        model.advanced(window_of(returns), 100)
    assert caught.value.code == "refit_required"


@pytest.mark.parametrize("horizon_days", [1, 5])
@pytest.mark.parametrize("shocked", [0, 6])
def test_a_conditional_stress_keeps_the_hedge_whichever_side_is_shocked(shocked, horizon_days):
    returns, values = with_index(garch_stocks(6, 500, 7), held=True)
    model, shocks = model_of(returns), np.where(np.arange(7) == shocked, -0.04, np.nan)
    moves = conditional_scenarios(
        model, shocks, horizon_days, SIMULATION, lambda: model.scenarios(horizon_days, SIMULATION)
    ).moves
    assert moves[shocked] == pytest.approx(-0.04)
    assert np.abs(values @ moves).max() < 1e-4
    assert (moves.mean(axis=1) < -0.003).all()


@pytest.mark.parametrize(("market", "series"), [("one factor", 100), ("one factor", 200), ("sectors", 200)])
def test_optimised_weights_get_their_true_risk(market, series):
    truth = COVARIANCES[market](series, 0) / 1e4
    request = AllocationRequest(
        assets=[f"s{n}" for n in range(series)],
        objective="min_es",
        short_sales=True,
        simulation={"paths": 4096},
        confidence=0.9,
    )
    model = model_of(normal_days(truth, 250, 0))
    by_shortfall = np.array(list(allocate(model, request).weights.values()))
    by_variance = np.linalg.solve(
        np.cov(model.scenarios(1, SimulationSpec(paths=8192, seed=1)).moves), np.ones(series)
    )
    for weights in (by_shortfall, by_variance / by_variance.sum()):
        assert 0.85 < var(model, weights) / (AT_99 * np.sqrt(weights @ truth @ weights)) < 1.2


@pytest.mark.parametrize("market", ["a chain", "sectors", "independent"])
def test_weights_that_chase_the_mean_get_their_true_risk(market):
    ratios = []
    for seed in range(3):
        truth = COVARIANCES[market](200, seed) / 1e4
        model = model_of(returns := normal_days(truth, 250, seed))
        covariance = np.cov(model.scenarios(1, SimulationSpec(paths=8192, seed=1)).moves)
        weights = np.linalg.solve(covariance, returns.mean(axis=0))
        ratios.append(var(model, weights) / (AT_99 * np.sqrt(weights @ truth @ weights)))
    assert 0.85 < np.mean(ratios) < 1.2


def test_a_first_component_that_is_only_noise_is_given_no_risk_of_its_own():
    returns = normal_days(np.eye(400) / 1e4, 250, 0)
    widest = np.linalg.svd(returns, full_matrices=False)[2][0]
    assert 0.85 < var(model_of(returns), widest) / (AT_99 * 0.01) < 1.2


# Among other series, which portfolio reverses must be estimated too; the bound is that of a tight hedge.
@pytest.mark.parametrize(("others", "tolerance"), [(0, 0.12), (30, 0.25)])
@pytest.mark.parametrize("values", [(1, -1), (1, 1), (1, 0)])
def test_markets_that_close_at_different_hours_move_together_over_ten_days(values, others, tolerance):
    returns = np.hstack([two_closes(1500, 0), garch_stocks(others, 1500, 8)])
    long_history = np.cumsum(two_closes(200_000, 1), axis=0)[::10]
    true = -np.quantile(np.expm1(np.diff(long_history, axis=0)) @ values, 0.05)
    assert var(model_of(returns), np.r_[values, np.zeros(others)], 10, 0.95) == pytest.approx(
        true, rel=tolerance
    )


def test_a_lag_that_shows_mostly_in_wild_months_is_not_understated():
    wild = np.where(np.arange(6000) // 125 % 4 == 0, 3.0, 0.6)[:, None]
    own = 0.006 * np.random.default_rng(1).standard_normal((6000, 2))
    returns = wild * two_closes(6000, 0, own=0.0) + own
    # The lag adds a common move's variance to one day of the hedge, and no more than that to ten days.
    common, noise = np.square(wild).mean() * 1e-4, 2 * 0.006**2
    true_ratio = (common + 10 * noise) / (10 * (common + noise))
    lead_lag = model_of(returns).lead_lag
    totals = lead_lag.over(10, np.zeros(2), lead_lag.deviations).applied(returns.T.astype(np.float32))
    assert (totals[0] - totals[1]).var() / (common + noise) == pytest.approx(true_ratio, rel=0.12)


def test_lead_and_lag_leave_one_day_alone_and_are_not_found_in_noise():
    named = {"family": "empirical", "shrinkage": "cross_validated"}
    plain, lagged = (
        model_of(two_closes(500, 0), copula=named | more) for more in ({}, {"lead_lag": "variance_ratios"})
    )
    assert np.array_equal(*(each.scenarios(1, SIMULATION).moves for each in (plain, lagged)))
    assert var(lagged, [1, -1], 10) < 0.6 * var(plain, [1, -1], 10)
    found = [
        model_of(garch_stocks(series, 500, seed)).lead_lag for series in (1, 2, 8, 40) for seed in range(5)
    ]
    assert sum(each is not None for each in found) <= 2
