"""Taking one step of a job on a worker process."""

import asyncio
import logging
import secrets
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TypeVar, TypeVarTuple

from copula_risk_service.core.logs import log, request_id
from copula_risk_service.core.problems import Reply, ServiceError
from copula_risk_service.core.routing import Operation
from copula_risk_service.core.settings import Settings
from copula_risk_service.jobs.ledger import ASSEMBLE, PLAN, Job, Ledger
from copula_risk_service.jobs.queue import JobQueue
from copula_risk_service.store.base import Store, StoreFullError, StoreUnavailableError
from copula_risk_service.store.leases import RENEWAL_SECONDS, Lease
from copula_risk_service.workers.pool import WorkerPool
from copula_risk_service.workers.spawning import WorkerDiedError
from copula_risk_service.workers.tasks import Planned, PlanNotHeldError, assemble_parts, run_part, start_call

Given = TypeVarTuple("Given")
T = TypeVar("T")

_WAIT_FOR_ROOM_SECONDS = 60
_CHECKS_BEFORE_FAILING = 15  # a second apart: longer than a living machine leaves a silent Redis alone


@dataclass
class _Attempt:
    job_id: str
    step: str
    lease: Lease
    token: str = field(default_factory=lambda: secrets.token_hex(8))
    died: bool = False


@dataclass(frozen=True)
class JobRunner:
    """A job has one message waiting at a time, so jobs take turns and a long one holds up no other."""

    settings: Settings
    store: Store
    ledger: Ledger
    queue: JobQueue
    pool: WorkerPool
    operations: Mapping[str, Operation]
    _running: set[tuple[str, str]] = field(default_factory=set)  # job and step; their leases may have lapsed

    async def run(self) -> None:
        await self.queue.consume(self._handle, self.settings.workers)

    async def _handle(self, job_id: str) -> None:
        self.pool.start()
        await self.pool.warm.wait()  # claim nothing that a warm machine could do meanwhile
        try:
            job = await asyncio.to_thread(self.ledger.find, job_id)
            # During an upgrade, a job for a newer route is left to a newer worker.
            if job is None or job.finished_at is not None or job.operation not in self.operations:
                return
            request_id.set(job.request_id)
            if (attempt := await self._claim(job)) is not None and await self._make(attempt, job):
                await self.queue.send(job_id)
        except StoreUnavailableError:
            pass  # the job is offered again once the store is back
        except Exception:
            log("job_step_failed", logging.ERROR, trace=True, job_id=job_id)

    async def _claim(self, job: Job) -> _Attempt | None:
        for step in job.steps:
            lease = Lease(self.store, f"job/{job.id}/{step}")
            if (job.id, step) not in self._running and await asyncio.to_thread(lease.acquire):
                return _Attempt(job.id, step, lease)
        return None

    async def _make(self, attempt: _Attempt, job: Job) -> bool:
        """Returns whether the job now has a step that no message stands for."""
        self._running.add((job.id, attempt.step))
        try:
            if (begun := await self._begin(attempt, job)) is None:
                return False
            more = await self._take_step(attempt, begun)
            await _retrying(self._end, attempt)
            return more
        except asyncio.CancelledError:  # the service is stopping, which is no fault of the job's
            with suppress(StoreUnavailableError):
                await asyncio.to_thread(self._end, attempt)
            raise
        finally:
            self._running.discard((job.id, attempt.step))
            await asyncio.to_thread(attempt.lease.release)

    async def _begin(self, attempt: _Attempt, job: Job) -> Job | None:
        # A pause of the store makes living machines look dead. They get time to say so before the job fails.
        for _ in range(_CHECKS_BEFORE_FAILING):
            if not (
                job.awaits(attempt.step)
                and job.is_exhausted(attempt.step)
                and attempt.step in job.unreported.values()
            ):
                break
            await asyncio.sleep(RENEWAL_SECONDS)
            if not await asyncio.to_thread(attempt.lease.acquire):
                return None
            latest = await asyncio.to_thread(self.ledger.find, job.id)
            job = latest or job
        return await _retrying(self.ledger.begin, job.id, attempt.step, attempt.token)

    def _end(self, attempt: _Attempt) -> None:
        self.ledger.end_attempt(attempt.job_id, attempt.step, attempt.token, died=attempt.died)

    async def _take_step(self, attempt: _Attempt, job: Job) -> bool:
        if attempt.step != job.steps[-1]:
            await self.queue.send(job.id)
        work = asyncio.create_task(self._compute_and_record(job, attempt.step))
        try:
            while not (await asyncio.wait([work], timeout=RENEWAL_SECONDS))[0]:
                with suppress(StoreUnavailableError):
                    if not await asyncio.to_thread(self._is_still_wanted, attempt):
                        return False
            return work.result()
        except WorkerDiedError:
            attempt.died = True
            return True
        finally:
            work.cancel()

    def _is_still_wanted(self, attempt: _Attempt) -> bool:
        if not attempt.lease.acquire():
            # Another machine took this one for dead. The work goes on uncounted; the first result wins.
            self._end(attempt)
        latest = self.ledger.find(attempt.job_id)
        return latest is not None and latest.finished_at is None

    async def _compute_and_record(self, job: Job, step: str) -> bool:
        outcome: Reply | Planned | bytes | None = None
        while outcome is None:
            try:
                async with asyncio.timeout(self.settings.job_step_seconds):
                    outcome = await self._compute(job, step)
            except WorkerDiedError:
                raise
            except TimeoutError:
                detail = f"A step of the job took more than {self.settings.job_step_seconds:g} seconds."
                outcome = ServiceError(504, "time_limit_exceeded", detail).reply()
            except Exception as error:
                if (refusal := ServiceError.of(error)).code == "store_unavailable":
                    await asyncio.sleep(RENEWAL_SECONDS)
                else:
                    outcome = refusal.reply()
        result = outcome.parts if isinstance(outcome, Planned) else outcome
        latest = await _retrying(self._record, job, step, result, time.monotonic() + _WAIT_FOR_ROOM_SECONDS)
        return latest is not None and (step == PLAN or latest.awaits(ASSEMBLE))

    def _record(self, job: Job, step: str, result: Reply | int | bytes, deadline: float) -> Job | None:
        try:
            return self.ledger.complete(job.id, step, result)
        except StoreFullError as full:
            if time.monotonic() < deadline:
                raise
            return self.ledger.fail(job.id, step, full)  # which frees its room, and its worker

    async def _compute(self, job: Job, step: str) -> Reply | Planned | bytes:
        if step not in (PLAN, ASSEMBLE):
            with suppress(PlanNotHeldError):
                return await self.pool.run_once(run_part, job.id, None, int(step))
        call = await asyncio.to_thread(self.ledger.call, job, self.operations[job.operation])
        if step == PLAN:
            return await self.pool.run_once(start_call, call)
        if step == ASSEMBLE:
            results = await asyncio.to_thread(self.ledger.part_results, job)
            return await self.pool.run_once(assemble_parts, job.id, call, call.operation, results)
        return await self.pool.run_once(run_part, job.id, call, int(step))


async def _retrying(function: Callable[[*Given], T], *given: *Given) -> T:
    """Wait for the store to come back. A call under way ends before a cancellation takes effect."""
    while True:
        call = asyncio.create_task(asyncio.to_thread(function, *given))
        try:
            return await asyncio.shield(call)
        except StoreUnavailableError:
            await asyncio.sleep(RENEWAL_SECONDS)
        except asyncio.CancelledError:
            await asyncio.gather(call, return_exceptions=True)
            raise
