import numpy as np
import pandas as pd
import pytest

from copula_risk import capacity, codec
from copula_risk.analysis.risk import RiskRequest, assess_risk
from copula_risk.backtest import rolling
from copula_risk.backtest.engine import Part, assemble, plan_backtest, run_backtest, run_part
from copula_risk.backtest.spec import BacktestRequest, ComparisonRequest
from copula_risk.errors import InputError
from copula_risk.market.curves.spec import CurveSpec
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import fit_model, roll_model
from copula_risk.methods.registry import METHODS
from tests.support.data import history_of, index_prices
from tests.support.warning_codes import codes

PRICES = index_prices().iloc[1_900:2_400]
HALVES = {"positions": [{"asset": "SP500", "weight": 0.5}, {"asset": "NASDAQ", "weight": 0.5}]}
SPREAD = {"positions": [{"asset": "SP500", "quantity": 2}, {"asset": "NASDAQ", "quantity": -1}]}
FEW_PATHS = {"paths": 1_024}
HISTORICAL = {"method": "historical", "window": 250}


def day(row):
    return str(PRICES.index[row].date())


def request(**fields):
    return BacktestRequest(
        **{"portfolio": HALVES, "model": {"window": 250}, "simulation": FEW_PATHS} | fields
    )


def backtest(prices=PRICES, **fields):
    return run_backtest(history_of(prices), request(**fields))


def risk_of(model, portfolio=HALVES, **fields):
    return assess_risk(model, RiskRequest(portfolio=portfolio, simulation=FEW_PATHS, **fields)).risk[0]


def fitted_through(row, spec):
    return fit_model(market_window(history_of(PRICES.iloc[: row + 1]), None, spec.window), spec)


