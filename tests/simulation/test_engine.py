"""Simulated VaR and ES against closed forms and an independent script, and the errors that come with them."""

import math
from dataclasses import astuple, replace
from functools import cache

import numpy as np
import pytest
from scipy import integrate, stats

from benchmarks import reference_script as script
from copula_risk.copulas.elliptical.gaussian import GaussianCopula
from copula_risk.copulas.simple.independence import IndependenceCopula
from copula_risk.errors import InputError
from copula_risk.margins.innovations.normal import NormalInnovation
from copula_risk.margins.innovations.student import StudentInnovation
from copula_risk.margins.margin import Margin
from copula_risk.margins.paths.bounds import INNOVATION_BOUND
from copula_risk.margins.recursion import Recursion
from copula_risk.margins.spec import MarginSpec
from copula_risk.market.history import History
from copula_risk.market.window import market_window
from copula_risk.measures.tail import measure_tail
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec
from copula_risk.simulation.engine import simulate
from copula_risk.simulation.spec import SimulationSpec
from tests.support.data import history_of, index_prices

STUDENT_MODEL = ModelSpec(margins={"distribution": "student"}, copula={"family": "student"})


def margin(innovation, volatility, **dynamics):
    recursion = Recursion.of(**{"omega": volatility**2} | dynamics)
    state = recursion.state_at_rest(0.0, volatility)
    return Margin(MarginSpec(), "converged", {}, {}, 0.0, recursion, innovation, state, state, volatility)


def scenarios(margins, copula=None, *, kind="prices", horizon_days=1, **simulation):
    names = [str(place) for place in range(len(margins))]
    factors = market_window(History.of(names, np.ones((101, len(margins))), kind=kind))
    return simulate(
        factors, margins, copula or IndependenceCopula(1), horizon_days, SimulationSpec(**simulation)
    )


def figure(outcomes, weights, confidence=0.99):
    return measure_tail(np.array(weights, float) @ outcomes.moves, [confidence], outcomes.sampling)[0]


def assert_within_error(result, var, es):
    assert result.var == pytest.approx(var, abs=4 * result.var_se)
    assert result.es == pytest.approx(es, abs=4 * result.es_se)


@cache
def index_model(spec=STUDENT_MODEL):
    return fit_model(market_window(history_of(index_prices()), window=1500), spec)


@pytest.mark.parametrize("sampler", ["sobol", "pseudo"])
@pytest.mark.parametrize("horizon_days", [1, 10])
def test_a_normal_portfolio_has_its_closed_form(sampler, horizon_days):
    correlation = np.array([[1, 0.6, -0.2], [0.6, 1, 0.1], [-0.2, 0.1, 1]])
    volatility, weights = np.array([0.01, 0.02, 0.015]), np.array([3.0, -1.0, 2.0])
    margins = [margin(NormalInnovation(), each, mu=0.001) for each in volatility]
    outcomes = scenarios(
        margins,
        GaussianCopula(correlation),
        kind="absolute_prices",
        horizon_days=horizon_days,
        sampler=sampler,
    )
    mean = horizon_days * 0.001 * weights.sum()
    deviation = math.sqrt(horizon_days * (weights * volatility) @ correlation @ (weights * volatility))
    z = stats.norm.ppf(0.99)
    assert_within_error(
        figure(outcomes, weights), deviation * z - mean, deviation * stats.norm.pdf(z) / 0.01 - mean
    )


def test_a_lognormal_position_is_revalued_in_full():
    outcomes, z, spread = (
        scenarios([margin(NormalInnovation(), 0.03)], horizon_days=25),
        stats.norm.ppf(0.01),
        0.15,
    )
    es = 1 - math.exp(spread**2 / 2) * stats.norm.cdf(z - spread) / 0.01
    assert_within_error(figure(outcomes, [1]), -math.expm1(spread * z), es)


def test_student_innovations_have_unit_variance_applied_once():
    outcomes = scenarios([margin(StudentInnovation(3.0), 0.01)], kind="absolute_prices")
    assert figure(outcomes, [1], 0.95).var == pytest.approx(0.01359, abs=1e-5)


def test_an_autoregression_adds_up_over_the_horizon():
    outcomes = scenarios([margin(NormalInnovation(), 1.0, ar=[0.5])], kind="absolute_prices", horizon_days=5)
    assert outcomes.moves.var() == pytest.approx(sum((2 - 0.5**day) ** 2 for day in range(5)), rel=0.01)


