"""Telling workers that a job may have a step for them. A message may be lost or repeated without harm."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Callable, Coroutine
from contextlib import suppress
from typing import Any

from copula_risk_service.core import metrics
from copula_risk_service.jobs.ledger import Ledger
from copula_risk_service.store.base import StoreUnavailableError

Handler = Callable[[str], Coroutine[Any, Any, None]]

_REQUEUE_SECONDS = 2.0


class JobQueue(ABC):
    @abstractmethod
    async def send(self, job_id: str) -> None:
        """Never fails: `keep_requeueing` makes up for a message that was not sent."""

    @abstractmethod
    async def redeliver(self) -> None:
        """Take back the messages that dead workers hold."""

    @abstractmethod
    async def is_empty(self) -> bool: ...

    @abstractmethod
    async def consume(self, handle: Handler, concurrency: int) -> None:
        """Hand messages to `handle`, `concurrency` at a time, until cancelled."""

    async def keep_requeueing(self, ledger: Ledger) -> None:
        """Whenever the queue runs dry, offer every open job again. This resumes jobs after any crash."""
        while True:
            with suppress(StoreUnavailableError):
                open_ids = await asyncio.to_thread(ledger.open_ids)
                metrics.OPEN_JOBS.set(len(open_ids))
                await self.redeliver()
                if open_ids and await self.is_empty():
                    for job_id in open_ids:
                        await self.send(job_id)
            await asyncio.sleep(_REQUEUE_SECONDS)


class LocalQueue(JobQueue):
    def __init__(self) -> None:
        self._messages: asyncio.Queue[str] = asyncio.Queue()

    async def send(self, job_id: str) -> None:
        self._messages.put_nowait(job_id)

    async def redeliver(self) -> None:
        """Its messages die with the one process that could take them."""

    async def is_empty(self) -> bool:
        return self._messages.empty()

    async def consume(self, handle: Handler, concurrency: int) -> None:
        async def lane() -> None:
            while True:
                await handle(await self._messages.get())

        async with asyncio.TaskGroup() as group:
            for _ in range(concurrency):
                group.create_task(lane())
