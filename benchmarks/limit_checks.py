"""Logged limit checks on 100 stocks and 65,536 scenarios, against a route that does only the arithmetic.

Each latency is one caller's round trip on a kept-alive loopback connection. The routes take turns in short
rounds, so that whatever else the machine does falls on all alike. Rates are of several callers at once.
Redis waits for the disk on every write, as in docker-compose.yml; the `everysec` rows show what that costs.

Two more books are checked on SQLite: one with a limit of each kind over two horizons, and one that holds
5,000 made-up series. `--quick` only shows that the benchmark runs.
"""

import argparse
import itertools
import json
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import httpx
import numpy as np
import pandas as pd
import psutil

from benchmarks.bare_route import CONFIDENCE, LIMIT, PATHS
from benchmarks.harness import equal_weights, markdown_table, shared_frame
from tests.support.books import RemoteBook, holding, limit, stored_history
from tests.support.redis_server import RedisServer, free_port
from tests.support.service import ASYNC, JobWorker, Server, answer
from tests.support.waiting import wait_until

STOCKS, ROUNDS, ROUND, CALLERS, RATE_SECONDS = 100, 15, 100, 4, 2.0
MANY_SERIES, MANY_DAYS = 5_000, 1_000
HEADER = [
    "Store",
    "Machine",
    "Route",
    "Median, ms",
    "p99, ms",
    "Median ÷ bare",
    "Server CPU, ms",
    "Per second",
]


class Caller:
    """A minimal HTTP client. A full one takes as long as the bare route, and would flatter the ratio."""

    def __init__(self, port: int, path: str, names: Sequence[str]) -> None:
        self._socket = socket.create_connection(("127.0.0.1", port))
        head = (
            f"POST {path} HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Type: application/json\r\nContent-Length: "
        )
        bodies = [json.dumps({"trades": [{"asset": name, "value": 5e3}]}) for name in names]
        self._requests = itertools.cycle([f"{head}{len(body)}\r\n\r\n{body}".encode() for body in bodies])

    def __enter__(self) -> "Caller":
        return self

    def __exit__(self, *_: object) -> None:
        self._socket.close()

    def seconds(self) -> float:
        started = time.perf_counter()
        self._socket.sendall(next(self._requests))
        reply = b""
        while not reply.endswith(b"}") or b"\r\n\r\n" not in reply:
            reply += self._socket.recv(65536) or sys.exit("The server hung up.")
        elapsed = time.perf_counter() - started
        if b'"decision":"accept"' not in reply:
            sys.exit(f"An unexpected answer: {reply.decode()}")
        return elapsed


class Route(NamedTuple):
    name: str
    pid: int
    port: int
    path: str

    def round(self, stocks: Sequence[str]) -> list[float]:
        with Caller(self.port, self.path, stocks) as caller:
            caller.seconds()  # it opens the connection, and the first of all loads the book
            return [caller.seconds() for _ in range(ROUND)]

    def rate(self, stocks: Sequence[str]) -> float:
        def count(_: int) -> int:
            calls = 0
            with Caller(self.port, self.path, stocks) as caller:
                while time.perf_counter() < started + RATE_SECONDS:
                    caller.seconds()
                    calls += 1
            return calls

        started = time.perf_counter()
        with ThreadPoolExecutor(CALLERS) as threads:
            return sum(threads.map(count, range(CALLERS))) / (time.perf_counter() - started)


def measured(routes: Sequence[Route], stocks: Sequence[str]) -> Iterator[list[str]]:
    """The first route is the bare one."""
    times, cpu = np.empty((len(routes), ROUNDS + 1, ROUND)), np.empty((len(routes), ROUNDS + 1))
    for number, (place, route) in itertools.product(range(ROUNDS + 1), enumerate(routes)):
        process = psutil.Process(route.pid)
        before = sum(process.cpu_times()[:2])
        times[place, number] = route.round(stocks)
        cpu[place, number] = (sum(process.cpu_times()[:2]) - before) / (ROUND + 1)
    times, cpu = 1e3 * times[:, 1:], 1e3 * cpu[:, 1:]  # the first round warms up
    for route, own, own_cpu in zip(routes, times, cpu, strict=True):
        figures = np.median(own), np.quantile(own, 0.99), np.median(own) / np.median(times[0]), own_cpu.mean()
        yield [route.name, *(f"{each:.2f}" for each in figures), f"{route.rate(stocks):,.0f}"]


@contextmanager
def bare_server(stocks: Sequence[str]) -> Iterator[tuple[int, int]]:
    def listens() -> bool:
        with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return True
        return False

    port = free_port()
    with subprocess.Popen([sys.executable, "-m", "benchmarks.bare_route", str(port), *stocks]) as process:
        try:
            wait_until(listens)
            yield process.pid, port
        finally:
            process.kill()


@contextmanager
def backtest_running(client: httpx.Client, history_id: str, portfolio: dict) -> Iterator[None]:
    """One that keeps every job worker busy for far longer than the measurement takes."""
    body = {"history_id": history_id, "portfolio": portfolio, "model": {"window": 500}, "refit_every": 1}
    response = client.post("/v1/backtests", json=body | {"simulation": {"paths": 4 * PATHS}}, headers=ASYNC)
    job = f"/v1/jobs/{answer(response)['id']}"
    wait_until(lambda: answer(client.get(job))["status"] != "queued")
    time.sleep(3)  # for its parts to reach the workers
    yield
    if (status := answer(client.delete(job))["status"]) != "cancelled":
        sys.exit(f"The backtest did not last through the measurement: it {status}.")


