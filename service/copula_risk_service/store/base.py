"""What the service asks of a store: a cache, leases, durable records, and logs."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import Literal, NamedTuple

from copula_risk_service.core.problems import ServiceError

_NEARLY_FULL, _FULL = 0.6, 0.97  # shares of the capacity


class StoreUnavailableError(ServiceError):
    """The store did not answer. A commit that raises this may or may not have been applied."""

    _CODE, _DETAIL = "store_unavailable", "The store cannot be reached. Try again shortly."

    def __init__(self, cause: str) -> None:
        super().__init__(503, self._CODE, self._DETAIL)
        self.args = (cause,)  # for the operator, not for the caller


class StoreFullError(StoreUnavailableError):
    """The store has no room for a change of this priority, so nothing was changed."""

    _CODE = "store_full"
    _DETAIL = (
        "The store is too full for this, so nothing was stored. Make room by deleting histories, discarding "
        "jobs (DELETE /v1/jobs) or pruning the logs of books, or give the store more."
    )


class ConflictError(Exception):
    """A record was not as the commit expected, so nothing was changed."""


class Priority(Enum):
    """The share of the store that a change may fill. What lies above 85% is left to books."""

    NEW_WORK = 0.75  # histories, new jobs, and the idempotency keys of computations
    RESULTS = 0.85  # of jobs that were accepted
    BOOKS = 1.0
    ALWAYS = None  # for small changes without which a full store could not be emptied


@dataclass(frozen=True, kw_only=True)
class Change:
    """Applied whole or not at all. Among the values, None stands for no record.

    A change that frees at least as many bytes as it adds needs no room, whatever its priority.
    """

    expect: Mapping[str, bytes | None] = field(default_factory=dict)
    write: Mapping[str, bytes | None] = field(default_factory=dict)
    expire: Mapping[str, float] = field(default_factory=dict)  # seconds, for some written keys
    append: tuple[str, bytes] | None = None  # a log's name, and its new entry
    # A log's name, and the last position to drop. Positions never shift, and the newest entry stays.
    trim: tuple[str, int] | None = None
    priority: Priority = Priority.BOOKS
    # False saves SQLite a wait for the disk: the change survives a killed process, but not a power cut.
    flush: bool = True

    @property
    def size(self) -> int:
        """The bytes that it writes."""
        return sum(len(value) for value in self.write.values() if value) + len(
            self.append[1] if self.append else b""
        )


class Usage(NamedTuple):
    """In bytes. The cache is left out of `used`, since it gives way to records."""

    used: int
    capacity: int | None  # None if nothing bounds the store

    def has_room(self, size: int, priority: Priority) -> bool:
        return (
            self.capacity is None
            or priority.value is None
            or self.used + size <= priority.value * self.capacity
        )

    @property
    def shortage(self) -> Literal["nearly_full", "full"] | None:
        if self.capacity is None or self.used < _NEARLY_FULL * self.capacity:
            return None
        return "nearly_full" if self.used < _FULL * self.capacity else "full"


class Store(ABC):
    """Every method is safe from any thread or process, blocks, and may raise `StoreUnavailableError`."""

    name: str

    @abstractmethod
    def ping(self) -> None: ...

    @abstractmethod
    def usage(self) -> Usage: ...

    def configuration_warnings(self) -> list[str]:
        """The ways in which its configuration could lose records."""
        return []

    @abstractmethod
    def sweep(self) -> None:
        """Free the room of some of what has expired. Call it every few seconds."""

    @abstractmethod
    def close(self) -> None:
        """Tidy up before the process ends. Nothing is lost if it is never called."""

    @abstractmethod
    def cached(self, key: str, seconds: float) -> bytes | None:
        """The cached value, which is then kept for about `seconds` more."""

    @abstractmethod
    def cache(self, key: str, value: bytes, seconds: float) -> None:
        """Keep a value for `seconds`, or less if room runs out."""

    @abstractmethod
    def acquire(self, lease: str, holder: str, seconds: float) -> bool:
        """Take a lease that is free, or renew one's own."""

    @abstractmethod
    def release(self, lease: str, holder: str) -> None: ...

    @abstractmethod
    def read_many(self, keys: Sequence[str]) -> list[bytes | None]:
        """Records, all as of one moment. A record is never evicted: it stays until it expires."""

    def read(self, key: str) -> bytes | None:
        return self.read_many([key])[0]

    @abstractmethod
    def keys(self, prefix: str, *, expiring: bool = False) -> list[str]:
        """The keys of the records that never expire, or else of those that do, in order."""

    @abstractmethod
    def commit(self, change: Change) -> int:
        """Apply the change or raise `ConflictError`. Returns the appended entry's position, from 1; or 0."""

    def commit_at_once(self, change: Change) -> bool:
        """Commit only if that takes no waiting, and say whether it did. The event loop may call this."""
        return False

    @abstractmethod
    def log_length(self, log: str) -> int:
        """The position of the newest entry, which counts those that were dropped."""

    @abstractmethod
    def log_start(self, log: str) -> int:
        """How many entries were dropped from the front."""

    @abstractmethod
    def read_log(self, log: str, after: int, limit: int) -> list[bytes]:
        """Up to `limit` entries from position `after + 1`; none if that entry was dropped."""
