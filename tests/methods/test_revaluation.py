"""Scenarios as a stream: the same paths whole, in chunks, in parts and replayed."""

import pickle
import tracemalloc

import numpy as np
import pytest

from copula_risk.analysis.risk import RiskRequest, assess_risk
from copula_risk.errors import InputError
from copula_risk.market.ecb_sample import sample_history
from copula_risk.market.history import History
from copula_risk.market.window import market_window
from copula_risk.methods import revaluation
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.revaluation import Revaluation
from copula_risk.methods.spec import ModelSpec
from copula_risk.portfolio.pricing import price
from copula_risk.portfolio.spec import Portfolio
from copula_risk.simulation.scenarios import Scenarios
from copula_risk.simulation.spec import SimulationSpec

BOOK = {"positions": [{"asset": "USD", "value": 6e5}, {"asset": "GBP", "value": -4e5}]}
MODELS = {
    "default": {},
    "student": {"copula": {"family": "student"}},
    "student with dcc": {"copula": {"family": "student", "dynamics": "dcc"}},
    "filtered_historical": {"method": "filtered_historical"},
    "bekk": {"method": "bekk"},
}


def fitted(fields):
    spec = ModelSpec(**fields, window=500)
    return fit_model(market_window(sample_history(), ["USD", "GBP"], spec), spec)


@pytest.mark.parametrize("sampler", ["sobol", "pseudo"])
@pytest.mark.parametrize("name", [name for name in MODELS if name != "bekk"])
def test_parts_in_other_processes_give_the_same_bytes(name, sampler, monkeypatch):
    monkeypatch.setattr(revaluation, "_PART_STEPS", 100_000)
    model, simulation = fitted(MODELS[name]), SimulationSpec(paths=110_001, sampler=sampler)
    portfolio = price(Portfolio(**BOOK), model.snapshot)
    work = Revaluation(model.simulator(4, simulation), [portfolio])
    assert len(work.parts) > 1
    parts = [pickle.loads(pickle.dumps(work)).run_part(number) for number in range(len(work.parts))]
    (shared,), (whole,) = work.assembled(parts), work.forecasts()
    assert shared.pnl.tobytes() == whole.pnl.tobytes()
    np.testing.assert_allclose(whole.pnl, portfolio.pnl(model.scenarios(4, simulation)), atol=1e-6)


@pytest.mark.parametrize("name", MODELS)
def test_a_day_inside_the_horizon_is_on_the_same_path(name):
    model, rows = fitted(MODELS[name]), np.array([1])
    scenarios = model.scenarios(10, SimulationSpec(paths=16_384))
    assert not scenarios.has({4: rows})
    fourth = scenarios.at(4, rows)[0]
    assert scenarios.has({4: rows})
    assert fourth.std() == pytest.approx(model.scenarios(4, SimulationSpec()).moves[1].std(), rel=0.03)
    # What follows the fourth day is news.
    assert abs(np.corrcoef(fourth, scenarios.moves[1] - fourth)[0, 1]) < 0.05
    chosen = np.array([5, 3, 9000])
    np.testing.assert_array_equal(scenarios.select(chosen).at(4, rows)[0], fourth[chosen])


def test_scenarios_that_know_only_their_ends_are_bridged():
    covariance = np.array([[1.0, 0.6], [0.6, 1.0]]) * 1e-4
    ends = np.random.default_rng(0).multivariate_normal([0, 0], 10 * covariance, 50_000).T
    scenarios = Scenarios(("a", "b"), ends, 10, "pseudo")
    third, seventh = (scenarios.at(day, np.arange(2)) for day in (3, 7))
    steps = np.vstack([third, seventh - third, ends - seventh])
    np.testing.assert_allclose(np.cov(steps), np.kron(np.diag([3, 4, 3]), covariance), atol=1e-5)


def test_memory_does_not_grow_with_paths_times_series():
    returns = 0.01 * np.random.default_rng(0).standard_t(5, (250, 200))
    history = History.of([f"s{place}" for place in range(200)], returns, kind="log_returns")
    model = fit_model(market_window(history), ModelSpec(margins={"volatility": "constant"}))
    book = {"positions": [{"asset": name, "value": 1.0} for name in history.names]}
    assess_risk(model, RiskRequest(portfolio=book, simulation={"paths": 1024}))  # loads the kernels
    tracemalloc.start()
    assess_risk(model, RiskRequest(portfolio=book, simulation={"paths": 600_000}))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 0.2 * 600_000 * 200 * 4
    with pytest.raises(InputError, match="at most 500,000 paths"):
        model.scenarios(1, SimulationSpec(paths=600_000))
