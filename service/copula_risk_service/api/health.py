"""Probes and metrics."""

import asyncio
import math
from dataclasses import dataclass
from typing import Literal

from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from pydantic import BaseModel, Field

from copula_risk_service.books.metrics import refresh_book_metrics
from copula_risk_service.core import metrics
from copula_risk_service.core.problems import Reply, ServiceError
from copula_risk_service.core.routing import Router
from copula_risk_service.jobs.service import Service
from copula_risk_service.store.base import StoreUnavailableError, Usage

router = Router("Service")

_PING_SECONDS = 0.5  # probes tend to give up after one second


@dataclass(frozen=True)
class Health:
    status: Literal["ok"]


class Readiness(BaseModel):
    """`degraded` means that the store is down, or short of room. Stateless requests are still served."""

    status: Literal["ready", "degraded"]
    store: str
    workers: int
    store_room: Literal["nearly_full", "full"] | None = Field(
        None,
        exclude_if=lambda room: room is None,
        description="Present from 60% of the store's capacity. Histories and new jobs are refused from 75%; "
        "when it is `full`, so are checks and trades.",
    )


@router.get("/healthz", role=None)
async def check_health() -> Health:
    """Whether the process is alive."""
    return Health("ok")


@router.get("/readyz", role=None)
async def check_readiness(service: Service) -> Readiness:
    """Whether the workers are warm, and whether the store answers and has room."""
    if not service.pool.warm.is_set():
        raise ServiceError(503, "starting", "The workers are loading or compiling their kernels.")
    usage = await _store_usage(service)
    return Readiness(
        status="degraded" if usage is None or usage.shortage else "ready",
        store=service.store.name,
        workers=service.settings.workers,
        store_room=None if usage is None else usage.shortage,
    )


@router.get("/metrics")
async def get_metrics(service: Service) -> Reply:
    """Prometheus metrics."""
    usage = await _store_usage(service)
    metrics.STORE_UP.set(usage is not None)
    if usage is not None:
        metrics.STORE_USED_BYTES.set(usage.used)
        metrics.STORE_CAPACITY_BYTES.set(math.inf if usage.capacity is None else usage.capacity)
        metrics.STORE_NEARLY_FULL.set(usage.shortage is not None)
        metrics.STORE_FULL.set(usage.shortage == "full")
    await refresh_book_metrics(service)
    return Reply(200, generate_latest(), media_type=CONTENT_TYPE_LATEST)


async def _store_usage(service: Service) -> Usage | None:
    """None if the store does not answer."""
    try:
        return await asyncio.wait_for(asyncio.to_thread(service.store.usage), _PING_SECONDS)
    except (StoreUnavailableError, TimeoutError):
        return None
