"""Small made-up markets whose last day is known exactly, and shorthands for pricing in them."""

import datetime
from contextlib import contextmanager

import numpy as np
import pytest

from copula_risk.errors import InputError
from copula_risk.market.curves.spec import CurveSpec
from copula_risk.market.history import History
from copula_risk.market.window import market_window
from copula_risk.portfolio.pricing import price
from copula_risk.portfolio.spec import Portfolio
from copula_risk.simulation.scenarios import Scenarios

TODAY = datetime.date(2024, 3, 15)
PILLARS = {
    "73D": 0.2,
    "1Y": 1.0,
    "2Y": 2.0,
    "5Y": 5.0,
    "10Y": 10.0,
    "30Y": 30.0,
}  # each a whole number of days
ZERO_YIELDS = np.array([0.031, 0.034, 0.030, 0.033, 0.038, 0.036])  # continuously compounded
NEGATIVE_YIELDS = ZERO_YIELDS - 0.04
LEVELS = {
    "STOCK": 100.0,
    "INDEX": 4000.0,
    "EURUSD": 1.25,
    "USDJPY": 150.0,
    "VOL": 0.2,
    "OIL": 5.0,
    "SHORT": 0.03,
}
KINDS = {"OIL": "absolute_prices", "SHORT": "rates"}
EXCHANGE_RATES = [
    {"series": "EURUSD", "base": "EUR", "quote": "USD"},
    {"series": "USDJPY", "base": "USD", "quote": "JPY"},
]
IN_EUROS = {"currency": "EUR", "exchange_rates": EXCHANGE_RATES}
BLACK = {"model": "black", "value": 0.25}
NORMAL = {"model": "normal", "value": 0.008}
SHIFTED = {"model": "shifted_black", "value": 0.15, "shift": 0.03}

_ON_CURVE = {"curve": "rates", "notional": 1e6, "maturity": 5}
_EUROS, _DOLLARS = ({"currency": currency, "curve": "rates"} for currency in ("EUR", "USD"))
EXAMPLES = {
    "linear": {"asset": "STOCK", "quantity": 1000},
    "cash": {"value": 1e5},
    "savings_account": {"value": 1e5, "rate": 0.03},
    "zero_coupon_bond": _ON_CURVE,
    "fixed_coupon_bond": _ON_CURVE | {"coupon": 0.04, "frequency": 2},
    "fra": _ON_CURVE | {"start": 4.5, "fixed_rate": 0.03, "side": "payer"},
    "swap": _ON_CURVE | {"fixed_rate": 0.03, "side": "payer"},
    "cap": _ON_CURVE | {"strike": 0.03, "volatility": NORMAL},
    "floor": _ON_CURVE | {"strike": 0.03, "volatility": {"model": "black", "series": "VOL"}},
    "swaption": _ON_CURVE | {"expiry": 1, "strike": 0.03, "side": "receiver", "volatility": SHIFTED},
    "option": {
        "asset": "STOCK",
        "right": "call",
        "strike": 105,
        "expiry": 0.5,
        "quantity": 1000,
        "volatility": BLACK,
        "rate": 0.03,
    },
    "future": {"asset": "STOCK", "quantity": 2, "multiplier": 50, "expiry": 0.25},
    "floating_rate_note": _ON_CURVE | {"floating": "compounded", "margin": 0.01},
    "fx_forward": {"maturity": 1, "buy": _EUROS | {"amount": 1e6}, "sell": _DOLLARS | {"amount": 1.2e6}},
    "cross_currency_swap": {
        "maturity": 5,
        "receive": _EUROS | {"notional": 1e6},
        "pay": _DOLLARS | {"notional": 1.2e6, "fixed_rate": 0.03},
    },
}


def position(type, **changes):
    """The example of a type, with some fields changed; None removes one."""
    fields = {"type": type} | EXAMPLES[type] | changes
    return {name: value for name, value in fields.items() if value is not None}


def made_up_history(
    zero_yields=ZERO_YIELDS, *, rows=400, dated=True, curve="rates", kinds=KINDS, levels=LEVELS
):
    """Random walks that end on `TODAY` at `levels` and `zero_yields`."""
    walks = np.random.default_rng(0).standard_normal((rows, len(levels) + 1 + len(PILLARS))).cumsum(axis=0)
    walks -= walks[-1]
    prices = np.array(list(levels.values())) * np.exp(0.01 * walks[:, : len(levels)])
    yields = zero_yields + 2e-4 * walks[:, [len(levels)]] + 3e-5 * walks[:, len(levels) + 1 :]
    dates = np.busday_offset(TODAY, np.arange(1 - rows, 1)) if dated else None
    curves = {curve: CurveSpec(compounding="continuous", pillars=PILLARS)}
    return History.of([*levels, *PILLARS], np.hstack([prices, yields]), dates, kinds=kinds, curves=curves)


def market(*arguments, **options):
    return market_window(made_up_history(*arguments, **options))


def portfolio_of(*positions, **fields):
    """In dollars, if it holds an exchange of currencies and does not say otherwise."""
    if any(isinstance(each, dict) and each.keys() & {"buy", "receive"} for each in positions):
        fields = {"currency": "USD", "exchange_rates": EXCHANGE_RATES} | fields
    return Portfolio.model_validate({"positions": positions} | fields)


def priced(factors, *positions, **fields):
    return price(portfolio_of(*positions, **fields), factors.snapshot)


def shock(factors, days=0, forwards=0.0, **moves):
    """One scenario. `forwards` moves the curve, by one number or by one a pillar."""
    column = np.zeros((len(factors.names), 1))
    if factors.curves:
        column[-len(PILLARS) :, 0] = forwards
    for name, move in moves.items():
        column[factors.sample.column_of[name]] = move
    return Scenarios(factors.names, column, days, "given")


def random_scenarios(factors, paths, days=10, dtype=np.float64):
    draws = np.random.default_rng(1).standard_normal((len(factors.names), paths))
    moves = draws * factors.changes.std(axis=0)[:, None] * np.sqrt(max(days, 1))
    return Scenarios(factors.names, moves.astype(dtype), days, "given")


def codes(warnings):
    return [notice.code for notice in warnings]


@contextmanager
def refused(code, pointer, match=None):
    with pytest.raises(InputError, match=match) as caught:
        yield
    assert (caught.value.code, caught.value.pointer) == (code, pointer)
