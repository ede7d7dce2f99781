"""Ten-day VaR with fixings and maturities inside the horizon, against a plain simulation of daily paths."""

from functools import cache

import numpy as np
import pytest

from copula_risk.analysis.risk import RiskRequest, assess_risk
from copula_risk.market.curves.spec import CurveSpec
from copula_risk.market.history import History
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec
from tests.support.markets import TODAY, portfolio_of, priced
from tests.support.rate_markets import IN_DOLLARS

DAYS, ROWS = 10, 3000
DEVIATIONS = np.array([0.006, 0.0003, 0.0002])  # of the euro's log price, and of two flat curves
DATES = np.busday_offset(TODAY, np.arange(DAYS + 1))
TIMES = (DATES - DATES[0]).astype(float) / 365
NORMAL = {"margins": {"mean": "zero", "volatility": "constant", "distribution": "normal"}}
MODELS = {"copula": NORMAL | {"copula": {"family": "gaussian"}}, "delta_normal": {"method": "delta_normal"}}
ON_DOLLARS = {"curve": "USD", "notional": 1e8, "day_count": "act/365"}
VOLATILITY = {"model": "normal", "value": 0.006}


def levels(steps):
    """From today's: dollars a euro, the dollar rate and the euro rate."""
    log_price, dollar, euro = np.moveaxis(steps * DEVIATIONS, -1, 0)
    return 1.1 * np.exp(log_price), 0.04 + dollar, 0.03 + euro


@cache
def window():
    draws = np.random.default_rng(0).standard_normal((ROWS, 3))
    draws = np.linalg.qr(draws - draws.mean(axis=0))[0] * np.sqrt(ROWS)  # exactly standard and uncorrelated
    walks = np.cumulative_sum(draws, axis=0, include_initial=True)
    curves = {
        name: CurveSpec(compounding="continuous", pillars={name.lower(): 10}) for name in ("USD", "EUR")
    }
    values, dates = np.column_stack(levels(walks)), np.busday_offset(TODAY, np.arange(-ROWS, 1))
    return market_window(History.of(["EURUSD", "usd", "eur"], values, dates, curves=curves))


@cache
def model(name):
    return fit_model(window(), ModelSpec.model_validate(MODELS[name]))


@cache
def paths():
    """Each days × paths, today first."""
    steps = np.random.default_rng(1).standard_normal((DAYS, 100_000, 3))
    return levels(np.cumulative_sum(steps, axis=0, include_initial=True))


def overnight_swap(spot, rate, _):
    terms = {
        "type": "swap",
        "floating": "compounded",
        "maturity": str(DATES[6]),
        "side": "payer",
        "fixed_rate": 0.04,
    }
    return ON_DOLLARS | terms, 1e8 * (np.expm1(np.diff(TIMES[:7]) @ rate[:6]) - 0.04 * TIMES[6])


def fra(spot, rate, _):
    terms = {"type": "fra", "start": str(DATES[3]), "maturity": str(DATES[3] + 365), "side": "payer"}
    interest = 1e8 * (np.expm1(rate[3]) - 0.04) * np.exp(-rate[-1] * (TIMES[3] + 1 - TIMES[-1]))
    return ON_DOLLARS | terms | {"fixed_rate": 0.04}, interest


def sold_caplet(spot, rate, _):
    agreement, interest = fra(spot, rate, _)
    terms = {"type": "cap", "notional": -1e8, "strike": 0.04, "frequency": 1, "volatility": VOLATILITY}
    return ON_DOLLARS | terms | {name: agreement[name] for name in ("start", "maturity")}, -np.maximum(
        interest, 0
    )


def sold_swaption(spot, rate, _):
    terms = {
        "type": "swaption",
        "expiry": str(DATES[3]),
        "maturity": "2Y",
        "side": "receiver",
        "frequency": 1,
    }
    swap = 0.04 * np.exp(-rate[3]) + 1.04 * np.exp(-2 * rate[3]) - 1
    return ON_DOLLARS | terms | {
        "notional": -1e8,
        "strike": 0.04,
        "volatility": VOLATILITY,
    }, -1e8 * np.maximum(swap, 0)


def forward(spot, *_):
    sides = {
        "buy": {"currency": "EUR", "amount": 1e6, "curve": "EUR"},
        "sell": {"currency": "USD", "amount": 1.1e6, "curve": "USD"},
    }
    return {"type": "fx_forward", "maturity": str(DATES[2])} | sides, 1e6 * (spot[2] - 1.1)


def var(method, *positions):
    request = RiskRequest(portfolio=portfolio_of(*positions, **IN_DOLLARS), horizon_days=DAYS)
    return assess_risk(model(method), request).risk[0].var


@pytest.mark.parametrize("method", MODELS)
@pytest.mark.parametrize("contract", [overnight_swap, fra, sold_caplet, sold_swaption, forward])
def test_var_is_that_of_an_independent_simulation(contract, method):
    position, at_horizon = contract(*paths())
    expected = np.quantile(priced(window(), position, **IN_DOLLARS).value - at_horizon, 0.99)
    assert var(method, position) == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize("method", MODELS)
def test_a_forward_hedges_only_until_it_matures(method):
    spot, euros = paths()[0], {"type": "cash", "currency": "EUR", "value": 1e6}
    hedge = forward(spot)[0] | {"quantity": -1}
    assert var(method, euros, hedge) == pytest.approx(1e6 * np.quantile(spot[2] - spot[-1], 0.99), rel=0.03)


def test_a_delivered_forward_hedges_to_the_end():
    euros, hedge = (
        {"type": "cash", "currency": "EUR", "value": 1e6},
        forward(paths()[0])[0] | {"quantity": -1},
    )
    carry = 1.1e6 * (np.exp(-0.03 * TIMES[2]) - np.exp(-0.04 * TIMES[2]))
    assert var("copula", euros, hedge | {"settlement": "physical"}) == pytest.approx(-carry, abs=0.01)
