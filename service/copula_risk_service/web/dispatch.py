"""From a request to its route and back. The event loop never parses a large body: a worker does."""

import asyncio
import re
import secrets
from collections.abc import Coroutine
from contextlib import ExitStack, suppress
from dataclasses import replace
from typing import Any

from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response

from copula_risk_service.api.jobs import job_reply
from copula_risk_service.core import metrics
from copula_risk_service.core.access import Caller, Keyring
from copula_risk_service.core.admission import Gate
from copula_risk_service.core.formats import negotiate
from copula_risk_service.core.logs import request_id
from copula_risk_service.core.problems import Reply, ServiceError
from copula_risk_service.core.routing import MAX_INLINE_BODY_BYTES, Call, Operation
from copula_risk_service.core.validation import arguments
from copula_risk_service.jobs.service import Service
from copula_risk_service.store.base import StoreUnavailableError
from copula_risk_service.web.admission import authorise, read_body
from copula_risk_service.workers.spreading import run_call, spread
from copula_risk_service.workers.tasks import check_call

IDEMPOTENCY_KEY_PATTERN = r"^[ -~]{1,255}$"
_PREFERS_ASYNC = re.compile(r"(^|,)\s*respond-async\s*($|[,;])", re.IGNORECASE)
_SPARE_BODIES = 3  # of the largest size, held in memory beyond one for each worker
_CLIENT_LEFT = Reply(499)  # only ever logged; the number is nginx's


class Dispatcher:
    def __init__(self, service: Service, keyring: Keyring) -> None:
        self._service, self._keyring = service, keyring
        settings = self._settings = service.settings
        self._requests = Gate("requests", settings.workers + settings.max_queue)
        self._spread_requests = Gate("spread_requests", settings.workers + settings.max_queue)
        self._memory = Gate(
            "body_bytes", (settings.workers + _SPARE_BODIES) * settings.max_body_bytes, of_bytes=True
        )
        self._one_submission = asyncio.Lock()

    async def respond(self, operation: Operation, request: Request) -> Response:
        try:
            with ExitStack() as held:
                async with asyncio.timeout(self._settings.request_seconds):
                    reply = await self._reply(operation, request, held)
        except ClientDisconnect:
            reply = _CLIENT_LEFT
        except asyncio.CancelledError:  # by the server, whose time for shutting down is up
            reply = ServiceError(503, "shutting_down", "The service is stopping. Try again.").reply()
        except TimeoutError:
            detail = f"The request took more than {self._settings.request_seconds:g} seconds."
            advice = " Send it with 'Prefer: respond-async' to run it as a job." * operation.can_be_job
            reply = ServiceError(504, "time_limit_exceeded", detail + advice).reply()
        except Exception as error:
            reply = ServiceError.of(error).reply()
        return as_response(reply)

    async def _reply(self, operation: Operation, request: Request, held: ExitStack) -> Reply:
        caller = authorise(request, operation.role, self._keyring, self._settings)
        key = request.headers.get("idempotency-key")
        if key is not None and not re.match(IDEMPOTENCY_KEY_PATTERN, key):
            raise ServiceError(
                422, "invalid_idempotency_key", "A key is 1 to 255 printable ASCII characters."
            )
        limit = self._settings.max_body_bytes
        place_in_queue = held.enter_context(ExitStack())
        if operation.in_worker:
            place_in_queue.enter_context(self._requests.admitting())
        else:
            limit = min(limit, MAX_INLINE_BODY_BYTES)
        body = await read_body(request, limit, self._memory, held) if "body" in operation.parameters else b""
        call = _call(operation, request, caller, key, body)
        if not operation.in_worker:
            reply = operation.reply(await operation.function(**arguments(call, service=self._service)))
        elif operation.can_be_job and _PREFERS_ASYNC.search(",".join(request.headers.getlist("prefer"))):
            reply = await self._submit(call, request.scope.get("root_path", ""))
        else:
            reply = await _unless_abandoned(request, self._compute(call, place_in_queue))
        return replace(reply, headers={**reply.headers, "Vary": "Accept"}) if operation.formats else reply

    async def _compute(self, call: Call, place_in_queue: ExitStack) -> Reply:
        operation, service = call.operation, self._service
        # Computing again gives the same answer, so a key only has to be held to its request.
        if operation.can_be_job and call.idempotency_key and "idempotency_key" not in operation.parameters:
            with suppress(StoreUnavailableError):
                await asyncio.to_thread(service.ledger.bind_key, call)
        outcome = await run_call(service.pool, call)
        if isinstance(outcome, Reply):
            return outcome
        place_in_queue.close()  # long calls wait apart, so that they cannot crowd out short ones
        with self._spread_requests.admitting():
            return await spread(service.background_pool, call, outcome)

    async def _submit(self, call: Call, root_path: str) -> Reply:
        service = self._service
        if call.format != "json":
            detail = f"A job's result is JSON. For {call.format}, leave out 'Prefer: respond-async'."
            raise ServiceError.at("/options/format", 422, "format_not_for_jobs", detail)
        await service.pool.run(check_call, call)
        keyed = call.idempotency_key is not None
        job_id = await asyncio.to_thread(service.ledger.bind_key, call) if keyed else secrets.token_hex(16)
        async with self._one_submission:  # Redis holds bodies that arrive together before it can refuse any
            job, new = await asyncio.to_thread(service.ledger.create, job_id, call, request_id.get())
        if new:
            metrics.JOBS_ACCEPTED.inc()
            await service.queue.send(job.id)
        headers = {"Location": f"{root_path}/v1/jobs/{job.id}", "Preference-Applied": "respond-async"}
        return Reply(202, (await job_reply(service, job)).body, headers)


def _call(operation: Operation, request: Request, caller: Caller, key: str | None, body: bytes) -> Call:
    query, content_type = request.scope["query_string"], request.headers.get("content-type", "")
    call = Call(
        operation, caller, request.path_params, query.decode(errors="replace"), content_type, key, body
    )
    if not operation.formats:
        return call
    format, query = negotiate(operation.formats, call.query, ",".join(request.headers.getlist("accept")))
    return replace(call, query=query, format=format)


def as_response(reply: Reply) -> Response:
    return Response(reply.body, reply.status, reply.headers, reply.media_type if reply.body else None)


async def _unless_abandoned(request: Request, work: Coroutine[Any, Any, Reply]) -> Reply:
    """Stop computing for a client that has hung up."""

    async def hang_up() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass

    answer, departure = asyncio.create_task(work), asyncio.create_task(hang_up())
    try:
        await asyncio.wait([answer, departure], return_when=asyncio.FIRST_COMPLETED)
        return answer.result() if answer.done() else _CLIENT_LEFT
    finally:
        answer.cancel()
        departure.cancel()
