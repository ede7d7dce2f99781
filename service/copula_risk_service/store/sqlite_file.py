"""One SQLite file in WAL mode, shared by threads and processes."""

import logging
import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

from copula_risk.codec import StoredFormatError
from copula_risk_service.core.file_locks import exclusively
from copula_risk_service.core.logs import log
from copula_risk_service.store.base import StoreFullError, StoreUnavailableError

Execute = Callable[..., sqlite3.Cursor]

LAYOUT_VERSION = 1
JOURNAL_BYTES = 32 * 2**20  # what the journal shrinks back to after a large history
_BUSY_SECONDS = 10.0


class BusyError(Exception):
    """Another writer is at work, so nothing was begun."""


class SqliteFile:
    """Each thread has a connection of its own."""

    def __init__(self, path: Path, schema: str, page_size: int) -> None:
        self._path, self._schema, self.page_size = path, schema, page_size
        self._lock_path = path.with_suffix(".lock")
        self._local = threading.local()
        self._writer = threading.Lock()  # threads hand over much faster by this than by the file's lock

    @contextmanager
    def reading(self) -> Iterator[Execute]:
        with self._connection() as connection, connection:
            connection.execute("BEGIN")
            yield connection.execute

    @contextmanager
    def writing(self, *, flush: bool = False) -> Iterator[Execute]:
        with self._connection() as connection, self._sole_writer(), connection:
            connection.execute(f"PRAGMA synchronous = {'FULL' if flush else 'NORMAL'}")
            connection.execute("BEGIN IMMEDIATE")
            yield connection.execute

    @contextmanager
    def writing_at_once(self) -> Iterator[Execute]:
        """It waits for no lock, and leaves flushes and checkpoints to others."""
        if not self._writer.acquire(blocking=False):
            raise BusyError
        try:
            with exclusively(self._lock_path, 0), self._impatient_connection as connection:
                connection.execute("BEGIN IMMEDIATE")
                yield connection.execute
        except (sqlite3.Error, OSError) as error:  # it was rolled back, and a patient writer will say why
            raise BusyError from error
        finally:
            self._writer.release()

    @cached_property
    def _impatient_connection(self) -> sqlite3.Connection:
        connection = sqlite3.connect(self._path, timeout=0, isolation_level=None, check_same_thread=False)
        connection.executescript("PRAGMA synchronous = NORMAL; PRAGMA wal_autocheckpoint = 0;")
        return connection

    def empty_journal(self) -> None:
        with self._connection() as connection, self._sole_writer():
            connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")

    @contextmanager
    def _sole_writer(self) -> Iterator[None]:
        """Held around a whole commit, and so also around the checkpoint that a commit may end with.

        SQLite's own write lock is free during a checkpoint. Before version 3.51.3, a connection that writes
        at that instant can reset the journal unnoticed, and committed pages are lost (the "WAL-reset bug").
        """
        with self._writer, exclusively(self._lock_path, _BUSY_SECONDS):
            yield

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        try:
            if not hasattr(self._local, "connection"):
                self._local.connection = self._connect()
            yield self._local.connection
        except (sqlite3.Error, OSError) as error:
            log("store_failed", logging.WARNING, cause=f"{self._path.name}: {error}")
            full = getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
            raise (StoreFullError if full else StoreUnavailableError)(f"{self._path}: {error}") from error

    def _connect(self) -> sqlite3.Connection:
        connection = sqlite3.connect(self._path, timeout=_BUSY_SECONDS, isolation_level=None)
        connection.execute(f"PRAGMA journal_size_limit = {JOURNAL_BYTES}")
        (version,) = connection.execute("PRAGMA user_version").fetchone()
        if version > LAYOUT_VERSION:
            raise StoredFormatError(f"{self._path.name} has layout {version}, which a later release wrote")
        if version == 0:
            # Switching to WAL does not wait for other processes, so they take turns here.
            with self._sole_writer():
                connection.executescript(f"""
                    PRAGMA page_size = {self.page_size}; PRAGMA journal_mode = WAL;
                    BEGIN IMMEDIATE; {self._schema} PRAGMA user_version = {LAYOUT_VERSION}; COMMIT;
                """)
        return connection
