"""Histories as they come, over HTTP."""

import numpy as np
import pytest

from tests.market.made_up import day, stocks
from tests.support.data import history_json
from tests.support.service import answer, problem

BOOK = {"positions": [{"asset": "S0", "value": 1e6}, {"asset": "S1", "value": 1e3}]}
ASKED = {"portfolio": BOOK, "simulation": {"paths": 4_096}}


def codes(report):
    return {each["code"]: each for each in report["warnings"]}


def test_as_of_is_the_history_cut_there(client):
    prices = stocks(series=2)
    cut = answer(client.post("/v1/risk", json=ASKED | {"history": history_json(prices[:301])}))
    asked = answer(client.post("/v1/risk", json=ASKED | {"history": history_json(prices), "as_of": day(300)}))
    assert (asked["as_of"], asked["model_id"], asked["risk"]) == (day(300), cut["model_id"], cut["risk"])
    tested = ASKED | {"history": history_json(prices), "as_of": day(300), "model": {"method": "historical"}}
    assert answer(client.post("/v1/backtests", json=tested))["dates"][-1] == day(300)


@pytest.mark.parametrize(
    ("source", "code"),
    [
        ({"history_id": "sample"}, "as_of_before_history"),
        ({"model_id": "sample"}, "conflicting_fields"),
        ({"history": {"series": {"S0": [1.0], "S1": [1.0]}}}, "dates_required"),
    ],
)
def test_an_as_of_that_cannot_hold_is_refused(client, source, code):
    problem(client.post("/v1/risk", json=ASKED | source | {"as_of": "1999-01-01"}), 422, code)


def test_a_recent_listing_is_answered_and_the_echo_gives_the_same_figures(client):
    prices = stocks(series=2)
    prices.iloc[:-60, 1] = np.nan
    body = ASKED | {"history": history_json(prices)}
    report = answer(client.post("/v1/risk", json=body))
    assert (codes(report)["short_history"]["series"], report["model"]["gaps"]) == (["S1"], "fill")
    assert report["filled"]["series"] == {"S1": {"days": 441, "share": 441 / 500}}
    assert 0 < report["filled"]["risk_share"] < 0.002
    assert answer(client.post("/v1/risk", json=body | {"model": report["model"]}))["risk"] == report["risk"]
    problem(client.post("/v1/risk", json=body | {"model": {"gaps": "drop"}}), 422, "too_few_observations")


def test_stored_histories_are_listed_and_checked(client):
    prices = stocks(series=3)
    prices.iloc[400:, 0] /= 2
    stored = answer(client.post("/v1/histories", json=history_json(prices)), 201)
    address = f"/v1/histories/{stored['id']}"

    def listed():
        return [
            each for each in answer(client.get("/v1/histories"))["histories"] if each["id"] == stored["id"]
        ]

    assert listed() == listed() == [{name: value for name, value in stored.items() if name != "files"}]
    (finding,) = answer(client.get(f"{address}/quality"))["series"]["S0"]["findings"]
    assert (finding["code"], finding["cause"], finding["date"]) == ("price_jump", "split", day(400))
    assert answer(client.get(f"{address}/quality", params={"as_of": day(399)}))["warnings"] == []
    client.delete(address)
    assert listed() == []
    problem(client.get(f"{address}/quality"), 404, "history_not_found")


def test_an_allocation_says_what_share_of_its_risk_is_filled(client):
    prices = stocks(series=2)
    prices.iloc[:-60, 1] = np.nan
    body = {"history": history_json(prices), "assets": ["S0", "S1"], "objective": "min_es"}
    body |= {"model": {"method": "historical"}, "confidence": 0.95}
    little, much = (
        answer(client.post("/v1/allocations", json=body | {"bounds": {name: {"max_weight": 0.01}}}))["filled"]
        for name in ("S1", "S0")
    )
    assert little["risk_share"] < 0.02
    assert much["risk_share"] == pytest.approx(441 / 500, abs=0.02)
