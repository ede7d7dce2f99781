"""A claim on some work, which lapses soon after its holder dies."""

import secrets
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from copula_risk_service.store.base import Store, StoreUnavailableError

LEASE_SECONDS = 4.0  # it must lapse before Dramatiq redelivers a dead worker's message
RENEWAL_SECONDS = 1.0


class Lease:
    """It saves repeated work and guards nothing else: a holder that stalls can lose it unawares."""

    def __init__(self, store: Store, name: str) -> None:
        self._store, self._name, self._holder = store, name, secrets.token_hex(8)

    def acquire(self) -> bool:
        return self._store.acquire(self._name, self._holder, LEASE_SECONDS)

    def release(self) -> None:
        with suppress(StoreUnavailableError):
            self._store.release(self._name, self._holder)

    @contextmanager
    def held(self) -> Iterator[None]:
        """Keep renewing an acquired lease during the block, then release it."""
        finished = threading.Event()

        def renew() -> None:
            while not finished.wait(RENEWAL_SECONDS):
                with suppress(StoreUnavailableError):
                    self.acquire()

        threading.Thread(target=renew, daemon=True).start()
        try:
            yield
        finally:
            finished.set()
            self.release()
