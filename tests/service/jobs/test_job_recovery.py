"""An accepted job ends with the result of an undisturbed run, whatever is killed meanwhile."""

import time
from contextlib import contextmanager

import psutil
import pytest

from copula_risk_service.core.settings import Settings
from copula_risk_service.jobs.ledger import Ledger
from copula_risk_service.store import open_store
from tests.support.service import ASYNC, JobWorker, Server, answer, finished_job, frozen, metric
from tests.support.service_bodies import BACKTEST, LONG_RISK, SAMPLE_RISK
from tests.support.waiting import wait_until


@pytest.fixture(scope="module")
def undisturbed(client):
    return answer(client.post("/v1/backtests", json=BACKTEST))


@pytest.fixture(scope="module")
def api(tmp_path_factory, redis_for_module):
    with Server(tmp_path_factory.mktemp("api"), redis_url=redis_for_module.url) as running:
        yield running


@pytest.fixture(scope="module")
def machine(tmp_path_factory, redis_for_module):
    with JobWorker(tmp_path_factory.mktemp("machine"), redis_url=redis_for_module.url) as running:
        yield running


@pytest.fixture
def stored_job(redis_for_module):
    settings = Settings(redis_url=redis_for_module.url)
    ledger = Ledger(open_store(settings), settings)
    return lambda location: ledger.find(location.rpartition("/")[2])


@pytest.fixture(scope="module")
def lone_api(tmp_path_factory):
    """Without Redis. Its second worker is the one for jobs."""
    with Server(tmp_path_factory.mktemp("lone"), job_niceness=1) as running:
        finished_job(running.client, submit(running, SAMPLE_RISK))
        yield running


def submit(api, body, path="/v1/risk"):
    return api.client.post(path, json=body, headers=ASYNC).headers["location"]


def progress(api, location):
    return answer(api.client.get(location))["progress"]


@contextmanager
def backtest_part_way(api, worker):
    """A job that `worker` has run in short spells until a part was done. It stays frozen in the block."""

    def one_spell():
        worker.resume()
        time.sleep(0.02)
        worker.suspend()
        return progress(api, location)

    with frozen([worker]):
        location = submit(api, BACKTEST, "/v1/backtests")
        assert wait_until(one_spell, pause=0) < 0.8
        yield location


def test_a_backtest_spreads_over_machines_and_outlives_one(api, machine, stored_job, undisturbed, tmp_path):
    with JobWorker(tmp_path, redis_url=machine.settings["redis_url"]) as doomed, frozen(doomed.workers()):
        supervisor = psutil.Process(doomed.process.pid)
        supervisor.suspend()
        with backtest_part_way(api, *machine.workers()) as location:
            supervisor.resume()
            wait_until(lambda: len(stored_job(location).attempts) == 2)
        wait_until(lambda: len(stored_job(location).steps) == 1)  # the part that the doomed machine holds
        doomed.kill()
    assert finished_job(api.client, location)["result"] == undisturbed


def test_redis_is_killed_and_restarted(api, machine, undisturbed, redis_for_module):
    with backtest_part_way(api, *machine.workers()) as location:
        redis_for_module.kill()
    machine.wait_for_event("store_failed")
    redis_for_module.start()
    assert finished_job(api.client, location)["result"] == undisturbed


def test_the_api_is_killed_and_restarted(api, machine, undisturbed):
    with backtest_part_way(api, *machine.workers()) as location:
        api.kill()
    assert finished_job(api.start().client, location)["result"] == undisturbed


def test_a_lost_message_loses_no_job(api, machine, redis_for_module):
    with frozen([psutil.Process(machine.process.pid)]):
        location = submit(api, SAMPLE_RISK)
        assert redis_for_module.client.delete(*redis_for_module.client.keys("*:dramatiq:jobs*"))
    assert finished_job(api.client, location)["status"] == "succeeded"


def test_a_machine_that_is_told_to_stop_hands_its_step_back(api, machine, stored_job):
    with frozen(machine.workers()):
        location = submit(api, SAMPLE_RISK)
        wait_until(lambda: stored_job(location).attempts)
        assert machine.stop() == 0
    assert stored_job(location).attempts == {"plan": 0}


def test_without_redis_a_job_resumes_after_a_restart(lone_api, undisturbed):
    for_requests, for_jobs = lone_api.workers()
    assert for_jobs.nice() == for_requests.nice() + 1
    with backtest_part_way(lone_api, for_jobs) as location:
        done = progress(lone_api, location)
        lone_api.kill()
    assert progress(lone_api.start(), location) >= done
    assert finished_job(lone_api.client, location)["result"] == undisturbed


def test_without_redis_a_job_outlives_its_worker(lone_api, undisturbed):
    with backtest_part_way(lone_api, lone_api.workers()[1]) as location:
        lone_api.workers()[1].kill()
    assert finished_job(lone_api.client, location)["result"] == undisturbed


def test_a_job_that_keeps_killing_its_worker_fails(lone_api):
    location = submit(lone_api, LONG_RISK)
    for _ in range(3):
        replaced = len(lone_api.events("worker_replaced"))
        wait_until(lambda: metric(lone_api.client, "copula_risk_busy_workers"))
        lone_api.workers()[1].kill()
        wait_until(lambda replaced=replaced: len(lone_api.events("worker_replaced")) > replaced)
    job = finished_job(lone_api.client, location)
    assert (job["status"], job["error"]["code"]) == ("failed", "worker_crashed")


def test_cancelling_stops_a_long_step(lone_api):
    location = submit(lone_api, LONG_RISK)
    wait_until(lambda: metric(lone_api.client, "copula_risk_busy_workers"))
    worker = lone_api.workers()[1]
    with frozen([worker]):
        assert answer(lone_api.client.delete(location))["status"] == "cancelled"
        wait_until(lambda: not worker.is_running())
