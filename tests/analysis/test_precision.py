"""Asking for a precision in place of a number of paths."""

import numpy as np
import pytest

from copula_risk.analysis.risk import RiskRequest, assess_risk
from copula_risk.errors import InputError
from copula_risk.market.ecb_sample import sample_history
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec
from copula_risk.simulation.spec import SimulationSpec

BOOK = {"positions": [{"asset": "USD", "value": 6e5}, {"asset": "GBP", "value": 4e5}]}


def fitted(**fields):
    return fit_model(market_window(sample_history(), ["USD", "GBP"], 1000), ModelSpec(**fields))


def risk(model, **simulation):
    return assess_risk(model, RiskRequest(portfolio=BOOK, confidence=[0.99, 0.95], simulation=simulation))


@pytest.fixture(scope="module")
def model():
    return fitted()


def test_the_errors_are_within_it_and_the_paths_repeat_the_figures(model):
    rough, fine = (risk(model, relative_error=wanted) for wanted in (0.03, 0.002))
    assert rough.simulation.paths < 65_536 < fine.simulation.paths
    assert all(each.var_se <= 0.002 * each.var and each.es_se <= 0.002 * each.es for each in fine.risk)
    assert risk(model, **fine.simulation.model_dump()).risk == fine.risk


def test_the_figures_of_many_seeds_lie_that_close_together(model):
    figures = [risk(model, relative_error=0.01, seed=seed).risk[0] for seed in range(20)]
    for values in ([each.var for each in figures], [each.es for each in figures]):
        assert np.std(values) < 0.0125 * np.mean(values)


def test_paths_are_then_the_most_that_may_be_drawn(model):
    report = risk(model, relative_error=1e-4, paths=20_000)
    assert report.simulation.paths == 20_000
    assert "precision_not_reached" in [each.code for each in report.warnings]


def test_a_method_that_simulates_nothing_is_already_exact():
    assert risk(fitted(method="historical"), relative_error=1e-4).simulation is None


def test_other_requests_say_that_they_cannot_take_it(model):
    with pytest.raises(InputError, match="request for VaR"):
        model.scenarios(1, SimulationSpec(relative_error=0.01))
