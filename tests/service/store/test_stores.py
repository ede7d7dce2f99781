"""One suite for both stores."""

import shutil
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import pytest

from copula_risk.codec import StoredFormatError
from copula_risk_service.store.base import Change, ConflictError, StoreUnavailableError
from copula_risk_service.store.redis import RedisStore
from copula_risk_service.store.sqlite import SqliteStore
from tests.support.waiting import wait_until

HOUR = 3600
EVERY_BYTE = bytes(range(256))


@pytest.fixture(params=["sqlite", "redis"])
def open_store(request, tmp_path):
    """Each call is another client of the same store, as another process would be."""
    if request.param == "sqlite":
        return lambda: SqliteStore(tmp_path, 10**8)
    url = request.getfixturevalue("redis_server").url
    return lambda: RedisStore(url, 10)


@pytest.fixture
def store(open_store):
    return open_store()


def test_cached_values_come_back_whole(store):
    large = EVERY_BYTE * 20_000
    store.cache("model/é", large, HOUR)
    assert store.cached("model/é", HOUR) == large
    assert store.cached("model/other", HOUR) is None
    assert store.read("model/é") is None


def test_cached_values_expire_unless_they_are_read(store):
    store.cache("read", b"1", 1.0)
    assert store.cached("read", HOUR) == b"1"
    store.cache("unread", b"2", 0.05)
    time.sleep(1.1)
    assert (store.cached("read", HOUR), store.cached("unread", HOUR)) == (b"1", None)


def test_a_lease_has_one_holder(store):
    assert store.acquire("fit", "a", HOUR)
    assert not store.acquire("fit", "b", HOUR)
    store.release("fit", "b")
    assert not store.acquire("fit", "b", HOUR)
    assert store.acquire("fit", "a", HOUR)
    store.release("fit", "a")
    assert store.acquire("fit", "b", 0.01)
    wait_until(lambda: store.acquire("fit", "a", HOUR), 5)


def test_records_are_written_listed_and_deleted(store):
    store.commit(Change(write={"book/b": EVERY_BYTE, "book/é": b"", "book/a*": b"1", "books": b"2"}))
    assert store.read_many(["book/b", "book/é", "book/none"]) == [EVERY_BYTE, b"", None]
    assert store.keys("book/") == ["book/a*", "book/b", "book/é"]
    store.commit(Change(write={"book/b": None}))
    assert (store.read("book/b"), store.keys("book/")) == (None, ["book/a*", "book/é"])


def test_only_the_named_records_expire(store):
    store.commit(Change(write={"job/1": b"open", "job/2": b"open"}))
    store.commit(Change(write={"job/1": b"done", "job/2": b"still"}, expire={"job/1": 0.05}))
    assert store.keys("job/") == ["job/2"]
    wait_until(lambda: store.read("job/1") is None, 5)
    store.commit(Change(expect={"job/1": None, "job/2": b"still"}))


@pytest.mark.parametrize("expect", [{"a": b"2"}, {"a": None}, {"none": b""}, {"a": b"1", "none": b"1"}])
def test_a_conflict_changes_nothing(store, expect):
    store.commit(Change(write={"a": b"1"}))
    with pytest.raises(ConflictError):
        store.commit(Change(expect=expect, write={"a": b"9", "b": b"9"}, append=("log", b"entry")))
    assert (store.read_many(["a", "b"]), store.log_length("log")) == ([b"1", None], 0)


def test_a_log_is_read_by_pages(store):
    positions = [store.commit(Change(append=("log", b"%d" % n), flush=False)) for n in range(1, 8)]
    assert positions == [1, 2, 3, 4, 5, 6, 7]
    assert store.read_log("log", 0, 3) == [b"1", b"2", b"3"]
    assert store.read_log("log", 5, 3) == [b"6", b"7"]
    assert store.read_log("log", 7, 3) == store.read_log("log", 0, 0) == store.read_log("other", 0, 3) == []


