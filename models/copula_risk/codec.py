"""The stored form of histories and fitted models: a JSON header, then raw little-endian arrays.

Only classes marked with `stored` are written or rebuilt. Their tags and field names are the format, so a
new field needs a default, and a renamed one keeps its old name through `stored_as`.
"""

import dataclasses
import hashlib
import json
import math
import struct
from collections.abc import Callable, Mapping
from typing import Any, TypeVar, cast

import numpy as np
from pydantic import BaseModel

FORMAT_VERSION = 1
_MAGIC = b"CRSK"
_PREFIX = struct.Struct("<4sIQ")  # magic, format version, header length

T = TypeVar("T")
_CLASS_OF_TAG: dict[str, type] = {}
_TAG_OF_CLASS: dict[type, str] = {}
_ATTRIBUTES: dict[type, dict[str, str]] = {}  # of each dataclass, by their stored names


class StoredFormatError(Exception):
    """Bytes that this release cannot read."""


def stored(tag: str) -> Callable[[type[T]], type[T]]:
    """Mark a dataclass or a pydantic model as storable, under a tag that never changes."""

    def register(cls: type[T]) -> type[T]:
        if _CLASS_OF_TAG.setdefault(tag, cls) is not cls:
            raise TypeError(f"the tag {tag!r} is taken")
        _TAG_OF_CLASS[cls] = tag
        if dataclasses.is_dataclass(cls):
            fields = dataclasses.fields(cls)
            _ATTRIBUTES[cls] = {field.metadata.get("stored_as", field.name): field.name for field in fields}
        return cls

    return register


def stored_as(name: str) -> Mapping[str, str]:
    """Metadata for a dataclass field whose name in the stored form is not its name in the code."""
    return {"stored_as": name}


def encode(value: object) -> bytes:
    return b"".join(_pieces(value))


def decode(data: bytes, expected: type[T]) -> T:
    if len(data) < _PREFIX.size or not data.startswith(_MAGIC):
        raise StoredFormatError("not a copula-risk record")
    _, version, header_length = _PREFIX.unpack_from(data)
    if version > FORMAT_VERSION:
        raise StoredFormatError(f"the record has format {version}; this release reads up to {FORMAT_VERSION}")
    arrays_start = _PREFIX.size + header_length
    try:
        value = _from_node(json.loads(data[_PREFIX.size : arrays_start]), memoryview(data)[arrays_start:])
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise StoredFormatError(f"the record is damaged, or comes from a later release: {error}") from error
    if not isinstance(value, expected):
        raise StoredFormatError(f"the record holds a {type(value).__name__}, not a {expected.__name__}")
    return value


def content_id(*values: object) -> str:
    digest = hashlib.sha256()
    for piece in _pieces(values):
        digest.update(piece)
    return digest.hexdigest()[:32]


class _Arrays:
    """Views of the arrays met so far, which are copied only once they are joined."""

    def __init__(self) -> None:
        self.pieces, self.size = list[Any](), 0

    def node(self, array: np.ndarray) -> dict[str, Any]:
        dtype = array.dtype.newbyteorder("<")
        node = {"array": dtype.str, "shape": array.shape, "offset": self.size}
        self.pieces.append(np.ascontiguousarray(array, dtype).reshape(-1).view(np.uint8))
        self.size += array.nbytes
        return node


def _pieces(value: object) -> list[Any]:
    arrays = _Arrays()
    header = json.dumps(_to_node(value, arrays), separators=(",", ":"), allow_nan=False).encode()
    return [_PREFIX.pack(_MAGIC, FORMAT_VERSION, len(header)), header, *arrays.pieces]


def _to_node(value: Any, arrays: _Arrays) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return value if math.isfinite(value) else {"float": str(value)}
    if value is None or isinstance(value, (str, int)):
        return value
    if (tag := _TAG_OF_CLASS.get(type(value))) is not None:
        if (attributes := _ATTRIBUTES.get(type(value))) is None:
            return {"class": tag, "json": value.model_dump(mode="json", exclude_none=True)}
        fields = {name: _to_node(getattr(value, own), arrays) for name, own in attributes.items()}
        return {"class": tag, "fields": fields}
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        return arrays.node(value)
    if isinstance(value, (tuple, list)):
        return [_to_node(item, arrays) for item in value]
    if isinstance(value, Mapping) and all(isinstance(key, str) for key in value):
        return {"mapping": {key: _to_node(item, arrays) for key, item in value.items()}}
    raise TypeError(f"this {type(value).__name__} cannot be stored")


def _from_node(node: Any, arrays: memoryview) -> Any:
    if isinstance(node, list):
        return tuple([_from_node(item, arrays) for item in node])
    if not isinstance(node, dict):
        return node
    if "float" in node:
        return float(node["float"])
    if "array" in node:
        flat = np.frombuffer(arrays, np.dtype(node["array"]), math.prod(node["shape"]), node["offset"])
        # The copy is aligned and writable, so compiled kernels need no second signature for it.
        return flat.reshape(node["shape"]).copy()
    if "mapping" in node:
        return {key: _from_node(item, arrays) for key, item in node["mapping"].items()}
    cls = _CLASS_OF_TAG[node["class"]]
    if (attributes := _ATTRIBUTES.get(cls)) is None:
        return cast(type[BaseModel], cls).model_validate(node["json"])
    return cls(**{attributes[name]: _from_node(item, arrays) for name, item in node["fields"].items()})
