import pytest

from copula_risk import capacity
from copula_risk.limits.positions import aged, in_units, netted
from copula_risk.market.history import History
from copula_risk.market.window import market_window
from copula_risk.portfolio.instruments.registry import INSTRUMENTS
from copula_risk.portfolio.spec import Portfolio
from tests.support.markets import EXCHANGE_RATES, codes, market, portfolio_of, position, priced, refused


def older(days, *positions):
    now = {73: "2024-05-27", 146: "2024-08-08", 365: "2025-03-15", -73: "2024-01-02"}[days]
    return aged(portfolio_of(*positions).positions, "2024-03-15", now)


@pytest.mark.parametrize("type", INSTRUMENTS)
def test_like_positions_net_whatever_their_ids(type):
    first, second = portfolio_of(position(type, id="first"), position(type, id="second")).positions
    portfolio = portfolio_of(first, second)
    assert list(netted(portfolio).values()) == [first.scaled(2)]
    assert not netted(portfolio.with_positions([first.scaled(0.1), first.scaled(0.2), second.scaled(-0.3)]))


def test_other_terms_or_tags_do_not_net():
    unlike = [{}, {"strike": 106}, {"tags": {"desk": "a"}}, {"currency": "USD"}]
    positions = [position("option", **each) for each in [*unlike, {"currency": "EUR"}]]
    assert [each.quantity for each in netted(portfolio_of(*positions, currency="EUR")).values()] == [
        2000,
        1000,
        1000,
        1000,
    ]


def test_a_book_cannot_outgrow_what_can_be_stored(monkeypatch):
    with refused("limit_exceeded", "/portfolio/positions"):
        netted(portfolio_of(*2 * [position("linear", quantity=1e18)]))
    by_value = portfolio_of(position("linear", quantity=-1e18))
    with refused("limit_exceeded", "/portfolio/positions"):  # a value can buy more units than can be stated
        netted(by_value.with_positions([*by_value.positions, by_value.positions[0].scaled(-2)]))
    monkeypatch.setattr(capacity, "MAX_POSITIONS", 1)
    with refused("limit_exceeded", "/portfolio/positions"):
        netted(portfolio_of(position("linear"), position("cash")))


def test_values_and_weights_become_units():
    portfolio = portfolio_of(
        {"asset": "INDEX", "value": 2e5},
        {"asset": "STOCK", "value": 5000, "currency": "USD"},
        {"asset": "STOCK", "weight": -0.5, "currency": "USD"},
        {"asset": "OIL", "value": 50},
        {"type": "cash", "weight": 0.1, "currency": "USD"},
        value=1000,
        currency="EUR",
        exchange_rates=EXCHANGE_RATES,
    )
    positions, warnings = in_units(portfolio, market().snapshot)
    assert [each.quantity for each in positions] == pytest.approx([50, 50, -6.25, 10, 125])
    assert {(each.value, each.weight) for each in positions} == {(None, None)}
    assert not warnings


def test_without_a_price_a_value_stays_and_is_pointed_out():
    window = market_window(History.of(["STOCK"], market().changes[:, :1], kind="log_returns"))
    (kept,), warnings = in_units(portfolio_of({"asset": "STOCK", "value": 5000}), window.snapshot)
    assert (kept.value, codes(warnings)) == (5000, ["held_by_value"])


@pytest.mark.parametrize("type", INSTRUMENTS)
def test_every_time_in_years_ages_and_nothing_else_changes(type):
    (now,), warnings = older(73, position(type))
    (before,) = portfolio_of(position(type)).positions
    times = {
        name: time - 0.2
        for name in ("start", "expiry", "maturity")
        if (time := getattr(before, name, None)) is not None
    }
    assert (now, warnings) == (before.model_copy(update=times), [])
    Portfolio.model_validate_json(portfolio_of(now).model_dump_json())


def test_a_bond_in_years_ages_as_the_same_bond_with_a_date():
    (in_years, dated), _ = older(
        -73, *(position("zero_coupon_bond", maturity=each) for each in (1, "2025-03-15"))
    )
    window = market()
    earlier = window.between(0, int((window.dates <= window.dates[-1] - 73).sum()) - 1)
    assert priced(earlier, in_years).value == pytest.approx(priced(earlier, dated).value, rel=1e-12)


@pytest.mark.parametrize(("days", "fixing"), [(73, 0.02), (146, None)])
def test_a_fixing_lasts_only_as_long_as_its_period(days, fixing):
    (swap,), _ = older(days, position("swap", fixing=0.02, frequency=1, floating_frequency=4))
    assert swap.fixing == fixing


def test_what_has_ended_leaves():
    ending = [
        position("option", id="call"),
        position("swaption"),
        position("zero_coupon_bond", maturity="2025-03-15"),
    ]
    live, (warning,) = older(365, *ending, position("swap"), position("linear"))
    assert [each.type for each in live] == ["swap", "linear"]
    assert "'call', 'swaption', 'zero_coupon_bond'" in warning.message


def test_without_dates_nothing_ages_and_that_is_pointed_out():
    positions = portfolio_of(position("swap")).positions
    kept, warnings = aged(positions, None, None)
    assert (kept, codes(warnings)) == (positions, ["times_not_aged"])
