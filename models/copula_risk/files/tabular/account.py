"""What goes into the readers, and what they say about how it was read."""

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from pydantic import Field

from copula_risk.files.tabular.options import DecimalMark, Separator
from copula_risk.spec import Spec

if TYPE_CHECKING:
    import pandas as pd

FileFormat = Literal["text", "excel", "parquet", "frame"]


@dataclass(frozen=True)
class SourceFile:
    """A file's bytes, or a frame. The name labels errors and an unnamed instrument, never the format."""

    content: "bytes | pd.DataFrame | pd.Series"
    name: str | None = None


class TableAccount(Spec):
    """How a table's cells were found and read."""

    file: str | None = Field(None, description="The file's name, if it came with one.")
    format: FileFormat
    encoding: str | None = None
    separator: Separator | None = None
    sheet: str | None = None
    header_rows: tuple[int, ...] = Field((), description="The lines that gave the names, from 1.")
    first_row: int | None = Field(None, description="The first line of values.")
    last_row: int | None = Field(None, description="The last line of values.")
    decimal: DecimalMark | None = None
    ignored_columns: tuple[str, ...] = ()


def is_json_object(content: bytes) -> bool:
    return content[:1024].decode(json.detect_encoding(content), "ignore").lstrip().startswith("{")
