"""Finding the table in a grid: its dates, its header and its values."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from copula_risk.errors import InputError, Notice
from copula_risk.files.histories.bodies import check_other_rows, dated_rows, undated_rows
from copula_risk.files.histories.date_columns import DateColumn, find_date_columns
from copula_risk.files.histories.headers import Header, read_header
from copula_risk.files.histories.options import ReadOptions
from copula_risk.files.tabular.dates import is_date
from copula_risk.files.tabular.grid import TEXT, Grid, as_name, quoted
from copula_risk.files.tabular.lines import HEADER_DEPTH, check_widths
from copula_risk.files.tabular.numbers import is_number
from copula_risk.files.tabular.options import option_error
from copula_risk.files.tabular.vocabulary import COUNTER_WORDS, names_dates, word

_DATE_PARTS = ("year", "month", "day")
_LIKE_A_DATE = re.compile(r"^\d+[-/]\w+([-/]\d+)?$|\b(19|20)\d\d\b")
_MOST_ROWS_OF_A_COVER_SHEET = 20


@dataclass(frozen=True, eq=False)
class Table:
    body: Grid  # the rows of values
    header: Header
    dates: DateColumn | None
    title: str | None = None  # what stands above the dates of one of several tables side by side

    @property
    def date_name(self) -> str | None:
        return None if self.dates is None else self.header.names[self.dates.column]


def find_tables(grid: Grid, options: ReadOptions, warnings: list[Notice]) -> list[Table]:
    """The grid's table, or its tables if several stand side by side, each with its own dates."""
    grid = _first_of_titled_tables(grid, warnings)
    found = find_date_columns(grid, options.date_column)
    if not found and (rearranged := _with_dates_in_a_column(grid, warnings)):
        grid, found = rearranged, find_date_columns(rearranged, None)
    if not found:
        table = _table(grid, None, options, warnings)
        _check_undated(table, options)
        return [table]
    if not (blocks := _side_by_side(grid, found)):
        return [_table(grid, found[0], options, warnings)]
    tables = []
    for dates, block in blocks:
        table = _table(block, replace(dates, column=0), options, warnings)
        above = block.between_lines(None, int(table.body.lines[0]) - 1).column(0).to_pylist()
        title = next((as_name(text) for text in reversed(above) if text and not names_dates(text)), None)
        tables.append(replace(table, title=title))
    return tables


def _first_of_titled_tables(grid: Grid, warnings: list[Notice]) -> Grid:
    """Kenneth French's files stack tables, each under a title and a header whose corner is empty."""
    counts = grid.filled.sum(axis=1)
    starts = (
        np.flatnonzero(~grid.filled[1:, 0] & (counts[1:] > 1) & (counts[:-1] == 1) & grid.filled[:-1, 0]) + 1
    )
    header = next((row for row in range(min(grid.height, HEADER_DEPTH)) if not grid.filled[row, 0]), None)
    for row in starts[:HEADER_DEPTH].tolist():
        title = grid.cell(row - 1, 0)
        if header is not None and row > header + 2 and grid.row(row) == grid.row(header) and " " in title:
            message = (
                f"Only the first table was read, not {quoted(title)} at line {grid.lines[row - 1]} or any "
                "after it. Set 'header_row' to read another."
            )
            warnings.append(Notice("tables_skipped", message, severity="info"))
            return grid.with_rows(slice(row - 1))
    return grid


