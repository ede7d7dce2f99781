"""The stored state of jobs, and every way in which it can change.

A job's steps are `PLAN`, then its parts by number if it has any, then `ASSEMBLE`.
"""

import hashlib
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from copula_risk.codec import decode, encode, stored
from copula_risk_service.core.access import Caller, Role
from copula_risk_service.core.logs import log
from copula_risk_service.core.problems import Reply, ServiceError, key_reused
from copula_risk_service.core.routing import Call, Operation
from copula_risk_service.core.settings import Settings
from copula_risk_service.store.base import Change, ConflictError, Priority, Store

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]

PLAN, ASSEMBLE = "plan", "assemble"
MAX_ATTEMPTS = 3  # at one step
_DELETED_AT_ONCE = 500


@stored("job")
@dataclass(frozen=True)
class Job:
    id: str
    operation: str
    owner: str
    roles: tuple[Role, ...]
    path: Mapping[str, str]
    query: str
    content_type: str
    request_id: str | None
    created_at: float
    started_at: float | None = None
    finished_at: float | None = None
    status: Status = "queued"
    parts: int = 0
    steps: tuple[str, ...] = (PLAN,)  # those that can run now
    attempts: Mapping[str, int] = field(default_factory=dict)  # by step: those that died, or may yet
    # The step of each attempt whose end has not been reported, by a token of its own.
    unreported: Mapping[str, str] = field(default_factory=dict)

    @property
    def progress(self) -> float:
        if self.status == "succeeded":
            return 1.0
        parts_left = sum(step != ASSEMBLE for step in self.steps)
        return (self.parts - parts_left) / (self.parts + 1) if self.parts else 0.0

    def awaits(self, step: str) -> bool:
        return self.finished_at is None and step in self.steps

    def is_exhausted(self, step: str) -> bool:
        return self.attempts.get(step, 0) >= MAX_ATTEMPTS


Records = Mapping[str, bytes | None]


