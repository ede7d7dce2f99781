"""A bound on what a process takes on at once."""

from collections.abc import Iterator
from contextlib import contextmanager

from copula_risk_service.core import metrics
from copula_risk_service.core.problems import ServiceError


class Gate:
    """Lets a bounded amount in, and turns the rest away at once."""

    def __init__(self, name: str, room: int, *, of_bytes: bool = False) -> None:
        self._room, self._admitted = room, 0
        in_base_units = metrics.ADMITTED_BYTES if of_bytes else metrics.ADMITTED_REQUESTS
        for gauge in (metrics.ADMITTED, in_base_units):
            gauge.labels(name).set_function(lambda: self._admitted)

    @contextmanager
    def admitting(self, amount: int = 1) -> Iterator[None]:
        if self._admitted + amount > self._room:
            raise ServiceError(503, "queue_full", "Too many requests are waiting. Try again shortly.")
        self._admitted += amount
        try:
            yield
        finally:
            self._admitted -= amount
