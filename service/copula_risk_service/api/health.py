"""Probes and metrics."""

import asyncio
from dataclasses import dataclass
from typing import Literal

from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from copula_risk_service.core import metrics
from copula_risk_service.core.problems import Reply, ServiceError
from copula_risk_service.core.routing import Router
from copula_risk_service.jobs.service import Service
from copula_risk_service.store.base import StoreUnavailableError

router = Router("Service")

_PING_SECONDS = 0.5  # probes tend to give up after one second


@dataclass(frozen=True)
class Health:
    status: Literal["ok"]


@dataclass(frozen=True)
class Readiness:
    """`degraded` means that the store is down: only requests that carry their own history are served."""

    status: Literal["ready", "degraded"]
    store: str
    workers: int


@router.get("/healthz", role=None)
async def check_health() -> Health:
    """Whether the process is alive."""
    return Health("ok")


@router.get("/readyz", role=None)
async def check_readiness(service: Service) -> Readiness:
    """Whether the workers are warm."""
    if not service.pool.warm.is_set():
        raise ServiceError(503, "starting", "The workers are loading or compiling their kernels.")
    status: Literal["ready", "degraded"] = "ready" if await _store_answers(service) else "degraded"
    return Readiness(status, service.store.name, service.settings.workers)


@router.get("/metrics")
async def get_metrics(service: Service) -> Reply:
    """Prometheus metrics."""
    metrics.STORE_UP.set(await _store_answers(service))
    return Reply(200, generate_latest(), media_type=CONTENT_TYPE_LATEST)


async def _store_answers(service: Service) -> bool:
    try:
        await asyncio.wait_for(asyncio.to_thread(service.store.ping), _PING_SECONDS)
    except (StoreUnavailableError, TimeoutError):
        return False
    return True
