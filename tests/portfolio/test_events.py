"""Expiries inside the horizon, against path simulations that share no code with ours."""

from functools import cache

import numpy as np
import pytest
from arch import arch_model
from scipy import stats

from copula_risk.analysis.risk import RiskRequest, assess_risk
from copula_risk.analysis.stress.engine import StressRequest, run_stress_tests
from copula_risk.backtest.engine import run_backtest
from copula_risk.backtest.spec import BacktestRequest
from copula_risk.market.history import History
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec
from tests.support.data import history_of, index_prices
from tests.support.markets import TODAY, codes, market, portfolio_of, position

DAYS, PATHS, VOLATILITY = 10, 200_000, 0.25
DRAWS = np.random.default_rng(3).standard_normal(2000)
RETURNS = 0.015 * (DRAWS - DRAWS.mean()) / DRAWS.std()
PRICES = 100 * np.exp(np.append(0, RETURNS.cumsum()))
HISTORY = History.of(["STOCK"], PRICES[:, None], np.busday_offset(TODAY, np.arange(-2000, 1)))
STOCK = {"asset": "STOCK", "quantity": 1000}
NORMAL = {"margins": {"mean": "zero", "volatility": "constant", "distribution": "normal"}}
CALENDAR_DAYS = {1: 3, 4: 6, 6: 10}  # from a Friday to some trading days later


def option(day, right="put", spot=PRICES[-1], today=TODAY, **terms):
    expiry = str(np.busday_offset(today, day))
    volatility = {"model": "black", "value": VOLATILITY}
    common = {"type": "option", "asset": "STOCK", "quantity": 1000, "rate": 0.0, "volatility": volatility}
    return common | {"right": right, "strike": float(spot), "expiry": expiry} | terms


def premium(spot, calendar_days):
    """At the money, with no interest, a call's and a put's alike."""
    return spot * (2 * stats.norm.cdf(VOLATILITY * np.sqrt(calendar_days / 365) / 2) - 1)


def hedged_var(returns, day, settlement, spot=PRICES[-1]):
    prices = spot * np.exp(returns.cumsum(axis=1))
    at_expiry, at_end = prices[:, day - 1], prices[:, -1]
    payoff = (at_expiry < spot) * (spot - (at_end if settlement == "physical" else at_expiry))
    return -1000 * np.quantile(at_end - spot + payoff - premium(spot, CALENDAR_DAYS[day]), 0.01)


@cache
def normal_returns():
    return 0.015 * np.random.default_rng(4).standard_normal((PATHS, DAYS))


@cache
def fitted(method):
    spec = NORMAL if method == "copula" else {"method": method}
    return fit_model(market_window(HISTORY), ModelSpec.model_validate(spec))


def report(model, *positions, **fields):
    return assess_risk(model, RiskRequest(portfolio=portfolio_of(*positions), horizon_days=DAYS, **fields))


@pytest.mark.parametrize("settlement", ["cash", "physical"])
@pytest.mark.parametrize("day", CALENDAR_DAYS)
def test_a_put_hedges_only_until_it_expires(day, settlement):
    found = report(fitted("copula"), STOCK, option(day, settlement=settlement)).risk[0].var
    assert found == pytest.approx(hedged_var(normal_returns(), day, settlement), rel=0.02)


@pytest.mark.parametrize("settlement", ["cash", "physical"])
def test_the_same_holds_under_garch_on_real_prices(settlement):
    prices = index_prices()[["SP500"]].loc["2014":"2018-12-21"].rename(columns={"SP500": "STOCK"})
    spot, percent = prices.STOCK.iloc[-1], 100 * np.diff(np.log(prices.STOCK))
    theirs = arch_model(percent, mean="Zero").fit(disp="off")
    draws = np.random.default_rng(5).standard_normal
    paths = theirs.forecast(
        horizon=DAYS, method="simulation", simulations=PATHS, rng=draws
    ).simulations.values[-1]
    spec = ModelSpec.model_validate({"margins": NORMAL["margins"] | {"volatility": "garch"}})
    put = option(4, spot=spot, today="2018-12-21", settlement=settlement)
    found = report(fit_model(market_window(history_of(prices)), spec), STOCK, put).risk[0].var
    assert found == pytest.approx(hedged_var(paths / 100, 4, settlement, spot), rel=0.03)


@pytest.mark.parametrize("settlement", ["cash", "physical"])
def test_historical_simulation_settles_on_the_days_that_it_replays(settlement):
    stretches = np.lib.stride_tricks.sliding_window_view(RETURNS, DAYS)
    found = report(fitted("historical"), STOCK, option(4, settlement=settlement)).risk[0].var
    assert found == pytest.approx(hedged_var(stretches, 4, settlement), rel=0.01)


