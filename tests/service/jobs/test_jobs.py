"""Jobs on an undisturbed server."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from copula_risk.backtest.engine import run_backtest
from copula_risk.backtest.spec import BacktestRequest
from copula_risk.market.ecb_sample import sample_history
from tests.support.service import ASYNC, answer, finished_job, frozen, metric, problem
from tests.support.service_bodies import BACKTEST, INDICES, SAMPLE_RISK
from tests.support.waiting import wait_until


@pytest.fixture(scope="module")
def backtest(client):
    """Asking for it also starts the background workers."""
    return answer(client.post("/v1/backtests", json=BACKTEST))


def test_a_job_gives_the_answer_of_the_plain_request(client):
    answer(client.post("/v1/risk", json=SAMPLE_RISK))
    accepted = client.post("/v1/risk", json=SAMPLE_RISK, headers={"Prefer": "wait=1, respond-async"})
    assert accepted.headers["location"] == f"/v1/jobs/{answer(accepted, 202)['id']}"
    job = finished_job(client, accepted.headers["location"])
    assert (job["status"], job["progress"], job["error"]) == ("succeeded", 1, None)
    assert job["result"] == answer(client.post("/v1/risk", json=SAMPLE_RISK))
    assert answer(client.delete(accepted.headers["location"])) == job


def test_a_malformed_request_is_refused_at_once_and_an_impossible_one_fails_as_a_job(client):
    problem(client.post("/v1/risk", json=SAMPLE_RISK | {"confidence": 99}, headers=ASYNC))
    accepted = client.post("/v1/risk", json=SAMPLE_RISK | {"portfolio": INDICES}, headers=ASYNC)
    job = finished_job(client, accepted.headers["location"])
    assert (job["status"], job["result"], job["error"]["status"]) == ("failed", None, 422)
    assert job["error"]["errors"][0]["pointer"] == "/portfolio/positions/0/asset"
    assert job["error"]["request_id"] == accepted.headers["x-request-id"]
    problem(client.get("/v1/jobs/none"), 404, "job_not_found")


def test_retries_with_one_key_make_one_job(client):
    def submit(body=SAMPLE_RISK, prefer=ASYNC):
        return client.post("/v1/risk", json=body, headers=prefer | {"Idempotency-Key": "end of day"})

    accepted = metric(client, "copula_risk_jobs_accepted_total")
    with ThreadPoolExecutor(4) as threads:
        (location,) = set(threads.map(lambda _: submit().headers["location"], range(4)))
    job = finished_job(client, location)
    assert answer(submit(), 202) == job
    assert metric(client, "copula_risk_jobs_accepted_total") == accepted + 1
    for prefer in (ASYNC, {}):
        problem(submit(SAMPLE_RISK | {"horizon_days": 2}, prefer), 422, "idempotency_key_reused")


def test_a_backtest_is_the_same_in_one_process_on_two_workers_and_as_a_job(client, backtest):
    request = BacktestRequest.model_validate({k: v for k, v in BACKTEST.items() if k != "history_id"})
    assert backtest["levels"][0]["var"] == list(run_backtest(sample_history(), request).levels[0].var)
    location = client.post("/v1/backtests", json=BACKTEST, headers=ASYNC).headers["location"]
    seen = []
    wait_until(lambda: seen.append(answer(client.get(location))["progress"]) or seen[-1] == 1, pause=0.01)
    assert seen == sorted(seen)
    assert finished_job(client, location)["result"] == backtest


@pytest.mark.usefixtures("backtest")
def test_long_work_takes_every_background_worker_and_holds_up_no_risk_request(server, client):
    with ThreadPoolExecutor(1) as thread, frozen(server.workers()[2:]):
        pending = thread.submit(client.post, "/v1/backtests", json=BACKTEST | {"start": "2025-01-01"})
        wait_until(lambda: metric(client, "copula_risk_busy_workers") == 2)
        location = client.post("/v1/backtests", json=BACKTEST, headers=ASYNC).headers["location"]
        assert answer(client.post("/v1/risk", json=SAMPLE_RISK))["risk"]
        assert not pending.done()
        assert answer(client.delete(location))["status"] == "cancelled"
    assert answer(pending.result())["pnl"]
    wait_until(lambda: metric(client, "copula_risk_busy_workers") == 0)
    job = answer(client.get(location))
    assert (job["status"], job["result"]) == ("cancelled", None)
