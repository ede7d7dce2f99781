"""The metrics of stored books. They are read from the store, so every replica gives the same."""

import asyncio
import datetime
from contextlib import suppress

import orjson
from prometheus_client import Gauge

from copula_risk.codec import StoredFormatError
from copula_risk_service.books.records import BookRecords, Head, heads
from copula_risk_service.jobs.service import Service
from copula_risk_service.store.base import Store, StoreUnavailableError

UTILISATION = Gauge(
    "copula_risk_limit_utilisation_ratio", "How much of a limit is used; 1 at the limit.", ["book", "limit"]
)
MODEL_AGE = Gauge(
    "copula_risk_model_age_seconds",
    "Time since the start of the last day of a book's model, in UTC.",
    ["book"],
)
EXCEEDANCES = Gauge(
    "copula_risk_var_exceedances", "Losses beyond the one-day 99% VaR in a book's last 250 closes.", ["book"]
)
_READ_SECONDS = 2.0


async def refresh_book_metrics(service: Service) -> None:
    """If the store does not answer, they are left out: old values would look like good news."""
    books = []
    with suppress(StoreUnavailableError, StoredFormatError, TimeoutError):
        books = await asyncio.wait_for(asyncio.to_thread(_read, service.store), _READ_SECONDS)
    for gauge in (UTILISATION, MODEL_AGE, EXCEEDANCES):
        gauge.clear()
    now = datetime.datetime.now(datetime.UTC)
    for name, head, usage in books:
        for limit, utilisation in usage.items():
            UTILISATION.labels(name, limit).set(utilisation)
        if head.as_of is not None:
            last_day = datetime.datetime.fromisoformat(head.as_of).replace(tzinfo=datetime.UTC)
            MODEL_AGE.labels(name).set((now - last_day).total_seconds())
        if head.exceedances_250 is not None:
            EXCEEDANCES.labels(name).set(head.exceedances_250)


def _read(store: Store) -> list[tuple[str, Head, dict[str, float]]]:
    found = heads(store)
    usages = store.read_many([BookRecords(store, name).usage_key for name in found])
    return [
        (name, found[name], orjson.loads(usage or b"{}")) for name, usage in zip(found, usages, strict=True)
    ]
