"""Overnight legs, credit, tenors and exchanges: what QuantLib has no instrument to compare with."""

import datetime
from dataclasses import replace

import numpy as np
import pytest
from pydantic import ValidationError

from copula_risk.market.curves.spec import CurveSpec
from copula_risk.market.history import History
from copula_risk.market.window import market_window
from copula_risk.portfolio.pricers.base import Horizon
from copula_risk.portfolio.pricing import implied, pinned, price, required_series
from tests.support.markets import TODAY, codes, market, portfolio_of, position, priced, refused, shock
from tests.support.rate_markets import CONTRACTS, IN_DOLLARS, in_dollars, rate_history, rate_window

WINDOW = rate_window()
FLAT = market(np.full(6, 0.04))
FORWARD, BASIS_SWAP = CONTRACTS["forward"], CONTRACTS["basis swap"]
OVERNIGHT = {"floating": "compounded", "frequency": 1, "day_count": "act/360"}


def without(terms, *fields):
    return {name: value for name, value in terms.items() if name not in fields}


def held_as(terms):
    return portfolio_of(terms, **IN_DOLLARS).positions[0]


def test_a_one_year_overnight_swap_has_a_year_of_rate_risk():
    swap = position("swap", maturity="1Y", notional=1e8, fixed_rate=0.04, **OVERNIGHT)
    compounded, in_advance = (priced(FLAT, swap | {"floating": each}) for each in ("compounded", "advance"))
    bond = 1e8 * (1 + 0.04 * 365 / 360)
    assert compounded.pnl(shock(FLAT, 0, 1e-4))[0] == pytest.approx(bond * (np.exp(-0.04) - np.exp(-0.0401)))
    assert compounded.value == pytest.approx(in_advance.value)


@pytest.mark.parametrize("dated", [True, False])
def test_missing_overnight_fixings_compound_the_curves_own_history(dated):
    window, days = market(dated=dated), 100
    nights = np.diff(window.dates[-days - 1 :]).astype(float) / 365 if dated else np.full(days, 1 / 252)
    growth = np.exp(nights @ window.levels[-days - 1 : -1, -6])
    fra = position("fra", start=-nights.sum(), maturity=0.5, floating="compounded")
    held, given = priced(window, fra), priced(window, fra | {"fixing": (growth - 1) / nights.sum()})
    assert held.value == pytest.approx(given.value, abs=1e-6)
    assert (codes(held.warnings), given.warnings) == (["fixing_from_history"], ())


def test_fixings_that_stop_are_completed_from_the_history():
    window = market()
    days, nights = window.dates[-200:-20], np.diff(window.dates[-200:-19]).astype(float)
    one_point_more = np.expm1((window.levels[-200:-20, -6] + 0.01) * nights / 365) * 360 / nights
    fra = position(
        "fra", start=str(days[0]), maturity="2024-06-14", floating="compounded", day_count="act/360"
    )
    fra["fixed_rate"] = -360 / (datetime.date(2024, 6, 14) - days[0].item()).days  # returns the notional too
    partly = priced(window, fra | {"fixings": dict(zip(days.tolist(), one_point_more.tolist(), strict=True))})
    assert partly.value == pytest.approx(
        priced(window, fra).value * np.exp(0.01 * nights.sum() / 365), rel=1e-12
    )
    assert "fixing_from_history" in codes(partly.warnings)


def test_overnight_fixings_need_no_calendar():
    swap = CONTRACTS["overnight swap, soon"] | {
        "start": "2023-04-20",
        "maturity": "2026-04-20",
        "fixed_rate": 0,
    }
    plain = in_dollars(without(swap, "calendar", "roll", "payment_days"))
    assert plain.value == pytest.approx(
        in_dollars(without(swap, "roll", "payment_days") | {"calendar": "NullCalendar"}).value
    )
    assert plain.warnings == ()


