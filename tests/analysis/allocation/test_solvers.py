import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, sparse

from copula_risk.analysis.allocation.bounds import Bounds
from copula_risk.analysis.allocation.least_shortfall import least_shortfall
from copula_risk.analysis.allocation.utility import certainty_equivalent, highest_utility


def problem(seed, assets, paths):
    """Heavy-tailed returns of unlike sizes, at times with cash or a copy, and bounds of every kind."""
    generator = np.random.default_rng(seed)
    shocks = generator.standard_t(4, (assets + 1, paths))
    sizes = 0.02 * 10 ** generator.uniform(-1, 0, (assets, 1))
    returns = np.expm1(sizes * (shocks[1:] + shocks[0] + generator.normal(0, 0.1, (assets, 1))))
    returns[0] = (returns[0], returns[1], 0.0)[seed % 3]
    lower, upper = generator.choice([0, 0, -0.5, -3, 0.05], assets), generator.choice([0.05, 0.6, 4], assets)
    upper[-1] = 3
    return returns, Bounds(lower, upper)


def assert_allowed(weights, bounds):
    assert weights.sum() == pytest.approx(1, abs=1e-9)
    assert (weights >= bounds.lower).all()
    assert (weights <= bounds.upper).all()


@given(
    st.integers(0, 9999),
    st.integers(2, 12),
    st.sampled_from([1.0, 7.5, 150]),
    st.sampled_from([None, 0.5, 1]),
)
def test_least_shortfall_equals_the_whole_linear_programme(seed, assets, mass, ambition):
    paths = 500
    returns, bounds = problem(seed, assets, paths)
    means = returns.mean(axis=1)
    least = -bounds.highest(-means) - 1e-6
    floor = least if ambition is None else least + ambition * (bounds.highest(means) - least) - 1e-12
    weights = least_shortfall(returns, mass, bounds, None if ambition is None else floor)
    none = np.zeros(paths + 1)
    tails = sparse.hstack([-returns.T, -np.ones((paths, 1)), -sparse.eye_array(paths)])
    whole = optimize.linprog(
        np.r_[np.zeros(assets), 1, np.full(paths, 1 / mass)],
        sparse.vstack([tails, 1e3 * np.r_[-means, none][None]]),
        np.r_[np.zeros(paths), -1e3 * floor],
        np.r_[np.ones(assets), none][None],
        [1],
        [*zip(bounds.lower, bounds.upper, strict=True), (None, None), *[(0, None)] * paths],
    )
    losses = -np.sort(weights @ returns)
    assert losses @ np.clip(mass - np.arange(paths), 0, 1) / mass == pytest.approx(whole.fun, abs=1e-7)
    assert weights @ means >= floor - 1e-9
    assert_allowed(weights, bounds)


@given(st.integers(0, 9999), st.integers(2, 12), st.sampled_from([0.05, 0.5, 1.0, 3.0, 40.0, 1000.0]))
def test_no_allowed_direction_raises_the_utility(seed, assets, aversion):
    returns, bounds = problem(seed, assets, 500)
    if bounds.settled:
        return
    weights = highest_utility(returns, aversion, bounds, bounds.inner_point())
    assert_allowed(weights, bounds)
    assert (weights @ returns).min() > -1
    best = certainty_equivalent(weights @ returns, aversion)
    generator = np.random.default_rng(seed)
    for size in np.repeat([1e-4, 1e-2, 1], 10):
        gains = bounds.nearest(weights + size * generator.standard_normal(assets)) @ returns
        assert gains.min() <= -1 or certainty_equivalent(gains, aversion) <= best + 1e-10


def test_the_kelly_bet_and_its_cousins_have_their_closed_form():
    returns = np.array([[1.0] * 6 + [-1.0] * 4, [0.0] * 10])  # even money, won six times in ten; and cash
    bounds = Bounds(np.full(2, -5.0), np.full(2, 5.0))
    for aversion in (0.1, 1.0, 4.0):
        odds = 1.5 ** (1 / aversion)
        weights = highest_utility(returns, aversion, bounds, bounds.inner_point())
        assert weights[0] == pytest.approx((odds - 1) / (odds + 1), abs=1e-6)


@pytest.mark.parametrize("aversion", [0.01, 1.0])
def test_tiny_returns_reach_a_distant_bound_without_rounding_onto_it(aversion):
    returns = 1e-6 * (np.random.default_rng(0).standard_normal((3, 200)) + np.array([[1.0], [0.0], [-1.0]]))
    bounds = Bounds(np.full(3, -1000.0), np.full(3, 1000.0))
    assert highest_utility(returns, aversion, bounds, bounds.inner_point()) == pytest.approx([1000, 1, -1000])
