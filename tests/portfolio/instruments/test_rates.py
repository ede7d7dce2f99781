import datetime
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from copula_risk.portfolio.pricers.base import Horizon
from tests.support.markets import (
    BLACK,
    NEGATIVE_YIELDS,
    NORMAL,
    PILLARS,
    SHIFTED,
    TODAY,
    ZERO_YIELDS,
    codes,
    market,
    position,
    priced,
    random_scenarios,
    refused,
    shock,
)

WINDOW = market()
NEGATIVE = market(NEGATIVE_YIELDS)
FLAT = market(np.full(6, 0.04))


def discount(years, yields=ZERO_YIELDS):
    maturities = np.array(list(PILLARS.values()))
    return np.exp(-np.interp(years, [0, *maturities], [0, *(yields * maturities)]))


@given(
    start=st.floats(-1, 3).map(lambda years: round(years, 3)),
    length=st.floats(1.01, 30),
    frequency=st.sampled_from([1, 2, 4, 12]),
    day_count=st.sampled_from(["act/365", "act/360", "30/360"]),
    dated=st.booleans(),
    volatility=st.sampled_from([BLACK, NORMAL, SHIFTED]),
    days=st.sampled_from([0, 1, 10, 250]),
)
def test_cap_minus_floor_is_the_swap_today_and_in_every_scenario(
    start, length, frequency, day_count, dated, volatility, days
):
    times = {"start": start, "maturity": start + length}
    if dated:
        times = {name: TODAY + datetime.timedelta(round(365 * years)) for name, years in times.items()}
    terms = times | {"frequency": frequency, "day_count": day_count}
    cap, floor = (position(kind, volatility=volatility, **terms) for kind in ("cap", "floor"))
    collar, swap = (
        priced(WINDOW, cap, floor | {"notional": -1e6}),
        priced(WINDOW, position("swap", **terms)),
    )
    scenarios = random_scenarios(WINDOW, 16, days)
    scenarios = replace(scenarios, moves=5 * scenarios.moves)
    assert collar.value == pytest.approx(swap.value, abs=1e-6)
    np.testing.assert_allclose(collar.pnl(scenarios), swap.pnl(scenarios), atol=1e-6)


def test_payer_minus_receiver_swaption_is_the_forward_swap():
    payer, receiver = position("swaption", side="payer"), position("swaption", notional=-1e6)
    options, swap = priced(WINDOW, payer, receiver), priced(WINDOW, position("swap", start=1))
    scenarios = random_scenarios(WINDOW, 16)
    np.testing.assert_allclose(options.pnl(scenarios), swap.pnl(scenarios), atol=1e-6)


def test_times_in_years_match_the_textbook_formulas():
    held = priced(
        WINDOW,
        position("swap", maturity=2.1, frequency=2),
        position("fra", start=1.5, maturity=3, day_count="act/360"),
    )
    annuity = np.array([0.1, 0.5, 0.5, 0.5, 0.5]) @ discount([0.1, 0.6, 1.1, 1.6, 2.1])
    fra = discount(1.5) - discount(3) * (1 + 0.03 * 1.5 * 365 / 360)
    np.testing.assert_allclose(
        held.position_values, 1e6 * np.array([1 - discount(2.1) - 0.03 * annuity, fra])
    )


def test_netted_cash_flows_match_discounting_each_one_in_extreme_scenarios():
    maturities = np.random.default_rng(2).uniform(0.1, 30, 300)
    bonds = [position("zero_coupon_bond", maturity=years, notional=1) for years in maturities.tolist()]
    for move in (-0.2, 0.5, 1.5):
        expected = (discount(maturities - 10 / 252, ZERO_YIELDS + move) - discount(maturities)).sum()
        assert priced(WINDOW, *bonds).pnl(shock(WINDOW, 10, move))[0] == pytest.approx(expected, rel=1e-12)


def test_on_a_flat_still_curve_a_position_earns_the_rate():
    for each in (position("zero_coupon_bond"), position("fixed_coupon_bond"), position("swap")):
        held = priced(FLAT, each)
        assert held.theta(21) == pytest.approx(held.value * np.expm1(0.04 / 12))