def test_a_period_that_began_before_the_window_needs_its_fixings():
    early = without(BASIS_SWAP["receive"], "fixings") | {"frequency": 1}
    with refused("fixing_required", "/portfolio/positions/0/receive/fixings", "2023-04-03"):
        priced(
            WINDOW.between(299, 399),
            BASIS_SWAP | {"start": "2023-04-03", "maturity": "2Y", "receive": early},
            **IN_DOLLARS,
        )


@pytest.mark.parametrize(("days", "ends"), [(10, 4), (10, 12), (60, 45)])
def test_overnight_interest_has_the_risk_of_a_random_walk_on_its_own_nights(days, ends):
    """The rate of night n has had n steps. What is left of the period takes the last day's."""
    held = priced(FLAT, position("fra", start=0, maturity=ends / 252, floating="compounded", fixed_rate=0.04))
    # One path for each day's step: a linear P&L's variance is the sum of the squares of these.
    so_far = np.zeros((days + 1, len(FLAT.names), days))
    so_far[:, -6:] = 1e-6 * np.tri(days + 1, days, -1)[:, None]
    horizon = Horizon(so_far[-1], held.timeline(days), lambda day, columns: so_far[day, columns])
    ((_, pnl),) = held.changes_by_group(horizon, np.zeros(1, np.int64))
    nights_after = np.maximum(ends - np.arange(1, days + 1), 0)
    assert np.linalg.norm(pnl - held.theta(days)) == pytest.approx(
        np.linalg.norm(nights_after) / 252, rel=0.01
    )


@pytest.mark.parametrize("size", [1e-4, 0.02, 0.3])
def test_netted_coupons_match_valuing_each_one(size):
    random = np.random.default_rng(4)
    terms = {
        "type": "fra",
        "curve": "EURIBOR6M",
        "discount_curve": "ESTR",
        "notional": 1,
        "fixed_rate": 0,
        "side": "payer",
    }
    starts = random.uniform(0.1, 12, 300)
    ends = starts + random.choice([0.25, 1, 3], 300)
    held = priced(
        WINDOW,
        *(terms | {"start": s, "maturity": e} for s, e in zip(starts.tolist(), ends.tolist(), strict=True)),
    )
    moves = size * random.standard_normal((len(WINDOW.names), 5))

    def discounts(curve, times):
        quoted = WINDOW.snapshot.curve(curve)
        knots = np.array(quoted.spec.knots)
        forwards = quoted.forwards[:, None] + moves[quoted.first_row :][: len(quoted.forwards)]
        return np.exp(-np.clip(times[:, None] - knots[:-1], 0, np.diff(knots)) @ forwards)

    each = (discounts("EURIBOR6M", starts) / discounts("EURIBOR6M", ends) - 1) * discounts("ESTR", ends)
    for groups in (np.zeros(300, np.int64), np.arange(300) % 7 - 1):
        ((_, pnl),) = held.changes_by_group(Horizon(moves), groups)
        expected = [
            (each - held.position_values[:, None])[groups == group].sum(axis=0) for group in range(len(pnl))
        ]
        np.testing.assert_allclose(pnl, expected, rtol=1e-9, atol=1e-11)


def test_a_note_without_margin_or_spread_is_worth_par_when_it_fixes():
    for floating in ("advance", "compounded"):
        note = {
            "type": "floating_rate_note",
            "curve": "rates",
            "notional": 100,
            "maturity": 5,
            "floating": floating,
        }
        assert priced(market(), note).value == pytest.approx(100)


def test_a_price_sets_the_level_of_a_spread_that_a_series_moves():
    bond = without(CONTRACTS["corporate bond"], "spread") | {"price": 93.5}
    fixed, moving = in_dollars(bond), in_dollars(bond | {"spread_series": "SPREAD"})
    assert moving.value == pytest.approx(fixed.value) == pytest.approx(935_000 + 5e4 * 16 / 360)
    assert (codes(fixed.warnings), moving.warnings) == (["fixed_spread"], ())
    spread, curve = WINDOW.names.index("SPREAD"), moving.snapshot.curve("SOFR").first_row
    assert moving.delta[spread] == pytest.approx(fixed.delta[curve : curve + 8].sum(), rel=1e-6)
    assert fixed.delta[spread] == 0

    restated = implied(portfolio_of(bond | {"spread_series": "SPREAD"}, **IN_DOLLARS), WINDOW.snapshot)
    assert restated.positions[0].price is None
    assert price(restated, WINDOW.snapshot).value == pytest.approx(fixed.value)


