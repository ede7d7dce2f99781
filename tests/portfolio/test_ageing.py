import datetime

import pytest

from tests.extension.toy_instrument import ForwardPurchase
from tests.support.markets import TODAY, portfolio_of, position


def option(expiry):
    return portfolio_of(position("option", expiry=expiry)).positions[0]


def purchase(delivery):
    return ForwardPurchase(type="forward_purchase", asset="STOCK", units=1, agreed_price=9, delivery=delivery)


@pytest.mark.parametrize("make", [option, purchase])
def test_a_time_in_years_ages_until_the_position_ends(make):
    held = make(0.3)
    assert held.has_times_in_years
    assert held.aged(0.1).end == pytest.approx(0.2)
    assert not held.aged(0.1).aged(0.1).has_ended(TODAY)
    assert held.aged(0.1).aged(0.1).aged(0.1).has_ended(TODAY)


@pytest.mark.parametrize("make", [option, purchase])
def test_a_dated_position_ends_on_its_date(make):
    held = make(TODAY)
    assert not held.has_times_in_years
    assert held.aged(5.0) == held
    assert held.has_ended(TODAY)
    assert not held.has_ended(TODAY - datetime.timedelta(1))


def test_a_stock_never_ends():
    (stock,) = portfolio_of(position("linear")).positions
    assert not stock.aged(50.0).has_ended(datetime.date.max)
