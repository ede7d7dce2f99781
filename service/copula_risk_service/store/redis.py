"""The shared store. It gives up quickly on a silent server, then leaves it alone for a while."""

import logging
import math
import time
from collections.abc import Sequence
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from copula_risk_service.core.logs import log
from copula_risk_service.store.base import Change, ConflictError, Store, StoreUnavailableError

NAMESPACE = "copula-risk:1"  # the number is the version of this layout of keys
_CACHE, _LEASE, _RECORD, _LOG = (f"{NAMESPACE}:{kind}:" for kind in ("cache", "lease", "record", "log"))
_INDEX = f"{NAMESPACE}:index"  # the keys of lasting records, sorted, since SCAN would walk the cache too

_LARGE_BYTES = 2**20
_LARGE_TIMEOUT_FACTOR = 30  # times the usual timeout, which covers the whole of a send
_COOL_OFF_SECONDS = (0.5, 10.0)

_ACQUIRE = """
local holder = redis.call('GET', KEYS[1])
if holder and holder ~= ARGV[1] then return 0 end
redis.call('SET', KEYS[1], ARGV[1], 'PX', ARGV[2])
return 1
"""
_RELEASE = "if redis.call('GET', KEYS[1]) == ARGV[1] then redis.call('DEL', KEYS[1]) end"
# KEYS[1] is the index. Each later key has an action and a value in ARGV; expectations come first.
_COMMIT = """
local position = 0
for i = 2, #KEYS do
    local key, action, value = KEYS[i], ARGV[2 * i - 3], ARGV[2 * i - 2]
    if action == 'equals' then
        if redis.call('GET', key) ~= value then return -1 end
    elseif action == 'absent' then
        if redis.call('EXISTS', key) == 1 then return -1 end
    elseif action == 'append' then
        position = redis.call('RPUSH', key, value)
    elseif action == 'keep' then
        redis.call('SET', key, value)
        redis.call('ZADD', KEYS[1], 0, key)
    else
        if action == 'delete' then redis.call('DEL', key) else redis.call('SET', key, value, 'PX', action) end
        redis.call('ZREM', KEYS[1], key)
    end
end
return position
"""


def connect(url: str, timeout: float) -> redis.Redis:
    """A client that never retries by itself: repeating a commit could apply it twice."""
    return redis.Redis.from_url(
        url, socket_timeout=timeout, socket_connect_timeout=timeout, retry=Retry(NoBackoff(), 0), protocol=2
    )


class RedisStore(Store):
    name = "redis"

    def __init__(self, url: str, timeout: float) -> None:
        self._client = connect(url, timeout)
        self._bulk_client = connect(url, timeout * _LARGE_TIMEOUT_FACTOR)
        self._cool_off_until = 0.0

    def ping(self) -> None:
        self._command("PING")

    def configuration_warnings(self) -> list[str]:
        facts, found = self._command("INFO"), []
        if not facts.get("aof_enabled", True):
            found.append("Redis forgets recent trades and jobs when it restarts: set appendonly yes.")
        if facts.get("maxmemory_policy", "").startswith("allkeys"):
            found.append("Redis may evict books, logs and jobs: set maxmemory-policy volatile-lru.")
        return found

    def close(self) -> None:
        self._client.close()
        self._bulk_client.close()

    def cached(self, key: str, seconds: float) -> bytes | None:
        value: bytes | None = self._command("GETEX", _CACHE + key, "PX", _milliseconds(seconds))
        return value

    def cache(self, key: str, value: bytes, seconds: float) -> None:
        self._command("SET", _CACHE + key, value, "PX", _milliseconds(seconds))

    def acquire(self, lease: str, holder: str, seconds: float) -> bool:
        return bool(self._command("EVAL", _ACQUIRE, 1, _LEASE + lease, holder, _milliseconds(seconds)))

    def release(self, lease: str, holder: str) -> None:
        self._command("EVAL", _RELEASE, 1, _LEASE + lease, holder)

    def read_many(self, keys: Sequence[str]) -> list[bytes | None]:
        return list(self._command("MGET", *(_RECORD + key for key in keys))) if keys else []

    def keys(self, prefix: str) -> list[str]:
        first = f"[{_RECORD}{prefix}".encode()
        found = self._command("ZRANGEBYLEX", _INDEX, first, first + b"\xff")
        return [key.decode().removeprefix(_RECORD) for key in found]

    def commit(self, change: Change) -> int:
        steps: list[tuple[str, str | int, bytes | None]] = [
            (_RECORD + key, "absent" if value is None else "equals", value)
            for key, value in change.expect.items()
        ]
        for key, value in change.write.items():
            life = _milliseconds(change.expire[key]) if key in change.expire else "keep"
            steps.append((_RECORD + key, "delete" if value is None else life, value))
        if change.append is not None:
            steps.append((_LOG + change.append[0], "append", change.append[1]))
        keys = [_INDEX, *(key for key, _, _ in steps)]
        arguments = [each for _, action, value in steps for each in (action, value or b"")]
        position = int(self._command("EVAL", _COMMIT, len(keys), *keys, *arguments, attempts=1))
        if position < 0:
            raise ConflictError
        return position

    def log_length(self, log: str) -> int:
        return int(self._command("LLEN", _LOG + log))

    def read_log(self, log: str, after: int, limit: int) -> list[bytes]:
        return list(self._command("LRANGE", _LOG + log, after, after + limit - 1)) if limit else []

    def _command(self, *words: object, attempts: int = 2) -> Any:
        started = time.monotonic()
        if started < self._cool_off_until:
            raise StoreUnavailableError("Redis failed a moment ago")
        client = self._client
        if sum(len(word) for word in words if isinstance(word, bytes)) > _LARGE_BYTES:
            self.ping()  # only a server that answers has earned patience
            client = self._bulk_client
        while True:
            try:
                return client.execute_command(*words)
            except redis.ResponseError as error:  # it is there, but full or read-only: reads may still work
                log("store_failed", logging.WARNING, cause=str(error))
                raise StoreUnavailableError(str(error)) from error
            except (redis.RedisError, OSError) as error:
                attempts -= 1
                if attempts:
                    continue
                # The longer a failure keeps a caller waiting, the less often it is worth risking.
                now, (shortest, longest) = time.monotonic(), _COOL_OFF_SECONDS
                self._cool_off_until = now + min(max(3 * (now - started), shortest), longest)
                log("store_failed", logging.WARNING, cause=str(error))
                raise StoreUnavailableError(str(error)) from error


def _milliseconds(seconds: float) -> int:
    return math.ceil(seconds * 1000)
