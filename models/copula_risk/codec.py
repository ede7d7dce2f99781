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
from typing import Any, TypeVar

import numpy as np
from pydantic import BaseModel

FORMAT_VERSION = 1
_MAGIC = b"CRSK"
_PREFIX = struct.Struct("<4sIQ")  # magic, format version, header length

T = TypeVar("T")
_CLASS_OF_TAG: dict[str, type] = {}
_TAG_OF_CLASS: dict[type, str] = {}


class StoredFormatError(Exception):
    """Bytes that this release cannot read."""


def stored(tag: str) -> Callable[[type[T]], type[T]]:
    """Mark a dataclass or a pydantic model as storable, under a tag that never changes."""

    def register(cls: type[T]) -> type[T]:
        if _CLASS_OF_TAG.setdefault(tag, cls) is not cls:
            raise TypeError(f"the tag {tag!r} is taken")
        _TAG_OF_CLASS[cls] = tag
        return cls

    return register


def stored_as(name: str) -> Mapping[str, str]:
    """Metadata for a dataclass field whose name in the stored form is not its name in the code."""
    return {"stored_as": name}


def _attributes(cls: type) -> Mapping[str, str]:
    """By each field's stored name."""
    return {field.metadata.get("stored_as", field.name): field.name for field in dataclasses.fields(cls)}


def encode(value: object) -> bytes:
    arrays = bytearray()
    header = json.dumps(_to_node(value, arrays), separators=(",", ":"), allow_nan=False).encode()
    return b"".join([_PREFIX.pack(_MAGIC, FORMAT_VERSION, len(header)), header, arrays])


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
    return hashlib.sha256(encode(values)).hexdigest()[:32]


def _to_node(value: Any, arrays: bytearray) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return value if math.isfinite(value) else {"float": str(value)}
    if value is None or isinstance(value, (str, int)):
        return value
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        dtype = value.dtype.newbyteorder("<")
        node = {"array": dtype.str, "shape": value.shape, "offset": len(arrays)}
        arrays += value.astype(dtype, copy=False).tobytes()
        return node
    if isinstance(value, (tuple, list)):
        return [_to_node(item, arrays) for item in value]
    if isinstance(value, Mapping) and all(isinstance(key, str) for key in value):
        return {"mapping": {key: _to_node(item, arrays) for key, item in value.items()}}
    if (tag := _TAG_OF_CLASS.get(type(value))) is None:
        raise TypeError(f"this {type(value).__name__} cannot be stored")
    if isinstance(value, BaseModel):
        return {"class": tag, "json": value.model_dump(mode="json", exclude_none=True)}
    fields = {name: _to_node(getattr(value, own), arrays) for name, own in _attributes(type(value)).items()}
    return {"class": tag, "fields": fields}


def _from_node(node: Any, arrays: memoryview) -> Any:
    if isinstance(node, list):
        return tuple(_from_node(item, arrays) for item in node)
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
    if issubclass(cls, BaseModel):
        return cls.model_validate(node["json"])
    attributes = _attributes(cls)
    return cls(**{attributes[name]: _from_node(item, arrays) for name, item in node["fields"].items()})
