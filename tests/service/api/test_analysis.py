import pytest

from tests.support.service import answer, problem

SAMPLE = {"history_id": "sample", "model": {"window": 500}, "simulation": {"paths": 4096}}
POUNDS = {"portfolio": {"positions": [{"asset": "GBP", "value": 1000}]}}
BREXIT = {"replay": {"start": "2016-06-24", "end": "2016-06-24"}}


def test_an_explanation_comes_only_on_request(client):
    plain = answer(client.post("/v1/risk", json=SAMPLE | POUNDS))
    explained = answer(client.post("/v1/risk", json=SAMPLE | POUNDS | {"explain": {}}))
    assert plain["explanation"] is None
    assert explained["risk"] == plain["risk"]
    (pounds,) = explained["explanation"]["positions"]
    assert pounds["risk"][0]["component_var"] == pytest.approx(plain["risk"][0]["var"])


def test_stress_tests_start_from_the_risk_figures_and_reach_the_whole_history(client):
    tests = [BREXIT, {"shocks": [{"series": "USD", "simple_return": -0.1}]}]
    report = answer(client.post("/v1/stress-tests", json=SAMPLE | POUNDS | {"tests": tests}))
    assert report["risk"] == answer(client.post("/v1/risk", json=SAMPLE | POUNDS))["risk"]
    replay, idle = report["results"]
    assert replay["pnl"] == pytest.approx(1000 * (0.76595 / 0.8075 - 1))
    assert (idle["pnl"], idle["warnings"][0]["code"]) == (0, "shock_without_effect")
    response = client.post("/v1/stress-tests", json=POUNDS | {"model_id": report["model_id"], "tests": tests})
    problem(response, 422, "period_outside_history", "/tests/0/replay/start")


def test_a_series_that_is_not_held_can_be_the_one_given(client):
    tests = [{"conditional_shocks": [{"series": "CAD", "simple_return": -0.01}]}]
    (result,) = answer(client.post("/v1/stress-tests", json=SAMPLE | POUNDS | {"tests": tests}))["results"]
    assert result["simple_returns"]["CAD"] == -0.01
    assert result["pnl"] == pytest.approx(1000 * result["simple_returns"]["GBP"])
    assert result["pnl"] < 0


def test_allocations_answer_and_refuse_at_the_callers_fields(client):
    body = SAMPLE | {"assets": ["USD", "GBP"], "objective": "min_es"}
    assert sum(answer(client.post("/v1/allocations", json=body))["weights"].values()) == pytest.approx(1)
    for change, code, pointer in (
        ({"assets": ["USD", "XXX"]}, "unknown_asset", "/assets/1"),
        ({"objective": "max_utility"}, "missing", "/risk_aversion"),
        ({"max_weight": 0.4}, "infeasible_allocation", "/max_weight"),
    ):
        problem(client.post("/v1/allocations", json=body | change), 422, code, pointer)
