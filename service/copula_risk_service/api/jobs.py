"""Following and cancelling jobs."""

import asyncio
import datetime
from typing import Any

import orjson
from pydantic import BaseModel, Field

from copula_risk_service.core.access import Caller
from copula_risk_service.core.problems import Problem, Reply, ServiceError
from copula_risk_service.core.routing import Id, Router
from copula_risk_service.jobs.ledger import Job, Status
from copula_risk_service.jobs.service import Service

router = Router("Jobs")


class JobStatus(BaseModel):
    id: str
    operation: str = Field(description="The `operationId` of the route that the job runs.")
    status: Status
    progress: float = Field(ge=0, le=1)
    created_at: datetime.datetime
    started_at: datetime.datetime | None
    finished_at: datetime.datetime | None
    result: dict[str, Any] | None = Field(description="What the route would have answered.")
    error: Problem | None


@router.get("/v1/jobs/{id}", response=JobStatus)
async def get_job(id: Id, caller: Caller, service: Service) -> Reply:
    """A job's progress, and its result or error once it has one.

    Only the caller who started it, or an admin, sees a job.
    """
    return await job_reply(service, await _own_job(service, id, caller))


@router.delete("/v1/jobs/{id}", role="reader", response=JobStatus)
async def cancel_job(id: Id, caller: Caller, service: Service) -> Reply:
    """Cancel a job.

    One that has already finished stays as it is.
    """
    job = await _own_job(service, id, caller)
    cancelled = await asyncio.to_thread(service.ledger.cancel, id)
    return await job_reply(service, cancelled or job)


async def job_reply(service: Service, job: Job) -> Reply:
    status = JobStatus(
        id=job.id,
        operation=job.operation,
        status=job.status,
        progress=job.progress,
        created_at=job.created_at,
        started_at=job.started_at,
        finished_at=job.finished_at,
        result=None,
        error=None,
    ).model_dump(mode="json")
    if job.status in ("succeeded", "failed"):
        if (answer := await asyncio.to_thread(service.ledger.answer, job)) is None:
            raise ServiceError(404, "job_not_found", f"The outcome of job '{job.id}' has expired.")
        # The stored JSON may be megabytes long, so it goes in unparsed.
        status["result" if job.status == "succeeded" else "error"] = orjson.Fragment(answer)
    return Reply(200, orjson.dumps(status))


async def _own_job(service: Service, job_id: str, caller: Caller) -> Job:
    job = await asyncio.to_thread(service.ledger.find, job_id)
    if job is None or (job.owner != caller.name and "admin" not in caller.roles):
        raise ServiceError(
            404, "job_not_found", f"You have no job with the id '{job_id}', or it has expired."
        )
    return job
