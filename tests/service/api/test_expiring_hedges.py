import pytest

from tests.support.data import history_json, index_prices
from tests.support.service import answer

PRICES = index_prices()[["SP500"]].loc["2016":"2018-12-19"]
STOCK = {"asset": "SP500", "quantity": 100}
PUT = {
    "type": "option",
    "asset": "SP500",
    "right": "put",
    "strike": 2500,
    "expiry": "2018-12-20",
    "quantity": 100,
    "rate": 0.02,
    "volatility": {"model": "black", "value": 0.25},
}
TEN_DAYS = {"horizon_days": 10, "simulation": {"paths": 8192}}


@pytest.mark.parametrize("settlement", ["cash", "physical"])
def test_a_books_cached_scenarios_settle_a_trade_on_its_own_day(client, settlement):
    put, history = PUT | {"settlement": settlement}, {"history": history_json(PRICES)}
    both = answer(
        client.post("/v1/risk", json=TEN_DAYS | history | {"portfolio": {"positions": [STOCK, put]}})
    )
    limits = [{"name": "VaR", "measure": "var", "confidence": 0.99, "limit": 1e6}]
    book = {"model_id": both["model_id"], "portfolio": {"positions": [STOCK]}, "limits": limits}
    assert client.put(f"/v1/books/expiring-{settlement}", json=TEN_DAYS | book).is_success
    (limit,) = answer(client.post(f"/v1/books/expiring-{settlement}/checks", json={"trades": [put]}))[
        "limits"
    ]
    assert limit["after"] == pytest.approx(both["risk"][0]["var"])
    assert limit["after"] > 0.5 * limit["before"]
