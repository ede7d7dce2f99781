"""Naming a fitted model, and rolling it on to a longer history."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from copula_risk.codec import decode, encode
from copula_risk.errors import InputError
from copula_risk.market.window import market_window
from copula_risk.methods.base import FittedModel
from copula_risk.methods.fitting import fit_model, model_id, roll_model
from copula_risk.methods.spec import ModelSpec
from copula_risk.simulation.spec import SimulationSpec
from tests.support.data import history_of, index_prices

PRICES = index_prices().iloc[-700:]
DCC = ModelSpec(margins={"mean": "ar1"}, copula={"family": "student", "dynamics": "dcc"})


def fitted(prices=PRICES[:-30], spec=DCC):
    return fit_model(market_window(history_of(prices)), spec)


def moves(model):
    return model.scenarios(2, SimulationSpec(paths=1000)).moves


def test_rolling_follows_the_recursion_with_the_old_parameters():
    model = fitted()
    rolled = roll_model(model, history_of(PRICES))
    mu, phi, omega, alpha, gamma, beta, _ = model.margins[0].parameters.values()
    mean, volatility = model.margins[0].forecast
    for change in np.diff(np.log(PRICES.SP500))[-30:]:
        shock, mean = change - mean, mu + phi * change
        volatility = np.sqrt(omega + (alpha + gamma * (shock < 0)) * shock**2 + beta * volatility**2)
    assert rolled.margins[0].forecast == pytest.approx((mean, volatility))
    assert rolled.window.as_of == "2018-12-31"
    assert rolled.window.levels[-1].tolist() == PRICES.iloc[-1].tolist()


@pytest.mark.parametrize("spec", [DCC, ModelSpec()], ids=["dcc", "default"])
def test_two_rolls_equal_one_and_storing_changes_nothing(spec):
    model = fitted(spec=spec)
    halfway = decode(encode(roll_model(model, history_of(PRICES[:-10]))), FittedModel)
    at_once = roll_model(model, history_of(PRICES))
    assert moves(roll_model(halfway, history_of(PRICES))) == pytest.approx(moves(at_once), abs=1e-6)
    assert moves(decode(encode(at_once), FittedModel)).tobytes() == moves(at_once).tobytes()
    before, after = (each.dependence.copula.parameters["correlation"][0, 1] for each in (model, at_once))
    assert before != after


def test_an_undated_history_is_matched_by_its_values():
    undated = PRICES.reset_index(drop=True)
    rolled = roll_model(fitted(undated[:-30]), history_of(undated[200:]))
    assert moves(rolled).tobytes() == moves(roll_model(fitted(), history_of(PRICES))).tobytes()


@pytest.mark.parametrize(
    "other", [PRICES[:-40], PRICES[["NASDAQ", "SP500"]]], ids=["ends earlier", "another order"]
)
def test_a_history_that_does_not_continue_the_models_is_refused(other):
    with pytest.raises(InputError) as refusal:
        roll_model(fitted(), history_of(other))
    assert refusal.value.code == "history_mismatch"


def test_a_revised_past_is_reported():
    revised = PRICES.copy()
    revised.iloc[400, 0] *= 1.02
    rolled = roll_model(fitted(), history_of(revised))
    assert [notice.code for notice in rolled.window.warnings] == ["history_revised"]


def test_a_series_that_wakes_needs_a_refit():
    waking = PRICES.assign(PEG=np.where(np.arange(700) < 690, 1.0, 1.1))
    with pytest.raises(InputError, match="PEG") as refusal:
        roll_model(fitted(waking[:-30]), history_of(waking))
    assert refusal.value.code == "refit_required"


def test_the_id_follows_the_data_and_the_model():
    factors, shorter = (market_window(history_of(each)) for each in (PRICES, PRICES[1:]))
    ids = model_id(factors, DCC), model_id(shorter, DCC), model_id(factors, ModelSpec())
    assert len(set(ids)) == 3
    assert model_id(market_window(history_of(PRICES.copy())), DCC) == ids[0]


def test_repeated_prices_on_closed_days_do_not_inflate_the_correlations():
    returns = 0.01 * stats.multivariate_t(shape=0.3 + 0.7 * np.eye(20), df=8).rvs(1000, random_state=0)
    returns[::4] = 0
    factors = market_window(history_of(pd.DataFrame(returns).add_prefix("s"), kind="log_returns"))
    model = fit_model(factors, ModelSpec(margins={"distribution": "empirical"}, copula={"family": "student"}))
    assert np.median(model.dependence.copula.correlation) == pytest.approx(0.3, abs=0.04)
    assert model.dependence.copula.nu == pytest.approx(8, abs=2)
    assert "unchanged_days" in [notice.code for notice in model.warnings]


def test_an_override_alone_leaves_the_other_series_on_the_default():
    model = fitted(spec=ModelSpec(margins={"overrides": {"NASDAQ": {"distribution": "normal"}}}))
    assert model.margins[0].spec == ModelSpec().margins
    assert model.margins[1].spec.distribution == "normal"


@pytest.mark.parametrize(("estimation", "law"), [("inverse_tau", "evt"), ("full_ml", "student")])
def test_an_estimation_alone_gets_a_model_that_it_can_estimate(estimation, law):
    spec = fitted(spec=ModelSpec(estimation=estimation)).spec
    assert (spec.copula.family, spec.margins.distribution) == ("student", law)
