"""From any file to the table in it, by what its bytes say that it is."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeVar

from copula_risk.errors import InputError, Notice, listed
from copula_risk.files.tabular.account import SourceFile
from copula_risk.files.tabular.archives import ZIP_MARK
from copula_risk.files.tabular.frames import frame_grid, parquet_grid
from copula_risk.files.tabular.grid import Allowance, Grid
from copula_risk.files.tabular.options import TableOptions, option_error
from copula_risk.files.tabular.text_files import text_grid
from copula_risk.files.tabular.workbooks import Workbook

T = TypeVar("T")
_PARQUET_MARK = b"PAR1"
_OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"
# What a cover sheet raises. Any other error is about the table, and is the caller's to see.
_NO_TABLE = ("empty_file", "no_table")


def read_table(file: SourceFile, options: TableOptions, allowance: Allowance, read: Callable[[Grid], T]) -> T:
    """What `read` makes of the file's grid, or of the first sheet in which it finds a table."""

    def read_grid(grid: Grid) -> T:
        grid = grid.between_lines(options.header_row, options.last_row)
        if not grid.height:
            raise InputError("empty_file", "The file is empty, or has nothing in the lines asked for.")
        if options.header_row not in (None, grid.lines[0]):
            message = f"Line {options.header_row} is empty, so it cannot be the 'header_row'."
            raise option_error("no_table", message, "header_row")
        return read(replace(grid, origin=grid.origin.model_copy(update={"file": file.name})))

    content = file.content
    if not isinstance(content, bytes):
        return read_grid(frame_grid(content, allowance))
    if content.startswith(_OLD_OFFICE_MARK):
        message = "The file is an old .xls workbook or has a password. Save it as xlsx, without one."
        raise InputError("unsupported_format", message)
    if content.startswith(ZIP_MARK):
        return _read_sheet(Workbook(content, allowance), options.sheet, read_grid)
    if content.startswith(_PARQUET_MARK) and b"\0" in content:
        return read_grid(parquet_grid(content, allowance))
    return read_grid(text_grid(content, options, allowance))


def _read_sheet(book: Workbook, wanted: str | None, read: Callable[[Grid], T]) -> T:
    names = book.sheets(wanted)
    refusal = InputError("empty_file", "The workbook has no visible sheet.")
    for name in names:
        grid = book.grid(name)
        if others := [other for other in names if other != name]:
            message = f"Sheet '{name}' was read, and not {listed(others)}. Set 'sheet' to read another."
            grid = replace(grid, warnings=(Notice("sheet_chosen", message, severity="info"),))
        try:
            with named_errors(f"Sheet '{name}'" if others else None):
                return read(grid)
        except InputError as error:
            if error.code not in _NO_TABLE:
                raise
            refusal = error if refusal.code == "empty_file" else refusal
    raise refusal


@contextmanager
def named_errors(name: str | None) -> Iterator[None]:
    """Say which file or sheet an error is about."""
    try:
        yield
    except InputError as error:
        raise (InputError(error.code, f"{name}: {error.message}", error.pointer) if name else error) from None
