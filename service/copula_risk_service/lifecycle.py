"""Bringing the service's parts up, and down again in order."""

import asyncio
import signal
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager

from copula_risk_service.jobs.ledger import Ledger
from copula_risk_service.jobs.queue import JobQueue, LocalQueue
from copula_risk_service.jobs.runner import JobRunner
from copula_risk_service.logs import log
from copula_risk_service.service import Service
from copula_risk_service.settings import Settings
from copula_risk_service.store import open_store
from copula_risk_service.workers.pool import WorkerPool
from copula_risk_service.workers.spawning import Worker


@asynccontextmanager
async def running_service(
    settings: Settings, spawned: Sequence[Worker], *, jobs_only: bool = False
) -> AsyncIterator[Service]:
    store = open_store(settings)
    pool, background_pool = WorkerPool(settings), WorkerPool(settings, settings.job_niceness)
    ledger, queue = Ledger(store, settings), _job_queue(settings)
    (background_pool if jobs_only else pool).start(spawned)
    chores = [asyncio.create_task(queue.keep_reminding(ledger))]
    if jobs_only or settings.redis_url is None:
        chores.append(asyncio.create_task(JobRunner(settings, store, ledger, queue, background_pool).run()))
    try:
        yield Service(settings, store, pool, background_pool, ledger, queue)
    finally:
        for chore in chores:
            chore.cancel()
        await asyncio.gather(*chores, return_exceptions=True)
        await asyncio.gather(pool.stop(), background_pool.stop())


async def run_jobs(settings: Settings, spawned: Sequence[Worker]) -> None:
    """Until a signal comes. The steps that it cuts short go back to the other workers."""
    stopping = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, stopping.set)
    async with running_service(settings, spawned, jobs_only=True) as service:
        warm = asyncio.create_task(service.background_pool.warm.wait())
        warm.add_done_callback(lambda done: done.cancelled() or log("ready", workers=settings.workers))
        await stopping.wait()
    log("stopped")


def _job_queue(settings: Settings) -> JobQueue:
    if settings.redis_url is None:
        return LocalQueue()
    from copula_risk_service.jobs.dramatiq_queue import DramatiqQueue

    return DramatiqQueue(settings.redis_url.get_secret_value(), settings.redis_timeout_seconds)
