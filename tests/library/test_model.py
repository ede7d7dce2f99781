"""The fitted object."""

import numpy as np
import pandas as pd
import pytest
from arch import arch_model

import copula_risk as cr

PRICES = cr.sample_prices()[["USD", "GBP", "JPY"]].iloc[-800:]
QUICK = {"paths": 4096}
STUDENT = {"margins": {"mean": "zero", "volatility": "garch", "distribution": "student"}, "copula": {}}


@pytest.fixture(scope="module")
def model():
    return cr.fit(PRICES)


def test_parameters_volatilities_and_residuals_are_those_of_arch():
    model = cr.fit(PRICES, model=STUDENT)
    returns = np.log(PRICES["USD"]).diff().dropna()
    theirs = arch_model(1000 * returns, mean="Zero", dist="t").fit(
        disp="off", backcast=(1e6 * returns**2).mean()
    )
    assert list(model.parameters.index) == ["USD", "GBP", "JPY"]
    assert model.parameters.loc["USD", "nu"] == pytest.approx(theirs.params["nu"], rel=0.01)
    assert model.volatility.index.equals(returns.index)
    np.testing.assert_allclose(1000 * model.volatility["USD"], theirs.conditional_volatility, rtol=0.01)
    np.testing.assert_allclose(model.residuals["USD"] * model.volatility["USD"], returns, atol=1e-12)
    assert model.copula["family"] == "student"
    assert model.copula["correlation"].loc["USD", "JPY"] == model.copula["correlation"].loc["JPY", "USD"]


def test_scenarios_are_those_that_var_is_measured_on(model):
    moves = model.simulate(horizon_days=3, paths=4096)
    assert (moves.shape, list(moves)) == ((4096, 3), ["USD", "GBP", "JPY"])
    asked = {"weights": np.array([0.5, 0.7, -0.2]), "horizon_days": 3, "simulation": QUICK}
    pnl = model.pnl(by_position=True, **asked)
    np.testing.assert_allclose(pnl[["USD", "GBP", "JPY"]], moves * asked["weights"], atol=1e-12)
    assert model.value_at_risk(**asked).var == pytest.approx(np.sort(-pnl["pnl"])[4055], rel=1e-12)


def test_an_array_of_weights_follows_the_series_as_they_were_named():
    model = cr.fit(PRICES, "historical", series=["JPY", "USD"])
    by_name = cr.value_at_risk(PRICES, weights={"JPY": 0.9, "USD": 0.1}, model={"method": "historical"})
    assert model.value_at_risk(weights=[0.9, 0.1]).var == by_name.var
    with pytest.raises(cr.InputError, match="each of the 2 series"):
        model.value_at_risk(weights=[0.5, 0.3, 0.2])


def test_a_model_by_name():
    assert cr.fit(PRICES, model="clayton").spec["copula"]["family"] == "clayton"
    historical = cr.fit(PRICES.to_numpy(), model="historical")
    assert (historical.copula, len(historical.parameters)) == (None, 3)
    with pytest.raises(cr.InputError, match="filtered_historical"):
        cr.fit(PRICES, model="historic")


def test_contributions_add_up(model):
    positions = [
        {"asset": name, "value": 1e5, "tags": {"side": side}}
        for name, side in (("USD", "west"), ("GBP", "west"), ("JPY", "east"))
    ]
    asked = {"portfolio": {"positions": positions}, "simulation": QUICK}
    total = model.value_at_risk(**asked)
    for by, rows in (("position", 3), ("factor", 3), ("side", 2)):
        parts = model.contributions(by=by, **asked)
        assert len(parts) == rows
        assert parts[["component_var", "component_es"]].sum().tolist() == pytest.approx([total.var, total.es])


def test_a_roll_takes_a_longer_history_or_only_the_new_rows():
    earlier = cr.fit(PRICES, as_of=PRICES.index[-6])
    whole, appended = earlier.roll(PRICES), earlier.roll(PRICES.iloc[-5:])
    assert (earlier.as_of, whole.as_of) == (str(PRICES.index[-6].date()), "2025-12-31")
    assert whole.value_at_risk(simulation=QUICK).var == appended.value_at_risk(simulation=QUICK).var
    pd.testing.assert_series_equal(whole.parameters["beta"], earlier.parameters["beta"])


def test_a_saved_model_opens_whole(model, tmp_path):
    model.save(tmp_path / "fx.model")
    opened, replay = cr.load_model(tmp_path / "fx.model"), {"replay": {"worst_days": 5}}
    assert opened.value_at_risk(horizon_days=2).table.equals(model.value_at_risk(horizon_days=2).table)
    assert opened.stress_test(replay).table.equals(model.stress_test(replay).table)
    (tmp_path / "other").write_text("date,USD")
    with pytest.raises(cr.InputError, match="not a saved model"):
        cr.load_model(tmp_path / "other")


def test_every_result_shows_itself_and_keeps_names_as_text():
    name = "<b>USD</b>"
    prices = PRICES.rename(columns={"USD": name})
    model, held = cr.fit(prices), {"values": {name: 1e6}}
    limit = {"name": name, "measure": "gross_exposure", "limit": 1.5e6}
    results = [
        model,
        model.value_at_risk(**held),
        model.value_at_risk(**held, explain=True),
        model.stress_test({"name": name, "shocks": [{"series": name, "simple_return": -0.1}]}, **held),
        model.allocate(simulation=QUICK),
        model.sensitivities(**held),
        model.check_limits(limit, {"asset": "GBP", "value": 1e6}, **held),
        cr.compare_copulas(prices, ["gaussian", "student"]),
    ]
    for result in results:
        assert name not in result._repr_html_()
        assert name not in result.figure().to_json().replace("\\u003c", "<").replace("\\u003e", ">")
        assert result.figure().data
    assert results[3].table["pnl"].item() == pytest.approx(-1e5)
    assert results[4].weights.sum() == pytest.approx(1)
    assert results[5].total[f"delta {name}"] == pytest.approx(1e6 / PRICES["USD"].iloc[-1])
    assert results[6].decision == "reject"
    assert cr.fit(prices, results[7].best).copula["family"] == results[7].table.index[0]
    assert name in model.summary()


def test_the_version():
    assert cr.__version__[0].isdigit()
