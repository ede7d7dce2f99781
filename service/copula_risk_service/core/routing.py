"""Declaring routes. A route is a function whose parameters are filled by name:

body       a pydantic model, or `RawBody`
query      a pydantic model of the query parameters
{name}     a part of the path, checked against its annotation
caller     the `Caller` behind the API key
workspace  the `Workspace`; for a plain function, which runs in a worker process
service    the `Service`; for an `async` function, which runs on the event loop and must be brief
idempotency_key  the Idempotency-Key header, or None
format     the `Format` that the caller chose among the route's `formats`

Its return annotation is the schema of its answer in JSON. It may also allow `InParts` of that, and a ready
`Reply`, such as a `download`.
"""

import hashlib
import inspect
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce
from types import UnionType
from typing import (
    Annotated,
    Any,
    Generic,
    TypedDict,
    TypeVar,
    Union,
    Unpack,
    get_args,
    get_origin,
    get_type_hints,
)

from pydantic import BaseModel, Field, TypeAdapter

from copula_risk_service.core.access import Caller, Role
from copula_risk_service.core.formats import Format
from copula_risk_service.core.problems import Reply

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")

MAX_INLINE_BODY_BYTES = 256 * 1024  # for a route on the event loop, which parses it in a few milliseconds

Id = Annotated[str, Field(pattern=r"^[A-Za-z0-9_-]{1,64}$")]


@dataclass(frozen=True)
class RawBody:
    """A body that may be a file."""

    content: bytes
    content_type: str


@dataclass(frozen=True)
class InParts(Generic[T]):
    """Return this from a route to spread its work over the workers.

    Long work, such as a backtest, goes to the background workers or to the workers of jobs. Each of them
    calls the route anew, so it must be quick and repeatable, and the codec must be able to store the results.

    `interactive` work goes to whichever request workers are idle. The route is called once, and this object
    is pickled for the others, as are the results. Its `assemble` may return a further round of parts. With
    one worker, or in a job, the parts run in order in one process.
    """

    count: int
    run: Callable[[int], object]  # from a part's number to its result
    assemble: Callable[[Sequence[Any]], "T | InParts[T] | Reply"]  # from the results, in order
    interactive: bool = False


class _Options(TypedDict, total=False):
    role: Role | None
    status: int
    response: Any
    json_body: type[BaseModel]
    formats: tuple[Format, ...]


@dataclass(frozen=True)
class Operation:
    method: str
    path: str
    function: Callable[..., Any]
    tag: str
    role: Role | None  # None needs no key
    status: int = 200
    response: Any = None  # the schema of the answer, if the function returns a ready `Reply`
    json_body: type[BaseModel] | None = None  # what a `RawBody` holds when it is JSON
    formats: tuple[Format, ...] = ()  # the first is the default; JSON alone if there are none

    def __reduce__(self) -> tuple[Any, ...]:
        """It travels to a worker by name. The worker imports the route's module, which declares it there."""
        return _declared, (self.function,)

    @property
    def name(self) -> str:
        return self.function.__name__

    @cached_property
    def in_worker(self) -> bool:
        return not inspect.iscoroutinefunction(self.function)

    @property
    def can_be_job(self) -> bool:
        """A job's result is JSON."""
        return self.in_worker and self.method == "POST" and "json" in (self.formats or ("json",))

    @cached_property
    def parameters(self) -> Mapping[str, Any]:
        hints = get_type_hints(self.function, include_extras=True)
        return {name: hint for name, hint in hints.items() if name != "return"}

    @cached_property
    def adapters(self) -> Mapping[str, TypeAdapter[Any]]:
        names = [name for name in self.parameters if name in ("body", "query") or f"{{{name}}}" in self.path]
        return {name: TypeAdapter(self.parameters[name]) for name in names}

    @cached_property
    def answer_type(self) -> Any:
        hint = self.response or get_type_hints(self.function, include_extras=True)["return"]
        choices = get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)
        answers = [get_args(each)[0] if get_origin(each) is InParts else each for each in choices]
        return reduce(operator.or_, dict.fromkeys([each for each in answers if each is not Reply] or [Reply]))

    @cached_property
    def _answer_adapter(self) -> TypeAdapter[Any]:
        return TypeAdapter(self.answer_type)

    def reply(self, answer: object) -> Reply:
        if isinstance(answer, Reply):
            return answer
        return Reply(self.status, b"" if answer is None else self._answer_adapter.dump_json(answer))


_DECLARED: dict[Callable[..., Any], Operation] = {}


def _declared(function: Callable[..., Any]) -> Operation:
    return _DECLARED[function]


@dataclass(frozen=True)
class Call:
    """One request, unparsed, as it travels to a worker."""

    operation: Operation
    caller: Caller
    path: Mapping[str, str]
    query: str
    content_type: str
    idempotency_key: str | None
    body: bytes
    format: Format = "json"

    def fingerprint(self) -> str:
        """Equal for a request and its retry."""
        # A client draws a new multipart boundary each time.
        boundary = self.content_type.partition("boundary=")[2].partition(";")[0].strip('"').encode()
        digest = hashlib.sha256(repr((self.operation.name, sorted(self.path.items()), self.query)).encode())
        digest.update(self.body.replace(boundary, b"") if boundary else self.body)
        return digest.hexdigest()


@dataclass(frozen=True)
class Router:
    """The routes of one resource. A GET needs the role `reader`, and any other `analyst`, unless it says."""

    tag: str
    operations: list[Operation] = field(default_factory=list)

    def get(self, path: str, **options: Unpack[_Options]) -> Callable[[F], F]:
        return self._route("GET", path, {"role": "reader", **options})

    def post(self, path: str, **options: Unpack[_Options]) -> Callable[[F], F]:
        return self._route("POST", path, {"role": "analyst", **options})

    def put(self, path: str, **options: Unpack[_Options]) -> Callable[[F], F]:
        return self._route("PUT", path, {"role": "analyst", **options})

    def delete(self, path: str, **options: Unpack[_Options]) -> Callable[[F], F]:
        return self._route("DELETE", path, {"role": "analyst", **options})

    def _route(self, method: str, path: str, options: _Options) -> Callable[[F], F]:
        def register(function: F) -> F:
            _DECLARED[function] = Operation(method, path, function, self.tag, **options)
            self.operations.append(_DECLARED[function])
            return function

        return register
