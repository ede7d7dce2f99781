"""A fixed number of workers, each replaced when it dies or overruns."""

import asyncio
import contextvars
import logging
import time
from collections.abc import Callable, Coroutine, Sequence
from contextlib import suppress
from typing import Any, TypeVar, TypeVarTuple

from copula_risk_service.core import metrics
from copula_risk_service.core.logs import log
from copula_risk_service.core.problems import ServiceError
from copula_risk_service.core.routing import Operation
from copula_risk_service.core.settings import Settings
from copula_risk_service.store.workspace import Workspace
from copula_risk_service.workers.spawning import Worker, WorkerDiedError
from copula_risk_service.workers.warming import Warmed, compile_the_rest, warm_worker

Given = TypeVarTuple("Given")
T = TypeVar("T")

_GRACE_SECONDS = 2.0  # for work that nobody awaits any more: about what replacing its worker would cost
_CHECK_SECONDS = 1.0


class WorkerPool:
    def __init__(self, settings: Settings, operations: Sequence[Operation], niceness: int = 0) -> None:
        self._settings, self._operations, self._niceness = settings, operations, niceness
        self._workers: set[Worker] = set()
        self._idle: asyncio.LifoQueue[Worker] = asyncio.LifoQueue()  # the latest used has the warmest caches
        self._tasks: set[asyncio.Task[None]] = set()
        self._started = False
        self.warm = asyncio.Event()

    def start(self, spawned: Sequence[Worker] = ()) -> None:
        """`spawned` are workers that were started ahead of the pool. The first task starts it otherwise."""
        if not self._started:
            self._started = True
            self._workers.update(spawned)
            self._in_background(self._supervise())

    @property
    def size(self) -> int:
        return self._settings.workers

    async def stop(self) -> None:
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)
        await asyncio.gather(*(worker.stop() for worker in self._workers))

    async def run(self, function: Callable[[Workspace, *Given], T], *given: *Given) -> T:
        """Run a module-level function, and once more if its worker dies: it must be safe to repeat."""
        for _ in range(2):
            try:
                return await self.run_once(function, *given)
            except WorkerDiedError:
                continue
        detail = "Two workers in a row died on this request, perhaps for lack of memory."
        raise ServiceError(503, "worker_crashed", detail)

    async def run_once(self, function: Callable[[Workspace, *Given], T], *given: *Given) -> T:
        self.start()
        while not (worker := await self._idle.get()).alive:
            self._in_background(self._replace(worker))
        work = asyncio.create_task(worker.run(function, *given))
        try:
            with metrics.BUSY_WORKERS.track_inprogress():
                await asyncio.wait([work])
        finally:
            if work.done():
                self._release(worker, work)
            else:
                self._in_background(self._abandon(worker, work))
        result: T = work.result()
        return result

    def run_on_idle_workers(self, function: Callable[[Workspace, *Given], object], *given: *Given) -> None:
        """For tidying up: nobody waits for it."""

        async def run(worker: Worker) -> None:
            with suppress(WorkerDiedError, ServiceError):
                await worker.run(function, *given)
            self._idle.put_nowait(worker)

        for worker in self._take_idle():
            self._in_background(run(worker))

    def _take_idle(self) -> list[Worker]:
        """In the order in which to put them back."""
        return [self._idle.get_nowait() for _ in range(self._idle.qsize())][::-1]

    def _release(self, worker: Worker, work: asyncio.Task[Any]) -> None:
        if work.cancelled() or isinstance(work.exception(), WorkerDiedError):
            self._in_background(self._replace(worker))
        else:
            self._idle.put_nowait(worker)

    async def _abandon(self, worker: Worker, work: asyncio.Task[Any]) -> None:
        try:
            await asyncio.wait([work], timeout=_GRACE_SECONDS)
        finally:
            work.cancel()
        await asyncio.wait([work])
        self._release(worker, work)

    async def _supervise(self) -> None:
        while len(self._workers) < self._settings.workers:
            self._workers.add(Worker(self._settings, self._niceness))
        started = time.perf_counter()
        warmed = await asyncio.gather(*(self._warm(worker) for worker in self._workers))
        if any(each.compiled for each in warmed):
            log("kernels_compiled", seconds=round(time.perf_counter() - started, 1))
        if not all(each.complete for each in warmed):
            log("compiling_other_kernels")
            self._in_background(self._compile_the_rest())
        self.warm.set()
        while True:
            await asyncio.sleep(_CHECK_SECONDS)
            for worker in self._take_idle():
                if worker.alive:
                    self._idle.put_nowait(worker)
                else:
                    self._in_background(self._replace(worker))

    async def _compile_the_rest(self) -> None:
        """In a process of its own that yields the CPU, so that requests do not wait for it."""
        started, compiler = time.perf_counter(), Worker(self._settings, self._settings.job_niceness)
        try:
            with suppress(WorkerDiedError, ServiceError):  # each kernel then compiles on its first use
                await compiler.run(compile_the_rest)
        finally:
            await compiler.stop()
        log("other_kernels_compiled", seconds=round(time.perf_counter() - started, 1))

    async def _warm(self, worker: Worker) -> Warmed:
        while True:
            try:
                warmed: Warmed = await worker.run(warm_worker, self._operations)
            except (WorkerDiedError, ServiceError):
                await asyncio.sleep(_CHECK_SECONDS)  # workers that cannot start must not make us spin
                worker = await self._respawn(worker)
            else:
                self._idle.put_nowait(worker)
                return warmed

    async def _replace(self, worker: Worker) -> None:
        await self._warm(await self._respawn(worker))

    async def _respawn(self, worker: Worker) -> Worker:
        self._workers.discard(worker)
        log("worker_replaced", logging.WARNING, pid=worker.pid, exit_status=await worker.stop())
        metrics.WORKER_REPLACEMENTS.inc()
        successor = Worker(self._settings, self._niceness)
        self._workers.add(successor)
        return successor

    def _in_background(self, coroutine: Coroutine[Any, Any, None]) -> None:
        task = asyncio.create_task(coroutine, context=contextvars.Context())  # it belongs to no request
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)
