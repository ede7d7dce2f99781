import numpy as np
import pytest

from tests.support.markets import EXCHANGE_RATES, codes, market, priced, refused, shock

WINDOW = market()
FUTURE = {"type": "future", "asset": "INDEX", "quantity": -3, "multiplier": 50}


def test_it_is_worth_nothing_and_earns_its_multiplier_times_the_change():
    held = priced(WINDOW, FUTURE, FUTURE | {"asset": "OIL", "quantity": 2, "multiplier": 1000})
    assert held.value == 0
    assert held.is_linear
    np.testing.assert_allclose(held.position_exposures, [-600_000, 10_000])
    assert held.pnl(shock(WINDOW, 10, INDEX=0.01, OIL=-7))[0] == pytest.approx(-150 * 40 - 2000 * 7)


def test_only_its_pnl_carries_currency_risk():
    held = priced(WINDOW, FUTURE | {"currency": "USD"}, currency="EUR", exchange_rates=EXCHANGE_RATES)
    assert held.pnl(shock(WINDOW, EURUSD=0.2))[0] == 0
    assert held.pnl(shock(WINDOW, EURUSD=0.2, INDEX=0.01))[0] == pytest.approx(-150 * 40 / 1.5)


def test_an_expired_one_has_no_risk():
    held = priced(WINDOW, FUTURE | {"expiry": "2024-03-15"}, FUTURE | {"quantity": 1})
    assert held.pnl(shock(WINDOW, 10, INDEX=0.01))[0] == pytest.approx(50 * 40)
    assert codes(held.warnings) == ["position_ended"]


def test_a_rate_is_not_a_futures_price():
    with refused("price_required", "/portfolio/positions/0/asset", "absolute_prices"):
        priced(WINDOW, FUTURE | {"asset": "SHORT"})
