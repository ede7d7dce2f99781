import json
from pathlib import Path

import pytest

from tests.support.service import answer, problem

(EXAMPLE,) = (Path(__file__).parents[3] / "examples" / "sensitivities").glob("a-bond-*.json")


def test_one_row_of_history_is_enough(client):
    report = answer(client.post("/v1/sensitivities", json=json.loads(EXAMPLE.read_text())))
    bond, swap, future, put = report["positions"]
    assert bond["curves"]["USD"]["dv01"] < 0 < swap["curves"]["USD"]["dv01"]
    assert future["series"] == {"INDEX": pytest.approx({"delta": 100, "gamma": 0, "cash_delta": 560_000})}
    assert put["value"] == pytest.approx(24_000)
    assert put["theta"] < 0 < put["vega"]
    rates, equity = report["tags"]["desk"]
    assert (rates["name"], rates["vega"], equity["vega"]) == ("Rates", 0, report["total"]["vega"])


def test_a_series_that_the_history_lacks_is_named(client):
    body = {"history_id": "sample", "portfolio": {"positions": [{"asset": "usd", "quantity": 1}]}}
    problem(client.post("/v1/sensitivities", json=body), 422, "unknown_asset", "/portfolio/positions/0/asset")
