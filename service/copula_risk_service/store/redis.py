"""The shared store. It gives up quickly on a silent server, then leaves it alone for a while."""

import hashlib
import logging
import math
import time
from collections.abc import Sequence
from functools import cache
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from copula_risk_service.core.logs import log
from copula_risk_service.core.problems import ServiceError
from copula_risk_service.store import redis_scripts as lua
from copula_risk_service.store.base import (
    Change,
    ConflictError,
    Priority,
    Store,
    StoreFullError,
    StoreUnavailableError,
    Usage,
)

COOL_OFF_SECONDS = (0.5, 10.0)  # the shortest and the longest
_LARGE_BYTES = 2**20
_LARGEST_VALUE = 512 * 2**20  # Redis hangs up on a longer one
_LARGE_TIMEOUT_FACTOR = 30  # since the timeout covers the whole of a send
_BATCHES_A_SWEEP = 20
_KEYS_A_PAGE = 10_000

_Command = tuple[object, ...]


def connect(url: str, timeout: float) -> redis.Redis:
    """A client that never retries by itself: repeating a commit could apply it twice."""
    return redis.Redis.from_url(
        url, socket_timeout=timeout, socket_connect_timeout=timeout, retry=Retry(NoBackoff(), 0), protocol=2
    )


class RedisStore(Store):
    """Its capacity is Redis's `maxmemory`, or `capacity` if that is less."""

    name = "redis"

    def __init__(self, url: str, timeout: float, capacity: int | None = None) -> None:
        self._client = connect(url, timeout)
        self._bulk_client = connect(url, timeout * _LARGE_TIMEOUT_FACTOR)
        self._capacity = capacity or 0
        self._cool_off_until = 0.0

    def ping(self) -> None:
        self._command("PING")

    def usage(self) -> Usage:
        used, capacity = self._script(lua.USAGE, [], self._capacity)
        return Usage(used, capacity or None)

    def configuration_warnings(self) -> list[str]:
        facts, found = self._command("INFO"), []
        if not facts.get("aof_enabled", True):
            found.append("Redis forgets recent trades and jobs when it restarts: set appendonly yes.")
        if facts.get("maxmemory_policy", "").startswith("allkeys"):
            found.append("Redis may evict books, logs and jobs: set maxmemory-policy volatile-lru.")
        return found

    def sweep(self) -> None:
        for _ in range(_BATCHES_A_SWEEP):
            if not self._script(lua.SWEEP, [], self._capacity):
                return

    def close(self) -> None:
        self._client.close()
        self._bulk_client.close()

    def cached(self, key: str, seconds: float) -> bytes | None:
        key, life = lua.CACHE + key, _milliseconds(seconds)
        value: bytes | None = self._send(
            [("GETEX", key, "PX", life), ("EVAL", lua.RENEW_CACHED, 1, key, life)]
        )[0]
        return value

    def cache(self, key: str, value: bytes, seconds: float) -> None:
        if len(value) > _LARGEST_VALUE:
            raise StoreFullError("the value is larger than Redis takes")
        if len(value) > _LARGE_BYTES:
            self._check_room(len(value), Priority.BOOKS)
        if not self._script(
            lua.CACHE_VALUE, [lua.CACHE + key], self._capacity, _milliseconds(seconds), value
        ):
            raise StoreFullError("records leave no room for the cache")

    def acquire(self, lease: str, holder: str, seconds: float) -> bool:
        return bool(self._script(lua.ACQUIRE, [lua.LEASE + lease], holder, _milliseconds(seconds)))

    def release(self, lease: str, holder: str) -> None:
        self._script(lua.RELEASE, [lua.LEASE + lease], holder)

    def read_many(self, keys: Sequence[str]) -> list[bytes | None]:
        if not (names := [lua.RECORD + key for key in keys]):
            return []
        # Not all in the script, which would copy each value twice more.
        values, expired = self._send([("MGET", *names), ("EVAL", lua.EXPIRED, len(names), *names)])
        return [None if gone else value for value, gone in zip(values, expired, strict=True)]

    def keys(self, prefix: str, *, expiring: bool = False) -> list[str]:
        first = f"[{lua.RECORD}{prefix}".encode()
        index, last, found = lua.EXPIRING_INDEX if expiring else lua.INDEX, first + b"\xff", []
        while page := self._command("ZRANGEBYLEX", index, first, last, "LIMIT", 0, _KEYS_A_PAGE):
            expired = self._script(lua.EXPIRED, page) if expiring else [False] * len(page)
            found += [key for key, gone in zip(page, expired, strict=True) if not gone]
            if len(page) < _KEYS_A_PAGE:
                break
            first = b"(" + page[-1]
        return [key.decode().removeprefix(lua.RECORD) for key in found]

    def commit(self, change: Change) -> int:
        if any(len(value) > _LARGEST_VALUE for value in change.write.values() if value):
            detail = "Redis takes no value over 512 MiB. Store the history first, and send its 'history_id'."
            raise ServiceError(413, "too_large_to_store", detail)
        if change.size > _LARGE_BYTES and None not in change.write.values():
            self._check_room(change.size, change.priority)  # merely receiving it takes Redis's memory
        if change.priority is Priority.BOOKS and not self._capacity:
            try:
                return self._commit(change, "redis")  # which spares a trade the cost of measuring
            except StoreFullError:
                pass  # the cache may yet give way
        return self._commit(change, change.priority.value or "any")

    def log_length(self, log: str) -> int:
        return int(self._script(lua.LOG_LENGTH, [lua.LOG + log, lua.LOG_START + log]))

    def log_start(self, log: str) -> int:
        return int(self._command("GET", lua.LOG_START + log) or 0)

    def read_log(self, log: str, after: int, limit: int) -> list[bytes]:
        return (
            list(self._script(lua.READ_LOG, [lua.LOG + log, lua.LOG_START + log], after, limit))
            if limit
            else []
        )

    def _check_room(self, size: int, priority: Priority) -> None:
        if not (usage := self.usage()).has_room(size, priority):
            raise StoreFullError(f"{size:,} bytes do not fit beside {usage.used:,}")

    def _commit(self, change: Change, share: float | str) -> int:
        steps: list[tuple[str, str | int, bytes | int | None]] = [
            (lua.RECORD + key, "absent" if value is None else "equals", value)
            for key, value in change.expect.items()
        ]
        for key, value in change.write.items():
            life = _milliseconds(change.expire[key]) if key in change.expire else "keep"
            steps.append((lua.RECORD + key, "delete" if value is None else life, value))
        for action, log_and_value in (("append", change.append), ("trim", change.trim)):
            if log_and_value is not None:
                steps.append((lua.LOG + log_and_value[0], action, log_and_value[1]))
        keys = [key for key, _, _ in steps]
        arguments = [each for _, action, value in steps for each in (action, b"" if value is None else value)]
        position = int(
            self._script(lua.COMMIT, keys, self._capacity, share, change.size, *arguments, attempts=1)
        )
        if position == lua.CONFLICT:
            raise ConflictError
        if position == lua.FULL:
            raise StoreFullError(f"no room for {change.size:,} bytes")
        return position

    def _script(self, script: str, keys: Sequence[object], *arguments: object, attempts: int = 2) -> Any:
        words = (len(keys), *keys, *arguments)
        try:
            return self._send([("EVALSHA", _sha1(script), *words)], attempts)[0]
        except redis.exceptions.NoScriptError:  # as after a restart; it did not run
            return self._send([("EVAL", script, *words)], attempts)[0]

    def _command(self, *words: object) -> Any:
        return self._send([words])[0]

    def _send(self, commands: Sequence[_Command], attempts: int = 2) -> list[Any]:
        """In one round trip."""
        started = time.monotonic()
        if started < self._cool_off_until:
            raise StoreUnavailableError("Redis failed a moment ago")
        client = self._client
        if sum(len(word) for words in commands for word in words if isinstance(word, bytes)) > _LARGE_BYTES:
            self.ping()  # only a server that answers has earned patience
            client = self._bulk_client
        while True:
            try:
                return _execute(client, commands)
            except redis.exceptions.NoScriptError:
                raise
            except redis.ResponseError as error:  # it is there, but full or read-only: reads may still work
                if isinstance(error, redis.exceptions.OutOfMemoryError) or "OOM command" in str(error):
                    raise StoreFullError(str(error)) from error
                log("store_failed", logging.WARNING, cause=str(error))
                raise StoreUnavailableError(str(error)) from error
            except (redis.RedisError, OSError) as error:
                attempts -= 1
                if attempts:
                    continue
                # The longer a failure keeps a caller waiting, the less often it is worth risking.
                now, (shortest, longest) = time.monotonic(), COOL_OFF_SECONDS
                self._cool_off_until = now + min(max(3 * (now - started), shortest), longest)
                log("store_failed", logging.WARNING, cause=str(error))
                raise StoreUnavailableError(str(error)) from error


def _execute(client: redis.Redis, commands: Sequence[_Command]) -> list[Any]:
    if len(commands) == 1:
        return [client.execute_command(*commands[0])]
    pipeline = client.pipeline(transaction=False)
    for words in commands:
        pipeline.execute_command(*words)
    return list(pipeline.execute())


@cache
def _sha1(script: str) -> str:
    return hashlib.sha1(script.encode(), usedforsecurity=False).hexdigest()


def _milliseconds(seconds: float) -> int:
    return math.ceil(seconds * 1000)
