import datetime

import numpy as np
import pytest

from copula_risk.analysis.sensitivities.engine import compute_sensitivities
from copula_risk.market.curves.spec import CurveSpec
from copula_risk.market.history import History
from copula_risk.market.window import market_window
from tests.support.markets import (
    EXAMPLES,
    EXCHANGE_RATES,
    LEVELS,
    PILLARS,
    TODAY,
    ZERO_YIELDS,
    market,
    portfolio_of,
    position,
    refused,
)
from tests.support.quantlib import QuantLibMarket

WINDOW = market()
KNOTS = np.array([0, *PILLARS.values()])
TERMS = {"start": "2025-03-17", "maturity": "2034-03-17"}


def sensitivities(*positions, window=WINDOW, tags=(), **fields):
    return compute_sensitivities(portfolio_of(*positions, **fields), window.snapshot, tags)


def quantlib(yields=ZERO_YIELDS, today=TODAY):
    return QuantLibMarket(today, KNOTS, np.diff(KNOTS[1:] * yields, prepend=0) / np.diff(KNOTS), LEVELS)


@pytest.mark.parametrize(
    "held",
    [
        position("fixed_coupon_bond", maturity="2033-11-15"),
        position("swap", **TERMS),
        position("cap", **TERMS),
        position("swaption", expiry="2026-06-30", maturity="2036-06-30"),
        position("option", expiry="2025-09-19", quantity=1, rate=None, curve="rates"),
    ],
    ids=lambda held: held["type"],
)
def test_dv01_key_rates_theta_and_vega_are_quantlibs(held):
    ours, value = sensitivities(held).total, quantlib().value(held)
    curve = ours.curves["rates"]
    assert curve.dv01 == pytest.approx(quantlib(ZERO_YIELDS + 1e-4).value(held) - value, rel=1e-6)
    key_rates = [quantlib(ZERO_YIELDS + 1e-4 * bump).value(held) - value for bump in np.eye(len(PILLARS))]
    assert curve.key_rates == pytest.approx(dict(zip(PILLARS, key_rates, strict=True)), rel=1e-6, abs=1e-8)
    assert ours.theta == pytest.approx(
        quantlib(today=TODAY + datetime.timedelta(1)).value(held) - value, rel=1e-6
    )
    if volatility := held.get("volatility"):
        point = 1e-4 if volatility["model"] == "normal" else 0.01
        up, down = (
            quantlib().value(
                held | {"volatility": volatility | {"value": volatility["value"] + step * point}}
            )
            for step in (0.01, -0.01)
        )
        assert ours.vega == pytest.approx(50 * (up - down), rel=1e-5)


@pytest.mark.parametrize("expiry", ["2024-03-18", "2025-09-19"])
def test_an_options_greeks_are_quantlibs_closed_forms(expiry):
    held = position("option", expiry=expiry, strike=101, dividend_yield=0.02)
    ours, theirs = sensitivities(held).total, quantlib().instrument(held)
    stock = ours.series["STOCK"]
    expected = [theirs.delta(), theirs.gamma(), 100 * theirs.delta(), theirs.vega() / 100]
    assert [stock.delta, stock.gamma, stock.cash_delta, ours.vega] == pytest.approx(
        1000 * np.array(expected), rel=1e-5
    )


def test_a_par_bond_has_a_key_rate_at_its_own_maturity_alone():
    curves = {"rates": CurveSpec(quote="par", pillars={"1Y": 1.0, "2Y": 2.0, "5Y": 5.0})}
    yields = np.array([0.02, 0.03, 0.04]) + 1e-4 * np.sin(np.arange(120, -1, -1))[:, None]
    window = market_window(History.of(["1Y", "2Y", "5Y"], yields, curves=curves))
    curve = sensitivities(position("fixed_coupon_bond", frequency=1), window=window).total.curves["rates"]
    assert curve.key_rates == pytest.approx({"1Y": 0, "2Y": 0, "5Y": curve.dv01}, rel=1e-3, abs=1e-6)
    assert curve.dv01 == pytest.approx(-450, rel=0.01)


def test_a_foreign_stock_has_a_delta_in_its_price_and_in_each_exchange_rate():
    report = sensitivities(position("linear", currency="JPY"), currency="EUR", exchange_rates=EXCHANGE_RATES)
    series, value = report.total.series, 1e5 / 150 / 1.25
    assert (series["STOCK"].delta, series["STOCK"].gamma) == (pytest.approx(value / 100), 0)
    for name in ("EURUSD", "USDJPY"):
        expected = -value / LEVELS[name], 2 * value / LEVELS[name] ** 2, -value
        assert (series[name].delta, series[name].gamma, series[name].cash_delta) == pytest.approx(
            expected, rel=1e-6
        )


@pytest.mark.parametrize("spread", [{"spread": 0.03}, {"spread_series": "SHORT"}])
def test_cs01_is_quantlibs_change_on_a_curve_that_is_higher_by_the_spread(spread):
    bond = position("fixed_coupon_bond", maturity="2033-11-15")
    before, after = (quantlib(ZERO_YIELDS + shift).value(bond) for shift in (0.03, 0.0301))
    corporate, riskless = sensitivities(bond | spread, bond).positions
    assert (corporate.cs01, riskless.cs01) == pytest.approx((after - before, 0), rel=1e-6)


def numbers(each):
    curves = {
        (name, key): x for name, c in each.curves.items() for key, x in {"": c.dv01, **c.key_rates}.items()
    }
    series = {(name, key): x for name, s in each.series.items() for key, x in vars(s).items()}
    return curves | series | {name: getattr(each, name) for name in ("value", "cs01", "vega", "theta")}


def test_positions_are_as_they_would_be_alone_and_add_up_to_tags_and_the_total():
    fields = {"currency": "USD", "exchange_rates": EXCHANGE_RATES}
    book = [position(name, tags={"desk": "a"} if place % 2 else {}) for place, name in enumerate(EXAMPLES)]
    book.append(
        position(
            "option",
            asset="INDEX",
            strike=4000,
            currency="EUR",
            volatility={"model": "black", "series": "VOL"},
        )
    )
    report = sensitivities(*book, tags=["desk"], **fields)
    for held, found in zip(book, report.positions, strict=True):
        assert numbers(found) == pytest.approx(
            numbers(sensitivities(held, **fields).total), rel=1e-6, abs=1e-4
        )
    assert [each.name for each in report.tags["desk"]] == [None, "a"]
    for parts in (report.positions, report.tags["desk"]):
        for key, total in numbers(report.total).items():
            assert sum(numbers(part).get(key, 0) for part in parts) == pytest.approx(total)


def test_an_unknown_tag_is_refused():
    with refused("unknown_tag", "/tags/0"):
        sensitivities(position("linear"), tags=["desk"])
