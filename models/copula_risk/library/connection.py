"""Talking to a service: its errors, retries that cannot do a thing twice, and jobs."""

import random
import time
import uuid
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import httpx
from pydantic_core import to_json

from copula_risk.errors import ClientError, InputError
from copula_risk.library.backend import Progress

_FIRST_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS = 0.25, 30.0
_POLL_SECONDS = (0.05, 2.0)
_REFUSED_UNSTARTED = (httpx.ConnectError, httpx.ConnectTimeout, httpx.PoolTimeout)


class Connection:
    def __init__(self, url: str, api_key: str | None, timeout: float, retries: int) -> None:
        headers = {} if api_key is None else {"Authorization": f"Bearer {api_key}"}
        self._http, self._retries = httpx.Client(base_url=url, headers=headers, timeout=timeout), retries

    def close(self) -> None:
        self._http.close()

    def send(
        self,
        method: str,
        path: str,
        body: object = None,
        *,
        query: Mapping[str, Any] | None = None,
        headers: Mapping[str, str] | None = None,
        repeatable: bool = True,
    ) -> httpx.Response:
        """A request that is not `repeatable` is sent again only if the service surely never began it."""
        request = self._http.build_request(
            method,
            path,
            content=None if body is None else to_json(body),
            params={name: value for name, value in (query or {}).items() if value is not None},
            headers={"Content-Type": "application/json", **(headers or {})},
        )
        for attempt in range(self._retries + 1):
            pause = _FIRST_PAUSE_SECONDS * 2**attempt * random.uniform(0.5, 1)
            try:
                response = self._http.send(request)
            except httpx.TransportError as error:
                refusal: Exception = ClientError(None, "unreachable", f"No answer from the service: {error}")
                again = repeatable or isinstance(error, _REFUSED_UNSTARTED)
            else:
                if response.is_success:
                    return response
                refusal = _refusal(_problem(response))
                again = response.status_code == 429 or (repeatable and response.status_code in (502, 503))
                with suppress(ValueError):
                    pause = max(pause, float(response.headers.get("Retry-After", 0)))
            if not again or attempt == self._retries:
                break
            time.sleep(min(pause, _LONGEST_PAUSE_SECONDS))
        raise refusal

    def submit(self, path: str, body: object) -> "Job":
        response = self.send("POST", path, body, headers={"Prefer": "respond-async", **idempotent()})
        return Job(self, response.json()["id"])


class Job:
    """Work that runs on a service, and goes on if this process ends. `Client.job(id)` finds it again."""

    def __init__(self, connection: Connection, job_id: str) -> None:
        self._connection, self.id = connection, job_id

    @property
    def status(self) -> str:
        """`queued`, `running`, `succeeded`, `failed` or `cancelled`."""
        return str(self._state()["status"])

    @property
    def progress(self) -> float:
        """The share done, from 0 to 1."""
        return float(self._state()["progress"])

    def result(self, progress: Progress | None = None, timeout: float | None = None) -> dict[str, Any]:
        """Wait for the answer of the HTTP API. `progress` hears the share done."""
        (pause, longest), started = _POLL_SECONDS, time.monotonic()
        while True:
            state = self._state()
            if progress is not None:
                progress(state["progress"])
            if state["status"] == "succeeded":
                return dict(state["result"])
            if state["status"] == "failed":
                raise _refusal(state["error"])
            if state["finished_at"] is not None:
                raise ClientError(None, "job_cancelled", f"The job '{self.id}' was cancelled.")
            if timeout is not None and time.monotonic() - started > timeout:
                raise TimeoutError(f"The job '{self.id}' is still {state['status']}.")
            time.sleep(pause)
            pause = min(1.5 * pause, longest)

    def cancel(self) -> None:
        self._connection.send("DELETE", f"v1/jobs/{self.id}")

    def __repr__(self) -> str:
        return f"<Job {self.id}>"

    def _state(self) -> dict[str, Any]:
        return dict(self._connection.send("GET", f"v1/jobs/{self.id}").json())


def idempotent(key: str | None = None) -> dict[str, str]:
    """The header by which the service knows a retry from a new request."""
    return {"Idempotency-Key": key or uuid.uuid4().hex}


def _problem(response: httpx.Response) -> Mapping[str, Any]:
    if response.headers.get("Content-Type", "").startswith("application/problem+json"):
        return dict(response.json())
    detail = f"The answer was {response.status_code} {response.reason_phrase}, and not from copula-risk."
    return {"status": response.status_code, "code": "unexpected_answer", "detail": detail, "errors": []}


def _refusal(problem: Mapping[str, Any]) -> Exception:
    if problem["status"] != 422:
        return ClientError(problem["status"], problem["code"], problem["detail"])
    pointer = next((each["pointer"] for each in problem["errors"]), "")
    return InputError(problem["code"], problem["detail"], pointer)
