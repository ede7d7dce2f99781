"""The queue that many machines share: Dramatiq on Redis."""

import asyncio
from concurrent.futures import CancelledError
from contextlib import suppress

import dramatiq
import redis
from dramatiq.brokers.redis import RedisBroker

from copula_risk_service.jobs.queue import Handler, JobQueue
from copula_risk_service.store.redis import NAMESPACE, connect

_NAMESPACE, _QUEUE, _ACTOR = f"{NAMESPACE}:dramatiq", "jobs", "take_turn"
_LONGEST_POLL_MILLISECONDS = 200
_STOP_MILLISECONDS = 5_000


class DramatiqQueue(JobQueue):
    def __init__(self, url: str, timeout: float) -> None:
        self._client = connect(url, timeout)
        # No middleware: the ledger caps attempts, and the pool enforces the time limit by ending the process.
        # The two numbers make Dramatiq notice a dead worker in seconds, where its defaults take minutes.
        self._broker = RedisBroker(
            client=self._client,
            namespace=_NAMESPACE,
            middleware=[],
            heartbeat_timeout=5_000,
            maintenance_chance=200_000,
        )

    async def send(self, job_id: str) -> None:
        message = dramatiq.Message[None](_QUEUE, _ACTOR, args=(job_id,), kwargs={}, options={})
        with suppress(redis.RedisError):
            await asyncio.to_thread(self._broker.enqueue, message)

    async def is_empty(self) -> bool:
        try:
            return not await asyncio.to_thread(self._client.exists, f"{_NAMESPACE}:{_QUEUE}")
        except redis.RedisError:
            return False

    async def consume(self, handle: Handler, concurrency: int) -> None:
        """Each of Dramatiq's threads only waits on one worker process, so none can miss a heartbeat."""
        loop = asyncio.get_running_loop()
        turns: set[asyncio.Task[None]] = set()
        stopping = False

        async def turn(job_id: str) -> None:
            if not stopping:
                turns.add(task := asyncio.create_task(handle(job_id)))
                task.add_done_callback(turns.discard)
                await task

        @dramatiq.actor(actor_name=_ACTOR, queue_name=_QUEUE, broker=self._broker)
        def actor(job_id: str) -> None:
            with suppress(CancelledError):
                asyncio.run_coroutine_threadsafe(turn(job_id), loop).result()

        worker = dramatiq.Worker(
            self._broker, worker_threads=concurrency, worker_timeout=_LONGEST_POLL_MILLISECONDS
        )
        worker.queue_prefetch = concurrency  # hold no message that an idle machine could take
        worker.start()
        try:
            await asyncio.Future()
        finally:
            stopping = True
            for task in turns:
                task.cancel()
            await asyncio.gather(*turns, return_exceptions=True)
            with suppress(dramatiq.DramatiqError, redis.RedisError):
                await asyncio.to_thread(worker.stop, _STOP_MILLISECONDS)
