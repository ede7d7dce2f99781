"""Books under races and failures, with real processes on loopback."""

import itertools
import threading
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import httpx
import pytest

from copula_risk_service.books.measuring import BOOKINGS_BETWEEN_SNAPSHOTS
from tests.support.books import RemoteBook, holding, limit
from tests.support.service import Server, answer, frozen, metric, problem
from tests.support.waiting import wait_until

ONE = {"asset": "USD", "quantity": 1}
AMPLE = [limit("var", 1e9)]
KEYS = {role: f"{role}-key-0123456789" for role in ("reader", "analyst", "checker", "trader", "admin")}
SCENARIO_BYTES = 3_000_000


@pytest.fixture
def books(replicas):
    """One book, as each replica serves it."""
    name = uuid.uuid4().hex
    return [RemoteBook(replica.client, name) for replica in replicas]


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    """On SQLite, with keys and little memory."""
    keys = ",".join(f"the-{role}:{role}:{key}" for role, key in KEYS.items())
    settings = {"api_keys": keys, "scenario_bytes": SCENARIO_BYTES, "max_book_requests": 4}
    with Server(tmp_path_factory.mktemp("guarded"), **settings) as server:
        yield server


def client_of(server, role="admin"):
    return httpx.Client(base_url=server.url, headers={"X-API-Key": KEYS[role]}, timeout=120, trust_env=False)


class Load:
    """Callers who check and trade without a pause, and repeat a request until it is answered."""

    def __init__(self):
        self.answers, self.failures, self.stopping = [], [], threading.Event()

    def call(self, book, caller):
        for number in itertools.count():
            route, key = ("checks", "trades")[number % 2], f"{caller}-{number}"
            self.answers.append(wait_until(lambda: self._attempt(book, route, key)))  # noqa: B023
            if self.stopping.is_set():
                return

    def _attempt(self, book, route, key):
        with suppress(httpx.TransportError):
            if (response := book.send(route, ONE, key=key)).status_code != 503:
                return answer(response)
        self.failures.append(key)
        return None

    def runs_on(self):
        enough = len(self.answers) + 20
        wait_until(lambda: len(self.answers) >= enough)


@contextmanager
def under_load(books):
    """Afterwards, every answer is in the log just once, and every trade in the book."""
    load = Load()
    with ThreadPoolExecutor(4) as threads:
        callers = [threads.submit(load.call, books[each % len(books)], each) for each in range(4)]
        try:
            load.runs_on()
            yield load
            load.runs_on()
        finally:
            load.stopping.set()
        for caller in callers:
            caller.result()
    log = books[0].log()
    logged = {entry["id"]: entry for entry in log}
    assert all(each.items() <= logged[each["id"]].items() for each in load.answers)
    booked = sorted(each["id"] for each in load.answers if each["kind"] == "trade")
    assert booked == sorted(entry["id"] for entry in log if entry["kind"] == "trade")
    assert [book.quantities() for book in books] == [{"USD": len(booked)}] * len(books)


@pytest.mark.parametrize("measure", ["gross_exposure", "var"])
def test_racing_trades_never_share_headroom(books, measure):
    each_takes = books[0].create([], [limit(measure, 1)]).check(ONE)["limits"][0]["after"]
    books[1].put(limits=[limit(measure, 40.5 * each_takes)])
    for book in books:
        book.get()
    with ThreadPoolExecutor(16) as threads:
        decisions = list(threads.map(lambda number: books[number % 2].trade(ONE), range(100)))
    booked = [each for each in decisions if each["booked"]]
    assert sorted(round(each["limits"][0]["after"] / each_takes) for each in booked) == list(range(1, 41))
    assert books[0].get() == books[1].get()
    assert books[0].quantities() == {"USD": 40}
    assert len(books[0].log()) == 103


def test_one_key_on_two_replicas_at_once_books_once(books):
    books[0].create([], AMPLE)
    with ThreadPoolExecutor(8) as threads:
        decisions = list(threads.map(lambda n: books[n % 2].trade(ONE, key=f"order-{n // 8}"), range(80)))
    assert len({each["id"] for each in decisions}) == 10
    assert books[1].quantities() == {"USD": 10}


def test_a_replica_never_decides_on_its_old_copy(books):
    here, there = books
    two = answer(here.client.post("/v1/models", json={"history_id": "sample", "series": ["USD", "GBP"]}))[
        "id"
    ]
    there.create([], [limit("net_exposure", 100)], model_id=two)
    assert here.check(holding("USD", 60))["decision"] == "accept"
    there.trade(holding("GBP", 60))
    assert here.check(holding("USD", 60))["decision"] == "reject"
    there.put(limits=[limit("net_exposure", 200)])
    assert here.check(holding("USD", 60))["decision"] == "accept"
    there.put(model_id="sample")
    assert here.check(holding("JPY", 60))["decision"] == "accept"
    there.client.delete(there.path)
    problem(here.send("checks", ONE), 404, "book_not_found")
    assert [each["decision"] for each in here.log() if each["kind"] == "check"] == [
        "accept",
        "reject",
        "accept",
        "accept",
    ]


def test_nor_after_the_store_is_restored_from_a_backup(books, shared_redis):
    here, there = books
    here.create([], AMPLE)
    head = f"copula-risk:1:record:book/{here.name}"
    backup = shared_redis.client.get(head)
    here.trade(ONE)
    shared_redis.client.set(head, backup)
    there.trade(holding("GBP", 1))
    there.trade(holding("GBP", 1))
    assert list(here.quantities()) == ["GBP"]


