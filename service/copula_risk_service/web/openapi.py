"""The OpenAPI description. FastAPI writes it, from stand-ins that have the routes' signatures."""

import inspect
from importlib.metadata import version
from typing import Annotated, Any

from fastapi import Header, Path, Query
from fastapi.openapi.utils import get_openapi
from fastapi.routing import APIRoute

from copula_risk_service.api.jobs import JobStatus
from copula_risk_service.api.registry import OPERATIONS
from copula_risk_service.core.formats import MEDIA_TYPES
from copula_risk_service.core.problems import PROBLEM_JSON, Problem, Reply
from copula_risk_service.core.routing import Operation, RawBody
from copula_risk_service.web.dispatch import IDEMPOTENCY_KEY_PATTERN
from copula_risk_service.web.examples import examples

_DESCRIPTION = """\
Value-at-Risk and Expected Shortfall from copula-GARCH models, with backtests and limit checks.

VaR and ES are losses: positive when money is lost. Confidence is a level such as 0.99. Whatever was repaired
or fallen back on is listed in `warnings`. The history `sample` and the model `sample` always exist, so the
examples run as they stand.
"""
_PROBLEMS = {
    401: "The API key is missing or unknown.",
    403: "The key's role, or the page's origin, does not allow this.",
    404: "An id or a name stands for nothing.",
    409: "The request conflicts with what is stored.",
    413: "The body is too large.",
    415: "The body is compressed, or of a kind that the route does not read.",
    422: "A field is at fault; `errors` says which and why.",
    503: "The queue or the store is full, or the store or a worker is down. Wait for `Retry-After`.",
    504: "The time limit passed.",
}
_SECURITY = {
    "bearer": {"type": "http", "scheme": "bearer"},
    "api_key": {"type": "apiKey", "in": "header", "name": "X-API-Key"},
}
_PREFER = Header(alias="Prefer", description="`respond-async` runs the request as a job, and answers 202.")
_IDEMPOTENCY_KEY = Header(
    alias="Idempotency-Key",
    pattern=IDEMPOTENCY_KEY_PATTERN,
    description="A retry with the same key and the same request has its effect once.",
)
# openapi-python-client escapes a path with a function named `quote`, which a parameter of that name hides.
# It renames parameters only when two share a name.
_SECOND_QUOTE = {
    "name": "quote",
    "in": "cookie",
    "deprecated": True,
    "schema": {"type": "string"},
    "description": "Not read. It is listed so that generated Python clients rename the option `quote`.",
}
_FILE = {"type": "string", "format": "binary"}
_FILES = {"type": "object", "properties": {"files": {"type": "array", "items": _FILE}}, "required": ["files"]}


def describe_api() -> dict[str, Any]:
    routes = [_stand_in(operation) for operation in OPERATIONS.values()]
    api = get_openapi(
        title="copula-risk", version=version("copula-risk"), description=_DESCRIPTION, routes=routes
    )
    api["components"]["securitySchemes"] = _SECURITY
    problem = {PROBLEM_JSON: {"schema": {"$ref": f"#/components/schemas/{Problem.__name__}"}}}
    api["components"]["responses"] = {
        f"Problem{status}": {"description": meaning, "content": problem}
        for status, meaning in _PROBLEMS.items()
    }
    for operation in OPERATIONS.values():
        _complete(_entry(api, operation), operation)
    for example in examples():
        entry = _entry(api, example.operation)
        shown = entry["requestBody"]["content"]["application/json"].setdefault("examples", {})
        shown[example.name] = {"summary": example.name.replace("-", " ").capitalize(), "value": example.body}
        for parameter in entry.get("parameters", ()):
            if parameter["in"] == "path":
                parameter.setdefault("example", example.path_parts[parameter["name"]])
    _order_for_generators(api["components"]["schemas"])
    return api


def _entry(api: dict[str, Any], operation: Operation) -> dict[str, Any]:
    entry: dict[str, Any] = api["paths"][operation.path][operation.method.lower()]
    return entry