def store_rows(store: str, folder: Path, prices, bare: tuple[int, int]) -> Iterator[list[str]]:
    stocks, settings = list(prices.columns), {"workers": 2, "job_niceness": 10}
    with ExitStack() as running:
        if store == "Redis":
            redis = running.enter_context(RedisServer(folder / "redis", appendfsync="always"))
            settings["redis_url"] = redis.url
            running.enter_context(JobWorker(folder / "jobs", **settings))
        server = running.enter_context(Server(folder / store, **settings))
        history_id = stored_history(server.client, prices)
        positions = [holding(name, 1e4) for name in stocks]
        book = new_book(server.client, "equities", history_id, positions, four_limits())

        ours = server.process.pid, httpx.URL(server.url).port
        routes = [Route("bare", *bare, "/check"), Route("check", *ours, f"{book.path}/checks")]
        trades = Route("trade", *ours, f"{book.path}/trades")
        yield from ([store, "idle", *row] for row in measured([*routes, trades], stocks))
        if store == "Redis":
            redis.client.config_set("appendfsync", "everysec")
            yield from (["Redis, everysec", "idle", *row] for row in measured(routes, stocks))
            redis.client.config_set("appendfsync", "always")
        with backtest_running(server.client, history_id, {"positions": positions}):
            yield from ([store, "backtest", *row] for row in measured(routes, stocks))


def book_with_each_limit(client: httpx.Client, prices: pd.DataFrame) -> RemoteBook:
    stocks, pillars = list(prices.columns), {"1Y": 1, "5Y": 5, "10Y": 10}
    walks = (
        np.random.default_rng(0).normal(0, 3e-4, (len(prices), len(pillars))).cumsum(axis=1).cumsum(axis=0)
    )
    market = prices.join(pd.DataFrame(0.05 + walks, prices.index, list(pillars)))
    history_id = stored_history(
        client, market, curves={"USD": {"pillars": pillars, "compounding": "continuous"}}
    )
    reference = equal_weights(stocks)
    limits = [
        limit("var", 1, unit="nav", horizon_days=20),
        limit("relative_var", 100, reference=reference, horizon_days=20),
        limit("es", LIMIT),
        limit("stress_loss", LIMIT, test={"replay": {"start": "2020-02-20", "end": "2020-03-23"}}),
        *(limit(each, LIMIT) for each in ("gross_exposure", "net_exposure", "dv01", "concentration")),
    ]
    bond = {"type": "zero_coupon_bond", "curve": "USD", "notional": 1e6, "maturity": 5}
    return new_book(client, "each", history_id, [*(holding(name, 1e4) for name in stocks), bond], limits)


def book_of_many_series(client: httpx.Client, stocks: Sequence[str], series: int) -> RemoteBook:
    draws = np.random.default_rng(0).standard_t(5, (MANY_DAYS + 1, series + 1))
    names = [*stocks, *(f"S{place}" for place in range(len(stocks), series))]
    dates = pd.bdate_range(end="2024-12-31", periods=len(draws), name="date")
    prices = pd.DataFrame(100 * np.exp(0.008 * (draws[:, :1] + draws[:, 1:]).cumsum(axis=0)), dates, names)
    history_id = answer(client.post("/v1/histories", content=prices.to_parquet()))["id"]
    return new_book(client, "market", history_id, [holding(name, 1e4) for name in names], four_limits())


def new_book(client: httpx.Client, name: str, history_id: str, positions: list, limits: list) -> RemoteBook:
    model_id = answer(client.post("/v1/models", json={"history_id": history_id}))["id"]
    fields = {"model_id": model_id, "simulation": {"paths": PATHS}, "nav": 1e7}
    return RemoteBook(client, name).create(positions, limits, **fields)


def four_limits() -> list[dict]:
    limits = [limit(measure, LIMIT, confidence=CONFIDENCE) for measure in ("var", "es")]
    return limits + [limit(measure, LIMIT) for measure in ("gross_exposure", "net_exposure")]


def larger_rows(
    folder: Path, prices: pd.DataFrame, bare: tuple[int, int], series: int
) -> Iterator[list[str]]:
    stocks = list(prices.columns)
    with Server(folder / "larger") as server:
        ours = server.process.pid, httpx.URL(server.url).port
        books = {
            "check, one limit of each kind": book_with_each_limit(server.client, prices),
            f"check, {series:,} series": book_of_many_series(server.client, stocks, series),
        }
        routes = [Route(name, *ours, f"{book.path}/checks") for name, book in books.items()]
        for book in books.values():
            book.get()
        yield from (
            ["SQLite", "idle", *row] for row in measured([Route("bare", *bare, "/check"), *routes], stocks)
        )


def main() -> None:
    global ROUNDS, RATE_SECONDS
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="few rounds, and 200 series for 5,000")
    parser.add_argument(
        "--only", choices=("stores", "larger"), help="the book of four limits, or the other two"
    )
    arguments = parser.parse_args()
    if arguments.quick:
        ROUNDS, RATE_SECONDS = 3, 0.2
    prices, rows = shared_frame("us_471_stocks_2015_2020.csv").iloc[:, :STOCKS], []
    with tempfile.TemporaryDirectory() as folder, bare_server(list(prices.columns)) as bare:
        for store in () if arguments.only == "larger" else ("SQLite", "Redis"):
            rows += store_rows(store, Path(folder), prices, bare)
        if arguments.only != "stores":
            rows += larger_rows(Path(folder), prices, bare, 200 if arguments.quick else MANY_SERIES)
    print(markdown_table(HEADER, rows))


if __name__ == "__main__":
    main()
