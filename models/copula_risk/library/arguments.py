"""From a caller's plain arguments to files and specifications, with one type of error."""

import datetime
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import numpy as np
import pandas as pd
from pydantic import BaseModel, ValidationError

from copula_risk import capacity
from copula_risk.errors import InputError, json_pointer
from copula_risk.files.histories import SourceFile

M = TypeVar("M", bound=BaseModel)
Day: TypeAlias = str | datetime.date
Source: TypeAlias = pd.DataFrame | pd.Series | np.ndarray | str | os.PathLike[str]


def source_file(source: Source | SourceFile) -> SourceFile:
    if isinstance(source, SourceFile):
        return source
    if isinstance(source, np.ndarray):
        source = pd.DataFrame(source).add_prefix("series_")
    if isinstance(source, pd.DataFrame | pd.Series):
        return SourceFile(source)
    if not isinstance(source, str | os.PathLike):
        raise TypeError(f"expected a DataFrame, a Series or a file's path, not {type(source).__name__}")
    path = Path(source).expanduser()
    with path.open("rb") as file:
        # One byte beyond the limit is enough to be refused.
        return SourceFile(file.read(capacity.MAX_UNPACKED_BYTES + 1), path.name)


def given_fields(fields: Mapping[str, Any]) -> dict[str, Any]:
    """Fields that are None are left to their defaults."""
    return {name: _plain(value) for name, value in fields.items() if value is not None}


def validated(schema: type[M], fields: Mapping[str, Any]) -> M:
    try:
        return schema.model_validate(given_fields(fields))
    except ValidationError as invalid:
        fault = invalid.errors()[0]
        reason = "There is no such field" if fault["type"] == "extra_forbidden" else fault["msg"]
        where = ".".join(map(str, fault["loc"]))
        message = f"'{where}': {reason.removeprefix('Value error, ')}"
        raise InputError(
            "invalid_request", message + "." * (message[-1] not in ".?"), json_pointer(*fault["loc"])
        ) from None


def _plain(value: Any) -> Any:
    """The specifications are strict, and a notebook's numbers are often NumPy's."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if (
        isinstance(value, datetime.datetime | np.datetime64)
        and (time := pd.Timestamp(value)) == time.normalize()
    ):
        return time.date()
    return value.tolist() if isinstance(value, np.generic | np.ndarray | pd.Index) else value
