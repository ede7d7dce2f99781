import shlex
import subprocess
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import asdict

import numpy as np
import pytest
from scipy import stats

from copula_risk import capacity
from copula_risk.analysis.risk import RiskRequest, assess_risk
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec
from tests.support.data import history_of, index_prices
from tests.support.service import answer, frozen, metric, problem
from tests.support.service_bodies import CURRENCIES, INDICES, SAMPLE_RISK, index_history, inline_risk
from tests.support.waiting import wait_until


def test_a_normal_model_gives_the_lognormal_closed_form(client):
    model = {"margins": {"mean": "constant", "volatility": "constant", "distribution": "normal"}}
    portfolio = {"positions": [{"asset": "SP500", "value": 1e6}]}
    body = {"history": index_history(), "portfolio": portfolio, "model": model}
    (figure,) = answer(client.post("/v1/risk", json=body))["risk"]
    returns = np.diff(np.log(index_prices()["SP500"][:400]))
    mean, deviation, score = returns.mean(), returns.std(), stats.norm.ppf(0.01)
    tail_growth = np.exp(mean + deviation**2 / 2) * stats.norm.cdf(score - deviation) / 0.01
    assert figure["var"] == pytest.approx(-1e6 * np.expm1(mean + deviation * score), rel=2e-3)
    assert figure["es"] == pytest.approx(1e6 * (1 - tail_growth), rel=2e-3)


def test_the_figures_are_those_of_the_library(client):
    request = {"portfolio": INDICES, "confidence": [0.99, 0.95], "horizon_days": 3}
    found = answer(client.post("/v1/risk", json={"history": index_history(), **request}))
    model = fit_model(market_window(history_of(index_prices()[:400])), ModelSpec())
    expected = assess_risk(model, RiskRequest.model_validate(request))
    assert found["risk"] == [pytest.approx(asdict(figure), rel=1e-6) for figure in expected.risk]
    assert (found["as_of"], found["portfolio_value"]) == (expected.as_of, expected.portfolio_value)
    assert found["model"] == expected.model.model_dump(mode="json")


def test_the_cache_and_the_way_of_naming_the_model_change_no_figure(client):
    body = inline_risk(1, 400)
    first, second = (answer(client.post("/v1/risk", json=body)) for _ in range(2))
    history_id = answer(client.post("/v1/histories", json=body.pop("history")))["id"]
    by_history = answer(client.post("/v1/risk", json=body | {"history_id": history_id}))
    by_model = answer(client.post("/v1/risk", json=body | {"model_id": first["model_id"]}))
    assert first["cached"] is False
    assert second == by_history == by_model == first | {"cached": True}


def test_the_echoed_model_can_be_sent_back(client):
    first = answer(client.post("/v1/risk", json=SAMPLE_RISK))
    assert (
        answer(client.post("/v1/risk", json=SAMPLE_RISK | {"model": first["model"]}))["risk"] == first["risk"]
    )


def test_simultaneous_identical_requests_fit_once(server, client):
    body = inline_risk(2, 5000)
    with ThreadPoolExecutor(6) as threads:
        with frozen(server.workers()):
            pending = [threads.submit(client.post, "/v1/risk", json=body) for _ in range(6)]
            wait_until(lambda: metric(client, "copula_risk_busy_workers") == 2)
        answers = [answer(each.result()) for each in pending]
    assert sorted(each.pop("cached") for each in answers) == [False, *[True] * 5]
    assert all(each == answers[0] for each in answers)
    assert [each["model_id"] for each in server.events("model_made")].count(answers[0]["model_id"]) == 1


def test_the_printed_command_works_as_pasted(server):
    wait_until(lambda: "curl " in server.printed)
    (command,) = [line for line in server.printed.splitlines() if line.startswith("curl ")]
    assert shlex.split(command)[1] == f"{server.url}/v1/risk"
    printed = subprocess.run(command + " --noproxy '*' --fail", shell=True, capture_output=True, check=True)
    assert b'"var":' in printed.stdout


@pytest.mark.parametrize(
    ("sources", "status", "code", "pointer"),
    [
        ({}, 422, "missing", "/history"),
        ({"history_id": "sample", "history": index_history()}, 422, "conflicting_fields", "/history_id"),
        ({"history_id": "sample", "model_id": "sample"}, 422, "conflicting_fields", "/model_id"),
        ({"model_id": "sample", "model": {}}, 422, "conflicting_fields", "/model_id"),
        ({"history_id": "0" * 32}, 404, "history_not_found", "/history_id"),
        ({"model_id": "0" * 32}, 404, "model_not_found", "/model_id"),
    ],
)
def test_a_request_names_exactly_one_source_that_exists(client, sources, status, code, pointer):
    problem(client.post("/v1/risk", json={"portfolio": CURRENCIES, **sources}), status, code, pointer)


@pytest.mark.parametrize("source", ["history_id", "model_id"])
def test_an_unknown_asset_is_pointed_at(client, source):
    response = client.post("/v1/risk", json={source: "sample", "portfolio": INDICES})
    assert "SP500" in problem(response, pointer="/portfolio/positions/0/asset")["detail"]


def test_a_fault_in_a_stored_history_points_at_its_id(client):
    history_id = answer(client.post("/v1/histories", json=index_history(0, 30)))["id"]
    response = client.post("/v1/risk", json={"history_id": history_id, "portfolio": INDICES})
    problem(response, code="too_few_observations", pointer="/history_id")


def test_the_largest_simulation_keeps_to_its_memory_and_leaves_the_probes_free(server, client):
    paths = 4_000_000
    returns = 0.01 * np.random.default_rng(0).standard_normal((capacity.MAX_SCENARIO_CELLS // paths, 200))
    series = {f"s{number}": row for number, row in enumerate(returns.tolist())}
    body = {
        "history": {"kind": "log_returns", "series": series},
        "portfolio": {"positions": [{"asset": name, "value": 1} for name in series]},
        "model": {"margins": {"distribution": "normal"}, "copula": {"family": "gaussian"}},
        "horizon_days": 2,
    }
    answer(client.post("/v1/risk", json=body))  # whatever it must compile is then out of the count

    def memory():
        return sum(worker.memory_info().rss for worker in server.workers())

    at_rest, while_running = memory(), []
    with ThreadPoolExecutor(1) as thread:
        pending = thread.submit(client.post, "/v1/risk", json=body | {"simulation": {"paths": paths}})
        while not wait([pending], timeout=0.1).done:
            answer(client.get("/healthz"))
            while_running.append(memory())
    assert answer(pending.result())["risk"]
    assert max(while_running) - at_rest < 4 * capacity.MAX_SCENARIO_CELLS  # the scenarios are never all held

    fits = len(server.events("model_made"))
    beyond = body | {"simulation": {"paths": paths}, "horizon_days": 250, "model": {"window": 150}}
    problem(client.post("/v1/risk", json=beyond), code="limit_exceeded", pointer="/simulation/paths")
    assert len(server.events("model_made")) == fits
