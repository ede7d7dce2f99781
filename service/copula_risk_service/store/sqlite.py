"""The embedded store. The cache has its own file, so that writing a large model never delays a trade."""

import itertools
import shutil
import sys
import time
from collections.abc import Sequence
from contextlib import AbstractContextManager
from pathlib import Path

from copula_risk_service.store.base import (
    Change,
    ConflictError,
    Priority,
    Store,
    StoreFullError,
    Usage,
)
from copula_risk_service.store.sqlite_file import JOURNAL_BYTES, BusyError, Execute, SqliteFile

_RENEWAL_SHARE = 0.01  # of a cached value's life; a read any sooner is not worth a write
_AT_ONCE_BYTES, _AT_ONCE_RUN = 65_536, 100

_RECORDS = """
CREATE TABLE IF NOT EXISTS records (key TEXT PRIMARY KEY, expires REAL, value BLOB NOT NULL);
CREATE INDEX IF NOT EXISTS records_by_expiry ON records (expires) WHERE expires IS NOT NULL;
CREATE TABLE IF NOT EXISTS logs (log TEXT, position INTEGER, entry BLOB, PRIMARY KEY (log, position));
"""
_CACHE = """
CREATE TABLE IF NOT EXISTS cache (key TEXT PRIMARY KEY, expires REAL NOT NULL, value BLOB NOT NULL);
CREATE INDEX IF NOT EXISTS cache_by_expiry ON cache (expires);
CREATE TABLE IF NOT EXISTS leases (lease TEXT PRIMARY KEY, holder TEXT NOT NULL, expires REAL NOT NULL);
"""