def test_a_payment_inside_the_horizon_counts_at_its_face():
    bill = priced(WINDOW, position("zero_coupon_bond", maturity=0.02))
    np.testing.assert_allclose(bill.pnl(random_scenarios(WINDOW, 5)), 1e6 * (1 - discount(0.02)))
    bond = priced(FLAT, position("fixed_coupon_bond", maturity=1.01, frequency=1))
    after = 4e4 + 1.04e6 * np.exp(-0.05 * (1.01 - 10 / 252))
    assert bond.pnl(shock(FLAT, 10, 0.01))[0] == pytest.approx(after - bond.value)


def test_a_fixed_period_keeps_its_rate():
    terms = {"start": -0.25, "maturity": 0.25, "fixing": 0.05}
    for each in (position("fra", **terms), position("cap", frequency=2, **terms)):
        held = priced(FLAT, each)
        assert held.value == pytest.approx(1e4 * np.exp(-0.04 * 0.25))
        assert held.pnl(shock(FLAT, 0, 0.02))[0] == pytest.approx(1e4 * np.exp(-0.06 * 0.25) - held.value)
        assert held.warnings == ()
    assert priced(FLAT, position("floor", frequency=2, **terms)).value == 0


def test_a_period_that_starts_today_fixes_on_todays_curve():
    held = priced(FLAT, position("fra", start=0, maturity=0.5, fixed_rate=0))
    assert held.pnl(shock(FLAT, 126, 0.02))[0] == pytest.approx(1e6 * np.expm1(0.02) - held.value)


@pytest.mark.parametrize("days", [63, 250])
def test_a_period_that_fixes_inside_the_horizon_takes_the_rate_of_its_own_day(days):
    """Rates rise by a point until the fixing, and by another after it."""
    last, own_day = (shock(FLAT, days, move).moves for move in (0.02, 0.01))
    for kind, payoff in (("fra", np.expm1(0.025) - 0.015), ("cap", np.expm1(0.025) - 0.015), ("floor", 0)):
        held = priced(FLAT, position(kind, start=0.1, maturity=0.6, frequency=None if kind == "fra" else 2))
        assert list(held.events(days)) == [25]
        horizon = Horizon(last, held.timeline(days), lambda day, columns: own_day[columns])
        ((_, pnl),) = held.changes_by_group(horizon, np.zeros(1, np.int64))
        assert pnl.item() == pytest.approx(
            1e6 * payoff * np.exp(-0.06 * max(0.6 - days / 252, 0)) - held.value
        )


@pytest.mark.parametrize(("dated", "row"), [(True, -54), (False, -51)])
def test_a_missing_fixing_is_read_from_that_days_curve(dated, row):
    window, fra = market(dated=dated), position("fra", start=-0.2, maturity=0.3)
    rate = np.expm1(window.levels[row, -6:-4] @ [0.2, 0.3]) / 0.5
    held = priced(window, fra)
    assert held.value == pytest.approx(priced(window, fra | {"fixing": rate}).value, abs=1e-8)
    assert codes(held.warnings) == ["fixing_from_history"]


