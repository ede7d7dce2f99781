"""Backtests through listings, holidays, halts and delistings."""

import numpy as np
import pandas as pd
import pytest

from copula_risk.analysis.risk import RiskRequest, assess_risk
from copula_risk.analysis.stress.engine import StressRequest, run_stress_tests
from copula_risk.backtest.engine import run_backtest
from copula_risk.backtest.spec import BacktestRequest, ComparisonRequest
from copula_risk.backtest.step import realised_pnl, step, what_followed
from copula_risk.errors import InputError
from copula_risk.market.curves.spec import CurveSpec
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec
from copula_risk.portfolio.pricing import price
from tests.market.made_up import day, stocks, warnings_of
from tests.support.data import history_of

SHARES = {"positions": [{"asset": f"S{at}", "quantity": 1} for at in range(4)]}
HISTORICAL = {"method": "historical", "window": 200}


def as_they_come():
    """S0 lists on row 230, S1 has holidays and a halt, and S2 is last quoted on row 269."""
    prices = stocks(300, series=4)
    prices.iloc[:230, 0] = prices.iloc[[50, 205, 206, 260], 1] = prices.iloc[270:, 2] = np.nan
    prices.iloc[215:225, 1] = prices.iloc[214, 1]
    return prices


def request(**fields):
    return BacktestRequest(
        **{"portfolio": SHARES, "model": HISTORICAL, "simulation": {"paths": 1_024}} | fields
    )


def backtest(prices, **fields):
    return run_backtest(history_of(prices), request(**fields))


def test_every_day_is_forecast_and_the_pnl_is_of_real_prices():
    prices = as_they_come()
    result, gains = backtest(prices), prices.ffill().diff()
    gains.iloc[:251, 0] = 0  # until it has twenty changes of its own
    assert result.dates == [day(row) for row in range(201, 301)]
    assert result.pnl == pytest.approx(gains.sum(axis=1)[201:].tolist(), abs=1e-10)
    assert result.model.gaps == "fill"
    unpriced = warnings_of(result)["position_not_priced"]
    assert (unpriced.series, unpriced.severity) == (("S0", "S2"), "warning")
    assert f"{day(201)} to {day(250)}" in unpriced.message


def test_a_proxy_lets_a_listing_in_from_its_first_price():
    prices = as_they_come()
    result = backtest(prices, model=HISTORICAL | {"proxies": {"S0": "S3"}}, end=day(240))
    assert result.pnl == pytest.approx(prices.ffill().diff().sum(axis=1)[201:241].tolist(), abs=1e-10)


@pytest.mark.parametrize("model", [{"window": 200}, HISTORICAL | {"gaps": "fill"}])
@pytest.mark.parametrize("row", [206, 220, 255])
def test_changing_the_future_changes_no_forecast(model, row):
    prices, changed = as_they_come()[: row + 8], as_they_come()[: row + 8]
    changed.iloc[row:] = stocks(300, series=4, seed=1)[row : row + 8]
    changed.iloc[row + 1 :: 2, 3] = np.nan
    before, after = (
        backtest(each, model=model, start=day(row - 4)).levels[0].var for each in (prices, changed)
    )
    assert before[:5] == after[:5]
    assert before[5] != after[5]


def test_a_step_a_day_gives_the_backtests_var_and_pnl():
    prices = as_they_come()[["S1", "S3"]]
    held = {"positions": [{"asset": "S1", "quantity": 1}, {"asset": "S3", "quantity": -1}]}
    asked = request(portfolio=held, model={"window": 200}, refit_every=5, end=day(228))
    result = run_backtest(history_of(prices), asked)
    model = fit_model(market_window(history_of(prices[:201]), None, asked.model), asked.model)
    for number, (var, pnl) in enumerate(zip(result.levels[0].var, result.pnl, strict=True)):
        history = history_of(prices[: 202 + number])
        risk = assess_risk(model, RiskRequest(portfolio=held, simulation=asked.simulation)).risk[0]
        priced = price(asked.portfolio, model.snapshot)
        assert (risk.var, realised_pnl(priced, what_followed(model.window, history))) == (var, pnl)
        model = step(model, history, day=number + 1, refit_every=5).model


def test_a_step_treats_a_stopped_series_as_halted():
    prices, spec = as_they_come()[["S2", "S3"]], ModelSpec(**HISTORICAL)
    model = fit_model(market_window(history_of(prices[:260]), None, spec), spec)
    window = step(model, history_of(prices), day=1, refit_every=20, gaps="fill").model.window
    assert (window.levels[-1, 0], warnings_of(window)["stale_price"].series) == (prices.iloc[269, 0], ("S2",))


def test_a_long_suspension_ends_with_its_whole_move():
    prices = stocks(300, series=2)
    prices.iloc[270:-1, 0] = np.nan
    spec = ModelSpec(**HISTORICAL)
    model = fit_model(market_window(history_of(prices[:260]), None, spec), spec)
    window = step(model, history_of(prices[:-1]), day=1, refit_every=20, gaps="fill").model.window
    move = what_followed(window, history_of(prices)).moves[0, 0]
    assert move == pytest.approx(prices.iloc[-1, 0] / prices.iloc[269, 0] - 1)


