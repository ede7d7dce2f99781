"""The embedded store. The cache has its own file, so that writing a large model never delays a trade."""

import logging
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from copula_risk.codec import StoredFormatError
from copula_risk_service.core.file_locks import exclusively
from copula_risk_service.core.logs import log
from copula_risk_service.store.base import Change, ConflictError, Store, StoreUnavailableError

_Execute = Callable[..., sqlite3.Cursor]

LAYOUT_VERSION = 1
_BUSY_SECONDS = 10.0
_JOURNAL_BYTES = 32 * 2**20  # what the journal shrinks back to after a large history
_RENEWAL_SHARE = 0.01  # of a cached value's life; a read any sooner is not worth a write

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
    name = "sqlite"

    def __init__(self, folder: Path, cache_bytes: int) -> None:
        self._records = _Database(folder / "records.sqlite3", _RECORDS, page_size=4096)
        self._cache = _Database(folder / "cache.sqlite3", _CACHE, page_size=16384)
        self._cache_bytes = cache_bytes

    def ping(self) -> None:
        self.read("")

    def close(self) -> None:
        # Emptying the journal makes the one file a whole copy, which is what people will take it for.
        with self._records.outside_transaction() as sql:
            sql("PRAGMA wal_checkpoint(TRUNCATE)")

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
            used = "SELECT (page_count - freelist_count) * page_size FROM "
            used += "pragma_page_count, pragma_freelist_count, pragma_page_size"
            evict = "DELETE FROM cache WHERE rowid = (SELECT rowid FROM cache ORDER BY expires LIMIT 1)"
            while sql(used).fetchone()[0] + len(value) > self._cache_bytes and sql(evict).rowcount:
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

    def keys(self, prefix: str) -> list[str]:
        statement = "SELECT key FROM records WHERE key >= ? AND key < ? AND expires IS NULL ORDER BY key"
        with self._records.reading() as sql:
            return [key for (key,) in sql(statement, (prefix, prefix + chr(0x10FFFF)))]

    def commit(self, change: Change) -> int:
        with self._records.writing(flush=change.flush) as sql:
            if any(_record(sql, key) != value for key, value in change.expect.items()):
                raise ConflictError
            now = time.time()
            if change.expire:
                sql("DELETE FROM records WHERE expires <= ?", (now,))
            for key, value in change.write.items():
                if value is None:
                    sql("DELETE FROM records WHERE key = ?", (key,))
                else:
                    expires = now + change.expire[key] if key in change.expire else None
                    sql("REPLACE INTO records VALUES (?, ?, ?)", (key, expires, value))
            if change.append is None:
                return 0
            name, entry = change.append
            position = _log_length(sql, name) + 1
            sql("INSERT INTO logs VALUES (?, ?, ?)", (name, position, entry))
            return position

    def log_length(self, log: str) -> int:
        with self._records.reading() as sql:
            return _log_length(sql, log)

    def read_log(self, log: str, after: int, limit: int) -> list[bytes]:
        statement = "SELECT entry FROM logs WHERE log = ? AND position > ? ORDER BY position LIMIT ?"
        with self._records.reading() as sql:
            return [entry for (entry,) in sql(statement, (log, after, limit))]


class _Database:
    """One file, with a connection for each thread."""

    def __init__(self, path: Path, schema: str, page_size: int) -> None:
        self._path, self._schema, self._page_size = path, schema, page_size
        self._local = threading.local()
        # SQLite's own waiting sleeps for milliseconds at a time; threads hand over much faster by this.
        self._writer = threading.Lock()

    def outside_transaction(self) -> AbstractContextManager[_Execute]:
        return self._transaction()

    def reading(self) -> AbstractContextManager[_Execute]:
        return self._transaction("BEGIN")

    @contextmanager
    def writing(self, *, flush: bool = False) -> Iterator[_Execute]:
        synchronous = f"PRAGMA synchronous = {'FULL' if flush else 'NORMAL'}"
        with self._writer, self._transaction(synchronous, "BEGIN IMMEDIATE") as sql:
            yield sql

    @contextmanager
    def _transaction(self, *opening: str) -> Iterator[_Execute]:
        try:
            if not hasattr(self._local, "connection"):
                self._local.connection = self._connect()
            with self._local.connection as connection:
                for statement in opening:
                    connection.execute(statement)
                yield connection.execute
        except (sqlite3.Error, OSError) as error:
            log("store_failed", logging.WARNING, cause=f"{self._path.name}: {error}")
            raise StoreUnavailableError(f"{self._path}: {error}") from error

    def _connect(self) -> sqlite3.Connection:
        connection = sqlite3.connect(self._path, timeout=_BUSY_SECONDS, isolation_level=None)
        connection.execute(f"PRAGMA journal_size_limit = {_JOURNAL_BYTES}")
        (version,) = connection.execute("PRAGMA user_version").fetchone()
        if version > LAYOUT_VERSION:
            raise StoredFormatError(f"{self._path.name} has layout {version}, which a later release wrote")
        if version == 0:
            # Switching to WAL does not wait for other processes, so they take turns here.
            with exclusively(self._path.with_suffix(".lock")):
                connection.executescript(f"""
                    PRAGMA page_size = {self._page_size}; PRAGMA journal_mode = WAL;
                    BEGIN IMMEDIATE; {self._schema} PRAGMA user_version = {LAYOUT_VERSION}; COMMIT;
                """)
        return connection


def _record(sql: _Execute, key: str) -> bytes | None:
    statement = "SELECT value FROM records WHERE key = ? AND (expires IS NULL OR expires > ?)"
    row = sql(statement, (key, time.time())).fetchone()
    return None if row is None else bytes(row[0])


def _log_length(sql: _Execute, log: str) -> int:
    return int(sql("SELECT max(position) FROM logs WHERE log = ?", (log,)).fetchone()[0] or 0)
