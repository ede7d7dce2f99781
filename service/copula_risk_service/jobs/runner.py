"""Taking one step of a job on a worker process."""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass
from typing import NamedTuple, TypeVar, TypeVarTuple

from copula_risk_service.core.logs import log, request_id
from copula_risk_service.core.problems import Reply, ServiceError
from copula_risk_service.core.routing import Operation
from copula_risk_service.core.settings import Settings
from copula_risk_service.jobs.ledger import ASSEMBLE, PLAN, Job, Ledger
from copula_risk_service.jobs.queue import JobQueue
from copula_risk_service.store.base import Store, StoreUnavailableError
from copula_risk_service.store.leases import RENEWAL_SECONDS, Lease
from copula_risk_service.workers.pool import WorkerPool
from copula_risk_service.workers.spawning import WorkerDiedError
from copula_risk_service.workers.tasks import PlanNotHeldError, assemble_parts, run_part, start_call

Given = TypeVarTuple("Given")
T = TypeVar("T")


class _Claim(NamedTuple):
    job: Job
    step: str
    lease: Lease


@dataclass(frozen=True)
class JobRunner:
    """A job has one message waiting at a time, so jobs take turns and a long one holds up no other."""

    settings: Settings
    store: Store
    ledger: Ledger
    queue: JobQueue
    pool: WorkerPool
    operations: Mapping[str, Operation]

    async def run(self) -> None:
        await self.queue.consume(self._handle, self.settings.workers)

    async def _handle(self, job_id: str) -> None:
        self.pool.start()
        await self.pool.warm.wait()  # claim nothing that a warm machine could do meanwhile
        try:
            async with self._claimed(job_id) as claim:
                more = claim is not None and await self._take_step(*claim)
            if more:
                await self.queue.send(job_id)
        except StoreUnavailableError:
            pass  # the job is offered again once the store is back
        except Exception:
            log("job_step_failed", logging.ERROR, trace=True, job_id=job_id)

    @asynccontextmanager
    async def _claimed(self, job_id: str) -> AsyncIterator[_Claim | None]:
        claiming = asyncio.create_task(asyncio.to_thread(self._claim, job_id))
        shutting_down = False
        try:
            yield await asyncio.shield(claiming)
        except asyncio.CancelledError:
            shutting_down = True
            raise
        finally:
            with suppress(StoreUnavailableError):
                if (claim := await claiming) is not None:
                    if shutting_down:
                        await asyncio.to_thread(self.ledger.refund_attempt, job_id, claim.step)
                    await asyncio.to_thread(claim.lease.release)

    def _claim(self, job_id: str) -> _Claim | None:
        job = self.ledger.find(job_id)
        # During an upgrade, a job for a newer route is left to a newer worker.
        if job is None or job.finished_at is not None or job.operation not in self.operations:
            return None
        for step in job.steps:
            lease = Lease(self.store, f"job/{job_id}/{step}")
            if lease.acquire():
                if (begun := self.ledger.begin(job_id, step)) is not None:
                    return _Claim(begun, step, lease)
                lease.release()
        return None

    async def _take_step(self, job: Job, step: str, lease: Lease) -> bool:
        """Returns whether the job now has a step that no message stands for."""
        request_id.set(job.request_id)
        if step != job.steps[-1]:
            await self.queue.send(job.id)
        work = asyncio.create_task(self._compute_and_record(job, step))
        try:
            while not (await asyncio.wait([work], timeout=RENEWAL_SECONDS))[0]:
                with suppress(StoreUnavailableError):
                    await asyncio.to_thread(lease.acquire)
                    latest = await asyncio.to_thread(self.ledger.find, job.id)
                    if latest is None or latest.finished_at is not None:
                        return False
            return work.result()
        finally:
            work.cancel()

    async def _compute_and_record(self, job: Job, step: str) -> bool:
        outcome: Reply | int | bytes | None = None
        while outcome is None:
            try:
                async with asyncio.timeout(self.settings.job_step_seconds):
                    outcome = await self._compute(job, step)
            except WorkerDiedError:
                return True
            except TimeoutError:
                detail = f"A step of the job took more than {self.settings.job_step_seconds:g} seconds."
                outcome = ServiceError(504, "time_limit_exceeded", detail).reply()
            except Exception as error:
                if (refusal := ServiceError.of(error)).code == "store_unavailable":
                    await asyncio.sleep(RENEWAL_SECONDS)
                else:
                    outcome = refusal.reply()
        latest = await _retrying(self.ledger.complete, job.id, step, outcome)
        return latest is not None and (step == PLAN or latest.awaits(ASSEMBLE))

    async def _compute(self, job: Job, step: str) -> Reply | int | bytes:
        if step not in (PLAN, ASSEMBLE):
            with suppress(PlanNotHeldError):
                return await self.pool.run_once(run_part, job.id, None, int(step))
        call = await asyncio.to_thread(self.ledger.call, job, self.operations[job.operation])
        if step == PLAN:
            return await self.pool.run_once(start_call, call)
        if step == ASSEMBLE:
            results = await asyncio.to_thread(self.ledger.part_results, job)
            return await self.pool.run_once(assemble_parts, job.id, call, results)
        return await self.pool.run_once(run_part, job.id, call, int(step))


async def _retrying(function: Callable[[*Given], T], *given: *Given) -> T:
    """Finished work is held until the store is back."""
    while True:
        try:
            return await asyncio.to_thread(function, *given)
        except StoreUnavailableError:
            await asyncio.sleep(RENEWAL_SECONDS)
