"""A bound on what a process takes on at once."""

from collections.abc import Iterator
from contextlib import contextmanager

from copula_risk_service.core import metrics
from copula_risk_service.core.problems import ServiceError


class Gate:
    """Lets a bounded amount in, and turns the rest away at once."""

    def __init__(self, name: str, room: int) -> None:
        self._room = room
        self._gauge = metrics.ADMITTED.labels(name)

    @contextmanager
    def admitting(self, amount: int = 1) -> Iterator[None]:
        if amount > self._room:
            raise ServiceError(503, "queue_full", "Too many requests are waiting. Try again shortly.")
        self._room -= amount
        self._gauge.inc(amount)
        try:
            yield
        finally:
            self._room += amount
            self._gauge.dec(amount)