def _table(grid: Grid, dates: DateColumn | None, options: ReadOptions, warnings: list[Notice]) -> Table:
    rows = undated_rows(grid, options) if dates is None else dated_rows(grid, dates, options)
    unbroken = rows[-1] - rows[0] + 1 == len(rows)  # a slice copies nothing
    body = grid.with_rows(slice(rows[0], rows[-1] + 1) if unbroken else rows)
    date_column = None if dates is None else dates.column
    above = grid.with_rows(
        slice(max(rows[0] - HEADER_DEPTH, 0), rows[0]) if options.header_row is None else slice(1)
    )
    columns = [column for column in np.flatnonzero(body.filled.any(axis=0)).tolist() if column != date_column]
    header = read_header(above, columns, date_column, options.field)
    header_rows = np.flatnonzero(np.isin(grid.lines, header.lines))
    if grid.widths is not None and header.lines:
        width = int(grid.widths[header_rows].max())
        if np.all(body.widths == width + 1) and _lacks_corner(header, body, date_column):
            header, width = replace(header, names=["", *header.names[:-1]]), width + 1
        warnings += check_widths(body, width)
    warnings += check_other_rows(grid, rows, header_rows, date_column)
    return Table(body, header, dates)


def _lacks_corner(header: Header, body: Grid, date_column: int | None) -> bool:
    """R writes no header cell above its row names, which are dates or count from 1."""
    counted = (body.cell(0, 0), body.cell(-1, 0)) == ("1", str(body.height))
    named = bool(header.names[0]) and not names_dates(header.names[0])
    return named and (date_column == 0 or counted) and bool(body.filled[:, -1].any())


def _check_undated(table: Table, options: ReadOptions) -> None:
    """Dates that cannot be read must not be passed over as text, nor taken for a series."""
    for name, text in zip(table.header.names, table.body.row(0), strict=True):
        counts_rows = word(name) in COUNTER_WORDS and text in ("0", "1")
        if (names_dates(name) and not counts_rows) or (_LIKE_A_DATE.search(text) and not is_number(text)):
            message = (
                f"Line {table.body.lines[0]} has {quoted(text)} where a date is expected. "
                "Write dates with day, month and year, as in 2024-12-31."
            )
            raise InputError("invalid_date", message)
    if table.body.origin.sheet and not options.sheet and table.body.height <= _MOST_ROWS_OF_A_COVER_SHEET:
        message = "No dated table was found. To read a few undated rows, name their 'sheet'."
        raise option_error("no_table", message, "sheet")


def _with_dates_in_a_column(grid: Grid, warnings: list[Notice]) -> Grid | None:
    """The grid rearranged, if its dates run across a row or are split into year, month and day."""
    for row in range(min(grid.height, HEADER_DEPTH)):
        cells, rest = grid.row(row), grid.with_rows(slice(row, None))
        if sum(map(is_date, cells)) >= max(2, 0.6 * sum(map(bool, cells))):
            message = f"The dates run across line {grid.lines[row]}; 'line' means column from here on."
            warnings.append(Notice("dates_across", message, severity="info"))
            return rest.transposed()
        words = [word(cell) for cell in cells]
        if all(part in words for part in _DATE_PARTS):
            parts = [rest.column(words.index(part))[1:] for part in _DATE_PARTS]
            dates = pc.binary_join_element_wise(*parts, pa.scalar("-", TEXT))
            return rest.with_first_column(pa.concat_arrays([pa.array(["date"], TEXT), dates]))
    return None


def _side_by_side(grid: Grid, found: list[DateColumn]) -> list[tuple[DateColumn, Grid]]:
    """The grid split at its date columns, if each dates the values to its right once."""
    ordered = sorted(found, key=lambda dates: dates.column)
    if len(ordered) == 1:
        return []
    blocks: list[tuple[DateColumn, Grid]] = []
    for dates, stop in zip(ordered, [*(each.column for each in ordered[1:]), grid.width], strict=True):
        # The first takes along whatever stands to its left.
        columns = [*range(dates.column, stop), *range(0 if blocks else dates.column)]
        block = grid.with_columns(columns).without_empty_rows()
        repeats = block.filled[:, 0].sum() / len(block.distinct(0)[0])
        if repeats > 1.5 or not any(
            any(map(is_number, row[1 : stop - dates.column])) for row in block.sample()
        ):
            return []
        blocks.append((dates, block))
    return blocks