class Ledger:
    def __init__(self, store: Store, settings: Settings) -> None:
        self._store, self._settings = store, settings

    def bind_key(self, call: Call) -> str:
        """Tie the caller's key to this request. Returns an id that is the same for every repeat of both."""
        scope = f"{call.caller.name}\n{call.idempotency_key}".encode()
        key, fingerprint = f"idempotency/{hashlib.sha256(scope).hexdigest()}", call.fingerprint().encode()
        expire = {key: self._settings.job_retention_seconds}
        try:
            self._store.commit(
                Change(
                    expect={key: None}, write={key: fingerprint}, expire=expire, priority=Priority.NEW_WORK
                )
            )
        except ConflictError:
            if self._store.read(key) not in (None, fingerprint):
                raise key_reused() from None
        return hashlib.sha256(scope + fingerprint).hexdigest()[:32]

    def create(self, job_id: str, call: Call, request_id: str | None) -> tuple[Job, bool]:
        """The job of this id, and whether it is new."""
        record = self._store.read(f"job/{job_id}")
        # A job that has lost its answer, as under release 0.1 it could, is run again.
        if record is not None and not self._lost_its_answer(existing := decode(record, Job)):
            return existing, False
        if len(self.open_ids()) >= self._settings.max_jobs:
            detail = f"{self._settings.max_jobs:,} jobs are already waiting. Try again later."
            raise ServiceError(503, "too_many_jobs", detail, headers={"Retry-After": "30"})
        caller = call.caller.name, tuple(sorted(call.caller.roles))
        job = Job(
            job_id,
            call.operation.name,
            *caller,
            call.path,
            call.query,
            call.content_type,
            request_id,
            time.time(),
        )
        records = {f"job/{job_id}": encode(job), f"job-body/{job_id}": call.body}
        try:
            self._store.commit(
                Change(expect={f"job/{job_id}": record}, write=records, priority=Priority.NEW_WORK)
            )
        except ConflictError:
            return self.create(job_id, call, request_id)
        return job, True

    def find(self, job_id: str) -> Job | None:
        record = self._store.read(f"job/{job_id}")
        return None if record is None else decode(record, Job)

    def find_many(self, job_ids: Sequence[str]) -> list[Job]:
        records = self._store.read_many([f"job/{job_id}" for job_id in job_ids])
        return [decode(record, Job) for record in records if record is not None]

    def open_ids(self) -> list[str]:
        return [key.removeprefix("job/") for key in self._store.keys("job/")]

    def finished_ids(self) -> list[str]:
        return [key.removeprefix("job/") for key in self._store.keys("job/", expiring=True)]

    def call(self, job: Job, operation: Operation) -> Call:
        caller, body = Caller(job.owner, frozenset(job.roles)), self._store.read(f"job-body/{job.id}")
        return Call(operation, caller, job.path, job.query, job.content_type, None, body or b"")

    def part_results(self, job: Job) -> list[bytes]:
        return [result or b"" for result in self._store.read_many(_part_keys(job))]

    def answer(self, job: Job) -> bytes | None:
        """The JSON of its result or of its error."""
        return self._store.read(f"job-answer/{job.id}")

    def begin(self, job_id: str, step: str, token: str) -> Job | None:
        """Count an attempt beforehand, since a lost machine leaves no word. None if there is nothing to do.

        Like `end_attempt`, it may be repeated with the same token after a failure of the store.
        """

        def change(job: Job) -> tuple[Job, Records]:
            if token in job.unreported:
                return job, {}
            if job.is_exhausted(step):
                detail = (
                    f"The job's worker died {MAX_ATTEMPTS} times at one step, perhaps for lack of memory."
                )
                return _failed(job, ServiceError(503, "worker_crashed", detail))
            attempts = {**job.attempts, step: job.attempts.get(step, 0) + 1}
            job = replace(job, status="running", started_at=job.started_at or time.time())
            return replace(job, attempts=attempts, unreported={**job.unreported, token: step}), {}

        job = self._update(job_id, step, change)
        return job if job is not None and job.awaits(step) else None

    def end_attempt(self, job_id: str, step: str, token: str, *, died: bool) -> None:
        """Only an attempt whose worker died stays counted."""

        def change(job: Job) -> tuple[Job, Records]:
            if token not in job.unreported:
                return job, {}
            attempts = {**job.attempts, step: job.attempts[step] - (not died)}
            unreported = {each: own for each, own in job.unreported.items() if each != token}
            return replace(job, attempts=attempts, unreported=unreported), {}

        self._update(job_id, step, change)

    def complete(self, job_id: str, step: str, outcome: Reply | int | bytes) -> Job | None:
        """Record what a step gave: the job's answer, the number of its parts, or one part's result."""

        def change(job: Job) -> tuple[Job, Records]:
            if isinstance(outcome, Reply):
                return _finished(job, "succeeded" if outcome.status < 400 else "failed", outcome.body)
            job = replace(
                job,
                attempts={each: n for each, n in job.attempts.items() if each != step},
                unreported={token: each for token, each in job.unreported.items() if each != step},
            )
            if isinstance(outcome, int):
                return replace(job, parts=outcome, steps=tuple(map(str, range(outcome))) or (ASSEMBLE,)), {}
            steps = tuple(each for each in job.steps if each != step) or (ASSEMBLE,)
            return replace(job, steps=steps), {f"job-part/{job.id}/{step}": outcome}

        return self._update(job_id, step, change, Priority.RESULTS)

    def fail(self, job_id: str, step: str, error: ServiceError) -> Job | None:
        """This works on a full store."""
        return self._update(job_id, step, lambda job: _failed(job, error))

    def cancel(self, job_id: str) -> Job | None:
        return self._update(job_id, None, lambda job: _finished(job, "cancelled", None))

    def discard(self, job_ids: Sequence[str]) -> None:
        """Forget finished jobs ahead of their time. Each goes whole."""
        self._delete([f"{kind}/{job_id}" for job_id in job_ids for kind in ("job", "job-answer")])

    def discard_keys(self) -> int:
        """Forget the idempotency keys of computations, and say how many. Those of trades belong to books."""
        self._delete(keys := self._store.keys("idempotency/", expiring=True))
        return len(keys)

    def _delete(self, keys: Sequence[str]) -> None:
        for first in range(0, len(keys), _DELETED_AT_ONCE):
            write = dict.fromkeys(keys[first : first + _DELETED_AT_ONCE])
            self._store.commit(Change(write=write, priority=Priority.ALWAYS))

    def _lost_its_answer(self, job: Job) -> bool:
        return job.status in ("succeeded", "failed") and self.answer(job) is None

    def _update(
        self,
        job_id: str,
        step: str | None,
        change: Callable[[Job], tuple[Job, Records]],
        priority: Priority = Priority.ALWAYS,
    ) -> Job | None:
        """Apply a change unless the job, or the given step of it, is already over."""
        key = f"job/{job_id}"
        while (record := self._store.read(key)) is not None:
            job = decode(record, Job)
            if job.finished_at is not None or (step is not None and step not in job.steps):
                return job
            job, records = change(job)
            write, over = {key: encode(job), **records}, job.finished_at is not None
            expire = dict.fromkeys(write, self._settings.job_retention_seconds) if over else {}
            try:
                # A step that a power cut loses is simply done again.
                self._store.commit(
                    Change(expect={key: record}, write=write, expire=expire, priority=priority, flush=over)
                )
            except ConflictError:
                continue
            if over:
                log("job_finished", job_id=job_id, status=job.status)
            return job
        return None


def _failed(job: Job, error: ServiceError) -> tuple[Job, Records]:
    return _finished(job, "failed", error.reply().body)


def _finished(job: Job, status: Status, answer: bytes | None) -> tuple[Job, Records]:
    records = {f"job-answer/{job.id}": answer, **dict.fromkeys([f"job-body/{job.id}", *_part_keys(job)])}
    return replace(job, status=status, finished_at=time.time()), records


def _part_keys(job: Job) -> list[str]:
    return [f"job-part/{job.id}/{number}" for number in range(job.parts)]
