"""Requests while workers die, Redis fails, time runs out and the service stops."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import httpx
import psutil
import pytest

from tests.support.service import ASYNC, Server, answer, frozen, metric, problem
from tests.support.service_bodies import INDICES, LONG_RISK, SAMPLE_RISK, index_history, inline_risk
from tests.support.waiting import wait_until


@pytest.fixture(scope="module")
def replica(tmp_path_factory, redis_for_module):
    with Server(tmp_path_factory.mktemp("replica"), redis_url=redis_for_module.url) as running:
        yield running


@pytest.fixture(scope="module")
def hasty_replica(tmp_path_factory, redis_for_module):
    settings = {"redis_url": redis_for_module.url, "request_seconds": 6}
    with Server(tmp_path_factory.mktemp("hasty"), **settings) as running:
        yield running


@contextmanager
def in_progress(server, body):
    """A request that the server's one worker has been given, and holds until the block ends."""
    with ThreadPoolExecutor(1) as thread, frozen(server.workers()):
        pending = thread.submit(server.client.post, "/v1/risk", json=body)
        wait_until(lambda: metric(server.client, "copula_risk_busy_workers"))
        yield pending


def test_replicas_fit_simultaneous_identical_requests_once(replica, hasty_replica):
    body = inline_risk(0, 5000)
    with ThreadPoolExecutor(2) as threads, frozen([*replica.workers(), *hasty_replica.workers()]):
        pending = [
            threads.submit(each.client.post, "/v1/risk", json=body) for each in (replica, hasty_replica)
        ]
        for each in (replica, hasty_replica):
            wait_until(lambda each=each: metric(each.client, "copula_risk_busy_workers"))
    first, second = (answer(each.result()) for each in pending)
    assert first["risk"] == second["risk"]
    assert {first["cached"], second["cached"]} == {False, True}


def test_a_request_is_retried_when_its_worker_is_killed(replica):
    expected = answer(replica.client.post("/v1/risk", json=SAMPLE_RISK))["risk"]
    with in_progress(replica, SAMPLE_RISK) as pending:
        replica.workers()[0].kill()
    assert answer(pending.result())["risk"] == expected
    assert answer(replica.client.post("/v1/risk", json=SAMPLE_RISK))["risk"] == expected


def test_a_request_that_kills_two_workers_fails_clearly_and_the_next_one_works(replica):
    with in_progress(replica, LONG_RISK) as pending:
        replaced = len(replica.events("worker_replaced"))
        replica.workers()[0].kill()
        wait_until(lambda: len(replica.events("worker_replaced")) > replaced)
        wait_until(lambda: metric(replica.client, "copula_risk_busy_workers"))
        replica.workers()[0].kill()
    problem(pending.result(), 503, "worker_crashed")
    assert answer(replica.client.post("/v1/risk", json=SAMPLE_RISK))["risk"]


@pytest.mark.parametrize(("fail", "recover"), [("kill", "start"), ("freeze", "thaw")])
def test_stateless_calls_answer_while_redis_is_down_or_silent(replica, redis_for_module, fail, recover):
    client = replica.client
    history_id = answer(client.post("/v1/histories", json=index_history()))["id"]
    stored = {"history_id": history_id, "portfolio": INDICES}
    expected = answer(client.post("/v1/risk", json=inline_risk()))
    getattr(redis_for_module, fail)()
    try:
        found = answer(client.post("/v1/risk", json=inline_risk(), headers={"Idempotency-Key": fail}))
        assert found["risk"] == expected["risk"]
        assert "store_unavailable" in [notice["code"] for notice in found["warnings"]]
        refusal = client.post("/v1/risk", json=stored)
        problem(refusal, 503, "store_unavailable")
        assert "retry-after" in refusal.headers
        problem(client.post("/v1/histories", json=index_history(0, 10)), 503, "store_unavailable")
        problem(client.post("/v1/risk", json=SAMPLE_RISK, headers=ASYNC), 503, "store_unavailable")
        assert answer(client.get("/readyz"))["status"] == "degraded"
    finally:
        getattr(redis_for_module, recover)()
    wait_until(lambda: client.post("/v1/risk", json=stored).is_success, pause=0.2)
    wait_until(lambda: answer(client.get("/readyz"))["status"] == "ready", pause=0.2)


def test_a_request_over_the_time_limit_gets_504_and_loses_its_worker(hasty_replica):
    (worker,) = hasty_replica.workers()
    with in_progress(hasty_replica, SAMPLE_RISK) as pending:
        assert "respond-async" in problem(pending.result(), 504, "time_limit_exceeded")["detail"]
        wait_until(lambda: not worker.is_running())


def test_workers_end_with_a_killed_api(hasty_replica):
    workers = wait_until(hasty_replica.workers)
    hasty_replica.process.kill()

    def ended(worker):
        try:
            return worker.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_until(lambda: all(map(ended, workers)))


def test_work_stops_for_a_client_that_hangs_up(replica):
    with frozen(replica.workers()):
        with pytest.raises(httpx.ReadTimeout):
            replica.client.post("/v1/risk", json=SAMPLE_RISK, timeout=0.3)
        wait_until(lambda: any(line["status"] == 499 for line in replica.events("request")))
        assert metric(replica.client, "copula_risk_admitted") == 0


def test_shutdown_finishes_the_requests_in_progress_and_takes_no_new_one(replica):
    def refuses():
        try:
            httpx.get(f"{replica.url}/healthz", trust_env=False)
        except httpx.TransportError:
            return True

    answer(replica.client.post("/v1/risk", json=SAMPLE_RISK))
    workers = replica.workers()
    with in_progress(replica, SAMPLE_RISK) as pending:
        replica.process.terminate()
        wait_until(refuses)
    assert answer(pending.result())["risk"]
    assert replica.process.wait(60) == 0
    assert not any(worker.is_running() for worker in workers)
