"""Running the parts of one call on all the workers of a pool."""

import asyncio
import secrets
from collections.abc import Callable
from typing import TypeVar

from copula_risk_service.core.problems import Reply
from copula_risk_service.core.routing import Call
from copula_risk_service.workers.pool import WorkerPool
from copula_risk_service.workers.tasks import (
    Planned,
    PlanNotHeldError,
    Source,
    assemble_parts,
    forget_plan,
    run_part,
    start_call,
)

T = TypeVar("T")


async def run_call(pool: WorkerPool, call: Call) -> Reply | Planned:
    """The answer, with interactive parts spread over the pool; or the plan of work for the background."""
    ticket = _new_ticket() if pool.size > 1 else None
    outcome = await pool.run(start_call, call, ticket)
    if ticket is None or isinstance(outcome, Reply) or outcome.pickled is None:
        return outcome
    return await spread(pool, call, outcome, ticket)


async def spread(pool: WorkerPool, call: Call, plan: Planned, ticket: str | None = None) -> Reply:
    """`ticket` is the one under which a worker of this pool already holds the plan."""
    outcome: Reply | Planned = plan
    ticket = ticket or _new_ticket()
    while isinstance(outcome, Planned):
        source, next_ticket = outcome.pickled or call, _new_ticket()
        try:
            results = await _run_parts(pool, ticket, source, outcome.parts)
            outcome = await _run(pool, assemble_parts, ticket, source, call.operation, results, next_ticket)
        finally:
            pool.run_on_idle_workers(forget_plan, ticket)
        ticket = next_ticket
    return outcome


async def _run_parts(pool: WorkerPool, ticket: str, source: Source, parts: int) -> list[bytes]:
    """No more parts wait than there are workers, so that other calls get their turn between them."""
    results = [b""] * parts
    numbers = iter(range(parts))
    errors: dict[int, Exception] = {}

    async def run_next_parts() -> None:
        while not errors and (number := next(numbers, None)) is not None:
            try:
                results[number] = await _run(pool, run_part, ticket, source, number)
            except Exception as error:
                errors[number] = error

    await asyncio.gather(*(run_next_parts() for _ in range(pool.size)))
    if errors:
        raise errors[min(errors)]  # the one that a single worker would have met
    return results


async def _run(pool: WorkerPool, task: Callable[..., T], ticket: str, source: Source, *given: object) -> T:
    """The source may be very large, so it goes only to a worker that turns out to need it."""
    try:
        return await pool.run(task, ticket, None, *given)
    except PlanNotHeldError:
        return await pool.run(task, ticket, source, *given)


def _new_ticket() -> str:
    return secrets.token_hex(16)