@pytest.mark.parametrize("settlement", ["cash", "physical"])
@pytest.mark.parametrize(
    "method",
    ["filtered_historical", "dcc_garch", "riskmetrics_multivariate", "delta_normal", "delta_gamma"],
)
def test_every_method_with_paths_leaves_the_same_share_of_the_risk(method, settlement):
    unhedged = -1000 * PRICES[-1] * np.quantile(np.expm1(normal_returns().sum(axis=1)), 0.01)
    alone, hedged = (
        report(fitted(method), STOCK, *hedge).risk[0].var
        for hedge in ([], [option(1, settlement=settlement)])
    )
    assert hedged / alone == pytest.approx(hedged_var(normal_returns(), 1, settlement) / unhedged, rel=0.05)


@pytest.mark.parametrize("method", ["portfolio_garch", "riskmetrics"])
def test_a_method_without_paths_counts_no_hedge_that_ends_early(method):
    hedged = report(fitted(method), STOCK, option(1))
    assert hedged.risk[0].var > 0.97 * report(fitted(method), STOCK).risk[0].var
    assert "settled_inside_horizon" in codes(hedged.warnings)


@pytest.mark.parametrize("right", ["call", "put"])
def test_a_method_without_paths_counts_what_may_be_delivered(right):
    written = option(1, right, settlement="physical", quantity=-1000)
    remote = written | {"strike": PRICES[-1] * (1.3 if right == "call" else 0.7)}
    stock, near, far = (report(fitted("riskmetrics"), each).risk[0].var for each in (STOCK, written, remote))
    assert (near / stock, far / stock) == pytest.approx((1, 0), abs=0.1)


def test_a_swap_that_fixes_inside_the_horizon_goes_on_hedging():
    bond = position("fixed_coupon_bond", coupon=0.033, frequency=4)
    swap = position("swap", start=-0.24, maturity=5.01, fixed_rate=0.033, fixing=0.03)
    model = fit_model(market(), ModelSpec(method="riskmetrics"))
    assert report(model, bond, swap).risk[0].var < 0.2 * report(model, bond).risk[0].var


@pytest.mark.parametrize("method", ["copula", "delta_normal", "portfolio_garch"])
def test_a_calendar_spread_is_open_between_its_expiries(method):
    future = {"type": "future", "asset": "STOCK", "multiplier": 1000}
    near, far = (
        future | {"quantity": -1, "expiry": "2024-03-18"},
        future | {"quantity": 1, "expiry": "2024-03-25"},
    )
    prices = PRICES[-1] * np.exp(normal_returns().cumsum(axis=1))
    expected = -1000 * np.quantile(prices[:, 5] - prices[:, 0], 0.01)
    assert (
        0.97 < report(fitted(method), near, far).risk[0].var / expected < (1.6 if "garch" in method else 1.05)
    )


@pytest.mark.parametrize("method", ["copula", "historical", "delta_normal", "delta_gamma"])
def test_explanations_add_up_with_events_in_the_horizon(method):
    positions = STOCK, option(1, settlement="physical"), option(4, "call", quantity=-500), option(90)
    found = report(fitted(method), *positions, explain={}, simulation={"paths": 4096})
    for parts in (found.explanation.positions, found.explanation.factors, found.explanation.classes):
        assert sum(part.risk[0].component_var for part in parts) == pytest.approx(found.risk[0].var)
        assert sum(part.risk[0].component_es for part in parts) == pytest.approx(found.risk[0].es)


def test_scaling_volatility_scales_the_days_inside_the_horizon_too():
    tests = [{"scale": {"volatility": multiple}} for multiple in (1, 2)]
    request = StressRequest(portfolio=portfolio_of(STOCK, option(4)), horizon_days=DAYS, tests=tests)
    found = run_stress_tests(fitted("copula"), request, None)
    same, doubled = (each.risk[0].var for each in found.results)
    assert same == pytest.approx(found.risk[0].var)
    assert doubled == pytest.approx(hedged_var(2 * normal_returns(), 4, "cash"), rel=0.02)


def test_a_straddle_that_expires_on_monday_can_lose_all_of_fridays_value():
    request = RiskRequest(portfolio=portfolio_of(option(1), option(1, "call")))
    found = assess_risk(fitted("copula"), request)
    assert found.portfolio_value == pytest.approx(2000 * premium(PRICES[-1], 3))
    least_payoff = 1000 * PRICES[-1] * 0.015 * stats.norm.ppf(0.505)
    assert found.risk[0].var == pytest.approx(found.portfolio_value - least_payoff, rel=1e-3)


@pytest.mark.parametrize("horizon_days", [1, 4])
def test_a_backtest_records_what_was_lost_by_the_dates_that_followed(horizon_days):
    dates = np.busday_offset(
        TODAY, np.append(np.arange(-200, 1), np.arange(2, 2 + horizon_days))
    )  # Monday is shut
    prices = PRICES[: len(dates)]
    straddle = [option(2, right, spot=prices[200]) for right in ("call", "put")]
    request = BacktestRequest(
        portfolio=portfolio_of(*straddle),
        model={"method": "historical", "window": 200},
        horizon_days=horizon_days,
    )
    (pnl,) = run_backtest(History.of(["STOCK"], prices[:, None], dates), request).pnl
    assert pnl == pytest.approx(1000 * (abs(prices[201] - prices[200]) - 2 * premium(prices[200], 4)))
