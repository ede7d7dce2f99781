"""Running the parts of one call on all the workers of a pool."""

import asyncio
import secrets

from copula_risk_service.core.problems import Reply
from copula_risk_service.core.routing import Call
from copula_risk_service.workers.pool import WorkerPool
from copula_risk_service.workers.tasks import PlanNotHeldError, assemble_parts, run_part


async def spread(pool: WorkerPool, concurrency: int, call: Call, parts: int) -> Reply:
    """At most `concurrency` parts wait at a time, so that other calls get their turn between them."""
    ticket = secrets.token_hex(16)
    results = [b""] * parts
    numbers = iter(range(parts))
    errors: dict[int, Exception] = {}

    async def lane() -> None:
        while not errors and (number := next(numbers, None)) is not None:
            try:
                try:
                    results[number] = await pool.run(run_part, ticket, None, number)
                except PlanNotHeldError:
                    results[number] = await pool.run(run_part, ticket, call, number)
            except Exception as error:
                errors[number] = error

    await asyncio.gather(*(lane() for _ in range(concurrency)))
    if errors:
        raise errors[min(errors)]  # the one that a single worker would have met
    return await pool.run(assemble_parts, ticket, call, results)