def test_historical_simulation_is_a_rolling_order_statistic():
    returns = PRICES.pct_change().mean(axis=1).iloc[1:]
    for window, past in (250, returns.rolling(250)), (None, returns.expanding(250)):
        result = backtest(model={"method": "historical", "window": window}, confidence=0.95)
        worst = past.apply(lambda x: -np.sort(x)[len(x) // 20], raw=True).shift().dropna()
        assert result.dates == worst.index.strftime("%Y-%m-%d").tolist()
        assert result.pnl == pytest.approx(returns[worst.index].tolist(), abs=1e-14)
        assert result.levels[0].var == pytest.approx(worst.tolist())
        assert result.levels[0].exceedance_indices == np.flatnonzero(-returns[worst.index] > worst).tolist()


def test_quantities_are_held_and_horizons_do_not_overlap():
    result = backtest(portfolio=SPREAD, model=HISTORICAL, horizon_days=10)
    changes = (2 * PRICES.SP500 - PRICES.NASDAQ).iloc[250::10].diff().dropna()
    assert result.dates == changes.index.strftime("%Y-%m-%d").tolist()
    assert result.pnl == pytest.approx(changes.tolist())


@pytest.mark.parametrize("method", METHODS)
def test_no_forecast_sees_its_own_day_or_a_later_one(method):
    changed = PRICES.iloc[:275].copy()
    changed.iloc[262:] *= np.random.default_rng(0).uniform(0.9, 1.1, (13, 2))
    request = {"portfolio": SPREAD, "model": {"method": method, "window": 250}, "refit_every": 4}
    before, after = backtest(PRICES.iloc[:270], **request), backtest(changed, **request)
    known = before.dates.index(day(262)) + 1
    assert before.levels[0].var[:known] == after.levels[0].var[:known]
    assert before.levels[0].es[:known] == after.levels[0].es[:known]
    assert before.levels[0].var[known] != after.levels[0].var[known]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("horizon_days", [1, 3])
def test_a_forecast_is_the_risk_figure_of_the_day_before(method, horizon_days):
    asked = request(
        model={"method": method, "window": 250}, start=day(300), end=day(311), horizon_days=horizon_days
    )
    result = run_backtest(history_of(PRICES), asked)
    fitted = fitted_through(299, asked.model)
    rolled = roll_model(fitted, history_of(PRICES.iloc[:309]))
    for place, model in (0, fitted), (9 // horizon_days, rolled):
        figure = risk_of(model, horizon_days=horizon_days)
        assert (result.levels[0].var[place], result.levels[0].es[place]) == pytest.approx(
            (figure.var, figure.es)
        )


def test_daily_refits_follow_fresh_fits():
    model = {"margins": {"volatility": "garch"}, "copula": {"family": "student"}, "window": 400}
    result = backtest(model=model, refit_every=1, start=day(470))
    fresh = fitted_through(len(PRICES) - 2, result.model)
    assert result.levels[0].var[-1] == pytest.approx(risk_of(fresh).var, rel=1e-3)
    path = result.copula_path
    assert path.family == ["student"] * result.forecasts
    assert path.parameters["correlation"][-1] == pytest.approx(
        fresh.dependence.copula.correlation[0, 1], abs=1e-4
    )
    assert len(set(path.parameters["correlation"])) == result.forecasts


def test_a_dynamic_correlation_moves_between_refits_and_a_static_one_does_not():
    def distinct(dynamics):
        model = {"copula": {"family": "gaussian", "dynamics": dynamics}, "window": 400}
        return len(set(backtest(model=model, start=day(460)).copula_path.parameters["correlation"]))

    assert (distinct("static"), distinct("dcc")) == (2, 40)


def test_parts_run_in_any_order_and_survive_storage():
    history, asked, heard = history_of(PRICES), request(refit_every=10), []
    numbers = range(plan_backtest(history, asked).parts)
    stored = {
        number: codec.encode(run_part(plan_backtest(history, asked), number)) for number in numbers[::-1]
    }
    parts = [codec.decode(stored[number], Part) for number in numbers]
    assert len(parts) == 3
    assert assemble(plan_backtest(history, asked), parts) == run_backtest(history, asked, heard.append)
    assert heard == sorted(heard)
    assert heard[-1] == 1


@pytest.mark.parametrize(
    "failing", [(280,), (350,), (340, 350)], ids=["in a part", "first of a part", "both"]
)
def test_a_window_that_fails_keeps_the_last_good_parameters(monkeypatch, failing):
    def fit(window, spec, start):
        if window.as_of in map(day, failing):
            raise np.linalg.LinAlgError("singular")
        return fit_model(window, spec, start)

    monkeypatch.setattr(rolling, "fit_model", fit)
    result = backtest(model={"method": "delta_normal", "window": 250}, refit_every=10)
    assert result.forecasts == 249
    assert result.failed_refits == [day(row + 1) for row in failing]
    assert codes(result) == ["refit_failed"]
    var, first, last = result.levels[0].var, failing[0] - 250, failing[-1] - 250
    assert var[first - 10] == var[first] == var[last + 9] != var[last + 10]


@pytest.mark.parametrize(
    "method", ["copula", "filtered_historical", "delta_normal", "bekk", "portfolio_garch"]
)
def test_a_riskless_series_that_wakes_is_refitted_at_once(method):
    prices = PRICES.iloc[:290].copy()
    prices.iloc[:260, 0] = prices.iloc[259, 0]
    books = {"pegged": {"positions": [{"asset": "SP500", "value": 1}]}, "both": HALVES}
    models = {method: {"method": method, "window": 250}}
    asked = ComparisonRequest(portfolios=books, models=models, refit_every=50, simulation=FEW_PATHS)
    pegged = run_backtest(history_of(prices), asked).results[0]
    awake = pegged.dates.index(day(260))
    assert pegged.levels[0].var[: awake + 1] == pytest.approx([0] * (awake + 1), abs=1e-12)
    assert min(pegged.levels[0].es[awake + 15 :]) > 1e-5
    assert len(codes(pegged)) == len(set(codes(pegged)))
    (notice,) = (each for each in pegged.warnings if each.code == "riskless_series")
    assert f"In 10 of 39 forecasts ({day(251)} to {day(260)})" in notice.message


def test_a_horizon_longer_than_the_window():
    result = backtest(
        model={"method": "filtered_historical", "window": 100}, horizon_days=120, refit_every=360
    )
    assert result.dates == [day(220), day(340), day(460)]


def test_a_comparison_shares_fits_and_days(monkeypatch):
    fits = []
    monkeypatch.setattr(rolling, "fit_model", lambda *given: fits.append(given) or fit_model(*given))
    models = {"copula": {"window": 400}, "historical": HISTORICAL}
    asked = ComparisonRequest(
        portfolios={"long": HALVES, "spread": SPREAD}, models=models, refit_every=50, simulation=FEW_PATHS
    )
    comparison = run_backtest(history_of(PRICES), asked)
    assert len(fits) == 2 * 2
    results = {(each.portfolio, each.model): each for each in comparison.results}
    alone = backtest(portfolio=SPREAD, model=models["copula"], refit_every=50)
    assert results["spread", "copula"].levels == alone.levels
    assert all(each.dates == alone.dates for each in comparison.results)
    for standing in comparison.ranking:
        assert standing.pinball.loss == results[standing.portfolio, standing.model].levels[0].pinball_loss
    assert [standing.pinball.rank for standing in comparison.ranking] == [1, 2, 1, 2]


def test_an_undated_history_counts_days():
    dated = backtest(model=HISTORICAL, start=day(301), end=day(320))
    undated = backtest(PRICES.reset_index(drop=True), model=HISTORICAL, start=300, end=319)
    assert undated.dates is None
    assert undated.levels == dated.levels


def test_faults_outside_the_days_used_do_not_matter():
    prices = PRICES.copy()
    prices.iloc[10, 0], prices.iloc[400:, 1] = -1.0, np.nan
    days = {"model": HISTORICAL, "start": day(300), "end": day(350)}
    assert backtest(prices, **days) == backtest(**days)


def test_currencies_and_options_are_revalued_on_the_real_day():
    prices = PRICES.assign(EURUSD=1.3 * (PRICES.NASDAQ / PRICES.NASDAQ.iloc[0]) ** 0.3)
    call = {
        "type": "option",
        "asset": "SP500",
        "right": "call",
        "strike": 1,
        "expiry": 1,
        "rate": 0,
        "quantity": 3,
    }
    portfolio = {
        "currency": "EUR",
        "exchange_rates": [{"series": "EURUSD", "base": "EUR", "quote": "USD"}],
        "positions": [call | {"currency": "USD", "volatility": {"model": "black", "value": 0.2}}],
    }
    result = backtest(prices, portfolio=portfolio, start=day(480))
    assert result.pnl == pytest.approx((3 * (prices.SP500 - 1) / prices.EURUSD).diff().iloc[480:].tolist())


def test_a_bond_earns_its_price_change_and_its_carry():
    rates = pd.DataFrame({"10Y": 0.03 + 0.01 * np.log(PRICES.SP500 / 1_400)})
    curves = {"X": CurveSpec(compounding="continuous", pillars={"10Y": 10})}
    bond = {"positions": [{"type": "zero_coupon_bond", "curve": "X", "notional": 1e6, "maturity": 5}]}
    result = run_backtest(
        history_of(rates, kind="rates", curves=curves), request(portfolio=bond, start=day(480))
    )
    expected = 1e6 * (np.exp(-(5 - 1 / 252) * rates) - np.exp(-5 * rates.shift()))
    assert result.pnl == pytest.approx(expected["10Y"].iloc[480:].tolist())


@pytest.mark.parametrize(
    ("fields", "code", "pointer", "said"),
    [
        ({"start": day(250)}, "start_too_early", "/start", day(251)),
        ({"start": "2030-01-01"}, "no_forecast_days", "/start", ""),
        ({"start": day(400), "end": day(300)}, "no_forecast_days", "/start", ""),
        ({"end": "1980-01-01"}, "no_forecast_days", "/end", ""),
        ({"start": 300}, "date_required", "/start", ""),
        ({"model": {"window": 499}}, "too_few_observations", "/history/series", "499"),
        ({"confidence": 0.999}, "too_few_paths", "/simulation/paths", "10,000"),
    ],
)
def test_refusals(fields, code, pointer, said):
    with pytest.raises(InputError, match=said or None) as refusal:
        backtest(**fields)
    assert (refusal.value.code, refusal.value.pointer) == (code, pointer)


def test_size_is_limited_before_any_work(monkeypatch):
    monkeypatch.setattr(capacity, "MAX_BACKTEST_STEPS", 249 * 2 * 1_024 - 1)
    with pytest.raises(InputError, match="509,952"):
        plan_backtest(history_of(PRICES), request())


def test_errors_in_a_comparison_name_the_portfolio_or_the_model():
    def pointer(portfolio, model):
        asked = ComparisonRequest(portfolios={"a/b": portfolio}, models={"m": model})
        with pytest.raises(InputError) as refusal:
            run_backtest(history_of(PRICES), asked)
        return refusal.value.pointer

    unknown = {"positions": [{"asset": "DAX", "value": 1}]}
    assert pointer(unknown, HISTORICAL) == "/portfolios/a~1b/positions/0/asset"
    with_tails = {"method": "filtered_historical", "margins": {"distribution": "evt"}}
    assert pointer(HALVES, with_tails) == "/models/m/margins/distribution"