def test_an_ignored_split_is_no_loss():
    prices = stocks(220, series=4)
    prices.iloc[210:, 0] /= 2
    result = backtest(prices, model=HISTORICAL | {"ignore": [{"series": "S0", "date": day(210)}]})
    assert result.pnl[9] == pytest.approx(prices.diff().iloc[210, 1:].sum())


def test_a_portfolio_with_nothing_priced_has_no_risk_and_models_share_their_days():
    books = {"new": {"positions": [{"asset": "S0", "value": 1}]}, "all": SHARES}
    models = {"default": {"window": 200}, "historical": HISTORICAL}
    fields = {"portfolios": books, "simulation": {"paths": 1_024}, "start": day(245), "end": day(256)}
    results = run_backtest(history_of(as_they_come()), ComparisonRequest(models=models, **fields)).results
    assert [var > 0 for var in results[0].levels[0].var] == [False] * 6 + [True] * 6
    assert (results[0].pnl, results[2].pnl) == (results[1].pnl, results[3].pnl)
    models["historical"] = HISTORICAL | {"gaps": "drop"}
    with pytest.raises(InputError, match="all must 'fill' or all 'drop'"):
        run_backtest(history_of(as_they_come()), ComparisonRequest(models=models, **fields))


@pytest.mark.parametrize("model", [{"window": 100}, {"method": "historical", "window": 100}])
def test_days_between_a_delisting_and_a_listing_hold_nothing(model):
    prices = stocks(250, series=2)
    prices.iloc[120:, 0] = prices.iloc[:140, 1] = np.nan
    result = backtest(prices, model=model, portfolio={"positions": SHARES["positions"][:2]})
    var = np.array(result.levels[0].var)
    assert (var[:19].all(), var[20:90].any(), var[-5:].all()) == (True, False, True)
    assert result.pnl[-1] == pytest.approx(prices.S1.diff().iloc[-1])
    assert result.failed_refits == []
    assert "method" in model or len(result.copula_path.family) == result.forecasts


def test_a_curve_goes_on_without_a_pillar_that_has_stopped():
    rates = 0.03 + 0.05 * np.log(stocks(260, series=2) / 100).set_axis(["5Y", "30Y"], axis=1)
    rates.iloc[220:, 1] = np.nan
    curves = {"X": CurveSpec(compounding="continuous", pillars={"5Y": 5, "30Y": 30})}
    bond = {"positions": [{"type": "zero_coupon_bond", "curve": "X", "notional": 1e6, "maturity": 4}]}
    results = [
        run_backtest(history_of(each, kind="rates", curves=curves), request(portfolio=bond))
        for each in (rates, rates.fillna(0.03))
    ]
    assert results[0].pnl == pytest.approx(results[1].pnl)
    assert warnings_of(results[0])["pillar_missing"].series == ("30Y",)


def test_rounding_is_no_exceedance():
    prices = stocks(260, series=1)
    prices = pd.DataFrame({"A": prices.S0, "B": prices.S0 * 3.7})
    hedge = {"positions": [{"asset": "A", "value": 1e6}, {"asset": "B", "value": -1e6}]}
    level = (result := backtest(prices, portfolio=hedge)).levels[0]
    assert (set(result.pnl), set(level.var), level.exceedances) == ({0}, {0}, 0)


def test_a_replay_reaches_back_before_a_listing():
    prices, spec = stocks(), ModelSpec(window=200)
    prices.iloc[100:] *= np.exp(-0.03 * np.minimum(np.arange(1, len(prices) - 99), 10))[:, None]
    market = np.log(prices.iloc[109, 1:] / prices.iloc[99, 1:]).mean()
    prices.iloc[:-220, 0] = np.nan
    history = history_of(prices)
    asked = StressRequest(
        portfolio={"positions": [{"asset": "S0", "value": 1}]},
        tests=[{"replay": {"start": day(100), "end": day(109)}}],
        simulation={"paths": 1_024},
    )
    result = run_stress_tests(fit_model(market_window(history, ["S0"], spec), spec), asked, history).results[
        0
    ]
    assert np.log1p(result.pnl) == pytest.approx(market, rel=0.25)
    assert warnings_of(result)["gaps_filled"].severity == "warning"


@pytest.mark.parametrize(
    ("terms", "warned"), [({"price": 5.0}, True), ({"volatility": {"model": "black", "value": 0.2}}, False)]
)
def test_a_market_price_is_hindsight_and_is_said_to_be(terms, warned):
    prices = stocks(205, series=1)
    option = {"type": "option", "asset": "S0", "right": "call", "quantity": 1, "expiry": 0.5}
    option |= {"strike": prices.S0.iloc[-1], "rate": 0.0, **terms}
    assert ("price_looks_ahead" in warnings_of(backtest(prices, portfolio={"positions": [option]}))) == warned