def _stand_in(operation: Operation) -> APIRoute:
    shown: dict[str, tuple[Any, Any]] = {}  # annotation and default, by name
    for name in operation.adapters:
        hint = operation.parameters[name]
        if name != "body":
            shown[name] = Annotated[hint, Query() if name == "query" else Path()], inspect.Parameter.empty
        elif schema := operation.json_body if hint is RawBody else hint:
            shown[name] = schema, inspect.Parameter.empty
    if operation.can_be_job:
        shown["prefer"] = Annotated[str, _PREFER], None
    if operation.can_be_job or "idempotency_key" in operation.parameters:
        shown["idempotency_key"] = Annotated[str, _IDEMPOTENCY_KEY], None

    def endpoint() -> None: ...

    parameters = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, annotation=hint, default=default)
        for name, (hint, default) in shown.items()
    ]
    vars(endpoint)["__signature__"] = inspect.Signature(parameters)
    # Declaring a 422 keeps FastAPI from adding its own.
    responses: dict[int | str, dict[str, Any]] = {422: {"model": Problem}}
    if operation.can_be_job:
        responses[202] = {"model": JobStatus, "description": "Accepted as a job; `Location` is its address."}
    summary, _, description = (inspect.getdoc(operation.function) or "").partition("\n\n")
    needs = f"\n\nWith API keys, this needs the role `{operation.role}`." if operation.role else ""
    return APIRoute(
        operation.path,
        endpoint,
        methods=[operation.method],
        name=operation.name,
        operation_id=operation.name,
        tags=[operation.tag],
        summary=summary.removesuffix("."),
        description=(description + needs).strip(),
        status_code=operation.status,
        response_model=None if operation.answer_type in (type(None), Reply) else operation.answer_type,
        responses=responses,
    )


def _complete(entry: dict[str, Any], operation: Operation) -> None:
    statuses = {422, 503}
    if operation.role is not None:
        entry["security"] = [*({scheme: []} for scheme in _SECURITY), {}]
        statuses |= {401, 403, 404, 409, 504}
    if "body" in operation.parameters:
        statuses |= {413, 415}
    for status in sorted(statuses):
        entry["responses"].pop(str(status), None)
        entry["responses"][str(status)] = {"$ref": f"#/components/responses/Problem{status}"}
    named = {(each["in"], each["name"]) for each in entry.get("parameters", ())}
    if ("query", "quote") in named and "{" in operation.path:
        entry["parameters"].insert(0, _SECOND_QUOTE)
    if operation.formats:
        _add_formats(entry, operation)
    elif operation.answer_type is Reply:
        entry["responses"][str(operation.status)]["content"] = {"text/plain": {"schema": {"type": "string"}}}
    if operation.parameters.get("body") is RawBody:
        content = entry.setdefault("requestBody", {"required": True, "content": {}})["content"]
        content |= {"application/octet-stream": {"schema": _FILE}, "multipart/form-data": {"schema": _FILES}}


def _add_formats(entry: dict[str, Any], operation: Operation) -> None:
    response = entry["responses"][str(operation.status)]
    content = {}
    for format in operation.formats:
        media_type = MEDIA_TYPES[format]
        file = {"schema": {"type": "string"} if media_type.startswith("text/") else _FILE}
        content[media_type] = response["content"][media_type] if format == "json" else file
    if not any(each == "json" or MEDIA_TYPES[each].startswith("text/") for each in operation.formats):
        content["application/octet-stream"] = {"schema": _FILE}  # the one binary type that generators know
    response["content"] = content
    description = f"Wins over the Accept header. With neither, the answer is {operation.formats[0]}."
    schema = {"type": "string", "enum": list(operation.formats)}
    parameter = {"name": "format", "in": "query", "required": False, "description": description}
    entry.setdefault("parameters", []).append(parameter | {"schema": schema})


def _order_for_generators(schemas: dict[str, Any]) -> None:
    """openapi-python-client reads an answer from a dictionary named `d`, which a field `d` overwrites.

    That does no harm if the field is read last. It reads the required fields in order, then the optional
    ones, then any further ones. Answers always hold every field, so all can be required.
    """
    for schema in schemas.values():
        if "d" in (properties := schema.get("properties", {})):
            properties["d"] = properties.pop("d")
            schema |= {"required": list(properties), "additionalProperties": False}
