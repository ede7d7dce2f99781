"""Which rows of a grid hold a table's values, among titles, notes and footers."""

import re
from collections.abc import Callable

import numpy as np

from copula_risk.arrays import IntArray
from copula_risk.errors import InputError, Notice
from copula_risk.files.histories.date_columns import DateColumn
from copula_risk.files.histories.options import ReadOptions
from copula_risk.files.tabular.grid import Grid, quoted
from copula_risk.files.tabular.lines import lines_notice
from copula_risk.files.tabular.numbers import is_missing, is_number
from copula_risk.files.tabular.options import option_error
from copula_risk.files.tabular.vocabulary import is_summary, names_dates

_MOST_CELLS_OF_NOTES = 1_000_000  # each is looked at singly


def dated_rows(grid: Grid, dates: DateColumn, options: ReadOptions) -> IntArray:
    stamps, codes = dates.stamps(grid)
    dated = np.array([stamp is not None for stamp in stamps])[codes]
    dated[0] &= options.header_row is None

    def has_values(row: int) -> bool:
        return any(is_number(cell) for column, cell in enumerate(grid.row(row)) if column != dates.column)

    # A title or a footer may hold a date too, but has no values beside it.
    start, stop = _span(grid, np.flatnonzero(dated), has_values)
    while start > 0 and dated[start - 1]:
        start -= 1
    while stop < grid.height and dated[stop] and grid.lines[stop] == grid.lines[stop - 1] + 1:
        stop += 1
    return start + np.flatnonzero(dated[start:stop])


def undated_rows(grid: Grid, options: ReadOptions) -> IntArray:
    first = int(options.header_row is not None or grid.origin.format in ("frame", "parquet"))
    numeric = [
        column
        for column, cells in enumerate(zip(*grid.sample(), strict=True))
        if 3 * sum(map(is_number, cells)) >= max(sum(not is_missing(cell) for cell in cells), 1)
    ]

    def given(row: int) -> list[str]:
        cells = grid.row(row)
        return [cells[column] for column in numeric if not is_missing(cells[column], options.missing)]

    def has_values(row: int) -> bool:
        cells = given(row)
        is_default_header = row == 0 and cells == [str(place) for place in range(max(len(cells), 2))]
        return 2 * sum(map(is_number, cells)) > len(cells) and not (
            is_default_header or is_summary(grid.row(row))
        )

    start, stop = _span(grid, np.arange(first, grid.height), has_values)
    while start > first and not given(start - 1):
        start -= 1
    return np.arange(start, stop)


def _span(grid: Grid, rows: IntArray, has_values: Callable[[int], bool]) -> tuple[int, int]:
    most = _MOST_CELLS_OF_NOTES // (grid.width + 10)
    first, last = (next((row for row in end[:most] if has_values(row)), None) for end in (rows, rows[::-1]))
    if first is None or last is None:
        raise InputError("no_table", "No rows of numbers were found in the file.")
    return int(first), int(last) + 1


def check_other_rows(grid: Grid, body: IntArray, header: IntArray, date_column: int | None) -> list[Notice]:
    """Say what is skipped. Refuses to skip a row of the table, or to run on into another table."""
    others = np.delete(np.arange(grid.height), np.concatenate([header, body]))
    repeats = [grid.row(row) for row in header]
    notes, with_numbers = [], []
    for row in others[: _MOST_CELLS_OF_NOTES // (grid.width + 10)]:
        cells, line, inside = grid.row(row), int(grid.lines[row]), body[0] < row < body[-1]
        label = "" if date_column is None else cells[date_column]
        if cells in repeats or (names_dates(label) and grid.filled[row].sum() == 1):
            notes += [line] if inside else []
        elif (inside and names_dates(label)) or (inside and _is_another_header(cells, repeats)):
            message = f"Line {line} starts another table. Choose one with 'header_row' and 'last_row'."
            raise option_error("several_tables", message, "last_row")
        elif sum(map(is_number, cells)) == is_number(label):
            notes.append(line)
        elif (inside or _looks_like_a_date(label)) and not (is_summary(cells) or cells[0].startswith("# ")):
            cause = f"{quoted(label)} is not a date" if label else "no date"
            message = f"Line {line} has values, but {cause}. Correct it, or leave the line out."
            raise InputError("invalid_date", message)
        elif row > body[0] or (row == body[0] - 1 and not label):
            with_numbers.append(line)
        else:
            notes.append(line)
    if len(others) > _MOST_CELLS_OF_NOTES // (grid.width + 10):
        raise InputError("no_table", f"{len(others):,} lines of the file are not part of its table.")
    return lines_notice("notes_skipped", "Skipped as titles or notes", notes) + lines_notice(
        "values_skipped",
        "Skipped as totals or for want of a date, although they hold numbers",
        with_numbers,
        "warning",
    )


def _is_another_header(cells: list[str], header: list[list[str]]) -> bool:
    """Whether a row without a date is shaped like the header, but names other things."""
    names = [cell for cell in cells if not is_missing(cell)]
    shaped = any([*map(bool, cells)] == [*map(bool, row)] for row in header)
    return shaped and len(set(names)) == len(names) > 1 and not any(map(is_number, names))


def _looks_like_a_date(label: str) -> bool:
    return len(re.findall(r"\d", label)) >= max(4, len(label) / 3)
