"""Trading goes on while jobs fill Redis, and a full Redis drains and can be emptied."""

import json
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from copula_risk_service.store.redis_scripts import NAMESPACE, RECORD
from copula_risk_service.web.examples import FOLDER
from tests.support.service import ASYNC, JobWorker, Server, answer, finished_job, frozen, metric, problem
from tests.support.service_bodies import SAMPLE_RISK
from tests.support.waiting import wait_until

MAXMEMORY = 30 * 2**20
HEAVY = json.dumps(SAMPLE_RISK).encode() + b" " * 2_000_000
BOOK = "/v1/books/desk"
TRADE = {"trades": [{"asset": "GBP", "quantity": 100, "tags": {"region": "europe"}}]}


@pytest.fixture(scope="module")
def api(tmp_path_factory, redis_for_module):
    with Server(tmp_path_factory.mktemp("api"), redis_url=redis_for_module.url) as running:
        answer(
            running.client.put(BOOK, content=(FOLDER / "books/fx-desk/a-book-with-limits.json").read_bytes())
        )
        yield running


@pytest.fixture
def client(api, redis_for_module):
    redis_for_module.limit(MAXMEMORY)
    yield api.client
    answer(api.client.delete("/v1/jobs?cancel=true"))


def submit(client, content=HEAVY, key=None):
    return client.post("/v1/risk", content=content, headers=ASYNC | ({"Idempotency-Key": key} if key else {}))


def test_jobs_and_histories_leave_the_room_that_books_need(client):
    with ThreadPoolExecutor(6) as threads:
        responses = list(threads.map(lambda _: submit(client), range(24)))
    accepted = [each for each in responses if each.status_code == 202]
    assert 7 <= len(accepted) <= 11
    problem(submit(client), 503, "store_full")
    history = {"series": {str(number): [number + 1] * 5000 for number in range(150)}}
    problem(client.post("/v1/histories", json=history), 503, "store_full")
    readiness = answer(client.get("/readyz"))
    assert (readiness["status"], readiness["store_room"]) == ("degraded", "nearly_full")
    assert [
        metric(client, f"copula_risk_store_{name}") for name in ("nearly_full", "full", "capacity_bytes")
    ] == [1, 0, MAXMEMORY]
    for _ in range(100):
        answer(client.post(f"{BOOK}/checks", json=TRADE))
    assert answer(client.post(f"{BOOK}/trades", json=TRADE | {"force": True}))["booked"]

    listed = answer(client.get("/v1/jobs"))["jobs"]
    assert {job["id"] for job in listed} == {each.json()["id"] for each in accepted}
    for job in listed:
        assert answer(client.delete(f"/v1/jobs/{job['id']}?discard=true"))["status"] == "cancelled"
    assert answer(client.get("/v1/jobs")) == {"jobs": [], "next_after": None}
    assert answer(client.get("/readyz"))["status"] == "ready"
    answer(submit(client), 202)


def test_a_redis_beyond_its_limit_says_so_and_its_jobs_run_or_can_be_cancelled(
    api, client, redis_for_module, tmp_path
):
    first, *others = [submit(client, key=str(number)).headers["location"] for number in range(4)]
    redis_for_module.limit(5 * 2**20)
    problem(client.post(f"{BOOK}/checks", json=TRADE), 503, "store_full")
    assert answer(client.get("/readyz"))["store_room"] == "full"
    assert answer(client.delete(first))["status"] == "cancelled"
    api.wait_for_event("store_full")
    with JobWorker(tmp_path, redis_url=redis_for_module.url) as machine:
        assert [finished_job(client, each)["status"] for each in others] == ["succeeded"] * 3
        answer(client.post(f"{BOOK}/checks", json=TRADE))
        a_result_waits_for_room(client, redis_for_module, machine)

    # However hard Redis evicts, results and keys stay.
    redis_for_module.limit(1)
    redis_for_module.client.ping()
    assert answer(client.get(others[0]))["result"]["risk"]
    redis_for_module.limit(MAXMEMORY)
    assert submit(client, key="1").headers["location"] == others[0]
    problem(submit(client, HEAVY + b" ", key="1"), 422, "idempotency_key_reused")

    # The first release could lose an answer. Sending the request again then runs it again.
    redis_for_module.client.delete(f"{RECORD}job-answer/{others[0].rpartition('/')[2]}")
    assert answer(submit(client, key="1"), 202)["status"] == "queued"
    redis_for_module.limit(1)
    assert answer(client.delete("/v1/jobs?cancel=true")) == {"jobs": 5, "idempotency_keys": 4}


def a_result_waits_for_room(client, redis, machine):
    redis.limit(MAXMEMORY)
    with frozen(machine.workers()):
        location = submit(client, json.dumps(SAMPLE_RISK)).headers["location"]
        redis.limit(1)
    wait_until(lambda: answer(client.get(location))["started_at"])
    time.sleep(2)
    assert answer(client.get(location))["status"] == "running"
    redis.limit(MAXMEMORY)
    assert finished_job(client, location)["status"] == "succeeded"


def test_the_api_is_no_worker_and_a_dead_worker_costs_no_keys_command(client, redis_for_module):
    redis, queue = redis_for_module.client, f"{NAMESPACE}:dramatiq"
    redis.delete(f"{queue}:__heartbeats__", f"{queue}:jobs")
    for _ in range(20):
        answer(submit(client, json.dumps(SAMPLE_RISK)), 202)
    assert redis.zcard(f"{queue}:__heartbeats__") == 0

    held = redis.lpop(f"{queue}:jobs")
    redis.sadd(f"{queue}:__acks__.dead.jobs", held)
    redis.zadd(f"{queue}:__heartbeats__", {"dead": 1000 * (time.time() - 60)})
    wait_until(lambda: held in redis.lrange(f"{queue}:jobs", 0, -1), 20)
    assert redis.zcard(f"{queue}:__heartbeats__") == 0
    assert "cmdstat_keys" not in redis.info("commandstats")
