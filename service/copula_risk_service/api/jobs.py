"""Following, cancelling and discarding jobs."""

import asyncio
import datetime
from typing import Any

import orjson
from pydantic import BaseModel, Field

from copula_risk.spec import Flag, Spec
from copula_risk_service.core.access import Caller
from copula_risk_service.core.problems import Problem, Reply, ServiceError
from copula_risk_service.core.routing import Id, Router
from copula_risk_service.jobs.ledger import Job, Ledger, Status
from copula_risk_service.jobs.service import Service

router = Router("Jobs")

_PAGE = 1000


class JobSummary(BaseModel):
    id: str
    operation: str = Field(description="The `operationId` of the route that the job runs.")
    status: Status
    progress: float = Field(ge=0, le=1)
    created_at: datetime.datetime
    started_at: datetime.datetime | None
    finished_at: datetime.datetime | None


class JobStatus(JobSummary):
    result: dict[str, Any] | None = Field(description="What the route would have answered.")
    error: Problem | None


class JobList(BaseModel):
    jobs: list[JobSummary] = Field(description="In the order of their ids.")
    next_after: str | None = Field(
        description="Asks for the next page; null on the last. A page may be empty."
    )


class DiscardedJobs(BaseModel):
    jobs: int
    idempotency_keys: int


class JobPage(Spec):
    after: Id | None = Field(None, description="The `next_after` of the page before.")


class CancelOptions(Spec):
    discard: Flag = Field(False, description="Also forget the job and its result, which frees their room.")


class DiscardOptions(Spec):
    cancel: Flag = Field(False, description="First cancel the jobs that are queued or running.")


@router.get("/v1/jobs")
async def list_jobs(query: JobPage, caller: Caller, service: Service) -> JobList:
    """The caller's jobs, or everyone's for an admin."""

    def page(ledger: Ledger) -> JobList:
        later = sorted(
            each for each in {*ledger.open_ids(), *ledger.finished_ids()} if each > (query.after or "")
        )
        jobs = [_summary(job) for job in ledger.find_many(later[:_PAGE]) if _may_see(caller, job)]
        return JobList(jobs=jobs, next_after=later[_PAGE - 1] if len(later) > _PAGE else None)

    return await asyncio.to_thread(page, service.ledger)


@router.delete("/v1/jobs", role="admin")
async def discard_jobs(query: DiscardOptions, service: Service) -> DiscardedJobs:
    """Make room in the store.

    Forgets every finished job with its result, and the idempotency keys of jobs and computations. Those of
    trades stay. This works when the store is full.
    """

    def discard(ledger: Ledger) -> DiscardedJobs:
        for job_id in ledger.open_ids() if query.cancel else ():
            ledger.cancel(job_id)
        ledger.discard(finished := ledger.finished_ids())
        return DiscardedJobs(jobs=len(finished), idempotency_keys=ledger.discard_keys())

    return await asyncio.to_thread(discard, service.ledger)


@router.get("/v1/jobs/{id}", response=JobStatus)
async def get_job(id: Id, caller: Caller, service: Service) -> Reply:
    """A job's progress, and its result or error once it has one.

    Only the caller who started it, or an admin, sees a job.
    """
    return await job_reply(service, await _own_job(service, id, caller))


@router.delete("/v1/jobs/{id}", role="reader", response=JobStatus)
async def cancel_job(id: Id, query: CancelOptions, caller: Caller, service: Service) -> Reply:
    """Cancel a job.

    One that has already finished stays as it is, unless it is discarded.
    """
    job = await _own_job(service, id, caller)
    cancelled = await asyncio.to_thread(service.ledger.cancel, id)
    reply = await job_reply(service, cancelled or job)
    if query.discard:
        await asyncio.to_thread(service.ledger.discard, [id])
    return reply


async def job_reply(service: Service, job: Job) -> Reply:
    status = _summary(job).model_dump(mode="json") | {"result": None, "error": None}
    if job.status in ("succeeded", "failed"):
        if (answer := await asyncio.to_thread(service.ledger.answer, job)) is None:
            raise ServiceError(404, "job_not_found", f"The outcome of job '{job.id}' has expired.")
        # The stored JSON may be megabytes long, so it goes in unparsed.
        status["result" if job.status == "succeeded" else "error"] = orjson.Fragment(answer)
    return Reply(200, orjson.dumps(status))


def _summary(job: Job) -> JobSummary:
    return JobSummary.model_validate(job, from_attributes=True)


def _may_see(caller: Caller, job: Job) -> bool:
    return job.owner == caller.name or "admin" in caller.roles


async def _own_job(service: Service, job_id: str, caller: Caller) -> Job:
    job = await asyncio.to_thread(service.ledger.find, job_id)
    if job is None or not _may_see(caller, job):
        raise ServiceError(
            404, "job_not_found", f"You have no job with the id '{job_id}', or it has expired."
        )
    return job
