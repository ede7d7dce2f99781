"""Parsing a JSON body in memory that is a small multiple of its size, however wrong the body is.

Two things would cost far more. Parsed, a tiny array or object takes dozens of times the room of its text, so
the shape of a large body is checked first. And pydantic builds every error before any can be dropped, so a
large body is validated by copies of the route's schema in which each collection gives up early.
"""

import json
import re
from collections import deque
from collections.abc import Callable
from functools import cache
from typing import Any

from pydantic import TypeAdapter, ValidationError
from pydantic_core import PydanticOmit, SchemaValidator, core_schema

from copula_risk import capacity
from copula_risk.errors import InputError, json_pointer

MOST_ERRORS = 200
_SMALL_BYTES = 4096  # holds two thousand errors at most
_MOST_VALUES = capacity.MAX_CELLS + 1_000_000  # the largest history, and ample room for the rest
_MOST_ITEMS = max(capacity.MAX_ROWS, capacity.MAX_SERIES, capacity.MAX_POSITIONS)  # of one array or object
_BYTES_A_COLLECTION = 12  # on average; a request whose objects have named fields needs more
_DEEPEST = 200  # the parser refuses more

_STRING = rb'"(?:[^"\\]++|\\.)*+"'
_FLAT = rb'(?:[^][{}"]++|' + _STRING + rb")*+"  # up to the next bracket that is not inside a string
_TO_BRACKET = re.compile(_FLAT + rb"([][{}])", re.DOTALL)
_STRINGS = re.compile(_STRING, re.DOTALL)
_COLLECTIONS = {
    **dict.fromkeys(("list", "tuple", "set", "frozenset"), ("items_schema",)),
    "dict": ("keys_schema", "values_schema"),
}
_NOT_SCHEMAS = ("default", "metadata", "serialization", "expected", "config")


def as_utf8(content: bytes) -> bytes:
    """Windows tools write UTF-16, or a byte order mark. Raises `UnicodeDecodeError`."""
    encoding = json.detect_encoding(content)
    return content if encoding == "utf-8" else content.decode(encoding).encode()


def validate(adapter: TypeAdapter[Any], content: bytes, document: Callable[[], Any]) -> Any:
    """`document` gives the parsed content. Raises `ValidationError`, with a bounded number of errors."""
    if len(content) <= _SMALL_BYTES:
        return adapter.validate_json(content)
    _check_shape(content)
    try:
        return _validator(adapter, _failing_fast).validate_python(document())
    except ValidationError:
        # Once more, only to tell the caller of more than the first fault in each collection.
        _validator(adapter, _skipping_after_many_errors).validate_python(document(), context=[0])
        raise


def _check_shape(content: bytes) -> None:
    """Refuse more values than any request has. What is not JSON at all is left to the parser."""
    if len(content) <= 2 * _MOST_ITEMS:
        return
    commas, collections = content.count(b","), content.count(b"[") + content.count(b"{")
    if commas + collections > _MOST_VALUES:
        message = f"The body holds too many values; a history may have {capacity.MAX_CELLS:,}."
        raise InputError("limit_exceeded", message)
    if commas + collections <= _MOST_ITEMS:
        return
    allowance = _MOST_ITEMS + len(content) // _BYTES_A_COLLECTION
    # For each collection that is open: its commas so far, and the span of its latest stretch of flat text.
    counts, spans, place = [0], [(0, 0)], 0
    while len(counts) <= _DEEPEST and (match := _TO_BRACKET.match(content, place)):
        spans[-1], place = (place, match.start(1)), match.end()
        counts[-1] += _commas(content, *spans[-1])
        if counts[-1] >= _MOST_ITEMS:
            message = f"This has more than {_MOST_ITEMS:,} entries, which no field may have."
            raise InputError("limit_exceeded", message, _pointer(content, counts[1:-1], spans[1:-1]))
        if match[1] in b"[{":
            counts.append(0)
            spans.append((place, place))
            if (allowance := allowance - 1) < 0:
                raise InputError("limit_exceeded", "The body holds too many arrays and objects for its size.")
        elif len(counts) > 1:
            del counts[-1], spans[-1]
    if counts[-1] + content.count(b",", place) >= _MOST_ITEMS and len(counts) <= _DEEPEST:
        raise InputError(
            "invalid_json", "The body is not JSON: it is cut short, or a string is never closed."
        )


def _commas(content: bytes, start: int, stop: int) -> int:
    """Outside strings."""
    count = content.count(b",", start, stop)
    if count and content.find(b'"', start, stop) >= 0:
        count -= sum(string[0].count(b",") for string in _STRINGS.finditer(content, start, stop))
    return count


def _pointer(content: bytes, counts: list[int], spans: list[tuple[int, int]]) -> str:
    """In an object, the text before a bracket ends with a key; in an array, the commas give the index."""
    parts: list[str | int] = []
    for count, (start, stop) in zip(counts, spans, strict=True):
        keys = deque(_STRINGS.finditer(content, start, stop), maxlen=1)
        is_key = keys and content[keys[0].end() : stop].strip() == b":"
        parts.append(
            keys[0][0][1:-1][: capacity.MAX_NAME_LENGTH].decode(errors="replace") if is_key else count
        )
    return json_pointer(*parts)


@cache
def _validator(adapter: TypeAdapter[Any], change: Callable[[dict[str, Any]], None]) -> SchemaValidator:
    def changed(node: Any) -> Any:
        if type(node) in (list, tuple):
            return type(node)(map(changed, node))
        if not isinstance(node, dict):
            return node
        is_schema = isinstance(node.get("type"), str)  # or else it maps names to fields or to choices
        copy = {
            key: each if is_schema and key in _NOT_SCHEMAS else changed(each) for key, each in node.items()
        }
        if is_schema and copy["type"] in _COLLECTIONS and not copy.get("fail_fast"):
            change(copy)
        return copy

    schema = changed(adapter.core_schema)
    try:  # left to itself, it would reuse the unchanged validator of each model inside
        return SchemaValidator(schema, _use_prebuilt=False)
    except TypeError:  # pydantic has dropped the option: bodies are read rightly, but wrong ones cost more
        return SchemaValidator(schema)


def _failing_fast(collection: dict[str, Any]) -> None:
    collection["fail_fast"] = True


def _skipping_after_many_errors(collection: dict[str, Any]) -> None:
    def counted(schema: Any) -> Any:
        return core_schema.with_info_wrap_validator_function(_count_errors, schema)

    for key in _COLLECTIONS[collection["type"]]:
        if (inner := collection.get(key)) is not None:
            collection[key] = list(map(counted, inner)) if isinstance(inner, list) else counted(inner)


def _count_errors(value: Any, validate_item: Callable[[Any], Any], info: core_schema.ValidationInfo) -> Any:
    errors: Any = info.context
    if (before := errors[0]) >= MOST_ERRORS:
        raise PydanticOmit
    try:
        return validate_item(value)
    except ValidationError as invalid:
        errors[0] = before + invalid.error_count()
        raise
