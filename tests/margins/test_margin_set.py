"""All of a model's margins, whether fitted together or one by one."""

import numpy as np
import pytest
from pydantic import ValidationError
from scipy import stats

from copula_risk import codec
from copula_risk.errors import InputError
from copula_risk.margins.estimation.fitting import fit_margin_set
from copula_risk.margins.margin_set import MarginSet
from copula_risk.margins.spec import MarginSpec
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec
from copula_risk.numerics.score_tables import SCORE_GRID
from copula_risk.simulation.paths import PathRecursions, one_day_changes
from copula_risk.simulation.spec import SimulationSpec
from tests.support.margins import factors_of, model_of
from tests.support.panels import TOGETHER, fitted, market, plain_recursion, sample_of, simulated_totals

CHANGES = market(700, 7)[0]
CHANGES[:, 1] = 0.0
NAMES = sample_of(CHANGES).names
MIXED = {"overrides": {"s3": {"mean": "ar1"}, "s5": {"distribution": "student"}}}


@pytest.fixture(scope="module")
def fit():
    return fitted(CHANGES[:600], **MIXED)


def test_an_override_that_the_options_do_not_suit_is_fitted_alone(fit):
    assert [panel.rows.tolist() for panel in fit.margins.panels] == [[0, 2, 4, 6], [5]]
    assert fit.margins.riskless.tolist() == [False, True, *[False] * 5]
    assert "phi" in fit.margins[3].parameters
    assert fit.margins.risky.forecast[1].tolist() == np.delete(fit.margins.forecast[1], 1).tolist()


def test_each_member_reports_what_the_set_simulates(fit):
    margins, residuals = fit.margins.risky, np.delete(fit.residuals, 1, axis=0)
    np.testing.assert_allclose([margin.forecast for margin in margins], np.transpose(margins.forecast))
    tables = [margin.innovation.quantiles for margin in margins]
    np.testing.assert_allclose(tables, margins.quantile_tables(), rtol=2e-5, atol=1e-5)
    scores = [margin.innovation.scores(each) for margin, each in zip(margins, residuals, strict=True)]
    np.testing.assert_allclose(scores, margins.scores(residuals), atol=0.02)  # half a rank


def test_a_member_cannot_be_moved_without_its_peers(fit):
    with pytest.raises(TypeError, match="whole MarginSet"):
        fit.margins[0].advanced(CHANGES[600:, 0])
    with pytest.raises(TypeError, match="whole MarginSet"):
        PathRecursions([fit.margins[0]], 2)


def test_a_stored_set_rolls_as_one_pass_over_all_the_days_does(fit):
    stored = codec.decode(codec.encode(fit.margins), MarginSet)
    later, first = stored.advanced(NAMES, CHANGES[600:601])
    later, second = later.advanced(NAMES, CHANGES[601:699])
    residuals, volatilities = fit.margins.filtered(CHANGES)
    np.testing.assert_allclose(np.hstack([fit.residuals, first, second]), residuals[:, :-1], atol=1e-9)
    np.testing.assert_allclose(later.forecast[1], volatilities[:, -1])


def test_a_riskless_series_that_moves_asks_for_a_refit(fit):
    with pytest.raises(InputError, match="'s1' was riskless"):
        fit.margins.advanced(NAMES, np.full((1, 7), 0.01))


def test_a_stored_panel_takes_little_more_than_its_residuals():
    assert len(codec.encode(fitted(market(500, 200)[0]).margins)) < 200 * (4 * 500 + 450)


def test_a_choice_by_auto_echoes_as_the_same_model():
    first = fitted(CHANGES[:300, [0, 2]], overrides={"s1": {"distribution": "auto"}})
    again = fit_margin_set(sample_of(CHANGES[:300, [0, 2]]), MarginSpec(**first.spec.model_dump()))
    np.testing.assert_allclose(again.margins.forecast, first.margins.forecast)


@pytest.mark.parametrize(
    "other", [{"volatility": "egarch"}, {"mean": "ar1"}, {"distribution": "ihs"}, {"arch_order": 2}]
)
def test_an_option_is_refused_where_it_cannot_apply(other):
    with pytest.raises(ValidationError, match="'damping' applies only to"):
        MarginSpec(damping=True, **other)


def test_full_likelihood_refuses_margins_fitted_in_steps():
    with pytest.raises(InputError, match="estimated in steps"):
        model_of(CHANGES[:, [0, 2]], margins={"damping": True}, estimation="full_ml")


def test_paths_follow_the_formula_day_by_day():
    margins = fitted(market(600, 5)[0], mean="zero").margins
    (panel,), innovations = margins.panels, np.random.default_rng(0).standard_t(6, (12, 50, 5)) * 0.8
    shocks, _ = plain_recursion(
        innovations * panel.deviations, *panel.theta[:5], start=panel.variances, usual=panel.usual_fall
    )
    block = PathRecursions(margins, 12).start(50)
    for day, expected in zip(innovations, (shocks * panel.units).cumsum(axis=0), strict=True):
        block.step(day.T.astype(np.float32))
        np.testing.assert_allclose(block.totals(), expected.T, atol=1e-6)
    np.testing.assert_array_equal(block.totals(np.array([3, 1])), block.totals()[[3, 1]])


def test_the_first_day_of_a_path_is_the_one_day_forecast(fit):
    margins, points = fit.margins.risky, slice(512, -512, 7)
    block = PathRecursions(margins, 5).start(len(SCORE_GRID[points]))
    block.step_scores(np.tile(SCORE_GRID[points], (len(margins), 1)).astype(np.float32))
    tables, warnings = one_day_changes(margins, NAMES)
    np.testing.assert_allclose(block.totals(), tables[:, points], rtol=0.01, atol=3e-4)
    assert not warnings


def test_a_gaussian_market_keeps_its_square_root_of_time():
    changes = np.random.default_rng(0).normal(0, 0.01, (4000, 3))
    quantiles = np.quantile(simulated_totals(fitted(changes).margins, 20), 0.99, axis=1)
    assert quantiles == pytest.approx(stats.norm.ppf(0.99) * 0.01 * 20**0.5, rel=0.06)


def test_filtered_historical_simulation_takes_the_same_options():
    margins = TOGETHER | {"distribution": "empirical"}
    spec = ModelSpec.model_validate({"method": "filtered_historical", "margins": margins})
    model = fit_model(factors_of(CHANGES), spec)
    one, ten = (model.scenarios(days, SimulationSpec(paths=8192)).moves.std(axis=1) for days in (1, 10))
    assert one == pytest.approx(model.margins.forecast[1], rel=0.03)
    assert ten == pytest.approx(one * 10**0.5, rel=0.15)


def test_filtered_historical_paths_are_the_same_wherever_a_run_starts():
    model = fit_model(factors_of(CHANGES), ModelSpec.model_validate({"method": "filtered_historical"}))
    simulator = model.simulator(3, SimulationSpec(paths=30_000))
    first = simulator.block_paths
    later = simulator.steps(range(first, 30_000), [3], simulator.no_capped_steps())
    np.testing.assert_array_equal(
        np.hstack([moves for *_, moves in later]), simulator.scenarios().moves[:, first:]
    )
