"""A seeded run of faults under trades and jobs, after which everything that was acknowledged must be there.

The faults are kills, pauses, restarts and a full store. The seed fixes their order and length, and the
traffic; how they interleave is left to the machine.
"""

import argparse
import json
import os
import random
import signal
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

import httpx
import psutil

from benchmarks.harness import markdown_table
from benchmarks.soak import BOOK
from tests.support.redis_server import RedisServer
from tests.support.service import ASYNC, JobWorker, Server, answer, finished_job, frozen
from tests.support.service_bodies import BACKTEST, SAMPLE_RISK
from tests.support.waiting import wait_until

DESK = "/v1/books/desk"
STORE_BYTES = 40 * 2**20
JOBS = [
    ("/v1/risk", SAMPLE_RISK | {"horizon_days": 20, "simulation": {"paths": 262_144}}),
    ("/v1/backtests", BACKTEST | {"start": "2024-01-01"}),
]


class Site:
    """The processes under test, and the faults that can befall them."""

    def __init__(self, running: ExitStack, store: str) -> None:
        folder = Path(running.enter_context(tempfile.TemporaryDirectory()))
        self.redis, self.machines, settings = None, [], {"store_bytes": STORE_BYTES}
        if store == "redis":
            self.redis = running.enter_context(RedisServer(folder / "redis", maxmemory=STORE_BYTES))
            settings = {"redis_url": self.redis.url}
            self.machines = [running.enter_context(JobWorker(folder / name, **settings)) for name in "ab"]
        self.api = running.enter_context(Server(folder / "api", **settings))
        self.client = running.enter_context(httpx.Client(base_url=self.api.url, timeout=60, trust_env=False))

    def faults(self, rng: random.Random) -> dict[str, Callable[[], None]]:
        services = {"the API": self.api} | {
            f"job machine {n}": each for n, each in enumerate(self.machines, 1)
        }
        faults = {
            "kill a worker process": partial(self.kill_a_worker, rng),
            "fill the store": self.fill_store,
        }
        for name, service in services.items():
            faults[f"kill {name}"] = partial(restart, service, signal.SIGKILL)
            faults[f"restart {name}"] = partial(restart, service, signal.SIGTERM)
            faults[f"pause {name}"] = partial(pause, service, rng.uniform(2, 7))
        if self.redis is not None:
            faults["kill Redis"] = lambda: (self.redis.kill(), time.sleep(1), self.redis.start())
            faults["pause Redis"] = partial(pause, self.redis, rng.uniform(6, 8))
            faults["take Redis's memory away"] = self.starve_redis
        return faults

    def kill_a_worker(self, rng: random.Random) -> None:
        with suppress(psutil.NoSuchProcess, IndexError):
            rng.choice([self.api, *self.machines]).workers()[-1].kill()

    def fill_store(self) -> None:
        """With histories, until it refuses them. A trade must then still be booked."""
        stored = []
        for number in range(1000):
            history = {"series": {f"{number}/{column}": [1] * 5000 for column in range(25)}}
            response = send(self.client, "POST", "/v1/histories", json=history, unless="store_full")
            if response.is_error:
                break
            stored.append(response.json()["id"])
        else:
            sys.exit("The store never filled.")
        answer(send(self.client, "POST", f"{DESK}/checks", json=fill(1), unless="store_full"))
        time.sleep(3)
        for history_id in stored:
            send(self.client, "DELETE", f"/v1/histories/{history_id}")

    def starve_redis(self) -> None:
        self.redis.limit(1)
        time.sleep(4)
        self.redis.limit(STORE_BYTES)


def restart(service: Server | JobWorker, number: signal.Signals) -> None:
    os.killpg(service.process.pid, number)
    status = service.process.wait(90)
    if number == signal.SIGTERM and status != 0:
        sys.exit(f"An orderly stop ended with status {status}:\n{service.log_text[-2000:]}")
    service.start()


def pause(service: Server | JobWorker | RedisServer, seconds: float) -> None:
    parent = psutil.Process(service.process.pid)
    with frozen([parent, *parent.children()]):
        time.sleep(seconds)


def send(client: httpx.Client, method: str, path: str, unless: str = "", **options: object) -> httpx.Response:
    """As a careful caller does: again after a lost connection, or a 503 of any code but `unless`."""

    def once() -> list[httpx.Response]:
        with suppress(httpx.TransportError):
            response = client.request(method, path, **options)
            return [] if response.status_code == 503 and response.json()["code"] != unless else [response]
        return []

    return wait_until(once, 180, 0.2)[0]


