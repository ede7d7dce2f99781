"""From a call's bytes to a route's arguments, or to a 422 that points at each bad field."""

import difflib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar
from urllib.parse import parse_qs

from pydantic import BaseModel, TypeAdapter, ValidationError
from pydantic_core import ErrorDetails, from_json

from copula_risk.errors import InputError, json_pointer
from copula_risk_service.core import json_body
from copula_risk_service.core.problems import FieldError, ServiceError
from copula_risk_service.core.routing import Call, RawBody

M = TypeVar("M", bound=BaseModel)

_ERRORS_SHOWN = 20
_NAME_SHOWN = 250
_HINTS = {
    "alpha": "The level is given as 'confidence', such as 0.99 for the worst 1%.",
    "level": "The level is given as 'confidence', such as 0.99.",
    "weights": "Each position in 'portfolio' has its own 'weight'.",
}


def arguments(call: Call, **provided: object) -> dict[str, Any]:
    operation = call.operation
    found: dict[str, Any] = {
        "caller": call.caller,
        "idempotency_key": call.idempotency_key,
        "format": call.format,
        **provided,
    }
    for name, adapter in operation.adapters.items():
        if name == "query":
            found[name] = _parse_query(adapter, call.query)
        elif name != "body":
            found[name] = _parse_path_part(adapter, name, call.path[name])
        elif operation.parameters[name] is RawBody:
            found[name] = RawBody(call.body, call.content_type)
        else:
            found[name] = _parse_json(adapter, call.body)
    if call.query and "query" not in found:
        _parse_query(_adapter(_NoOptions), call.query)
    return {name: found[name] for name in operation.parameters}


def parse_json(schema: type[M], content: bytes) -> M:
    """For a route that takes a `RawBody`."""
    parsed: M = _parse_json(_adapter(schema), content)
    return parsed


class _NoOptions(BaseModel, extra="forbid"):
    pass


@cache
def _adapter(schema: type[BaseModel]) -> TypeAdapter[Any]:
    return TypeAdapter(schema)


def _parse_json(adapter: TypeAdapter[Any], content: bytes) -> Any:
    try:
        content = json_body.as_utf8(content)
    except UnicodeError:
        raise _not_json("its text is neither UTF-8 nor UTF-16") from None

    @cache
    def document() -> Any:
        try:
            return from_json(content)
        except ValueError as error:
            raise _not_json(str(error)) from None

    with _explained(adapter, document):
        return json_body.validate(adapter, content, document)


def _not_json(cause: str) -> ServiceError:
    return ServiceError.at("", 422, "invalid_json", f"The body is not JSON: {cause}.")


def _parse_query(adapter: TypeAdapter[Any], query: str) -> Any:
    """A list may be repeated or joined by commas; a number or a flag is spelt as in JSON."""
    values: dict[str, Any] = {}
    for name, texts in parse_qs(query, keep_blank_values=True).items():
        types, item_types = _query_types(adapter).get(name, (set(), set()))
        if "array" in types:
            whole = "string" in item_types and "enum" not in item_types  # a name may hold a comma
            items = texts if whole else [item for text in texts for item in text.split(",")]
            values[name] = [_typed(item, item_types) for item in items]
        else:
            values[name] = _typed(texts[0], types) if len(texts) == 1 else texts
    with _explained(adapter, lambda: values, "/options"):
        return adapter.validate_python(values)


def _typed(text: str, types: set[str]) -> Any:
    if "string" in types:
        return text
    try:
        return from_json(text.lower() if "boolean" in types else text)
    except ValueError:
        return text


@cache
def _query_types(adapter: TypeAdapter[Any]) -> Mapping[str, tuple[set[str], set[str]]]:
    """For each parameter, the JSON types that it may have, and those of its items."""

    def choices(schema: Mapping[str, Any]) -> list[Mapping[str, Any]]:
        if "$ref" in schema:
            return choices(whole["$defs"][schema["$ref"].rpartition("/")[2]])
        return [choice for each in schema.get("anyOf", []) for choice in choices(each)] or [schema]

    def types(schemas: list[Mapping[str, Any]]) -> set[str]:
        return {each.get("type", "string") for each in schemas} | {
            "enum" for each in schemas if "enum" in each
        }

    whole = adapter.json_schema()
    found = {}
    for name, schema in whole.get("properties", {}).items():
        items = [item for each in choices(schema) if "items" in each for item in choices(each["items"])]
        found[name] = types(choices(schema)), types(items)
    return found


def _parse_path_part(adapter: TypeAdapter[Any], name: str, text: str) -> Any:
    with _explained(adapter, lambda: text, f"/path/{name}"):
        return adapter.validate_strings(text)


@contextmanager
def _explained(adapter: TypeAdapter[Any], document: Callable[[], Any], prefix: str = "") -> Iterator[None]:
    try:
        yield
    except ValidationError as invalid:
        faults = invalid.errors(include_url=False, include_input=False)
        if faults[0]["type"] == "json_invalid":
            raise _not_json(faults[0]["ctx"]["error"]) from None
        parsed = document()
        errors = [_field_error(fault, parsed, adapter, prefix) for fault in faults[: json_body.MOST_ERRORS]]
        errors = [error for error in errors if not _follows_from_another(error, errors)][:_ERRORS_SHOWN]
        detail = f"{errors[0].pointer or 'The body'}: {errors[0].detail}"
        if len(errors) > 1:
            detail += " See 'errors' for the other faults."
        raise ServiceError(422, "invalid_request", detail, errors) from None


def _follows_from_another(error: FieldError, errors: list[FieldError]) -> bool:
    # pydantic drops the bad items of a tuple, and then finds it too short.
    others = [each.pointer + "/" for each in errors if each is not error]
    return error.code == "too_short" and any(pointer.startswith(error.pointer + "/") for pointer in others)


def _field_error(fault: ErrorDetails, node: Any, adapter: TypeAdapter[Any], prefix: str) -> FieldError:
    # pydantic's location also names the branches of unions, which the caller's document does not have.
    parts: list[str | int] = []
    for place, part in enumerate(fault["loc"], 1):
        in_list = isinstance(node, list) and isinstance(part, int) and part < len(node)
        if in_list or (isinstance(node, dict) and part in node):
            node = node[part]
        elif fault["type"] != "missing" or place < len(fault["loc"]):
            continue
        parts.append(part[:_NAME_SHOWN] if isinstance(part, str) else part)
    cause = fault.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        pointer = cause.pointer or prefix + json_pointer(*parts)
        return FieldError(pointer=pointer, code=cause.code, detail=cause.message)
    code, detail = fault["type"], fault["msg"].removeprefix("Value error, ")
    if code in ("extra_forbidden", "unexpected_keyword_argument"):
        code, detail = "unknown_field", f"There is no such field. {_hint(str(parts[-1]), adapter)}".strip()
    detail += "" if detail.endswith((".", "?")) else "."
    return FieldError(pointer=prefix + json_pointer(*parts), code=code, detail=detail)


def _hint(unknown: str, adapter: TypeAdapter[Any]) -> str:
    names = _field_names(adapter)
    if unknown in _HINTS and "confidence" in names:
        return _HINTS[unknown]
    if unknown in names:
        return f"'{unknown}' belongs elsewhere in the request."
    return "".join(f"Did you mean '{name}'?" for name in difflib.get_close_matches(unknown, names, n=1))


@cache
def _field_names(adapter: TypeAdapter[Any]) -> list[str]:
    schema = adapter.json_schema()
    objects = [schema, *schema.get("$defs", {}).values()]
    return sorted({name for each in objects for name in each.get("properties", ())})