def test_replicas_agree_to_the_bit_across_a_snapshot(books):
    books[0].create([], [*AMPLE, limit("gross_exposure", 1e9)], simulation={"paths": 1000})
    books[1].get()
    for number in range(BOOKINGS_BETWEEN_SNAPSHOTS + 3):
        books[0].trade({"asset": ("USD", "GBP")[number % 2], "quantity": 0.1})
    assert books[0].get() == books[1].get()
    assert books[1].quantities() == pytest.approx({"USD": 50.2, "GBP": 50.1})
    latest = answer(books[1].client.get(f"{books[1].path}/revisions/{books[1].get()['revision']}"))
    assert latest["portfolio"] == books[0].get()["portfolio"]


def test_edits_get_through_a_stream_of_trades_and_lose_none(books):
    with under_load([books[0].create([], AMPLE), books[1]]) as load:
        for seed in range(1, 4):
            books[seed % 2].put(limits=[limit("var", seed * 1e9)], simulation={"paths": 4096, "seed": seed})
            load.runs_on()
    assert not load.failures
    assert load.answers[-1]["limits"][0]["limit"] == 3e9


def test_killing_a_worker_under_load_loses_nothing(books, replicas):
    with under_load([books[0].create([], AMPLE), books[1]]):
        replicas[0].workers()[0].kill()
        books[1].put(horizon_days=2)  # so that the other replica needs a worker, to draw scenarios
        assert books[0].check(ONE)["limits"][0]["limit"] == 1e9


def test_killing_redis_under_load_loses_nothing_and_accepts_nothing_meanwhile(books, shared_redis):
    with under_load([books[0].create([], AMPLE), books[1]]):
        shared_redis.kill()
        try:
            for book, route in itertools.product(books, ["checks", "trades"]):
                problem(book.send(route, ONE), 503, "store_unavailable")
        finally:
            shared_redis.start()


def test_killing_a_replica_under_load_loses_nothing(books, replicas):
    with under_load([books[0].create([], AMPLE), books[1]]) as load:
        replicas[0].kill()
        load.runs_on()
        replicas[0].start()
    assert load.failures


def test_a_book_outlives_the_cache_and_its_server_killed_under_load(guarded):
    book = RemoteBook(client_of(guarded), "killed")
    model = {"history_id": "sample", "model": {"method": "historical", "window": 300}}
    with under_load(
        [book.create([], AMPLE, model_id=answer(book.client.post("/v1/models", json=model))["id"])]
    ) as load:
        guarded.kill()
        for file in (guarded.folder / "data").glob("cache.*"):
            file.unlink()
        guarded.start()
    assert load.failures


def test_only_an_admin_changes_a_limit_and_the_log_names_each_caller(guarded):
    path = RemoteBook(client_of(guarded), "guarded").create([], AMPLE).path
    allowed = {}
    for role in KEYS:
        book = RemoteBook(client_of(guarded, role), "guarded")
        responses = [book.send("checks", ONE), book.send("trades", ONE, key="1")]
        responses += [book.client.put(path, json={"limits": [limit("var", 2e9)]}), book.client.delete(path)]
        assert {each.status_code for each in responses} <= {200, 204, 403}
        allowed[role] = [each.is_success for each in responses].count(True)
    assert allowed == {"reader": 0, "analyst": 0, "checker": 1, "trader": 2, "admin": 4}
    assert [(each["caller"], each["kind"]) for each in book.log()] == [
        ("the-admin", "change"),
        ("the-checker", "check"),
        ("the-trader", "check"),
        ("the-trader", "trade"),
        *(("the-admin", kind) for kind in ("check", "trade", "change", "delete")),
    ]


def test_memory_for_scenarios_is_bounded_and_shared(guarded):
    client = client_of(guarded)

    def book_on(name, seed):
        return RemoteBook(client, name).create([ONE], AMPLE, simulation={"paths": 16384, "seed": seed})

    first = book_on("first", 0)
    expected, used = first.check(ONE)["limits"], []
    alone = metric(client, "copula_risk_scenario_bytes")
    book_on("twin", 0).check(ONE)
    assert metric(client, "copula_risk_scenario_bytes") - alone == pytest.approx(16384 * 8, rel=0.05)
    for seed in range(1, 6):
        book_on(f"seed-{seed}", seed).check(ONE)
        used.append(metric(client, "copula_risk_scenario_bytes"))
    assert SCENARIO_BYTES / 2 < max(used) <= SCENARIO_BYTES
    assert first.check(ONE)["limits"] == expected
    too_large = client.put(first.path, json={"simulation": {"paths": 131072}})
    problem(too_large, 422, "limit_exceeded", "/simulation/paths")


def test_checks_beyond_the_bound_are_turned_away(guarded):
    book = RemoteBook(client_of(guarded), "crowded").create([], AMPLE, horizon_days=3)
    with ThreadPoolExecutor(4) as threads, frozen(guarded.workers()):  # so its scenarios cannot be drawn
        waiting = [threads.submit(book.check, ONE) for _ in range(4)]
        wait_until(lambda: metric(book.client, "copula_risk_admitted", gate="book_requests") == 4)
        refusal = book.send("checks", ONE)
    problem(refusal, 503, "queue_full")
    assert "retry-after" in refusal.headers
    assert {each.result()["decision"] for each in waiting} == {"accept"}
