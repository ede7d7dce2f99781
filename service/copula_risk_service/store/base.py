"""What the service asks of a store: a cache, leases, durable records, and logs that only grow."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from copula_risk_service.core.problems import ServiceError


class StoreUnavailableError(ServiceError):
    """The store did not answer. A commit that raises this may or may not have been applied."""

    def __init__(self, cause: str) -> None:
        super().__init__(503, "store_unavailable", "The store cannot be reached. Try again shortly.")
        self.args = (cause,)  # for the operator, not for the caller


class ConflictError(Exception):
    """A record was not as the commit expected, so nothing was changed."""


@dataclass(frozen=True, kw_only=True)
class Change:
    """Applied whole or not at all. Among the values, None stands for no record."""

    expect: Mapping[str, bytes | None] = field(default_factory=dict)
    write: Mapping[str, bytes | None] = field(default_factory=dict)
    expire: Mapping[str, float] = field(default_factory=dict)  # seconds, for some written keys
    append: tuple[str, bytes] | None = None  # a log's name, and its new entry
    # False saves SQLite a wait for the disk: the change survives a killed process, but not a power cut.
    flush: bool = True


class Store(ABC):
    """Every method is safe from any thread or process, blocks, and may raise `StoreUnavailableError`."""

    name: str

    @abstractmethod
    def ping(self) -> None: ...

    def configuration_warnings(self) -> list[str]:
        """The ways in which its configuration could lose records."""
        return []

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
        """Records, all as of one moment."""

    def read(self, key: str) -> bytes | None:
        return self.read_many([key])[0]

    @abstractmethod
    def keys(self, prefix: str) -> list[str]:
        """The keys of the records that never expire, in order."""

    @abstractmethod
    def commit(self, change: Change) -> int:
        """Apply the change or raise `ConflictError`. Returns the appended entry's position, from 1; or 0."""

    @abstractmethod
    def log_length(self, log: str) -> int: ...

    @abstractmethod
    def read_log(self, log: str, after: int, limit: int) -> list[bytes]:
        """The entries at positions `after + 1` to `after + limit`, as far as they exist."""