class SqliteStore(Store):
    """Its capacity is what the disk has room for, or `capacity` if that is less."""

    name = "sqlite"

    def __init__(self, folder: Path, cache_bytes: int, capacity: int | None = None) -> None:
        self._at_once_count, self._has_room_for_a_run = itertools.count(), False
        self._records = SqliteFile(folder / "records.sqlite3", _RECORDS, page_size=4096)
        self._cache = SqliteFile(folder / "cache.sqlite3", _CACHE, page_size=16384)
        self._folder, self._cache_bytes, self._capacity = folder, cache_bytes, capacity

    def ping(self) -> None:
        self.read("")

    def usage(self) -> Usage:
        with self._records.reading() as sql:
            return self._usage(sql)

    def sweep(self) -> None:
        with self._records.reading() as sql:
            due = sql("SELECT 1 FROM records WHERE expires <= ?", (time.time(),)).fetchone()
        if due:
            with self._records.writing() as sql:
                sql("DELETE FROM records WHERE expires <= ?", (time.time(),))

    def close(self) -> None:
        # Emptying the journal makes the one file a whole copy, which is what people will take it for.
        self._records.empty_journal()

    def cached(self, key: str, seconds: float) -> bytes | None:
        now = time.time()
        with self._cache.reading() as sql:
            row = sql("SELECT expires, value FROM cache WHERE key = ? AND expires > ?", (key, now)).fetchone()
        if row is None:
            return None
        if row[0] < now + seconds * (1 - _RENEWAL_SHARE):
            with self._cache.writing() as sql:
                sql("UPDATE cache SET expires = ? WHERE key = ?", (now + seconds, key))
        return bytes(row[1])

    def cache(self, key: str, value: bytes, seconds: float) -> None:
        now = time.time()
        with self._cache.writing() as sql:
            sql("DELETE FROM cache WHERE expires <= ?", (now,))
            sql("DELETE FROM leases WHERE expires <= ?", (now,))
            # It leaves records at least as much of the disk as it takes itself.
            room = (self._free_disk() + _pages(sql)[0] * self._cache.page_size) // 2
            if len(value) > room:
                raise StoreFullError("the disk has no room for the cache")
            evict = "DELETE FROM cache WHERE rowid = (SELECT rowid FROM cache ORDER BY expires LIMIT 1)"
            room = min(room, self._cache_bytes) - len(value)
            while _pages(sql)[1] * self._cache.page_size > room and sql(evict).rowcount:
                pass
            sql("REPLACE INTO cache VALUES (?, ?, ?)", (key, now + seconds, value))

    def acquire(self, lease: str, holder: str, seconds: float) -> bool:
        with self._cache.writing() as sql:
            now = time.time()
            statement = """
                INSERT INTO leases VALUES (:lease, :holder, :expires) ON CONFLICT (lease)
                DO UPDATE SET holder = :holder, expires = :expires WHERE holder = :holder OR expires <= :now
            """
            values = {"lease": lease, "holder": holder, "expires": now + seconds, "now": now}
            return sql(statement, values).rowcount == 1

    def release(self, lease: str, holder: str) -> None:
        with self._cache.writing() as sql:
            sql("DELETE FROM leases WHERE lease = ? AND holder = ?", (lease, holder))

    def read_many(self, keys: Sequence[str]) -> list[bytes | None]:
        with self._records.reading() as sql:
            return [_record(sql, key) for key in keys]

    def keys(self, prefix: str, *, expiring: bool = False) -> list[str]:
        kind = "expires > :now" if expiring else "expires IS NULL"
        statement = f"SELECT key FROM records WHERE key >= :first AND key < :last AND {kind} ORDER BY key"
        with self._records.reading() as sql:
            values = {"first": prefix, "last": prefix + chr(0x10FFFF), "now": time.time()}
            return [key for (key,) in sql(statement, values)]

    def commit(self, change: Change) -> int:
        return self._commit(change, self._records.writing(flush=change.flush))

    def commit_at_once(self, change: Change) -> bool:
        # Some are left to a thread, whose commit may end with a checkpoint, and so wait for the disk.
        if change.flush or change.size > _AT_ONCE_BYTES or next(self._at_once_count) % _AT_ONCE_RUN == 0:
            return False
        try:
            self._commit(change, self._records.writing_at_once(), has_room=self._has_room_for_a_run)
        except BusyError:
            return False
        return True

    def _commit(
        self, change: Change, transaction: AbstractContextManager[Execute], *, has_room: bool = False
    ) -> int:
        with transaction as sql:
            if any(_record(sql, key) != value for key, value in change.expect.items()):
                raise ConflictError
            if not has_room and change.priority is not Priority.ALWAYS:
                self._check_room(sql, change)
            now, position = time.time(), 0
            for key, value in change.write.items():
                if value is None:
                    sql("DELETE FROM records WHERE key = ?", (key,))
                else:
                    expires = now + change.expire[key] if key in change.expire else None
                    sql("REPLACE INTO records VALUES (?, ?, ?)", (key, expires, value))
            if change.append is not None:
                name, entry = change.append
                position = _log_length(sql, name) + 1
                sql("INSERT INTO logs VALUES (?, ?, ?)", (name, position, entry))
            if change.trim is not None:
                name, last = change.trim
                sql(
                    "DELETE FROM logs WHERE log = ? AND position <= ?",
                    (name, min(last, _log_length(sql, name) - 1)),
                )
            return position

    def log_length(self, log: str) -> int:
        with self._records.reading() as sql:
            return _log_length(sql, log)

    def log_start(self, log: str) -> int:
        with self._records.reading() as sql:
            return _log_start(sql, log)

    def read_log(self, log: str, after: int, limit: int) -> list[bytes]:
        statement = "SELECT entry FROM logs WHERE log = ? AND position > ? ORDER BY position LIMIT ?"
        with self._records.reading() as sql:
            if after < _log_start(sql, log):
                return []
            return [entry for (entry,) in sql(statement, (log, after, limit))]

    def _check_room(self, sql: Execute, change: Change) -> None:
        usage = self._usage(sql)
        # Far from full, the commits that do not wait are spared this look until the next that does.
        self._has_room_for_a_run = usage.has_room(_AT_ONCE_RUN * _AT_ONCE_BYTES, Priority.NEW_WORK)
        if usage.has_room(change.size, change.priority):
            return
        statement = "SELECT length(value) FROM records WHERE key = ?"
        growth = change.size - sum(size for key in change.write for (size,) in sql(statement, (key,)))
        if growth > 0 and not usage.has_room(growth, change.priority):
            raise StoreFullError(f"{growth:,} bytes do not fit beside {usage.used:,}")

    def _usage(self, sql: Execute) -> Usage:
        file, used = (pages * self._records.page_size for pages in _pages(sql))
        return Usage(used, min(file + self._free_disk(), self._capacity or sys.maxsize))

    def _free_disk(self) -> int:
        """Less room for the journal, without which nothing could be deleted."""
        return max(shutil.disk_usage(self._folder).free - JOURNAL_BYTES, 0)


def _pages(sql: Execute) -> tuple[int, int]:
    """Of the file, and those of them that are in use."""
    (pages,), (free,) = sql("PRAGMA page_count").fetchone(), sql("PRAGMA freelist_count").fetchone()
    return pages, pages - free


def _log_start(sql: Execute, log: str) -> int:
    return int(sql("SELECT min(position) - 1 FROM logs WHERE log = ?", (log,)).fetchone()[0] or 0)


def _record(sql: Execute, key: str) -> bytes | None:
    statement = "SELECT value FROM records WHERE key = ? AND (expires IS NULL OR expires > ?)"
    row = sql(statement, (key, time.time())).fetchone()
    return None if row is None else bytes(row[0])


def _log_length(sql: Execute, log: str) -> int:
    return int(sql("SELECT max(position) FROM logs WHERE log = ?", (log,)).fetchone()[0] or 0)
