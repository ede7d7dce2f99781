"""What runs in a worker process. Each task takes the worker's workspace first."""

from collections.abc import Callable, Sequence
from typing import Any

from copula_risk.codec import decode, encode
from copula_risk.errors import InputError
from copula_risk_service.core.logs import configure_logging
from copula_risk_service.core.problems import Reply, ServiceError
from copula_risk_service.core.routing import Call, InParts, Operation
from copula_risk_service.core.settings import Settings
from copula_risk_service.core.validation import arguments
from copula_risk_service.store import open_store
from copula_risk_service.store.workspace import Workspace

_PLANS_HELD = 2
_plans: dict[str, tuple[Operation, InParts[Any]]] = {}  # by ticket: the operation, and its parts


class PlanNotHeldError(Exception):
    """This worker has not seen the call behind the ticket, so the task must come again with it."""


def prepare(settings: Settings) -> Workspace:
    configure_logging(settings.log_level)
    return Workspace(settings, open_store(settings))


def attempt(function: Callable[..., object], workspace: Workspace, *given: object) -> object:
    """The function's result, or an error that can safely cross to the parent."""
    try:
        return function(workspace, *given)
    except PlanNotHeldError as error:
        return error
    except Exception as error:
        return ServiceError.of(error)


def check_call(_: Workspace, call: Call) -> None:
    arguments(call, workspace=None)


def start_call(workspace: Workspace, call: Call) -> Reply | int:
    """The answer; or, if the work comes in parts, their number."""
    answer = _invoke(workspace, call)
    return answer.count if isinstance(answer, InParts) else call.operation.reply(answer)


def run_part(workspace: Workspace, ticket: str, call: Call | None, number: int) -> bytes:
    _, parts = _plan(workspace, ticket, call)
    return encode(parts.run(number))


def assemble_parts(workspace: Workspace, ticket: str, call: Call | None, results: Sequence[bytes]) -> Reply:
    operation, parts = _plan(workspace, ticket, call)
    del _plans[ticket]
    return operation.reply(parts.assemble([decode(result, object) for result in results]))


def _plan(workspace: Workspace, ticket: str, call: Call | None) -> tuple[Operation, InParts[Any]]:
    if ticket not in _plans:
        if call is None:
            raise PlanNotHeldError
        if len(_plans) == _PLANS_HELD:
            del _plans[next(iter(_plans))]
        _plans[ticket] = call.operation, _invoke(workspace, call)
    return _plans[ticket]


def _invoke(workspace: Workspace, call: Call) -> Any:
    given = arguments(call, workspace=workspace)
    try:
        return call.operation.function(**given)
    except InputError as error:
        raise _pointing_at_ids(error, given.get("body")) from None


def _pointing_at_ids(error: InputError, body: object) -> InputError:
    """The library points into the history or the model, which this caller may have given by id."""
    section = error.pointer.removeprefix("/").partition("/")[0]
    for field, sections in (("history_id", ("history",)), ("model_id", ("history", "model"))):
        if section in sections and getattr(body, field, None) and not getattr(body, section, None):
            return InputError(error.code, error.message, f"/{field}")
    return error
