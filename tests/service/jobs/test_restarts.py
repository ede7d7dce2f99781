"""Only a worker's death counts against a job: not an orderly restart, and not a pause of Redis."""

import json
import os
import signal
import time

import pytest

from copula_risk_service.api.registry import OPERATIONS
from copula_risk_service.core.access import ANONYMOUS
from copula_risk_service.core.routing import Call
from copula_risk_service.core.settings import Settings
from copula_risk_service.jobs.ledger import MAX_ATTEMPTS, PLAN, Ledger
from copula_risk_service.store import open_store
from copula_risk_service.store.leases import LEASE_SECONDS
from copula_risk_service.store.redis_scripts import LEASE
from tests.support.service import JobWorker, frozen
from tests.support.service_bodies import LONG_RISK, SAMPLE_RISK
from tests.support.waiting import wait_until


@pytest.fixture
def ledger(redis_server):
    settings = Settings(redis_url=redis_server.url)
    return Ledger(open_store(settings), settings)


def create(ledger, body):
    call = Call(OPERATIONS["compute_risk"], ANONYMOUS, {}, "", "", None, json.dumps(body).encode())
    ledger.create("job", call, None)


def test_sigterm_to_the_whole_group_is_no_death(redis_server, ledger, tmp_path):
    create(ledger, LONG_RISK)
    with JobWorker(tmp_path, redis_url=redis_server.url) as machine:
        wait_until(lambda: ledger.find("job").attempts)
        (worker,) = machine.workers()
        worker.terminate()  # it may well be the first to get the signal
        time.sleep(0.3)
        os.killpg(machine.process.pid, signal.SIGTERM)
        assert machine.process.wait(60) == 0
    assert not worker.is_running()
    assert not machine.events("worker_replaced")
    assert ledger.find("job").attempts == {PLAN: 0}


def test_a_pause_of_redis_is_no_death(redis_server, ledger, tmp_path):
    """One more counted attempt would fail this job."""
    store = open_store(Settings(redis_url=redis_server.url))
    with JobWorker(tmp_path, redis_url=redis_server.url, workers=2) as machine:
        with frozen(machine.workers()):
            store.acquire(f"job/job/{PLAN}", "test", 60)
            create(ledger, SAMPLE_RISK)
            for token in map(str, range(MAX_ATTEMPTS - 1)):
                ledger.begin("job", PLAN, token)
                ledger.end_attempt("job", PLAN, token, died=True)
            store.release(f"job/job/{PLAN}", "test")
            wait_until(lambda: ledger.find("job").unreported)
            redis_server.freeze()
            time.sleep(LEASE_SECONDS + 2)
            redis_server.thaw()
            # Another machine gets in before this one has renewed its lease. This one then says that it lives.
            redis_server.client.delete(f"{LEASE}job/job/{PLAN}")
            assert store.acquire(f"job/job/{PLAN}", "another machine", 60)
            wait_until(lambda: ledger.find("job").attempts == {PLAN: MAX_ATTEMPTS - 1})
        assert wait_until(lambda: ledger.find("job").finished_at and ledger.find("job")).status == "succeeded"


def test_a_job_fails_only_after_silent_machines_have_had_time_to_answer(redis_server, ledger, tmp_path):
    create(ledger, SAMPLE_RISK)
    for token in "abc":
        ledger.begin("job", PLAN, token)
    with JobWorker(tmp_path, redis_url=redis_server.url):
        wait_until(lambda: redis_server.client.keys("*:lease:job/*"))
        time.sleep(1.5)
        ledger.end_attempt("job", PLAN, "c", died=False)
        assert wait_until(lambda: ledger.find("job").finished_at and ledger.find("job")).status == "succeeded"


def test_a_repeated_commit_counts_once_and_three_deaths_are_a_503(ledger):
    create(ledger, SAMPLE_RISK)
    for token in "abc":
        for _ in range(2):
            assert ledger.begin("job", PLAN, token)
        ledger.end_attempt("job", PLAN, token, died=True)
        ledger.end_attempt("job", PLAN, token, died=False)
    assert ledger.begin("job", PLAN, "d") is None
    error = json.loads(ledger.answer(ledger.find("job")))
    assert (error["status"], error["code"]) == (503, "worker_crashed")