def test_spreads_in_the_wrong_unit_are_caught():
    bond = without(CONTRACTS["corporate bond"], "spread")
    assert "doubtful_spread" in codes(in_dollars(bond | {"spread": 0.75}).warnings)
    with refused("implausible_price", "/portfolio/positions/0/price", "clean and for 100"):
        in_dollars(bond | {"price": 985_000})
    with refused("implausible_kind", "/portfolio/positions/0/spread_series"):
        in_dollars(bond | {"spread_series": "EURUSD"})


@pytest.mark.parametrize(
    ("given", "dates"),
    [
        ({"maturity": "5Y"}, {"start": "2024-03-15", "maturity": "2029-03-15"}),
        ({"start": "1y", "maturity": "6Y"}, {"start": "2025-03-15", "maturity": "2030-03-15"}),
        ({"start": "2024-01-31", "maturity": "1Y1M"}, {"maturity": "2025-02-28"}),
        (
            {"start": "2D", "maturity": "5Y", "calendar": "TARGET"},
            {"start": "2024-03-19", "maturity": "2029-03-19"},
        ),
    ],
)
def test_a_tenor_is_its_date_and_a_book_can_pin_it(given, dates):
    by_tenor, by_date = (portfolio_of(position("swap", **terms)) for terms in (given, given | dates))
    assert pinned(by_tenor, FLAT.snapshot) == by_date
    first, second = (price(each, FLAT.snapshot) for each in (by_tenor, by_date))
    assert (first.value, first.theta(1)) == (second.value, second.theta(1))


def test_without_dates_a_tenor_is_years_and_a_calendar_is_refused():
    undated = market(dated=False)
    assert (
        priced(undated, position("swap", maturity="18M")).value
        == priced(undated, position("swap", maturity=1.5)).value
    )
    with refused("dates_required", "/portfolio/positions/0/maturity", "calendar"):
        priced(undated, position("swap", maturity="18M", calendar="TARGET"))


def test_a_position_ends_with_its_last_payment():
    swap = held_as(CONTRACTS["spot overnight swap"] | {"maturity": "2024-03-30"})
    assert swap.end == datetime.date(2024, 4, 2)  # back to Thursday, then two days past Good Friday
    assert held_as(FORWARD).end == datetime.date(2025, 7, 7)
    assert held_as(CONTRACTS["swaption"]).end == datetime.date(2026, 6, 15)
    unpaid = in_dollars(CONTRACTS["overnight swap, unpaid"] | {"maturity": "2024-03-14"})
    assert unpaid.value < 0
    assert unpaid.warnings == ()


def test_a_fixing_goes_when_it_no_longer_holds():
    def leg(side, **terms):
        return without(BASIS_SWAP[side], "fixings") | {"fixing": 0.04} | terms

    terms = {"type": "cross_currency_swap", "start": -0.1, "maturity": 1.9}
    swap = held_as(terms | {"receive": leg("receive", floating="advance"), "pay": leg("pay")})
    soon, later = swap.aged(0.1), swap.aged(0.2)
    assert (soon.receive.fixing, soon.pay.fixing, later.receive.fixing) == (0.04, None, None)
    assert (later.start, later.maturity) == pytest.approx((-0.3, 1.7))


