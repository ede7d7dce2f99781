"""The anchored weights and the leverage of the default copula's DCC."""

import numpy as np
import pytest

import copula_risk
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.factor.leverage import Leverage
from copula_risk.methods.defaults import DEFAULT_COPULA
from tests.support.copulas import fitted
from tests.support.data import index_prices

INDICES = np.log(index_prices()).diff().iloc[-1500:]


def dcc_days(a, b, series, days, seed):
    """Series × days of Engle's process about correlations of a half."""
    target, generator, rows = 0.5 + 0.5 * np.eye(series), np.random.default_rng(seed), []
    state = target
    for normals in generator.standard_normal((days, series)):
        rows.append(np.linalg.cholesky(state) @ normals / np.sqrt(np.diag(state)))
        state = (1 - a - b) * target + a * np.outer(rows[-1], rows[-1]) + b * state
    return np.array(rows).T


def weights(rows, **options):
    copula = fitted(
        CopulaData(rows), "empirical", dynamics="dcc", shrinkage="cross_validated", **options
    ).copula
    return copula.parameters["dcc_a"], copula.parameters["dcc_b"]


def test_weights_near_the_typical_ones_no_longer_wander():
    samples = [dcc_days(0.02, 0.96, 4, 1000, seed) for seed in range(8)]
    free, anchored = (
        np.array([weights(rows, **options) for rows in samples])
        for options in ({}, {"dcc_weights": "anchored"})
    )
    assert (anchored.std(axis=0) < free.std(axis=0) / 2).all()


def test_weights_far_from_them_are_kept():
    rows = dcc_days(0.15, 0.7, 4, 1000, 0)
    assert weights(rows, dcc_weights="anchored") == weights(rows)


def test_constant_correlations_are_not_set_moving():
    assert weights(dcc_days(0.0, 0.0, 20, 1000, 0), dcc_weights="anchored")[0] < 0.004


def test_the_trend_follows_its_recursion_in_one_step_or_several():
    factor, trend = np.random.default_rng(0).standard_normal(50), 0.0
    for value in factor:
        trend = 0.92 * trend + np.sqrt(1 - 0.92**2) * value
    whole, in_parts = (
        Leverage(0.09).advanced(factor),
        Leverage(0.09).advanced(factor[:45]).advanced(factor[45:]),
    )
    assert whole.scale == pytest.approx(in_parts.scale) == pytest.approx(np.exp(-0.09 * trend))


@pytest.mark.parametrize("way_up", [1, -1])
def test_real_indices_correlate_more_after_a_fall_than_after_a_like_rise(way_up):
    """Whichever way up they are quoted."""

    def looseness(move, **copula):
        spec = {"copula": DEFAULT_COPULA.model_dump() | copula}
        model = copula_risk.fit(way_up * INDICES.iloc[:-1], kind="log_returns", model=spec)
        later = INDICES.copy()
        later.iloc[-1] = move * model.parameters["next_volatility"].to_numpy()
        rolled = model.roll(way_up * later).to_dict()
        return 1 - rolled["copula"]["parameters"]["correlation"][0][1]

    assert looseness(-2) / looseness(2) < 0.85 * looseness(-2, leverage=None) / looseness(2, leverage=None)


def test_a_market_without_leverage_in_its_volatilities_has_none_in_its_correlations():
    returns = 0.01 * dcc_days(0.02, 0.96, 10, 1000, 0).T
    assert copula_risk.fit(returns, kind="log_returns").to_dict()["copula"]["parameters"]["leverage"] < 0.02
