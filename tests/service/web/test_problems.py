"""Bad input gets problem+json that names the field and the cause."""

import json

import pytest

from copula_risk import capacity
from tests.support.service import answer, problem
from tests.support.service_bodies import SAMPLE_RISK


@pytest.mark.parametrize("number", ["NaN", "Infinity", "-Infinity", "1e999", '"1.5"', "true", "9" * 400])
def test_what_is_not_a_finite_number_gets_a_422_in_valid_json(client, number):
    content = (
        '{"history": {"series": {"A": [1, N]}}, "portfolio": {"positions": [{"asset": "A", "value": N}]}}'
    )
    response = client.post("/v1/risk", content=content.replace("N", number))
    problem(response, pointer="/history/series/A/1")
    problem(response, pointer="/portfolio/positions/0/value")
    json.loads(response.text, parse_constant=pytest.fail)


@pytest.mark.parametrize(
    "content", [b"", b"{", b'{"a": 1,}', b"\xff\xfe", b"[" * 100_000, b'{"a": "\\ud800"}']
)
def test_a_body_that_is_not_json(client, content):
    problem(client.post("/v1/risk", content=content), code="invalid_json")


@pytest.mark.parametrize("content", [b"[]", b"null", b"3"])
def test_a_body_that_is_not_an_object(client, content):
    problem(client.post("/v1/risk", content=content), pointer="")


@pytest.mark.parametrize(
    ("change", "pointer", "hint"),
    [
        ({"confidence": [0.01]}, "/confidence/0", "did you mean 0.99"),
        ({"confidence": 99}, "/confidence", "did you mean 0.99"),
        ({"confidence": [0.99, 1]}, "/confidence/1", "below 1"),
        ({"confidence": []}, "/confidence", "at least 1"),
        ({"alpha": 0.01}, "/alpha", "'confidence'"),
        ({"horizon": 10}, "/horizon", "Did you mean 'horizon_days'?"),
        ({"paths": 10}, "/paths", "belongs elsewhere"),
        ({"horizon_days": 251}, "/horizon_days", "250"),
        ({"model": {"copula": {"family": "t"}}}, "/model/copula/family", "student"),
        ({"portfolio": {}}, "/portfolio/positions", "required"),
        ({"portfolio": {"positions": [{"value": 1}]}}, "/portfolio/positions/0/asset", "required"),
        ({"portfolio": {"positions": [{"asset": "USD"}]}}, "/portfolio/positions/0", "exactly one"),
        ({"confidence": 0.9999, "simulation": {"paths": 1000}}, "/simulation/paths", "100,000"),
    ],
)
def test_one_fault_gives_one_error_with_a_hint(client, change, pointer, hint):
    (error,) = problem(client.post("/v1/risk", json=SAMPLE_RISK | change))["errors"]
    assert error["pointer"] == pointer
    assert hint in error["detail"]


def test_many_faults_give_a_short_answer(client):
    portfolio = {"positions": [{"asset": number, "value": 1} for number in range(5000)]}
    assert len(problem(client.post("/v1/risk", json=SAMPLE_RISK | {"portfolio": portfolio}))["errors"]) == 20


def test_values_are_counted_before_they_are_parsed(client):
    content = b'{"history": {"series": {"A": [' + b"," * (2 * capacity.MAX_CELLS) + b"never parsed"
    problem(client.post("/v1/risk", content=content), code="limit_exceeded")


def test_a_byte_order_mark_is_no_fault(client):
    assert answer(client.post("/v1/risk", content=json.dumps(SAMPLE_RISK).encode("utf-8-sig")))["risk"]


def test_a_compressed_body_is_refused_by_name(client):
    problem(client.post("/v1/risk", content=b"\x1f\x8b", headers={"Content-Encoding": "gzip"}), 415)


def test_query_parameters_are_checked_too(client):
    problem(client.post("/v1/risk?confidence=0.95", json=SAMPLE_RISK), pointer="/options/confidence")
    problem(client.get("/v1/models/sample?ljung_box_lags=many"), pointer="/options/ljung_box_lags")
    problem(client.get("/v1/models/not%20an%20id"), pointer="/path/id")


def test_unknown_routes_and_methods(client):
    problem(client.get("/v1/nothing"), 404, "route_not_found")
    response = client.put("/v1/histories/sample")
    problem(response, 405, "method_not_allowed")
    assert set(response.headers["allow"].split(", ")) == {"GET", "HEAD", "DELETE"}
