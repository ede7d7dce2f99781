"""Who may fill a store, and what it keeps when it is full."""

import fcntl
import random
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from copula_risk_service.store import redis_scripts
from copula_risk_service.store.base import Change, Priority, StoreFullError
from copula_risk_service.store.redis import RedisStore
from copula_risk_service.store.sqlite import SqliteStore
from tests.support.waiting import wait_until

HOUR, CAPACITY, BLOCK = 3600, 20_000_000, random.Random(0).randbytes(100_000)


@pytest.fixture(params=["sqlite", "volatile-lru", "noeviction"])
def store(request, tmp_path):
    if request.param == "sqlite":
        return SqliteStore(tmp_path, 10**8, CAPACITY)
    server = request.getfixturevalue("redis_server")
    server.limit(CAPACITY, request.param)
    return RedisStore(server.url, 10)


def fill(store, priority):
    """Returns the keys that fitted."""
    keys = [f"{priority.name}/{number}" for number in range(2 * CAPACITY // len(BLOCK))]
    for count, key in enumerate(keys):
        try:
            store.commit(Change(write={key: BLOCK}, priority=priority, flush=False))
        except StoreFullError:
            assert store.read(key) is None
            return keys[:count]
    pytest.fail("the store never filled")


def test_each_priority_leaves_room_for_the_next_and_the_cache_gives_way(store):
    store.commit(Change(write={"result": b"kept"}, expire={"result": HOUR}))
    for number in range(300):
        store.cache(str(number), BLOCK, HOUR)
    assert store.cached("299", HOUR) == BLOCK
    assert store.usage().shortage is None
    shares = [
        len(fill(store, each)) * len(BLOCK) / CAPACITY for each in (Priority.NEW_WORK, Priority.RESULTS)
    ]
    assert store.usage().shortage == "nearly_full"
    shares.append(len(fill(store, Priority.BOOKS)) * len(BLOCK) / CAPACITY)
    assert shares == pytest.approx([0.72, 0.10, 0.15], abs=0.04)
    assert store.usage().shortage == "full"
    assert store.read("result") == b"kept"


def test_a_full_store_still_leases_prunes_and_deletes(store):
    for _ in range(5):
        store.commit(Change(append=("log", BLOCK)))
    keys = fill(store, Priority.BOOKS)
    assert store.acquire("step", "a", HOUR)
    assert not store.acquire("step", "b", HOUR)
    assert store.commit(Change(append=("log", BLOCK), trim=("log", 1), priority=Priority.ALWAYS)) == 6
    store.commit(Change(write={"note": b"gone", **dict.fromkeys(keys)}, priority=Priority.NEW_WORK))
    assert store.usage().shortage is None


def test_trimming_a_log_shifts_no_position(store):
    for number in range(1, 6):
        store.commit(Change(append=("log", b"%d" % number)))
    assert store.commit(Change(append=("log", b"6"), trim=("log", 3))) == 6
    store.commit(Change(trim=("log", 2)))
    assert (store.log_start("log"), store.log_length("log")) == (3, 6)
    assert [store.read_log("log", after, 2) for after in (2, 3, 5, 6)] == [[], [b"4", b"5"], [b"6"], []]
    store.commit(Change(trim=("log", 99)))
    assert store.commit(Change(append=("log", b"7"))) == 7
    assert (store.read_log("log", 5, 9), store.log_start("other")) == ([b"6", b"7"], 0)


def test_expired_records_are_unlisted_and_swept(store):
    write = {f"job/{number}": BLOCK for number in range(9)}
    store.commit(
        Change(write=write | {"job/late": b""}, expire=dict.fromkeys(write, 0.05) | {"job/late": HOUR})
    )
    wait_until(lambda: store.keys("job/", expiring=True) == ["job/late"], 5)
    held = store.usage().used
    store.sweep()
    assert store.usage().used < held - 8 * len(BLOCK)


def test_what_the_first_release_left_to_redis_is_taken_over(redis_server):
    client, store = redis_server.client, RedisStore(redis_server.url, 10)
    client.set(f"{redis_scripts.RECORD}job/old", b"done", ex=HOUR)
    client.set(f"{redis_scripts.CACHE}model/old", 30 * BLOCK, ex=HOUR)
    before = store.usage().used
    store.sweep()
    assert client.ttl(f"{redis_scripts.RECORD}job/old") == -1
    assert (store.keys("job/", expiring=True), store.read("job/old")) == (["job/old"], b"done")
    assert store.usage().used < before - 25 * len(BLOCK)


@pytest.mark.parametrize("action", [lambda store: store.commit(Change(write={"a": b"2"})), SqliteStore.close])
def test_sqlite_never_writes_or_checkpoints_beside_another_writer(tmp_path, action):
    """The WAL-reset race needs both at once, and SQLite's own locks allow that."""
    store = SqliteStore(tmp_path, 10**8)
    store.commit(Change(write={"a": b"1"}))
    with ThreadPoolExecutor(1) as thread, (tmp_path / "records.lock").open() as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        pending = thread.submit(action, store)
        time.sleep(0.2)
        assert not pending.done()
        assert store.read("a") == b"1"
    pending.result()


def test_sqlite_keeps_every_commit_through_many_checkpoints(tmp_path):
    def write(writer):
        store = SqliteStore(tmp_path, 10**8)
        for number in range(40):
            store.commit(Change(write={f"{writer}/{number}": BLOCK}, flush=False))
            if number % 5 == writer:
                store.close()

    with ThreadPoolExecutor(4) as threads:
        list(threads.map(write, range(4)))
    store = SqliteStore(tmp_path, 10**8)
    assert store.read_many(store.keys("")) == [BLOCK] * 160
    with closing(sqlite3.connect(tmp_path / "records.sqlite3")) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
