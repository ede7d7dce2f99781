"""The queue that many machines share: Dramatiq on Redis."""

import asyncio
import time
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import cast

import dramatiq
import redis
from dramatiq.brokers.redis import RedisBroker

from copula_risk_service.jobs.queue import Handler, JobQueue
from copula_risk_service.store.redis import connect
from copula_risk_service.store.redis_scripts import IGNORE_MAXMEMORY, NAMESPACE

_NAMESPACE, _QUEUE, _ACTOR = f"{NAMESPACE}:dramatiq", "jobs", "take_turn"
_LONGEST_POLL_MILLISECONDS = 200
_STOP_MILLISECONDS = 5_000
_SILENCE_SECONDS = 5  # after which a worker's messages go to the others

# Dramatiq's own script, with two changes. It runs when Redis is full, or a full store could never drain. And
# it registers a process as a worker only if that process fetches messages: ARGV[1] is the command.
_DISPATCH = """
local function dispatch()
%s
end
local answer = dispatch()
local held = KEYS[1] .. ':__acks__.' .. ARGV[4] .. '.' .. ARGV[3]
if ARGV[1] == 'enqueue' and redis.call('EXISTS', held) == 0 then
    redis.call('ZREM', KEYS[1] .. ':__heartbeats__', ARGV[4])
end
return answer
"""
# Dramatiq's maintenance does this too, but runs KEYS over the whole store for each worker that fell silent.
_REDELIVER = f"""
local heartbeats, queue = '{_NAMESPACE}:__heartbeats__', '{_NAMESPACE}:{_QUEUE}'
for _, worker in ipairs(redis.call('ZRANGEBYSCORE', heartbeats, 0, ARGV[1])) do
    local held = '{_NAMESPACE}:__acks__.' .. worker .. '.{_QUEUE}'
    for _, message in ipairs(redis.call('SMEMBERS', held)) do
        if redis.call('HEXISTS', queue .. '.msgs', message) == 1 then redis.call('RPUSH', queue, message) end
    end
    redis.call('DEL', held)
    redis.call('ZREM', heartbeats, worker)
end
"""


class DramatiqQueue(JobQueue):
    def __init__(self, url: str, timeout: float) -> None:
        self._client = connect(url, timeout)
        # No middleware: the ledger caps attempts, and the pool enforces the time limit by ending the process.
        self._broker = RedisBroker(
            client=self._client, namespace=_NAMESPACE, middleware=[], maintenance_chance=0
        )
        scripts = self._broker.scripts
        source = cast(bytes, scripts["dispatch"].script).decode()
        scripts["dispatch"] = self._client.register_script(IGNORE_MAXMEMORY + _DISPATCH % source)

    async def send(self, job_id: str) -> None:
        message = dramatiq.Message[None](_QUEUE, _ACTOR, args=(job_id,), kwargs={}, options={})
        with suppress(redis.RedisError):
            await asyncio.to_thread(self._broker.enqueue, message)

    async def redeliver(self) -> None:
        silent_since = int(1000 * (time.time() - _SILENCE_SECONDS))
        with suppress(redis.RedisError):
            await asyncio.to_thread(self._client.eval, IGNORE_MAXMEMORY + _REDELIVER, 0, silent_since)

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
