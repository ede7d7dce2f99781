"""The ASGI application."""

import asyncio
from collections import defaultdict
from collections.abc import Mapping
from functools import cache

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Match, Route
from starlette.types import ASGIApp, Receive, Scope, Send

from copula_risk_service.api.registry import OPERATIONS
from copula_risk_service.console.routes import console_routes
from copula_risk_service.core.access import Keyring
from copula_risk_service.core.problems import ServiceError
from copula_risk_service.core.routing import Operation
from copula_risk_service.jobs.service import Service
from copula_risk_service.web.dispatch import Dispatcher, as_response
from copula_risk_service.web.observation import ObservationMiddleware
from copula_risk_service.web.openapi import describe_api

_EXPOSED_HEADERS = (
    "Content-Disposition",
    "Idempotent-Replayed",
    "Location",
    "Preference-Applied",
    "Retry-After",
    "X-Request-Id",
)
_HTTP_ERRORS = {
    404: ("route_not_found", "There is no such route; /docs lists them."),
    405: ("method_not_allowed", "The route does not take this method; see the Allow header."),
}


def create_app(service: Service, keyring: Keyring) -> ASGIApp:
    app: FastAPI = FastAPIOffline(
        title="copula-risk",
        redoc_url=None,
        redirect_slashes=False,
        # Swagger UI would otherwise send the description to an outside validator.
        swagger_ui_parameters={"validatorUrl": None, "tryItOutEnabled": True},
        exception_handlers={HTTPException: _http_problem},
    )
    dispatcher = Dispatcher(service, keyring)
    by_path: dict[str, dict[str, Operation]] = defaultdict(dict)
    for operation in OPERATIONS.values():
        by_path[operation.path][operation.method] = operation
    routes = {path: _route(path, operations, dispatcher) for path, operations in by_path.items()}
    app.router.routes[:0] = [*routes.values(), Route("/openapi.json", _description), *console_routes()]

    outer = _with_shortcut(app, routes[OPERATIONS["check_trades"].path])
    if service.settings.cors_origins:
        outer = CORSMiddleware(
            outer,
            allow_origins=service.settings.cors_origins,
            allow_methods=["GET", "POST", "PUT", "DELETE"],
            allow_headers=["Authorization", "Idempotency-Key", "Prefer", "X-API-Key", "X-Request-Id"],
            expose_headers=_EXPOSED_HEADERS,
        )
    return ObservationMiddleware(outer)


def _route(path: str, operations: Mapping[str, Operation], dispatcher: Dispatcher) -> Route:
    async def endpoint(request: Request) -> Response:
        request.state.route = path
        operation = operations["GET" if request.method == "HEAD" else request.method]
        return await dispatcher.respond(operation, request)

    return Route(path, endpoint, methods=list(operations))


def _with_shortcut(app: ASGIApp, route: Route) -> ASGIApp:
    """A check is the one request whose microseconds count, so it skips the framework's layers."""

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        match, found = route.matches(scope)
        if match is Match.FULL:
            response = await route.endpoint(Request({**scope, **found}, receive))
            await response(scope, receive, send)
        else:
            await app(scope, receive, send)

    return serve


async def _description(_: Request) -> Response:
    # It takes a second to write, which the event loop must not spend.
    return Response(await asyncio.to_thread(_description_json), media_type="application/json")


@cache
def _description_json() -> bytes:
    return bytes(JSONResponse(describe_api()).body)


async def _http_problem(_: Request, error: HTTPException) -> Response:
    code, detail = _HTTP_ERRORS.get(error.status_code, ("http_error", error.detail))
    return as_response(ServiceError(error.status_code, code, detail, headers=error.headers).reply())
