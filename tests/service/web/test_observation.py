"""Request ids, logs and metrics."""

import json

from tests.support.service import answer, metric, problem
from tests.support.service_bodies import inline_risk
from tests.support.waiting import wait_until


def test_a_request_id_follows_the_request_into_its_worker(server, client):
    response = client.post("/v1/risk", json=inline_risk(3, 400), headers={"X-Request-Id": "order-17"})
    assert response.headers["x-request-id"] == "order-17"
    (line,) = wait_until(
        lambda: [each for each in server.events("request") if each["request_id"] == "order-17"]
    )
    assert (line["method"], line["route"], line["status"]) == ("POST", "/v1/risk", 200)
    (made,) = [
        each for each in server.events("model_made") if each["model_id"] == answer(response)["model_id"]
    ]
    assert made["request_id"] == "order-17"


def test_an_unusable_request_id_is_replaced(client):
    response = client.post("/v1/risk", json={}, headers={"X-Request-Id": '"}<script>'})
    assert problem(response)["request_id"] == response.headers["x-request-id"]
    assert response.headers["x-request-id"].isalnum()


def test_every_line_of_the_log_is_json(server, client):
    client.get("/line%0Abreak")
    lines = server.log_text.split("\n")[:-1]
    assert lines
    assert all({"time", "level", "event"} <= json.loads(line).keys() for line in lines)


def test_requests_are_counted_by_route_not_by_path(client):
    labels = {"route": "/v1/models/{id}", "status": "404"}
    before = metric(client, "copula_risk_requests_total", **labels)
    for path in ("/v1/models/first", "/v1/models/second", "/no-such-page"):
        client.get(path)
    assert metric(client, "copula_risk_requests_total", **labels) == before + 2
    assert metric(client, "copula_risk_request_seconds_count", route="/v1/models/{id}") >= 2
    assert "no-such-page" not in client.get("/metrics").text
