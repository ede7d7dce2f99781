import numpy as np
import orjson

from tests.support.service import answer, problem
from tests.support.service_bodies import index_history

SMALL = {"dates": ["2024-01-03", "2024-01-02"], "series": {"A": [2.0, 1.0], "B": [None, 5.0]}}


def test_a_history_is_stored_read_and_deleted(client):
    stored = answer(client.post("/v1/histories", json=SMALL), 201)
    assert (stored["rows"], stored["series"]) == (2, ["A", "B"])
    assert (stored["first_date"], stored["last_date"]) == ("2024-01-02", "2024-01-03")
    address = f"/v1/histories/{stored['id']}"
    history = answer(client.get(address))["history"]
    assert history["series"] == {"A": [1.0, 2.0], "B": [5.0, None]}
    assert answer(client.post("/v1/histories", json=history))["id"] == stored["id"]
    assert client.delete(address).status_code == 204
    problem(client.get(address), 404, "history_not_found")
    problem(client.delete(address), 404, "history_not_found")


def test_appending_gives_the_id_of_the_whole_and_keeps_the_old(client):
    start = answer(client.post("/v1/histories", json=index_history(0, 200)))
    longer = answer(client.post(f"/v1/histories/{start['id']}/rows", json=index_history(200, 210)))
    assert answer(client.get(f"/v1/histories/{longer['id']}"))["rows"] == 210
    assert longer["id"] == answer(client.post("/v1/histories", json=index_history(0, 210)))["id"]
    assert answer(client.get(f"/v1/histories/{start['id']}"))["rows"] == 200


def test_faults_point_into_the_body(client):
    ragged = SMALL | {"series": {"A/B": [1.0]}}
    problem(client.post("/v1/histories", json=ragged), code="length_mismatch", pointer="/series/A~1B")
    rows = {"dates": ["2026-01-02"], "series": {"XYZ": [1.0]}}
    problem(client.post("/v1/histories/sample/rows", json=rows), code="unknown_series", pointer="/series/XYZ")


def test_the_sample_is_always_there(client):
    sample = answer(client.get("/v1/histories/sample"))
    for name in ("sample", sample["id"]):
        problem(client.delete(f"/v1/histories/{name}"), 409, "sample_is_permanent")
    assert answer(client.get(f"/v1/histories/{sample['id']}")) == sample


def test_500_assets_by_5000_days_fit(client):
    prices = 100 * np.exp(0.01 * np.random.default_rng(0).standard_normal((500, 5000)).cumsum(axis=1))
    series = {f"s{number}": row for number, row in enumerate(prices)}
    content = orjson.dumps({"series": series}, option=orjson.OPT_SERIALIZE_NUMPY)
    stored = answer(client.post("/v1/histories", content=content))
    assert (stored["rows"], len(stored["series"])) == (5000, 500)
    portfolio = {"positions": [{"asset": "s499", "quantity": 2}]}
    found = answer(client.post("/v1/risk", json={"history_id": stored["id"], "portfolio": portfolio}))
    assert found["portfolio_value"] == 2 * prices[-1, -1]
    client.delete(f"/v1/histories/{stored['id']}")
