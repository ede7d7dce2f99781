"""Only a worker's death counts against a job: not an orderly restart, and not a pause of Redis."""

import json
import os
import signal
import time
from contextlib import contextmanager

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


@pytest.fixture(scope="module")
def store(redis_for_module):
    return open_store(Settings(redis_url=redis_for_module.url))


@pytest.fixture(scope="module")
def ledger(store):
    return Ledger(store, Settings())


@pytest.fixture(scope="module")
def machine(redis_for_module, tmp_path_factory):
    with JobWorker(tmp_path_factory.mktemp("machine"), redis_url=redis_for_module.url, workers=2) as running:
        yield running


@contextmanager
def new_job(store, ledger, name, body=SAMPLE_RISK):
    """No machine starts it before the block ends."""
    call = Call(OPERATIONS["compute_risk"], ANONYMOUS, {}, "", "", None, json.dumps(body).encode())
    store.acquire(f"job/{name}/{PLAN}", "test", 60)
    ledger.create(name, call, None)
    yield
    store.release(f"job/{name}/{PLAN}", "test")


def outcome(ledger, name):
    wait_until(lambda: ledger.find(name).finished_at)
    return ledger.find(name).status


def test_a_pause_of_redis_is_no_death(redis_for_module, store, ledger, machine):
    """One more counted attempt would fail this job."""
    with frozen(machine.workers()):
        with new_job(store, ledger, "paused"):
            for token in map(str, range(MAX_ATTEMPTS - 1)):
                ledger.begin("paused", PLAN, token)
                ledger.end_attempt("paused", PLAN, token, died=True)
        wait_until(lambda: ledger.find("paused").unreported)
        redis_for_module.freeze()
        time.sleep(LEASE_SECONDS + 2)
        redis_for_module.thaw()
        # Another machine gets in before this one has renewed its lease. This one then says that it lives.
        redis_for_module.client.delete(f"{LEASE}job/paused/{PLAN}")
        assert store.acquire(f"job/paused/{PLAN}", "another machine", 60)
        wait_until(lambda: ledger.find("paused").attempts == {PLAN: MAX_ATTEMPTS - 1})
    assert outcome(ledger, "paused") == "succeeded"


@pytest.mark.usefixtures("machine")
def test_a_job_fails_only_after_silent_machines_have_had_time_to_answer(redis_for_module, store, ledger):
    with new_job(store, ledger, "silent"):
        for token in "abc":
            ledger.begin("silent", PLAN, token)
    wait_until(lambda: redis_for_module.client.exists(f"{LEASE}job/silent/{PLAN}"))
    time.sleep(1.5)
    ledger.end_attempt("silent", PLAN, "c", died=False)
    assert outcome(ledger, "silent") == "succeeded"


def test_sigterm_to_the_whole_group_is_no_death(store, ledger, machine):
    replaced = machine.events("worker_replaced")
    with new_job(store, ledger, "long", LONG_RISK):
        workers = machine.workers()
    wait_until(lambda: ledger.find("long").attempts)
    for worker in workers:
        worker.terminate()  # they may well be the first to get the signal
    time.sleep(0.3)
    os.killpg(machine.process.pid, signal.SIGTERM)
    assert machine.process.wait(60) == 0
    assert not any(worker.is_running() for worker in workers)
    assert machine.events("worker_replaced") == replaced
    assert ledger.find("long").attempts == {PLAN: 0}


def test_a_repeated_commit_counts_once_and_three_deaths_are_a_503(store, ledger):
    with new_job(store, ledger, "job"):
        for token in "abc":
            for _ in range(2):
                assert ledger.begin("job", PLAN, token)
            ledger.end_attempt("job", PLAN, token, died=True)
            ledger.end_attempt("job", PLAN, token, died=False)
        assert ledger.begin("job", PLAN, "d") is None
    error = json.loads(ledger.answer(ledger.find("job")))
    assert (error["status"], error["code"]) == (503, "worker_crashed")
