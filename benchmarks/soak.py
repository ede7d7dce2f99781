"""A bounded soak: mixed traffic to a server on loopback, with the memory of its processes through time.

It fails if any request does, or if memory still grows once the caches are full.
"""

import argparse
import itertools
import json
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import psutil

from benchmarks.harness import markdown_table
from tests.support.data import history_json, index_prices
from tests.support.redis_server import RedisServer
from tests.support.service import ASYNC, JobWorker, Server, answer, finished_job, problem
from tests.support.service_bodies import BACKTEST, INDICES

BOOK = Path(__file__).parents[1] / "examples/books/fx-desk/a-book-with-limits.json"
STAGES = 6
CLIENTS = 2
CHECKS = 50
TOLERATED_GROWTH = 0.03


def one_round(server: Server, number: int) -> int:
    """Each round brings a history, a model and scenarios that are new. Returns its number of requests."""
    client, first = server.client, number % 4000
    history = history_json(index_prices().iloc[first : first + 1000])
    answer(client.post("/v1/risk", json={"history": history, "portfolio": INDICES}))
    history_id = answer(client.post("/v1/histories", json=history))["id"]
    answer(client.post("/v1/risk", json={"history_id": history_id, "portfolio": INDICES, "horizon_days": 2}))
    client.delete(f"/v1/histories/{history_id}").raise_for_status()
    problem(client.post("/v1/risk", json={"history": history, "alpha": number}))

    book = f"/v1/books/soak-{number}"
    answer(client.put(book, json=json.loads(BOOK.read_bytes()) | {"simulation": {"seed": number}}))
    for size in range(1, CHECKS + 1):
        trade = {"trades": [{"asset": "GBP", "quantity": 100 * size, "tags": {"region": "europe"}}]}
        answer(client.post(f"{book}/checks", json=trade))
    answer(client.post(f"{book}/trades", json=trade, headers={"Idempotency-Key": f"trade-{number}"}))
    client.delete(book).raise_for_status()

    backtest = BACKTEST | {"start": "2025-06-01", "simulation": {"paths": 2048, "seed": number}}
    accepted = client.post("/v1/backtests", json=backtest, headers=ASYNC)
    if (job := finished_job(client, accepted.headers["location"]))["status"] != "succeeded":
        sys.exit(f"A job failed: {job['error']}")
    return CHECKS + 9


def one_stage(server: Server, numbers: Iterator[int], seconds: float) -> int:
    deadline = time.monotonic() + seconds

    def send(_: int) -> int:
        requests = 0
        while time.monotonic() < deadline:
            requests += one_round(server, next(numbers))
        return requests

    with ThreadPoolExecutor(CLIENTS) as threads:
        return sum(threads.map(send, range(CLIENTS)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=10)
    parser.add_argument("--store", choices=["sqlite", "redis"], default="sqlite")
    arguments = parser.parse_args()
    settings = {"scenario_bytes": 16 * 2**20, "cache_bytes": 16 * 2**20}
    rows, numbers, requests = [], itertools.count(), 0
    with ExitStack() as running:
        folder, services = Path(running.enter_context(tempfile.TemporaryDirectory())), []
        if arguments.store == "redis":
            settings["redis_url"] = running.enter_context(RedisServer(folder / "redis")).url
            services.append(running.enter_context(JobWorker(folder / "worker", **settings)))
        services.append(server := running.enter_context(Server(folder / "api", **settings)))
        one_round(server, next(numbers))  # compiling and first imports are no part of the count
        for stage in range(1, STAGES + 1):
            requests += one_stage(server, numbers, 60 * arguments.minutes / STAGES)
            parents = [psutil.Process(each.process.pid) for each in services]
            workers = [worker for each in services for worker in each.workers()]
            sizes = [sum(each.memory_info().rss for each in kind) // 10**6 for kind in (parents, workers)]
            rows.append((stage, requests, *sizes, sum(each.num_fds() for each in parents + workers)))
        replaced = sum(len(each.events("worker_replaced")) for each in services)

    print(f"Soak on {arguments.store}, {arguments.minutes:g} minutes, {CLIENTS} clients\n")
    print(markdown_table(["Stage", "Requests", "API and supervisor, MB", "Workers, MB", "Open files"], rows))
    half = STAGES // 2
    growth = max(max(row[k] for row in rows[half:]) / max(row[k] for row in rows[:half]) - 1 for k in (2, 3))
    print(f"Peak memory of the second half over the first: {growth:+.1%}. Workers replaced: {replaced}.")
    sys.exit(growth > TOLERATED_GROWTH or replaced > 0)


if __name__ == "__main__":
    main()
