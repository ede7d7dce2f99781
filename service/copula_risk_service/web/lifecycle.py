"""Bringing the service's parts up, and down again in order."""

import asyncio
import gc
import logging
import signal
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager, suppress

from copula_risk_service.api.registry import OPERATIONS
from copula_risk_service.core.logs import log
from copula_risk_service.core.settings import Settings
from copula_risk_service.jobs.ledger import Ledger
from copula_risk_service.jobs.queue import JobQueue, LocalQueue
from copula_risk_service.jobs.runner import JobRunner
from copula_risk_service.jobs.service import Service
from copula_risk_service.store import open_store
from copula_risk_service.store.base import Store, StoreUnavailableError
from copula_risk_service.workers.pool import WorkerPool
from copula_risk_service.workers.spawning import Worker

_SWEEP_SECONDS = 2.0


@asynccontextmanager
async def running_service(
    settings: Settings, spawned: Sequence[Worker], *, jobs_only: bool = False
) -> AsyncIterator[Service]:
    gc.freeze()  # or each full collection walks all that was imported, and stalls a request
    gc.enable()
    store = open_store(settings)
    operations = tuple(OPERATIONS.values())
    pool = WorkerPool(settings, operations)
    background_pool = WorkerPool(settings, operations, settings.job_niceness)
    ledger, queue = Ledger(store, settings), _job_queue(settings)
    (background_pool if jobs_only else pool).start(spawned)
    tasks = [asyncio.create_task(queue.keep_requeueing(ledger)), asyncio.create_task(_keep_sweeping(store))]
    if jobs_only or settings.redis_url is None:
        runner = JobRunner(settings, store, ledger, queue, background_pool, OPERATIONS)
        tasks.append(asyncio.create_task(runner.run()))
    try:
        yield Service(settings, store, pool, background_pool, ledger, queue)
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
        await asyncio.gather(pool.stop(), background_pool.stop())
        with suppress(StoreUnavailableError):
            store.close()


async def run_jobs(settings: Settings, spawned: Sequence[Worker]) -> None:
    """Until a signal comes. The steps that it cuts short go back to the other workers."""
    stopping = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, stopping.set)
    async with running_service(settings, spawned, jobs_only=True) as service:
        announcement = asyncio.create_task(announce_readiness(service, service.background_pool))
        await stopping.wait()
        announcement.cancel()
    log("stopped")


async def announce_readiness(service: Service, pool: WorkerPool) -> None:
    with suppress(StoreUnavailableError):
        for warning in await asyncio.to_thread(service.store.configuration_warnings):
            log("store_at_risk", logging.WARNING, caution=warning)
    await pool.warm.wait()
    log("ready", workers=service.settings.workers)


async def _keep_sweeping(store: Store) -> None:
    """Free what has expired, and log each change in how full the store is."""
    shortage = None
    while True:
        with suppress(StoreUnavailableError):
            await asyncio.to_thread(store.sweep)
            usage = await asyncio.to_thread(store.usage)
            if usage.shortage not in (None, shortage):
                log(
                    f"store_{usage.shortage}",
                    logging.WARNING,
                    used_bytes=usage.used,
                    capacity_bytes=usage.capacity,
                )
            shortage = usage.shortage
        await asyncio.sleep(_SWEEP_SECONDS)


def _job_queue(settings: Settings) -> JobQueue:
    if settings.redis_url is None:
        return LocalQueue()
    from copula_risk_service.jobs.dramatiq_queue import DramatiqQueue

    return DramatiqQueue(settings.redis_url.get_secret_value(), settings.redis_timeout_seconds)
