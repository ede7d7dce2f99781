"""Large bodies: wrong ones take little memory, and right ones are read as small ones are."""

import json
import sys

import pytest

from copula_risk.errors import InputError
from copula_risk_service.api.registry import OPERATIONS
from copula_risk_service.core.problems import ServiceError
from copula_risk_service.core.validation import parse_json
from copula_risk_service.web.examples import examples
from tests.support.service import Server, answer, memory_growth, problem
from tests.support.service_bodies import SAMPLE_RISK

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="peak memory is read from /proc")

RISK = OPERATIONS["compute_risk"].parameters["body"]
PADDING = b" " * 5000  # makes any body a large one


def many(item, count):
    return "[" + ",".join([item] * count) + "]"


def keyed(value, count):
    return "{" + ",".join(f'"{number}":{value}' for number in range(count)) + "}"


def positions(text):
    return '{"history_id":"sample","portfolio":{"positions":' + text + "}}"


WRONG = {
    "empty positions": ("/v1/risk", lambda: positions(many("{}", 1_700_000))),
    "confidence levels": ("/v1/risk", lambda: '{"confidence":' + many("2", 4_000_000) + "}"),
    "unknown fields": ("/v1/risk", lambda: keyed(0, 500_000)),
    "bad tags": (
        "/v1/risk",
        lambda: positions(many('{"asset":"A","value":1,"tags":' + keyed(0, 500) + "}", 1200)),
    ),
    "unknown fields of positions": ("/v1/risk", lambda: positions(many(keyed(0, 500), 1200))),
    "nested arrays": ("/v1/risk", lambda: positions(many(many("[]", 40_000), 40))),
    "never closed": ("/v1/risk", lambda: '{"confidence":' + many("2.5", 2_000_000)[:-1]),
    "bad series": ("/v1/histories", lambda: '{"series":' + keyed(many('"x"', 40), 30_000) + "}"),
    "bad portfolios": (
        "/v1/backtest-comparisons",
        lambda: '{"portfolios":' + keyed('{"positions":' + many("1", 20_000) + "}", 100) + "}",
    ),
}


@pytest.fixture(scope="module")
def lone(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("lone")) as server:
        yield server


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_body_takes_a_small_multiple_of_its_size(lone, name):
    path, content = WRONG[name][0], WRONG[name][1]().encode()
    problem(lone.client.post(path, content=b'{"a":1}' + PADDING))
    used = memory_growth(lone.workers()[0].pid, lambda: problem(lone.client.post(path, content=content)))
    assert used < 12 * len(content)


def test_a_wrong_check_takes_little_of_the_api(lone):
    def check(count):
        problem(lone.client.post("/v1/books/any/checks", content='{"trades":' + many("{}", count) + "}"))

    check(2000)
    assert memory_growth(lone.process.pid, lambda: check(49_000)) < 10_000_000


def test_an_overlong_field_is_named():
    content = (
        '{"x":"[,\\"{","portfolio":{"positions":[{"a":[]},"a,b",{"tags":' + keyed('"a"', 50_001) + "}]}}"
    )
    with pytest.raises(InputError) as refusal:
        parse_json(RISK, content.encode())
    assert (refusal.value.code, refusal.value.pointer) == ("limit_exceeded", "/portfolio/positions/2/tags")


def test_the_largest_portfolio_is_read_whatever_its_names_hold():
    body = {
        "history_id": "sample",
        "portfolio": {"positions": [{"asset": ',,,[{"\\', "value": 1, "tags": {}}] * 20_000},
    }
    assert (
        len(parse_json(RISK, json.dumps(body, separators=(",", ":")).encode()).portfolio.positions) == 20_000
    )


def test_every_example_reads_the_same_as_a_large_body():
    for example in examples():
        schema = example.operation.json_body or example.operation.parameters["body"]
        content = json.dumps(example.body).encode()
        assert parse_json(schema, content + PADDING) == schema.model_validate_json(content), example.name


def test_a_large_body_gets_the_errors_of_a_small_one():
    wrong = [{"asset": 1, "value": 1}, {"asset": "A", "value": 1}, {"asset": "A", "valeu": 1}]
    content = json.dumps(
        SAMPLE_RISK | {"portfolio": {"positions": wrong}, "confidence": [99, 0.9, 1]}
    ).encode()
    found = []
    for padding in (b"", PADDING):
        with pytest.raises(ServiceError) as refusal:
            parse_json(RISK, content + padding)
        found.append(refusal.value.errors)
    assert len(found[0]) == 4
    assert found[1] == found[0]


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-16-be"])
def test_a_body_in_utf_16_is_read(lone, encoding):
    body = SAMPLE_RISK | {
        "portfolio": {"positions": [{"asset": "USD", "value": 1, "tags": {"desk": "Zürich"}}]}
    }
    content = json.dumps(body, ensure_ascii=False).encode(encoding)
    assert (
        answer(lone.client.post("/v1/risk", content=content))["risk"]
        == answer(lone.client.post("/v1/risk", json=body))["risk"]
    )
    history = json.dumps({"series": {"Zürich": [1, 2]}}, ensure_ascii=False).encode(encoding)
    stored = lone.client.post("/v1/histories", content=history, headers={"Content-Type": "application/json"})
    assert answer(stored)["series"] == ["Zürich"]
    problem(lone.client.post("/v1/risk", content=content[:-1]), code="invalid_json")


def test_a_whole_number_may_have_a_decimal_point(lone):
    assert (
        answer(lone.client.post("/v1/risk", json=SAMPLE_RISK | {"model": {"window": 500.0}}))["model"][
            "window"
        ]
        == 500
    )
    problem(
        lone.client.post("/v1/risk", json=SAMPLE_RISK | {"model": {"window": 500.5}}), pointer="/model/window"
    )
