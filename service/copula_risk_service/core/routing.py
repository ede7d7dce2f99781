"""Declaring routes. A route is a function whose parameters are filled by name:

body       a pydantic model, or `RawBody`
query      a pydantic model of the query parameters
{name}     a part of the path, checked against its annotation
caller     the `Caller` behind the API key
workspace  the `Workspace`; for a plain function, which runs in a worker process
service    the `Service`; for an `async` function, which runs on the event loop and must be brief
idempotency_key  the Idempotency-Key header, or None

Its return annotation is the schema of its answer.
"""

import hashlib
import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated, Any, Generic, TypedDict, TypeVar, Unpack, get_args, get_origin, get_type_hints

from pydantic import BaseModel, Field, TypeAdapter

from copula_risk_service.core.access import Caller, Role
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

    Each worker calls the route anew for these functions, so the route must be quick and repeatable.
    """

    count: int
    run: Callable[[int], object]  # from a part's number to a value that the codec can store
    assemble: Callable[[Sequence[Any]], T]  # from those values, in order


class _Options(TypedDict, total=False):
    role: Role | None
    status: int
    response: Any
    json_body: type[BaseModel]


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
        return self.in_worker and self.method == "POST"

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
        return get_args(hint)[0] if get_origin(hint) is InParts else hint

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
