"""Contracts on real conventions against QuantLib's own instruments."""

import numpy as np
import pytest
import QuantLib as ql  # noqa: N813

from copula_risk.market.curves.quotes import forward_changes
from copula_risk.portfolio.pricers.base import Horizon
from tests.support.markets import TODAY
from tests.support.rate_markets import (
    CONTRACTS,
    NOTIONAL,
    ZERO_YIELDS,
    QuantLibRates,
    business_days_ahead,
    in_dollars,
    rate_window,
)

# The requirement is 0.01 basis points of notional, which is 1. The same conventions leave only rounding.
TOLERANCE = 1e-11 * NOTIONAL
DAYS = 9  # the tenth is Good Friday
NAMES = rate_window().names


def path(seed, size=1.0):
    """Each factor's move so far, for today and the days of the horizon."""
    daily = size * np.array([0.01 if name == "EURUSD" else 0.001 for name in NAMES])
    steps = np.random.default_rng(seed).standard_normal((DAYS, len(NAMES))) * daily
    return np.cumulative_sum(steps, axis=0, include_initial=True)


def changes(held, moves, days):
    """Each position's P&L on one path, which reads only the days and factors that were declared."""
    declared = held.events(days)

    def earlier(day, columns):
        assert set(columns) <= set(declared[day])
        return moves[day, columns, None]

    horizon = Horizon(moves[days, :, None], held.timeline(days), earlier)
    ((_, pnl),) = held.changes_by_group(horizon, np.arange(len(held.position_values)))
    return pnl[:, 0]


def lived_through(market, contract, moves, days, *, converts=False):
    """QuantLib's P&L as it goes from day to day, publishing fixings and collecting payments."""
    before, cash = contract.value(), {"USD": 0.0, "EUR": 0.0}
    for day, so_far in zip(business_days_ahead(days), moves[1:], strict=False):
        market.publish_fixings()
        market.move_to(day, so_far)
        for currency, amount in contract.paid_today():
            cash["USD" if converts else currency] += amount * (market.dollars(currency) if converts else 1)
    alive = (
        any(flow.date() > market.today for _, _, leg in contract.legs for flow in leg) or not contract.legs
    )
    return (
        (contract.value() if alive else 0) + sum(market.dollars(each) * cash[each] for each in cash) - before
    )


def test_values_today():
    market = QuantLibRates()
    ours = dict(zip(CONTRACTS, in_dollars(*CONTRACTS.values()).position_values, strict=True))
    theirs = {name: market.contract(terms).value() for name, terms in CONTRACTS.items()}
    assert ours == pytest.approx(theirs, abs=TOLERANCE)


@pytest.mark.parametrize(("days", "size"), [(1, 1), (3, 1), (DAYS, 1), (DAYS, -1)])
def test_a_path_through_fixings_and_payments(days, size):
    moves, theirs = path(1, size), {}
    for name, terms in CONTRACTS.items():
        market = QuantLibRates()
        converts = "currency" not in terms and terms.get("settlement") != "physical"
        theirs[name] = lived_through(market, market.contract(terms), moves, days, converts=converts)
    ours = changes(in_dollars(*CONTRACTS.values()), moves, days)
    assert dict(zip(CONTRACTS, ours, strict=True)) == pytest.approx(theirs, abs=TOLERANCE)


@pytest.mark.parametrize("settlement", ["cash", "physical"])
@pytest.mark.parametrize("side", ["payer", "receiver"])
@pytest.mark.parametrize("size", [3, -3])
def test_a_swaption_is_exercised_on_the_market_of_its_own_day(settlement, side, size):
    terms = CONTRACTS["swaption"] | {"expiry": "2024-03-19", "maturity": "2029-03-21", "side": side}
    moves, market = path(2, size), QuantLibRates()
    premium, swap = market.contract(terms).value(), market.contract(market.underlying(terms))
    market.move_to("2024-03-19", moves[2])
    market.publish_fixings()
    in_euros = swap.instrument.NPV()
    market.move_to(business_days_ahead(DAYS)[-1], moves[DAYS])
    worth = swap.value() if settlement == "physical" else in_euros * market.dollars("EUR")
    ours = changes(in_dollars(CONTRACTS["cap"], terms | {"settlement": settlement}), moves, DAYS)[1]
    assert ours == pytest.approx(worth * (in_euros > 0) - premium, abs=TOLERANCE)


@pytest.mark.parametrize("curve", ZERO_YIELDS)
def test_dv01_and_key_rates(curve):
    market, held = QuantLibRates(), in_dollars(*CONTRACTS.values())
    contracts = [market.contract(terms) for terms in CONTRACTS.values()]
    market.publish_fixings("EURIBOR3M", "EURIBOR6M")  # today's overnight rates are not known until tomorrow
    bumps = 1e-4 * np.vstack([np.eye(len(ZERO_YIELDS[curve])), np.ones(len(ZERO_YIELDS[curve]))])
    today, theirs = np.array([each.value() for each in contracts]), []
    for bump in bumps:
        market.link(curve, ZERO_YIELDS[curve] + bump)
        theirs.append([each.value() for each in contracts] - today)
    quoted, moves = held.snapshot.curve(curve), np.zeros((len(NAMES), len(bumps)))
    moves[quoted.first_row :][: bumps.shape[1]] = forward_changes(quoted.spec, quoted.forwards, bumps).T
    ((_, ours),) = held.changes_by_group(Horizon(moves), np.arange(len(contracts)))
    np.testing.assert_allclose(ours, np.transpose(theirs), rtol=1e-6, atol=1e-6)


def test_cs01():
    market, held = QuantLibRates(), in_dollars(*CONTRACTS.values())
    contracts = [market.contract(terms) for terms in CONTRACTS.values()]
    today = np.array([each.value() for each in contracts])
    market.widen(1e-4, fixed_too=True)
    ours = np.zeros((len(contracts), 1))
    for wider in filter(None, (pricer.with_wider_spread(1e-4) for pricer in held.pricers)):
        wider.add_changes(Horizon.still(len(NAMES)), np.arange(len(ours)), ours)
    np.testing.assert_allclose(ours[:, 0], [each.value() for each in contracts] - today, atol=1e-6)
    assert np.count_nonzero(ours) == 6


@pytest.mark.parametrize("name", ["bill", "treasury", "corporate bond", "note", "overnight note"])
def test_a_clean_price_implies_quantlibs_z_spread(name):
    terms = {field: value for field, value in CONTRACTS[name].items() if field != "spread"}
    market = QuantLibRates()
    bond = market.contract(terms | {"spread": 0.0175})
    held = in_dollars(terms | {"price": bond.instrument.cleanPrice()})
    assert held.value == pytest.approx(bond.value(), abs=TOLERANCE)
    moves = path(3)
    assert changes(held, moves, 1)[0] == pytest.approx(lived_through(market, bond, moves, 1), abs=TOLERANCE)


def test_todays_overnight_rate_is_used_once_it_is_given():
    market, terms = QuantLibRates(), CONTRACTS["seasoned overnight swap"]
    market.indices["SOFR"].addFixing(ql.Date.from_date(TODAY), 0.07)
    held = in_dollars(terms | {"fixings": terms["fixings"] | {TODAY.isoformat(): 0.07}})
    assert held.value == pytest.approx(market.contract(terms).value(), abs=TOLERANCE)
