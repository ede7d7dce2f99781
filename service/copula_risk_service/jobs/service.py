"""The long-lived parts of a running process, as a route on the event loop sees them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from copula_risk_service.core.settings import Settings
from copula_risk_service.jobs.ledger import Ledger
from copula_risk_service.jobs.queue import JobQueue
from copula_risk_service.store.base import Store
from copula_risk_service.workers.pool import WorkerPool

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Service:
    """The store's methods block: call them through `asyncio.to_thread`."""

    settings: Settings
    store: Store
    pool: WorkerPool  # for requests
    background_pool: WorkerPool  # for jobs and parts; it yields the processors to `pool`
    ledger: Ledger
    queue: JobQueue
    _parts: dict[object, Any] = field(default_factory=dict)

    def part(self, make: Callable[["Service"], T]) -> T:
        """The one `make(service)` of this process, for a resource that keeps something in memory."""
        if make not in self._parts:
            self._parts[make] = make(self)
        made: T = self._parts[make]
        return made
