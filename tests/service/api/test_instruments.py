import json
from pathlib import Path

import pytest

from copula_risk.portfolio.instruments.registry import INSTRUMENTS
from tests.support.markets import EXCHANGE_RATES, made_up_history, position
from tests.support.service import answer, problem

EXAMPLES = Path(__file__).resolve().parents[3] / "examples"
HISTORY = made_up_history(rows=150).to_spec().model_dump(mode="json")


def post_risk(client, *positions, **fields):
    portfolio = {"currency": "EUR", "exchange_rates": EXCHANGE_RATES, "positions": positions} | fields
    return client.post(
        "/v1/risk", json={"history": HISTORY, "portfolio": portfolio, "simulation": {"paths": 2048}}
    )


def test_the_examples_hold_every_type_of_position():
    bodies = [json.loads(path.read_text()) for path in EXAMPLES.glob("risk/*.json")]
    assert {each.get("type", "linear") for body in bodies for each in body["portfolio"]["positions"]} == set(
        INSTRUMENTS
    )


def test_a_book_of_every_type_gets_its_three_market_risks(client):
    positions = [position(name, currency="USD") for name in INSTRUMENTS]
    plain = answer(post_risk(client, *positions, {"asset": "INDEX", "value": 0}))
    benchmarked = answer(post_risk(client, *positions, numeraire={"series": ["INDEX"]}))
    assert benchmarked["market_risk"]["total"][0] == pytest.approx(plain["risk"][0])
    assert benchmarked["market_risk"]["specific"] == benchmarked["risk"]
    assert benchmarked["market_risk"]["general"][0]["var"] > 0


@pytest.mark.parametrize(
    ("lacking", "field"),
    [
        (position("swap", curve="GBP"), "curve"),
        (position("cash", currency="GBP"), "currency"),
        (position("cap", volatility=None), "volatility"),
        (position("option", volatility={"model": "black", "series": "VIX"}), "volatility/series"),
        (position("floor", strike=-0.01), "strike"),
    ],
)
def test_what_a_position_lacks_is_a_422_that_points_at_it(client, lacking, field):
    problem(post_risk(client, position("linear"), lacking), pointer=f"/portfolio/positions/1/{field}")
