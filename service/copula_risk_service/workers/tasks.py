"""What runs in a worker process. Each task takes the worker's workspace first."""

import pickle
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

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
_plans: dict[str, InParts[Any]] = {}  # by ticket, the oldest first

Source = Call | bytes  # of a plan: the call that makes it, or an interactive plan itself, pickled


class Planned(NamedTuple):
    """Work that comes in parts. `pickled` is the plan, if it is an interactive one."""

    parts: int
    pickled: bytes | None = None


class PlanNotHeldError(Exception):
    """This worker does not hold the plan behind the ticket, so the task must come again with its source."""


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


def start_call(workspace: Workspace, call: Call, ticket: str | None = None) -> Reply | Planned:
    """With no ticket to share them under, the parts of an interactive plan are run here."""
    return _outcome(call.operation, _invoke(workspace, call), ticket)


def run_part(workspace: Workspace, ticket: str, source: Source | None, number: int) -> bytes:
    plan = _plan(workspace, ticket, source)
    result = plan.run(number)
    return pickle.dumps(result, pickle.HIGHEST_PROTOCOL) if plan.interactive else encode(result)


def assemble_parts(
    workspace: Workspace,
    ticket: str,
    source: Source | None,
    operation: Operation,
    results: Sequence[bytes],
    next_ticket: str | None = None,
) -> Reply | Planned:
    plan = _plan(workspace, ticket, source)
    del _plans[ticket]
    values = [pickle.loads(each) if plan.interactive else decode(each, object) for each in results]
    return _outcome(operation, plan.assemble(values), next_ticket)


def forget_plan(_: Workspace, ticket: str) -> None:
    _plans.pop(ticket, None)


def _outcome(operation: Operation, answer: object, ticket: str | None) -> Reply | Planned:
    while isinstance(answer, InParts):
        if not answer.interactive:
            return Planned(answer.count)
        if ticket is not None and answer.count > 1:
            _hold(ticket, answer)
            return Planned(answer.count, pickle.dumps(answer, pickle.HIGHEST_PROTOCOL))
        answer = answer.assemble([answer.run(number) for number in range(answer.count)])
    return operation.reply(answer)


def _plan(workspace: Workspace, ticket: str, source: Source | None) -> InParts[Any]:
    if ticket not in _plans:
        if source is None:
            raise PlanNotHeldError
        _hold(ticket, _invoke(workspace, source) if isinstance(source, Call) else pickle.loads(source))
    return _plans[ticket]


def _hold(ticket: str, plan: InParts[Any]) -> None:
    if len(_plans) == _PLANS_HELD:
        del _plans[next(iter(_plans))]
    _plans[ticket] = plan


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