@pytest.mark.parametrize(
    ("window", "bad", "code", "field"),
    [
        (
            WINDOW.between(299, 399),
            position("swap", start=-0.9, maturity=4.1, frequency=1),
            "fixing_required",
            "fixing",
        ),
        (
            WINDOW.between(299, 399),
            position("cap", start="2023-04-01", maturity="2028-04-01", frequency=1),
            "fixing_required",
            "fixings",
        ),
        (WINDOW, position("swap", start=1, fixing=0.03), "unused_fixing", "fixing"),
        (WINDOW, position("swaption", maturity="2020-01-01"), "maturity_before_start", "maturity"),
        (WINDOW, position("swap", start=6), "maturity_before_start", "maturity"),
        (WINDOW, position("swaption", expiry=5), "maturity_before_start", "maturity"),
        (WINDOW, position("swap", maturity="2924-01-01"), "limit_exceeded", "maturity"),
        (market(dated=False), position("swap", maturity="2030-01-01"), "dates_required", "maturity"),
        (WINDOW, position("floor", strike=-0.001, volatility=BLACK), "outside_black_range", "strike"),
        (WINDOW, position("floor", strike=-0.04, volatility=SHIFTED), "outside_black_range", "strike"),
        (NEGATIVE, position("cap", volatility=BLACK), "outside_black_range", "volatility/model"),
        (NEGATIVE, position("swaption", volatility=BLACK), "outside_black_range", "volatility/model"),
    ],
)
def test_terms_that_cannot_be_priced_are_refused_by_name(window, bad, code, field):
    with refused(code, f"/portfolio/positions/1/{field}", "Position 1"):
        priced(window, position("cash"), bad)


def test_black_takes_its_limit_when_a_scenario_moves_a_forward_below_zero():
    terms, scenario = {"start": 1, "maturity": 2, "frequency": 1}, shock(FLAT, 0, -0.05)
    for kind, worth in (("cap", 0), ("floor", 1e6 * (0.03 - np.expm1(-0.01)) * np.exp(0.02))):
        held = priced(FLAT, position(kind, volatility=BLACK, **terms))
        pnl, warnings = held.revalue(scenario)
        assert pnl[0] == pytest.approx(worth - held.value)
        assert codes(warnings) == ["black_at_limit"]
        for volatility in (NORMAL, SHIFTED):
            assert (
                priced(FLAT, position(kind, volatility=volatility, **terms)).revalue(scenario).warnings == ()
            )


@pytest.mark.parametrize(
    "ended",
    [
        position("zero_coupon_bond", maturity=TODAY),
        position("fixed_coupon_bond", maturity="2024-01-01"),
        position("swap", maturity="2024-01-01"),
        position("cap", start="2020-01-01", maturity=TODAY),
        position("swaption", expiry="2024-03-14", maturity="2030-01-01"),
        position("option", expiry=TODAY),
    ],
)
def test_a_position_that_has_ended_is_worth_nothing_and_says_so(ended):
    held = priced(WINDOW, ended)
    assert (held.value, held.position_exposures[0], codes(held.warnings)) == (0, 0, ["position_ended"])
    assert not held.pnl(random_scenarios(WINDOW, 3)).any()
    live = position(ended["type"])
    assert priced(WINDOW, ended, live, ended).position_values == pytest.approx(
        [0, priced(WINDOW, live).value, 0]
    )


def test_doubtful_terms_are_priced_with_a_warning():
    assert codes(priced(WINDOW, position("swap", maturity=40)).warnings) == ["beyond_last_pillar"]
    assert priced(WINDOW, position("swap", maturity="2054-03-15")).warnings == ()
    assert codes(priced(WINDOW, position("swap", fixed_rate=0.5)).warnings) == ["doubtful_rate"]


def test_exposure_is_positive_for_what_gains_as_rates_fall():
    kinds = "zero_coupon_bond", "fixed_coupon_bond", "fra", "swap", "cap", "floor", "swaption"
    held = priced(WINDOW, *map(position, kinds))
    ((_, pnl),) = held.pnl_by_position(shock(WINDOW, 0, -0.001))
    np.testing.assert_array_equal(np.sign(held.position_exposures), np.sign(pnl[:, 0]))
    np.testing.assert_allclose(np.abs(held.position_exposures), [*held.position_values[:2], *[1e6] * 5])


@pytest.mark.parametrize(("step", "years"), [(1, 1 / 365), (7, 7 / 365)])
def test_a_day_of_the_horizon_follows_the_spacing_of_the_dates(step, years):
    window = replace(FLAT, dates=np.datetime64(TODAY) - step * np.arange(FLAT.days, -1, -1))
    held = priced(window, position("zero_coupon_bond"))
    assert held.theta(3) == pytest.approx(held.value * np.expm1(0.04 * 3 * years))
