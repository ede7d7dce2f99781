"""An accepted job ends with the result of an undisturbed run, whatever is killed meanwhile."""

import psutil
import pytest

from copula_risk_service.jobs.ledger import Ledger
from copula_risk_service.settings import Settings
from copula_risk_service.store import open_store
from tests.support.service import ASYNC, JobWorker, Server, answer, finished_job, frozen, metric
from tests.support.service_bodies import BACKTEST, LONG_RISK, SAMPLE_RISK
from tests.support.waiting import wait_until


@pytest.fixture(scope="module")
def undisturbed(client):
    return answer(client.post("/v1/backtests", json=BACKTEST))


def submit(api, path="/v1/backtests", body=BACKTEST):
    return api.client.post(path, json=body, headers=ASYNC).headers["location"]


def begun_backtest(api):
    location = submit(api)
    wait_until(lambda: answer(api.client.get(location))["progress"] > 0, pause=0.005)
    return location


def assert_under_way(api, location):
    job = answer(api.client.get(location))
    assert job["status"] == "running"
    assert 0 < job["progress"] < 1


class TestOnRedis:
    @pytest.fixture(scope="class")
    @staticmethod
    def api(tmp_path_factory, redis_for_module):
        with Server(tmp_path_factory.mktemp("api"), redis_url=redis_for_module.url) as running:
            yield running

    @pytest.fixture(scope="class")
    @staticmethod
    def worker(tmp_path_factory, redis_for_module):
        with JobWorker(tmp_path_factory.mktemp("worker"), redis_url=redis_for_module.url) as running:
            yield running

    def test_a_backtest_spreads_over_machines_and_outlives_one(self, api, worker, undisturbed, tmp_path):
        with JobWorker(tmp_path, redis_url=worker.settings["redis_url"]) as doomed:
            location = begun_backtest(api)
            with frozen(doomed.workers()):
                # The other machine does every part but the one that this one holds.
                wait_until(lambda: answer(api.client.get(location))["progress"] > 0.8)
                assert_under_way(api, location)
                doomed.kill()
        assert finished_job(api.client, location)["result"] == undisturbed

    def test_redis_is_killed_and_restarted(self, api, worker, undisturbed, redis_for_module):
        location = begun_backtest(api)
        with frozen(worker.workers()):
            assert_under_way(api, location)
            redis_for_module.kill()
        worker.wait_for_event("store_failed")
        redis_for_module.start()
        assert finished_job(api.client, location)["result"] == undisturbed

    def test_the_api_is_killed_and_restarted(self, api, worker, undisturbed):
        location = begun_backtest(api)
        with frozen(worker.workers()):
            assert_under_way(api, location)
            api.kill()
        assert finished_job(api.start().client, location)["result"] == undisturbed

    def test_a_lost_message_loses_no_job(self, api, worker, redis_for_module):
        with frozen([psutil.Process(worker.process.pid)]):
            location = submit(api, "/v1/risk", SAMPLE_RISK)
            assert redis_for_module.client.delete(*redis_for_module.client.keys("*:dramatiq:jobs*"))
        assert finished_job(api.client, location)["status"] == "succeeded"

    def test_a_worker_that_is_told_to_stop_hands_its_step_back(self, api, worker, ledger):
        job_id = submit(api, "/v1/risk", LONG_RISK).rpartition("/")[2]
        wait_until(lambda: ledger.find(job_id).attempts)
        assert worker.stop() == 0
        assert ledger.find(job_id).attempts == {"plan": 0}

    @pytest.fixture
    def ledger(self, redis_for_module):
        settings = Settings(redis_url=redis_for_module.url)
        return Ledger(open_store(settings), settings)


class TestOnTheLocalPool:
    @pytest.fixture(scope="class")
    @staticmethod
    def api(tmp_path_factory):
        with Server(tmp_path_factory.mktemp("api"), job_niceness=1) as running:
            yield running

    def test_the_api_is_killed_and_restarted(self, api, undisturbed):
        location = begun_backtest(api)
        for_requests, for_jobs = api.workers()
        assert for_jobs.nice() == for_requests.nice() + 1
        with frozen([for_jobs]):
            assert_under_way(api, location)
            api.kill()
        assert finished_job(api.start().client, location)["result"] == undisturbed

    def test_a_worker_process_is_killed(self, api, undisturbed):
        location = begun_backtest(api)
        with frozen(api.workers()[1:]):
            wait_until(lambda: metric(api.client, "copula_risk_busy_workers"))
            assert_under_way(api, location)
            api.workers()[1].kill()
        assert finished_job(api.client, location)["result"] == undisturbed

    def test_a_job_that_keeps_killing_its_worker_fails(self, api):
        location = submit(api, "/v1/risk", LONG_RISK)
        for _ in range(3):
            replaced = metric(api.client, "copula_risk_worker_replacements_total")
            wait_until(lambda: metric(api.client, "copula_risk_busy_workers"))
            api.workers()[1].kill()
            wait_until(lambda n=replaced: metric(api.client, "copula_risk_worker_replacements_total") > n)
        job = finished_job(api.client, location)
        assert (job["status"], job["error"]["code"]) == ("failed", "worker_crashed")

    def test_cancelling_stops_a_long_step(self, api):
        location = submit(api, "/v1/risk", LONG_RISK)
        wait_until(lambda: metric(api.client, "copula_risk_busy_workers"))
        worker = api.workers()[1]
        with frozen([worker]):
            assert answer(api.client.delete(location))["status"] == "cancelled"
            wait_until(lambda: not worker.is_running())