def test_racing_clients_never_share_a_revision(open_store):
    def count_up(_):
        own, done = open_store(), 0
        while done < 25:
            before = own.read("count")
            after = b"%d" % (int(before or 0) + 1)
            with suppress(ConflictError):
                own.commit(Change(expect={"count": before}, write={"count": after}, append=("log", after)))
                done += 1

    with ThreadPoolExecutor(4) as threads:
        list(threads.map(count_up, range(4)))
    assert open_store().read_log("log", 0, 1000) == [b"%d" % n for n in range(1, 101)]


def test_a_full_sqlite_cache_drops_its_oldest_values_and_no_record(tmp_path):
    store = SqliteStore(tmp_path, cache_bytes=1_000_000)
    store.commit(Change(write={"pinned": bytes(2_000_000)}))
    for number in range(30):
        store.cache(str(number), bytes(200_000), HOUR)
    kept = [number for number in range(30) if store.cached(str(number), HOUR)]
    assert kept in ([27, 28, 29], [26, 27, 28, 29])
    assert store.read("pinned") == bytes(2_000_000)


def test_once_closed_the_one_sqlite_file_is_a_whole_copy(tmp_path):
    store = SqliteStore(tmp_path, 10**8)
    store.commit(Change(write={"book/a": b"1"}))
    store.close()
    (tmp_path / "copy").mkdir()
    shutil.copy(tmp_path / "records.sqlite3", tmp_path / "copy")
    assert SqliteStore(tmp_path / "copy", 10**8).read("book/a") == b"1"


def test_a_sqlite_file_of_a_later_layout_is_left_alone(tmp_path):
    with closing(sqlite3.connect(tmp_path / "records.sqlite3")) as database:
        database.execute("PRAGMA user_version = 2")
    with pytest.raises(StoredFormatError, match="later release"):
        SqliteStore(tmp_path, 10**8).ping()


def test_a_damaged_sqlite_file_is_unavailable(tmp_path):
    (tmp_path / "records.sqlite3").write_bytes(EVERY_BYTE * 100)
    with pytest.raises(StoreUnavailableError):
        SqliteStore(tmp_path, 10**8).read("book/a")


def test_redis_records_outlive_a_kill_and_the_client_reconnects(redis_server):
    store = RedisStore(redis_server.url, 10)
    store.commit(Change(write={"book/a": b"1"}, append=("log", b"entry")))
    redis_server.kill()
    redis_server.start()
    assert store.commit(Change(expect={"book/a": b"1"}, append=("log", b"next"))) == 2


def test_a_silent_redis_is_left_alone_for_a_while(redis_server):
    store = RedisStore(redis_server.url, 0.3)
    redis_server.freeze()
    with pytest.raises(StoreUnavailableError, match="Timeout"):
        store.read("book/a")
    redis_server.thaw()
    with pytest.raises(StoreUnavailableError, match="a moment ago"):
        store.read("book/a")

    def answers():
        with suppress(StoreUnavailableError):
            return store.read_many(["book/a"])

    assert wait_until(answers, 30) == [None]


def test_a_full_redis_evicts_cached_values_and_no_record(redis_server):
    for name, value in (("maxmemory", "8mb"), ("maxmemory-policy", "volatile-lru")):
        redis_server.client.config_set(name, value)
    store = RedisStore(redis_server.url, 10)
    store.commit(Change(write={"book/a": b"1"}, append=("log", b"entry")))
    for number in range(100):
        store.cache(str(number), bytes(200_000), HOUR)
    assert sum(store.cached(str(number), HOUR) is not None for number in range(100)) < 50
    assert (store.read("book/a"), store.keys("book/"), store.log_length("log")) == (b"1", ["book/a"], 1)


def test_a_redis_that_could_lose_records_is_pointed_out(redis_server):
    store = RedisStore(redis_server.url, 10)
    assert store.configuration_warnings() == []
    for name, value in (("appendonly", "no"), ("maxmemory-policy", "allkeys-lru")):
        redis_server.client.config_set(name, value)
    assert len(store.configuration_warnings()) == 2
