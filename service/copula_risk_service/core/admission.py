"""A bound on what a process takes on at once."""

from collections.abc import Iterator
from contextlib import contextmanager

from copula_risk_service.core import metrics
from copula_risk_service.core.problems import ServiceError


class Gate:
    """Lets a bounded amount in, and turns the rest away at once."""

    def __init__(self, name: str, room: int, *, of_bytes: bool = False) -> None:
        self._room = room
        in_base_units = metrics.ADMITTED_BYTES if of_bytes else metrics.ADMITTED_REQUESTS
        self._gauges = metrics.ADMITTED.labels(name), in_base_units.labels(name)

    @contextmanager
    def admitting(self, amount: int = 1) -> Iterator[None]:
        if amount > self._room:
            raise ServiceError(503, "queue_full", "Too many requests are waiting. Try again shortly.")
        self._take(amount)
        try:
            yield
        finally:
            self._take(-amount)

    def _take(self, amount: int) -> None:
        self._room -= amount
        for gauge in self._gauges:
            gauge.inc(amount)
