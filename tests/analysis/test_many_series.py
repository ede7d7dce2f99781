"""Thousands of series, with no matrix of series by series and no scenarios held."""

import tracemalloc
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from copula_risk.analysis.sensitivities.engine import compute_sensitivities
from copula_risk.analysis.stress import engine
from copula_risk.analysis.stress.scaling import scaled_scenarios
from copula_risk.analysis.stress.spec import Scaling
from copula_risk.market.history import History
from copula_risk.market.window import market_window
from copula_risk.methods import attribution_stream
from copula_risk.methods.attribution_stream import StreamedAttribution
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec
from copula_risk.portfolio.factor_shares import factor_shares
from copula_risk.portfolio.pricing import price
from copula_risk.simulation import simulator
from copula_risk.simulation.scenarios import Scenarios
from copula_risk.simulation.spec import SimulationSpec
from tests.support.markets import codes, market, portfolio_of, position, priced
from tests.support.stress import DOLLARS_AND_POUNDS, currency_model, stressed


def one_factor_returns(series, days, correlation=0.3):
    draws = np.random.default_rng(0).standard_normal((days, series + 1))
    return 0.01 * (np.sqrt(correlation) * draws[:, :1] + np.sqrt(1 - correlation) * draws[:, 1:])


@cache
def many(series):
    prices = 100 * np.exp(one_factor_returns(series, 101).cumsum(axis=0))
    return market_window(History.of([f"S{place}" for place in range(series)], prices))


def test_a_book_of_thousands_needs_no_matrix():
    window = many(4000)
    book = portfolio_of(
        *({"asset": name, "quantity": 1} for name in window.names), position("option", asset="S7")
    )
    scenarios = Scenarios.given(window.sample, window.changes, 1)
    price(book, window.snapshot).pnl(scenarios)  # loads the kernels
    tracemalloc.start()
    held = price(book, window.snapshot)
    shares, delta = factor_shares(held, scenarios, np.ones((scenarios.paths, 1))), held.delta
    total = compute_sensitivities(book, window.snapshot).total
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4000**2 * 8 / 4
    assert shares.sum() == pytest.approx(held.pnl(scenarios).sum())
    np.testing.assert_allclose([each.cash_delta for each in total.series.values()], delta)


@pytest.mark.parametrize(("multiple", "toward_one"), [(0.5, 0.0), (2, 0.0), (0, 0.8)])
def test_correlations_are_scaled_without_one(multiple, toward_one):
    window = many(1100)
    scenarios = Scenarios.given(window.sample, one_factor_returns(1100, 2000), 1)
    scaled, mean = scaled_scenarios(
        scenarios, window.sample, Scaling(correlation=multiple, correlation_toward_one=toward_one)
    )
    np.testing.assert_array_equal(np.sort(scaled.moves), np.sort(scenarios.moves))
    before, measured = (
        np.corrcoef(each.moves)[np.triu_indices(1100, 1)].mean() for each in (scenarios, scaled)
    )
    expected = toward_one + (1 - toward_one) * multiple * before
    assert [mean.after, measured] == pytest.approx([expected] * 2, abs=0.015)
    assert not scaled.warnings


def test_a_stress_test_that_cannot_hold_its_paths_uses_fewer_and_says_so(monkeypatch):
    test, model = {"scale": {"volatility": 2}}, currency_model()
    fewer = stressed(model, DOLLARS_AND_POUNDS, test, paths=2048)
    monkeypatch.setattr(engine, "HELD_CELLS", 3000 * len(model.sample.names))
    found = stressed(model, DOLLARS_AND_POUNDS, test, paths=8192)
    assert codes(found.warnings) == ["fewer_paths"]
    assert replace(found, warnings=()) == fewer


def test_an_attribution_that_streams_is_the_one_that_holds_its_scenarios(monkeypatch):
    monkeypatch.setattr(simulator, "_CHUNK_VALUES", 1)
    monkeypatch.setattr(attribution_stream, "_BUFFER_VALUES", 7000)
    window = market()
    model, simulation, levels = (
        fit_model(window, ModelSpec(method="riskmetrics_multivariate")),
        SimulationSpec(paths=16384),
        [0.95, 0.9925],
    )
    held = priced(
        window,
        position("linear"),
        position("option", expiry=2 / 252, strike=100),
        {"asset": "INDEX", "value": -1e5},
    )
    _, kept = model.attributed([held], 5, simulation)
    streamed = StreamedAttribution.of(model.simulator(5, simulation), kept.whole)
    assert len(list(streamed.scenarios.chunks({}))) > 1
    for figures in (
        lambda each: each.components(held, *each.tail(levels)),
        lambda each: each.factor_components(held, *each.tail(levels)),
        lambda each: each.alone_and_without(held, np.arange(3), levels),
    ):
        np.testing.assert_allclose(figures(streamed), figures(kept), rtol=1e-9, atol=1e-7)
