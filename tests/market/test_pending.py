"""A market that is closed on the last day has yet to make that day's move, under every method."""

import numpy as np
import pytest

from copula_risk.analysis.risk import RiskRequest, assess_risk
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.registry import METHODS
from copula_risk.methods.spec import ModelSpec
from tests.market.made_up import day, stocks
from tests.support.data import history_of


def closed_in_a_crash():
    """S0 is closed on the last day, when the others lose 6%."""
    prices = stocks(series=4)
    prices.iloc[-1] = prices.iloc[-2] * np.exp([np.nan, -0.06, -0.06, -0.06])
    return prices


def report(prices, spec, value=1.0, **fields):
    portfolio = {"positions": [{"asset": "S0", "value": value}, {"asset": "S1", "value": 1e-6}]}
    request = RiskRequest(portfolio=portfolio, confidence=0.95, simulation={"paths": 8_192}, **fields)
    return assess_risk(fit_model(market_window(history_of(prices), None, spec), spec), request)


def test_the_move_is_what_the_open_markets_imply_with_the_rest_of_a_days_variance():
    prices = closed_in_a_crash()
    window = market_window(history_of(prices), None, ModelSpec())
    assert (window.as_of, window.levels[-1, 0]) == (day(-1), prices.iloc[-2, 0])
    # With three peers at a correlation of a half, the slopes sum to 3/4 and leave 5/8 unexplained.
    mean, variance = window.pending.pnl_moments(np.eye(4)[0])
    assert mean == pytest.approx(-0.06 * 3 / 4, rel=0.15)
    assert np.sqrt(variance) == pytest.approx(0.01 * np.sqrt(2 * 5 / 8), rel=0.4)


def test_paths_get_its_mean_and_variance_whatever_the_blocks():
    window = market_window(history_of(closed_in_a_crash()), None, ModelSpec())
    pending, still = window.pending, np.zeros((4, 40_000))
    moves = pending.added_to(still, window.absolute)
    assert np.array_equal(moves[:, 777:999], pending.added_to(still[:, :222], window.absolute, 777))
    changes = np.log1p(moves[0])
    assert (changes.mean(), changes.var()) == pytest.approx(pending.pnl_moments(np.eye(4)[0]), rel=0.03)
    assert not moves[1:].any()


def test_its_variance_grows_with_the_days_closed():
    def variance(days):
        prices = stocks(series=4)
        prices.iloc[-days:, 0] = np.nan
        return market_window(history_of(prices), None, ModelSpec()).pending.pnl_moments(np.eye(4)[0])[1]

    assert variance(4) / variance(1) == pytest.approx(4, rel=0.2)


def test_a_rally_during_a_halt_is_no_gain():
    prices = stocks(series=4)
    prices.iloc[-20:] *= np.exp(0.01 * np.arange(1, 21))[:, None]
    prices.iloc[-20:, 0] = prices.iloc[-21, 0]
    mean, variance = market_window(history_of(prices), None, ModelSpec()).pending.pnl_moments(np.eye(4)[0])
    assert mean == 0
    assert variance > 20 * 0.01**2


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("horizon_days", [1, 3])
def test_every_method_has_it_once_in_its_forecast(method, horizon_days):
    spec, prices = ModelSpec(method=method, gaps="fill"), closed_in_a_crash()
    long, short = (report(prices, spec, value, horizon_days=horizon_days) for value in (1.0, -1.0))
    assert (long.risk[0].var - short.risk[0].var) / 2 == pytest.approx(0.045, abs=0.015)
    assert long.filled.risk_share > 0.5


@pytest.mark.parametrize("method", ["copula", "historical", "delta_normal", "riskmetrics"])
def test_contributions_still_add_up(method):
    answer = report(closed_in_a_crash(), ModelSpec(method=method, gaps="fill"), explain={})
    assert sum(each.risk[0].component_es for each in answer.explanation.positions) == pytest.approx(
        answer.risk[0].es, rel=1e-4
    )


def test_a_basket_closed_with_its_index_stays_hedged_though_one_member_is_wild():
    changes = np.log(stocks(series=10)).diff().fillna(0)
    changes.iloc[-30:, 0] *= 4
    changes["S5"] = changes.iloc[:, :5].mean(axis=1)
    prices = np.exp(changes.cumsum())
    prices.iloc[-1, :6] = np.nan
    pending = market_window(history_of(prices), None, ModelSpec()).pending
    wild, calm, index = (pending.pnl_moments(np.eye(10)[at])[1] for at in (0, 1, 5))
    mean, variance = pending.pnl_moments(np.array([0.2] * 5 + [-1] + [0] * 4))
    assert mean**2 + variance < 1e-3 * index
    assert wild > 2 * calm
