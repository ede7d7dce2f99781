"""An id, a log line and metrics for every request."""

import logging
import re
import secrets
import time

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from copula_risk_service.core import metrics
from copula_risk_service.core.logs import log, request_id

_USABLE_ID = re.compile(r"[A-Za-z0-9._:-]{1,128}")
_METHODS = {"GET", "HEAD", "POST", "PUT", "DELETE", "OPTIONS"}
_PROBES = {"/healthz", "/readyz", "/metrics"}


class ObservationMiddleware:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        started, status = time.perf_counter(), 500
        offered = Headers(scope=scope).get("x-request-id", "")
        identity = offered if _USABLE_ID.fullmatch(offered) else secrets.token_hex(12)
        request_id.set(identity)
        state = scope.setdefault("state", {})

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                added = [(b"x-request-id", identity.encode()), (b"x-content-type-options", b"nosniff")]
                message["headers"] = [*message.get("headers", ()), *added]
            await send(message)

        try:
            await self._app(scope, receive, send_with_id)
        finally:
            seconds = time.perf_counter() - started
            # Labels come from fixed sets. Neither the path nor the query is logged: either may hold a key.
            method, route = (
                scope["method"] if scope["method"] in _METHODS else "other",
                state.get("route", "other"),
            )
            metrics.REQUESTS.labels(method, route, status).inc()
            metrics.REQUEST_SECONDS.labels(method, route).observe(seconds)
            level = logging.DEBUG if route in _PROBES else logging.INFO
            fields = {
                "status": status,
                "milliseconds": round(1000 * seconds, 2),
                "caller": state.get("caller"),
            }
            log("request", level, method=method, route=route, **fields)
