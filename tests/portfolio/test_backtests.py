import datetime
from dataclasses import replace

import numpy as np
import pytest

from copula_risk.backtest.engine import run_backtest
from copula_risk.backtest.spec import BacktestRequest
from copula_risk.market.curves.spec import CurveSpec
from copula_risk.market.window import market_window
from copula_risk.portfolio.instruments.registry import INSTRUMENTS
from tests.support.markets import EXCHANGE_RATES, PILLARS, codes, made_up_history, position, priced

HISTORY = made_up_history(rows=141)
FIRST_DAY = HISTORY.dates[100].item()


def backtest(*positions, history=HISTORY, **fields):
    request = {
        "portfolio": {"positions": positions} | fields,
        "model": {"method": "historical", "window": 100},
    }
    return run_backtest(history, BacktestRequest.model_validate(request))


def series(name):
    return HISTORY.values[100:, HISTORY.names.index(name)]


def discounts(times, rows):
    maturities = np.array(list(PILLARS.values()))
    exponents = HISTORY.values[rows, -6:] * maturities
    return np.exp(
        [-np.interp(time, [0, *maturities], [0, *row]) for time, row in zip(times, exponents, strict=True)]
    )


def test_a_quantity_is_held_and_a_weight_is_rebalanced():
    in_euros, fields = (
        series("STOCK") / series("EURUSD"),
        {"currency": "EUR", "exchange_rates": EXCHANGE_RATES},
    )
    held = backtest({"asset": "STOCK", "currency": "USD", "quantity": 3}, **fields)
    rebalanced = backtest({"asset": "STOCK", "currency": "USD", "weight": 0.5}, value=10, **fields)
    np.testing.assert_allclose(held.pnl, 3 * np.diff(in_euros), atol=1e-12)
    np.testing.assert_allclose(rebalanced.pnl, 5 * np.diff(in_euros) / in_euros[:-1], atol=1e-12)


@pytest.mark.parametrize("dated", [False, True])
def test_years_keep_their_maturity_and_dates_age(dated):
    maturity = FIRST_DAY + datetime.timedelta(730) if dated else 2.0
    left = (np.datetime64(maturity) - HISTORY.dates[100:-1]).astype(int) / 365 if dated else np.full(40, 2.0)
    elapsed = np.diff(HISTORY.dates[100:]).astype(int) / 365 if dated else 1 / 252
    expected = discounts(left - elapsed, slice(101, None)) - discounts(left, slice(100, -1))
    np.testing.assert_allclose(
        backtest(position("zero_coupon_bond", maturity=maturity, notional=1)).pnl, expected, atol=1e-14
    )


def test_dated_positions_fix_and_end_along_the_way():
    end = FIRST_DAY + datetime.timedelta(45)
    result = backtest(
        position("cap", start=FIRST_DAY, maturity=end, frequency=12),
        position("option", expiry=end, strike=float(series("STOCK")[0])),
    )
    assert {"fixing_from_history", "position_ended"} <= set(codes(result.warnings))
    assert all(result.pnl[:30])
    assert not any(result.pnl[-5:])


def test_an_options_price_is_that_of_the_last_day_and_its_volatility_is_kept():
    stated = position("option")
    quoted = position("option", volatility=None, price=priced(market_window(HISTORY), stated).value / 1000)
    np.testing.assert_allclose(backtest(quoted).pnl, backtest(stated).pnl, atol=1e-5)


def test_nothing_looks_ahead():
    estimated = {"model": "black", "historical_days": 60}
    positions = [
        *map(position, INSTRUMENTS),
        *(position(kind, volatility=estimated) for kind in ("cap", "swaption", "option")),
        position("swap", start=FIRST_DAY, maturity=FIRST_DAY + datetime.timedelta(700), frequency=12),
    ]
    history = replace(HISTORY, curves={"rates": CurveSpec(quote="par", pillars=PILLARS)})
    changed = history.values.copy()
    changed[131:] *= 1.05
    before, after = (
        backtest(*positions, history=each, currency="USD", exchange_rates=EXCHANGE_RATES)
        for each in (history, replace(history, values=changed))
    )
    assert before.levels[0].var[:31] == after.levels[0].var[:31]
    assert before.pnl[:30] == after.pnl[:30]
    assert before.levels[0].var[31] != after.levels[0].var[31]
    assert before.pnl[30] != after.pnl[30]