def fill(quantity: int) -> dict[str, object]:
    return {"trades": [{"asset": "GBP", "quantity": quantity, "tags": {"region": "europe"}}]}


def keep_trading(client: httpx.Client, name: str, stop: threading.Event) -> dict[str, int]:
    """The quantity of each acknowledged trade, by its key."""
    rng, booked = random.Random(name), {}
    while not stop.wait(rng.uniform(0, 0.2)):
        key, quantity = f"{name}/{len(booked)}", rng.randint(1, 1000)
        body, headers = fill(quantity) | {"force": True}, {"Idempotency-Key": key}
        assert answer(send(client, "POST", f"{DESK}/trades", json=body, headers=headers))["booked"]
        booked[key] = quantity
    return booked


def keep_submitting(client: httpx.Client, name: str, stop: threading.Event) -> dict[str, int]:
    """Which of `JOBS` each acknowledged job is, by its address."""
    rng, accepted = random.Random(name), {}
    while not stop.wait(rng.uniform(0.5, 3)):
        path, body = JOBS[kind := rng.randrange(len(JOBS))]
        response = send(
            client, "POST", path, json=body, headers=ASYNC | {"Idempotency-Key": f"{name}/{len(accepted)}"}
        )
        answer(response, 202)
        accepted[response.headers["location"]] = kind
    return accepted


def figures(result: dict[str, object]) -> dict[str, object]:
    """Without what tells of the store's state."""
    return result | {"cached": None, "warnings": None}


def pounds(client: httpx.Client) -> float:
    positions = answer(send(client, "GET", DESK))["portfolio"]["positions"]
    return sum(each["quantity"] for each in positions if each.get("asset") == "GBP")


def logged_trades(client: httpx.Client) -> Counter[str]:
    keys, after = Counter(), 0
    while after is not None:
        page = answer(send(client, "GET", f"{DESK}/decisions", params={"after": after, "limit": 1000}))
        keys.update(each["idempotency_key"] for each in page["decisions"] if each["kind"] == "trade")
        after = page["next_after"]
    return keys


def run(store: str, seed: int, rounds: int) -> tuple[object, ...]:
    """A row of the table. Its last cell lists what went wrong."""
    rng, stop, count = random.Random(seed), threading.Event(), 0
    with ExitStack() as running:
        site = Site(running, store)
        client = site.client
        answer(client.put(DESK, json=json.loads(BOOK.read_bytes())))
        opening = pounds(client)
        expected = [figures(answer(client.post(path, json=body, timeout=600))) for path, body in JOBS]
        threads = running.enter_context(ThreadPoolExecutor(3))
        running.callback(stop.set)
        traders = [threads.submit(keep_trading, client, f"{seed}/trader {n}", stop) for n in range(2)]
        submitter = threads.submit(keep_submitting, client, f"{seed}/analyst", stop)
        for _ in range(rounds):
            faults = site.faults(rng)
            for name in rng.sample(list(faults), len(faults)):
                time.sleep(rng.uniform(1, 3))
                print(f"{store}: {name}", file=sys.stderr)
                faults[name]()
                count += 1
        stop.set()
        trades, jobs = traders[0].result() | traders[1].result(), submitter.result()

        wrong = []
        if logged_trades(client) != Counter(trades.keys()):
            wrong.append("the log does not hold each trade exactly once")
        if abs((gained := pounds(client) - opening) - sum(trades.values())) > 1e-3:
            wrong.append(f"the book gained {gained}, not {sum(trades.values())}")
        for location, kind in jobs.items():
            job = finished_job(client, location)
            if figures(job["result"] or {}) != expected[kind]:
                wrong.append(f"{location} differs: {job['error'] or job['result']}")
        if len(listed := answer(send(client, "GET", "/v1/jobs"))["jobs"]) != min(len(jobs), 1000):
            wrong.append(f"{len(listed)} jobs exist for {len(jobs)} keys")
    return store, count, len(trades), len(jobs), "; ".join(wrong)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--rounds", type=int, default=1, help="each has every fault once, in a random order")
    parser.add_argument("--store", choices=["sqlite", "redis"], nargs="+", default=["sqlite", "redis"])
    arguments = parser.parse_args()
    rows = [run(store, arguments.seed, arguments.rounds) for store in arguments.store]
    header = ["Store", "Faults", "Trades acknowledged", "Jobs acknowledged", "Lost, doubled or wrong"]
    print(
        f"Seed {arguments.seed}\n\n{markdown_table(header, [(*row[:-1], row[-1] or 'none') for row in rows])}"
    )
    sys.exit(any(row[-1] for row in rows))


if __name__ == "__main__":
    main()
