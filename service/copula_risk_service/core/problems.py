"""Errors as RFC 9457 problem details."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from http import HTTPStatus

from pydantic import BaseModel, Field

from copula_risk.codec import StoredFormatError
from copula_risk.errors import InputError
from copula_risk_service.core.logs import log, request_id

PROBLEM_JSON = "application/problem+json"


class FieldError(BaseModel):
    pointer: str = Field(description="A JSON Pointer into the body; `/options/NAME` for a query parameter.")
    code: str
    detail: str


class Problem(BaseModel):
    """An error, as RFC 9457 describes it."""

    type: str
    title: str
    status: int
    code: str = Field(description="Stable between releases: branch on this, not on the words.")
    detail: str
    errors: list[FieldError] = Field(description="One entry for each field at fault.")
    request_id: str | None = Field(description="Finds the request in the service's log.")


@dataclass(frozen=True)
class Reply:
    """An answer, ready to send."""

    status: int
    body: bytes = b""
    headers: Mapping[str, str] = field(default_factory=dict)
    media_type: str = "application/json"


class ServiceError(Exception):
    """A refusal with any status. For a bad field alone, `InputError` is enough."""

    def __init__(
        self,
        status: int,
        code: str,
        detail: str,
        errors: Sequence[FieldError] = (),
        headers: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(status, code, detail, errors, headers)
        self.status, self.code, self.detail, self.errors = status, code, detail, errors
        self.headers = headers or ({"Retry-After": "2"} if status == HTTPStatus.SERVICE_UNAVAILABLE else {})

    @classmethod
    def at(cls, pointer: str, status: int, code: str, detail: str) -> "ServiceError":
        return cls(status, code, detail, [FieldError(pointer=pointer, code=code, detail=detail)])

    @classmethod
    def of(cls, error: Exception) -> "ServiceError":
        """What to tell the caller about the exception being handled."""
        match error:
            case ServiceError():  # a plain copy, which can cross from a worker to its parent
                return cls(error.status, error.code, error.detail, error.errors, error.headers)
            case InputError():
                return cls.at(error.pointer, 422, error.code, error.message)
            case StoredFormatError():
                return cls(409, "unreadable_record", f"A stored record cannot be read: {error}.")
            case MemoryError():
                return cls(503, "out_of_memory", "The service lacks the memory for this request.")
        log("internal_error", logging.ERROR, trace=True)
        return cls(500, "internal_error", "The service failed. Its log has the cause, under the request id.")

    def reply(self) -> Reply:
        problem = Problem(
            type="about:blank",
            title=HTTPStatus(self.status).phrase,
            status=self.status,
            code=self.code,
            detail=self.detail,
            errors=list(self.errors),
            request_id=request_id.get(),
        )
        return Reply(self.status, problem.model_dump_json().encode(), self.headers, PROBLEM_JSON)


def key_reused() -> ServiceError:
    detail = "This Idempotency-Key was already used for a different request."
    return ServiceError(422, "idempotency_key_reused", detail)
