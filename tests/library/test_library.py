import datetime as dt
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import copula_risk
from copula_risk import InputError, read_history, run_backtest, sample_prices, value_at_risk
from tests.support.data import history_json, index_prices
from tests.support.service import answer

PRICES = index_prices().iloc[-401:]
RETURNS = PRICES.pct_change()[1:]
HISTORICAL = {"method": "historical"}


def historical_var(pnl):
    return np.quantile(-pnl, 0.99, method="inverted_cdf")


def codes(result):
    return [warning["code"] for warning in result.warnings]


def test_the_public_names():
    assert sorted(copula_risk.__all__) == [name for name in dir(copula_risk) if name != "__version__"]
    assert all(getattr(copula_risk, name).__doc__ for name in copula_risk.__all__)
    assert not hasattr(copula_risk, "Calls")


def test_importing_the_package_or_the_readers_options_loads_nothing_slow():
    script = (
        "import sys, copula_risk; assert 'numpy' not in sys.modules; import copula_risk.files.histories; "
        "assert not {'pandas', 'pyarrow', 'plotly'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_figures_are_the_services(client):
    result = value_at_risk(
        PRICES, values={"SP500": 1e6, "NASDAQ": -4e5}, confidence=[0.99, 0.95], horizon_days=2
    )
    mine = result.to_dict()
    request = {name: mine[name] for name in ("portfolio", "horizon_days")}
    served = answer(
        client.post("/v1/risk", json=request | {"history": history_json(PRICES), "confidence": [0.99, 0.95]})
    )
    assert (mine["risk"], mine["model"], mine["as_of"]) == (served["risk"], served["model"], "2018-12-31")
    assert (result.var, result.es) == tuple(result.table.loc[0.99, ["var", "es"]])


def test_every_way_to_state_positions(tmp_path):
    (tmp_path / "book.csv").write_text("asset,value\nSP500,600\nNASDAQ,400")
    document = {"positions": [{"asset": "SP500", "value": 600}, {"asset": "NASDAQ", "value": 400}]}
    (tmp_path / "request.json").write_text(json.dumps({"portfolio": document}))
    values = pd.Series({"SP500": 600, "NASDAQ": 400})
    for positions in (
        {"values": values},
        {"weights": values / 1000, "portfolio_value": np.float32(1000)},
        {"quantities": values / PRICES.iloc[-1]},
        {"values": {"SP500": np.int64(600)}, "weights": {"NASDAQ": 0.4}, "portfolio_value": 1000},
        {"portfolio": document},
        {"portfolio": pd.DataFrame(document["positions"])},
        {"portfolio": tmp_path / "book.csv"},
        {"portfolio": str(tmp_path / "request.json")},
    ):
        result = value_at_risk(PRICES, model=HISTORICAL, **positions)
        assert result.var == pytest.approx(historical_var(RETURNS @ values), rel=1e-6)


def test_every_way_to_give_data(tmp_path):
    PRICES.to_csv(tmp_path / "prices.csv")
    for data, options in (
        (tmp_path / "prices.csv", {}),
        ([PRICES["SP500"], PRICES[["NASDAQ"]][::-1]], {}),
        (PRICES.reset_index(drop=True), {}),
        (RETURNS * 100, {"kind": "simple_returns", "unit": "percent"}),
        (read_history(np.log1p(RETURNS), kind="log_returns"), {}),
    ):
        result = value_at_risk(data, model=HISTORICAL, **options)
        assert result.var == pytest.approx(historical_var(RETURNS.mean(axis=1)), rel=1e-6)
        assert "positions_assumed" in codes(result)


def test_what_was_read_can_be_looked_at():
    data = read_history(sample_prices(), series="JPY")
    pd.testing.assert_frame_equal(data.frame, sample_prices()[["JPY"]])
    assert (data.files[0]["series"], data.warnings) == (["JPY"], [])
    assert repr(data) == "1 series of prices, 2,560 rows, 2016-01-04 to 2025-12-31"


def test_equal_weights_leave_out_a_series_that_has_stopped():
    result = value_at_risk(PRICES.assign(OLD=PRICES["SP500"][:300]), model=HISTORICAL)
    assert [position["weight"] for position in result.to_dict()["portfolio"]["positions"]] == [0.5, 0.5]
    assert "'OLD'" in result.warnings[0]["message"]


def test_a_curve_without_positions_is_held_as_a_ladder_of_bonds():
    yields = (4 + RETURNS.cumsum() * 4).set_axis(["2Y", "10Y"], axis=1)
    data = read_history(yields, curve="X", quote="zero", compounding="continuous", unit="percent")
    result = value_at_risk(data, portfolio_value=200, model=HISTORICAL).to_dict()
    assert result["portfolio_value"] == pytest.approx(100 * np.exp(-yields.iloc[-1] / 100 * [2, 10]).sum())


@pytest.mark.parametrize(
    ("data", "arguments", "code", "words"),
    [
        (RETURNS, {}, "kind_required", "'simple_returns'"),
        (PRICES / 1e5, {"kind": "rates"}, "positions_required", "'curve'"),
        (PRICES, {"confidence": 99}, "invalid_request", "did you mean 0.99"),
        (PRICES, {"model": {"copula": {"family": "tea"}}}, "invalid_request", "'model.copula.family'"),
        (PRICES, {"weights": {"SP500": np.nan}}, "invalid_request", "finite"),
        (PRICES, {"weights": {"SPX": 1}}, "unknown_asset", "'SPX'"),
        (PRICES, {"portfolio": {"SP500": 1}}, "invalid_request", "'weights'"),
        (PRICES, {"weights": {"SP500": 1}, "portfolio": {}}, "conflicting_positions", "not both"),
        (PRICES, {"weights": {"SP500": 1}, "values": {"NASDAQ": 5}}, "value_required", "'portfolio_value'"),
    ],
)
def test_refusals(data, arguments, code, words):
    with pytest.raises(InputError, match=words) as caught:
        value_at_risk(data, **arguments)
    assert caught.value.code == code


def test_a_backtest_is_a_rolling_quantile():
    shares = []
    result = run_backtest(
        PRICES, model=HISTORICAL | {"window": 200}, refit_every=1, last_days=150, progress=shares.append
    )
    pnl = RETURNS.mean(axis=1)
    var = pnl.rolling(200).apply(historical_var, raw=True).shift()[-150:]
    daily = result.daily
    assert daily.index.tolist() == var.index.tolist()
    np.testing.assert_allclose(daily[["pnl", "var_0.99"]], np.column_stack([pnl[-150:], var]), rtol=1e-5)
    assert daily["exceeded_0.99"].tolist() == (-pnl[-150:] > var).tolist()
    assert result.table.loc[0.99, "exceedances"] == daily["exceeded_0.99"].sum() > 0
    assert shares[-1] == 1
    _, line, marks = result.figure().data
    np.testing.assert_allclose(line.y, -var, rtol=1e-5)
    assert list(marks.y) == daily["pnl"][daily["exceeded_0.99"]].tolist()


@pytest.mark.parametrize(
    ("data", "days", "forecasts"),
    [
        (PRICES, {"last_days": 5000}, 150),
        (PRICES, {"last_days": 10, "end": dt.date(2018, 11, 30)}, 10),
        (PRICES, {"start": pd.Timestamp("2018-12-27")}, 3),
        (PRICES.reset_index(drop=True), {"last_days": 10, "end": 300}, 10),
    ],
)
def test_which_days_are_forecast(data, days, forecasts):
    assert len(run_backtest(data, model=HISTORICAL, **days).daily) == forecasts


def test_a_notebook_shows_names_as_text():
    result = value_at_risk(PRICES.set_axis(["<script>x</script>", "B"], axis=1), model=HISTORICAL)
    assert "<script>" not in result._repr_html_()
    assert "&lt;script&gt;" in result._repr_html_()
    assert f"{result.var:.3%}" in repr(result)