@pytest.mark.parametrize("horizon_days", [1, 10])
def test_real_data_agrees_with_arch_and_scipy(horizon_days):
    model, paths, weights = index_model(), 100_000, np.array([0.7, 0.3])
    margins = script.fit_margins(model.window.changes, [each.parameters["mu"] for each in model.margins])
    pnl = script.simulate(margins, script.fit_copula(margins), paths, horizon_days) @ weights
    var, es = script.var_and_es(pnl, 0.99)
    ours = figure(model.scenarios(horizon_days, SimulationSpec(paths=400_000)), weights)
    theirs = measure_tail(pnl, [0.99], "pseudo")[0]
    assert ours.var == pytest.approx(var, abs=3 * math.hypot(ours.var_se, theirs.var_se))
    assert ours.es == pytest.approx(es, abs=3 * math.hypot(ours.es_se, theirs.es_se))


@pytest.mark.parametrize("spec", [STUDENT_MODEL, ModelSpec()], ids=["student", "default"])
@pytest.mark.parametrize(("sampler", "horizon_days"), [("sobol", 1), ("pseudo", 1), ("sobol", 4)])
def test_reported_errors_match_the_spread_over_seeds(spec, sampler, horizon_days):
    model, figures = index_model(spec), []
    for seed in range(200):
        outcomes = model.scenarios(horizon_days, SimulationSpec(paths=10_000, seed=seed, sampler=sampler))
        figures.append([astuple(figure(outcomes, weights))[1:] for weights in ([0.5, 0.5], [1, -1])])
    values, errors = np.split(np.array(figures), 2, axis=2)
    # The spread of 200 seeds is itself uncertain by 5%, and more for a heavy-tailed ES.
    assert np.sqrt(np.mean(errors**2, axis=0)) == pytest.approx(values.std(axis=0, ddof=1), rel=0.2)


def test_a_short_positions_es_is_bounded_and_stable():
    heavy = [margin(StudentInnovation(3.0), 0.02)]
    runs = [scenarios(heavy, seed=seed) for seed in range(10)]
    scale, start = math.sqrt(1 / 3), stats.t.ppf(0.99, 3)

    def loss(x):
        return math.expm1(0.02 * min(scale * x, INNOVATION_BOUND)) * stats.t.pdf(x, 3) / 0.01

    exact = integrate.quad(loss, start, 52)[0] + integrate.quad(loss, 52, np.inf)[0]
    assert [figure(each, [-1]).es for each in runs] == pytest.approx([exact] * 10, rel=0.025)


def test_a_long_position_never_loses_more_than_itself():
    wild = margin(StudentInnovation(2.5), 0.1, omega=0.001, alpha=[0.3], alpha_gamma=[0.5], beta=[0.6])
    outcomes = scenarios([wild], horizon_days=250, paths=10_000)
    result = figure(outcomes, [1], 0.999)
    assert 0.9 < result.var <= result.es <= 1
    assert [notice.code for notice in outcomes.warnings] == ["volatility_bounded"]


def test_a_riskless_series_leaves_the_others_alone():
    risky = margin(NormalInnovation(), 0.01)
    both = scenarios([replace(margin(NormalInnovation(), 0.0), status="riskless"), risky], horizon_days=3)
    assert not both.moves[0].any()
    assert (both.moves[1] == scenarios([risky], horizon_days=3).moves[0]).all()


def test_only_the_seed_changes_the_paths():
    first, again, other = (index_model().scenarios(3, SimulationSpec(paths=1001, seed=s)) for s in (0, 0, 1))
    assert first.moves.tobytes() == again.moves.tobytes() != other.moves.tobytes()


def test_too_much_work_is_refused_before_anything_is_allocated():
    with pytest.raises(InputError, match="at most 800,000 paths"):
        scenarios([margin(NormalInnovation(), 0.01)] * 100, horizon_days=250, paths=800_001)


def test_a_short_positions_es_over_a_year_is_stable_from_seed_to_seed():
    """A nearly integrated stock that is calm after a crash."""
    calm = margin(StudentInnovation(6.0), 0.018, omega=6e-6, alpha=[0.08], alpha_gamma=[0.17], beta=[0.87])
    runs = (
        scenarios([replace(calm, highest_volatility=0.12)], horizon_days=250, paths=32_768, seed=seed)
        for seed in range(8)
    )
    figures = [figure(each, [-1]).es for each in runs]
    assert np.std(figures) < 0.15 * np.mean(figures)
