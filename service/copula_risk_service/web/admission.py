"""Bounds on what a process takes on: who may call, and how large a body is."""

import asyncio
from contextlib import ExitStack

from starlette.datastructures import Headers
from starlette.requests import Request

from copula_risk_service.core.access import ANONYMOUS, Caller, Keyring, Role
from copula_risk_service.core.admission import Gate
from copula_risk_service.core.problems import ServiceError
from copula_risk_service.core.settings import Settings

_SLOW_JOIN_BYTES = 4 * 2**20  # joining this much would stall the event loop for milliseconds


def authorise(request: Request, role: Role | None, keyring: Keyring, settings: Settings) -> Caller:
    headers = request.headers
    # A browser lets any page post a form to a service on its own network, which may have no keys.
    listed = {"*", headers.get("origin")} & {*settings.cors_origins}
    if request.method not in ("GET", "HEAD") and _is_cross_origin(headers) and not listed:
        raise ServiceError(403, "origin_not_allowed", "This origin is not in COPULA_RISK_CORS_ORIGINS.")
    if role is None:
        return ANONYMOUS
    scheme, _, token = headers.get("authorization", "").partition(" ")
    caller = keyring.identify(
        headers.get("x-api-key") or (token.strip() if scheme.lower() == "bearer" else "")
    )
    if caller is None:
        detail = "Send a valid API key, as 'Authorization: Bearer KEY' or 'X-API-Key: KEY'."
        raise ServiceError(401, "unauthenticated", detail, headers={"WWW-Authenticate": "Bearer"})
    request.state.caller = caller.name
    if role not in caller.roles:
        raise ServiceError(403, "forbidden", f"This needs a key with the role '{role}'.")
    return caller


def _is_cross_origin(headers: Headers) -> bool:
    if "sec-fetch-site" in headers:
        return headers["sec-fetch-site"] not in ("same-origin", "none")
    # Over plain HTTP beyond loopback, browsers send Origin alone. Other clients send neither header.
    origin = headers.get("origin")
    return origin is not None and origin.partition("://")[2].lower() != headers.get("host", "null").lower()


async def read_body(request: Request, limit: int, memory: Gate, held: ExitStack) -> bytes:
    """The body, counted against `memory` until `held` closes."""
    if int(request.headers.get("content-length", 0)) > limit:
        raise _too_large(limit)
    if request.headers.get("content-encoding", "identity").lower() != "identity":
        raise ServiceError(415, "unsupported_encoding", "Send the body uncompressed.")
    chunks, size = [], 0
    async for chunk in request.stream():
        size += len(chunk)
        if size > limit:
            raise _too_large(limit)
        held.enter_context(memory.admitting(len(chunk)))
        chunks.append(chunk)
    return b"".join(chunks) if size < _SLOW_JOIN_BYTES else await asyncio.to_thread(b"".join, chunks)


def _too_large(limit: int) -> ServiceError:
    return ServiceError.at(
        "", 413, "body_too_large", f"The body is over this route's limit of {limit:,} bytes."
    )