def test_a_forward_is_two_zero_coupon_bonds_in_any_reporting_currency():
    bond = {"type": "zero_coupon_bond", "maturity": "2025-07-07"}
    bonds = [
        bond | {"currency": "EUR", "curve": "ESTR", "notional": -2e6},
        bond | {"currency": "USD", "curve": "SOFR", "notional": 2.2e6},
    ]
    for reporting in ("USD", "EUR"):
        forward, same = (
            priced(WINDOW, *each, **IN_DOLLARS | {"currency": reporting})
            for each in ([FORWARD | {"quantity": -2}], bonds)
        )
        assert forward.value == pytest.approx(same.value)
        np.testing.assert_allclose(forward.delta, same.delta, atol=1e-3)
        assert forward.position_exposures[0] == pytest.approx(same.position_values[int(reporting == "EUR")])
    needed = required_series(portfolio_of(FORWARD, **IN_DOLLARS), rate_history())
    assert {name.split()[0] for name in needed} == {"EURUSD", "ESTR", "SOFR"}


def test_an_exchange_that_cannot_be_priced_points_at_its_side():
    with refused("unknown_currency", "/portfolio/positions/0/buy/currency", "GBP"):
        in_dollars(FORWARD | {"buy": FORWARD["buy"] | {"currency": "GBP"}})
    with refused("unknown_curve", "/portfolio/positions/0/pay/discount_curve"):
        in_dollars(BASIS_SWAP | {"pay": BASIS_SWAP["pay"] | {"discount_curve": "OIS"}})
    with refused("maturity_before_start", "/portfolio/positions/0/maturity"):
        in_dollars(BASIS_SWAP | {"start": "2040-01-01"})


def test_a_curve_belongs_to_one_currency():
    with refused("currency_mismatch", "/portfolio/positions/1/currency", "'ESTR' to be in USD"):
        in_dollars(FORWARD, without(CONTRACTS["spot swap"], "currency"))


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        (position("swap", calendar="TARGET"), "a date or a tenor"),
        (position("swap", fixing_days=2), "a date or a tenor"),
        (position("swap", maturity="5Y", calendar="Atlantis"), "no calendar 'Atlantis'"),
        (position("swap", maturity="0Y"), "after today"),
        (position("swap", maturity="500Y"), "at most 100"),
        (position("fixed_coupon_bond", price=0.985), "did you mean 98.5"),
        (position("fixed_coupon_bond", price=98.5, spread=0.01), "only one"),
        (FORWARD | {"sell": FORWARD["buy"]}, "different currencies"),
        (FORWARD | {"sell": FORWARD["sell"] | {"curve": "EUR"}}, "its curve is 'EUR'"),
        (FORWARD | {"sell": FORWARD["sell"] | {"amount": -1}}, "greater than 0"),
        (BASIS_SWAP | {"pay": BASIS_SWAP["pay"] | {"fixed_rate": 0.03}}, "takes no 'floating'"),
    ],
)
def test_contradictory_terms_are_refused(bad, words):
    with pytest.raises(ValidationError, match=words):
        portfolio_of(bad)


@pytest.mark.parametrize("name", CONTRACTS)
def test_a_contract_that_has_ended_is_worth_nothing(name):
    later = replace(WINDOW, dates=WINDOW.dates + 7 * 52 * 30)
    held = priced(later, CONTRACTS[name], **IN_DOLLARS)
    assert (held.value, held.theta(10), held.position_exposures[0]) == (0, 0, 0)
    assert "position_ended" in codes(held.warnings)
    assert held_as(CONTRACTS[name]).has_ended(TODAY + datetime.timedelta(7 * 52 * 30))


@pytest.mark.parametrize(
    ("terms", "doubted"),
    [
        ({}, True),
        ({"floating": "advance"}, False),
        ({"floating": "compounded"}, False),
        ({"frequency": 4}, False),
    ],
)
def test_a_yearly_fixing_of_an_overnight_rate_is_doubted_unless_it_is_stated(terms, doubted):
    curves = {"SOFR": CurveSpec(pillars={"5Y": 5.0})}
    window = market_window(History.of(["5Y"], np.linspace(0.03, 0.04, 101)[:, None], curves=curves))
    swap = position("swap", curve="SOFR", maturity=1.0, frequency=1) | terms
    assert codes(priced(window, swap).warnings) == ["doubtful_floating"] * doubted
