import datetime
from dataclasses import replace

import numpy as np
import pytest

from tests.support.markets import (
    BLACK,
    LEVELS,
    NEGATIVE_YIELDS,
    NORMAL,
    SHIFTED,
    TODAY,
    ZERO_YIELDS,
    market,
    position,
    priced,
    shock,
)
from tests.support.quantlib import QuantLibMarket

# Of notional. The requirement is 1e-8; the same conventions leave only rounding.
TOLERANCE = 1e-12
NOTIONAL = 1e6
FORWARD = {"start": "2025-03-17", "maturity": "2034-03-17"}
SPOT = {"start": "2024-03-15", "maturity": "2034-03-15"}
STUB = {"start": "2024-05-02", "maturity": "2031-08-31"}
RUNNING = {"start": "2021-01-31", "maturity": "2029-01-31", "fixings": {"2024-01-31": 0.045}}
TERMS = [
    FORWARD,
    SPOT,
    STUB,
    RUNNING,
    STUB | {"day_count": "30/360", "frequency": 2},
    RUNNING | {"day_count": "act/360", "frequency": 1},
    FORWARD | {"frequency": 12},
    {"start": "2030-02-28", "maturity": "2064-02-29", "frequency": 3},
]
SWAPTION = {"expiry": "2026-06-30", "maturity": "2036-06-30"}
LINEAR_IN_RATES = [
    position("zero_coupon_bond", maturity="2031-07-04"),
    position("zero_coupon_bond", maturity="2070-01-01"),
    position("fixed_coupon_bond", maturity="2033-11-15"),
    position("fixed_coupon_bond", maturity="2033-09-15"),
    position("fixed_coupon_bond", maturity="2033-08-31", day_count="30/360"),
    position("fixed_coupon_bond", maturity="2033-11-15", start="2024-02-01", frequency=1),
    position("fixed_coupon_bond", maturity="2033-11-15", day_count="act/365", frequency=4),
    position("fra", start="2024-09-16", maturity="2025-03-17", day_count="act/360"),
    position("fra", start="2024-01-15", maturity="2024-07-15", fixings={"2024-01-15": 0.04}, side="receiver"),
    *(position("swap", **terms) for terms in TERMS),
    position(
        "swap",
        **RUNNING,
        side="receiver",
        frequency=1,
        day_count="30/360",
        floating_frequency=4,
        floating_day_count="act/360",
    ),
]


def rate_options(volatility, strike):
    common = {"volatility": volatility, "strike": strike}
    return [
        *(position(kind, **terms, **common) for kind in ("cap", "floor") for terms in TERMS),
        position("swaption", **SWAPTION, **common),
        position("swaption", **SWAPTION, **common, side="payer", frequency=1, day_count="act/360"),
    ]


def quantlib_market(window, today=TODAY, moves=0.0):
    spec = window.curves["rates"]
    return QuantLibMarket(today, spec.knots, window.levels[-1, -len(spec.pillars) :] + moves, LEVELS)


CASES = {
    "linear": (ZERO_YIELDS, LINEAR_IN_RATES),
    "linear, negative rates": (NEGATIVE_YIELDS, LINEAR_IN_RATES),
    "black": (ZERO_YIELDS, rate_options(BLACK, 0.035)),
    "black, far out": (ZERO_YIELDS, rate_options({"model": "black", "value": 1.5}, 0.002)),
    "normal": (ZERO_YIELDS, rate_options(NORMAL, 0.05)),
    "normal, negative strike": (NEGATIVE_YIELDS, rate_options(NORMAL, -0.005)),
    "shifted, negative strike": (NEGATIVE_YIELDS, rate_options(SHIFTED, -0.005)),
}


@pytest.mark.parametrize("case", CASES)
def test_rate_instruments_are_priced_as_quantlib_prices_them(case):
    yields, positions = CASES[case]
    window = market(yields)
    expected = [quantlib_market(window).value(each) for each in positions]
    np.testing.assert_allclose(
        priced(window, *positions).position_values, expected, rtol=0, atol=TOLERANCE * NOTIONAL
    )


@pytest.mark.parametrize("case", CASES)
def test_a_scenario_is_quantlibs_price_on_the_later_day_and_the_moved_curve(case):
    yields, positions = CASES[case]
    # Nothing is paid in these ten days. The one fixing is today's, which QuantLib must be told.
    window, moves = market(yields), np.array([0.004, -0.003, 0.01, 0.02, -0.006, 0.007])
    every_day = replace(window, dates=np.datetime64(TODAY) - np.arange(window.days, -1, -1))
    first_fixing = np.expm1(window.levels[-1, -6:-4] @ [0.2, 92 / 365 - 0.2]) * 365 / 92
    ((_, pnl),) = priced(every_day, *positions).pnl_by_position(shock(window, 10, moves))
    for each, found in zip(positions, pnl[:, 0], strict=True):
        before = quantlib_market(window).value(each)
        later = quantlib_market(window, TODAY + datetime.timedelta(10), moves)
        after = later.value({"fixings": {"2024-03-15": first_fixing}} | each)
        assert found == pytest.approx(after - before, abs=TOLERANCE * NOTIONAL), each


@pytest.mark.parametrize("right", ["call", "put"])
@pytest.mark.parametrize(
    "terms",
    [
        {},
        {"dividend_yield": 0.02, "strike": 60},
        {"rate": None, "curve": "rates", "strike": 250},
        {"underlying": "future", "rate": -0.005},
        {"underlying": "future", "rate": None, "curve": "rates"},
        {"underlying": "currency", "asset": "EURUSD", "strike": 1.2, "foreign_rate": 0.045},
    ],
)
def test_options_are_priced_and_revalued_as_quantlib_does(right, terms):
    window, option = market(), position("option", right=right, expiry="2025-09-19", quantity=1, **terms)
    every_day = replace(window, dates=np.datetime64(TODAY) - np.arange(window.days, -1, -1))
    asset, ours = option["asset"], priced(every_day, option)
    theirs = quantlib_market(window).instrument(option)
    before = theirs.NPV()
    assert ours.value == pytest.approx(before, abs=TOLERANCE * LEVELS[asset])
    assert ours.position_exposures[0] == pytest.approx(theirs.delta() * LEVELS[asset], abs=1e-7)
    column = window.sample.column_of[asset]
    assert ours.gamma[column, column] == pytest.approx(
        theirs.gamma() * LEVELS[asset] ** 2, rel=1e-4, abs=1e-5
    )

    later = quantlib_market(window, TODAY + datetime.timedelta(30), 0.01)
    later.prices = {asset: LEVELS[asset] * 0.9}
    pnl = ours.pnl(shock(window, 30, 0.01, **{asset: -0.1}))
    assert pnl[0] == pytest.approx(later.value(option) - before, abs=TOLERANCE * LEVELS[asset])
