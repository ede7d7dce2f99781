"""What a caller may say about a file. Each option is needed only where the file itself does not tell."""

from typing import Literal

from pydantic import Field

from copula_risk.errors import InputError, json_pointer
from copula_risk.spec import Name, Spec

DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal["point", "comma"]
Separator = Literal["comma", "semicolon", "tab", "pipe", "space"]


class TableOptions(Spec):
    """How to find and read the cells of any table."""

    encoding: Name | None = Field(None, description="Of a text file, such as `cp1252`.")
    separator: Separator | None = Field(None, description="Between the cells of a text file.")
    sheet: Name | None = Field(None, description="The workbook's sheet; the first with a table if absent.")
    header_row: int | None = Field(None, ge=1, description="The line that names the columns, from 1.")
    last_row: int | None = Field(None, ge=1, description="The last line to read, from 1.")
    decimal: DecimalMark | None = Field(None, description="Settles whether 1,234 is about one or a thousand.")
    date_order: DateOrder | None = Field(None, description="Settles whether 01/02/2024 is in February.")
    missing: tuple[Name, ...] = Field((), max_length=100, description="Further marks for a missing value.")


def option_error(code: str, message: str, option: str) -> InputError:
    """A refusal that `option` settles. The message names it in single quotes."""
    return InputError(code, message, json_pointer("options", option))
