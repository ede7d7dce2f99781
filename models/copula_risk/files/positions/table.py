"""From the rows of a table to positions."""

import math
from functools import partial

import numpy as np

from copula_risk import capacity
from copula_risk.errors import InputError, Notice, listed
from copula_risk.files.positions.cells import Cells, Row
from copula_risk.files.positions.columns import SIZES, Columns, find_columns
from copula_risk.files.positions.options import PortfolioReading, PositionOptions, PositionsAccount
from copula_risk.files.positions.rows import AMOUNTS, position_of
from copula_risk.files.tabular.account import SourceFile
from copula_risk.files.tabular.archives import unpacked
from copula_risk.files.tabular.formats import named_errors, read_table
from copula_risk.files.tabular.grid import Allowance, Grid
from copula_risk.files.tabular.lines import check_widths, lines_notice
from copula_risk.files.tabular.numbers import is_missing, is_number
from copula_risk.files.tabular.vocabulary import word, words
from copula_risk.portfolio.instruments.base import Position
from copula_risk.portfolio.spec import Portfolio

_TOTALS = words("total totals subtotal grandtotal accounttotal portfoliototal summe gesamt")
_ROUNDING_OF_A_SUM = 0.01
_DOUBTFUL_GROSS_WEIGHT = 20


def read_file(file: SourceFile, options: PositionOptions) -> PortfolioReading:
    allowance = Allowance()
    with named_errors(file.name):
        tables = unpacked(file, allowance)
        if len(tables) > 1:
            raise InputError(
                "one_file_expected", f"Positions come in one file, and the archive has {len(tables)}."
            )
        return read_table(tables[0], options, allowance, partial(_read_grid, options=options))


def _read_grid(grid: Grid, options: PositionOptions) -> PortfolioReading:
    columns, notices = find_columns(grid, options), list(grid.warnings)
    body = _body(grid, columns, notices)
    cells = Cells(body, columns, options, notices)
    rows, tags = cells.rows(), cells.tags()
    kept = _without_totals(rows, body, notices)
    if not kept:
        raise InputError("no_table", "The file has no rows of positions.")
    positions = []
    for row in kept:
        own_tags = {name: text for name, texts in tags.items() if (text := texts[row])}
        positions.append(position_of(rows[row], own_tags, int(body.lines[row]), columns))
    if ignored := [name for name in columns.others.values() if name not in tags]:
        notices.append(Notice("columns_ignored", f"Not read: {listed(ignored)}."))
    notices += _size_warnings([rows[row] for row in kept], positions)
    currencies = {position.currency for position in positions}
    portfolio = Portfolio(
        value=options.portfolio_value,
        currency=currencies.pop() if len(currencies) == 1 else None,
        positions=tuple(positions),
    )
    facts = {
        "header_rows": () if columns.row is None else (int(grid.lines[columns.row]),),
        "first_row": int(body.lines[kept[0]]),
        "last_row": int(body.lines[kept[-1]]),
        "decimal": cells.numbers.decimal,
        "ignored_columns": tuple(ignored),
        "columns": {columns.label(column): field for field, column in columns.of_field.items()}
        | {name: f"tags.{name}" for name in tags},
    }
    return PortfolioReading(portfolio, PositionsAccount(**grid.origin.model_dump() | facts), tuple(notices))


def _body(grid: Grid, columns: Columns, notices: list[Notice]) -> Grid:
    """The rows below the header, less headings, notes and repeats of the header."""
    body = grid.with_rows(slice(0 if columns.row is None else columns.row + 1, None))
    if body.height > 2 * capacity.MAX_POSITIONS:
        raise InputError("limit_exceeded", f"The file has more than {capacity.MAX_POSITIONS:,} positions.")
    notes = np.zeros(body.height, bool)
    for row in np.flatnonzero(body.filled.sum(axis=1) == 1).tolist():
        # A name alone may be a position that has lost its size, unless it reads as prose.
        text = "".join(body.row(row))
        notes[row] = not is_number(text) and (" " in text or not text[0].isalnum())
    if columns.row is not None:
        header = grid.row(columns.row)
        notes |= np.array([body.row(row) == header for row in range(body.height)])
        names = [columns.of_field[field] for field in ("asset", "type") if field in columns.of_field]
        first = body.row(0)
        notes[0] |= not any(map(is_number, first)) and all(
            is_missing(first[column]) for column in names
        )  # units
        if grid.widths is not None:
            notices += check_widths(body.with_rows(~notes), int(grid.widths[columns.row]))
    notices += lines_notice("notes_skipped", "Skipped as headings or notes", body.lines[notes].tolist())
    if notes.all():
        raise InputError("no_table", "The file has no rows of positions.")
    return body.with_rows(~notes)


def _without_totals(rows: list[Row], body: Grid, notices: list[Notice]) -> list[int]:
    """Total is also a company, so a row of that name, or of none, must equal the sum of those above it."""
    kept: list[int] = []
    totals, sums = [], dict.fromkeys(AMOUNTS, 0.0)
    for place, row in enumerate(rows):
        amounts = {field: value for field in AMOUNTS if isinstance(value := row.get(field), float)}
        label = str(row.get("asset") or row.get("type") or "")
        adds_up = len(kept) > (not label) and any(
            value and math.isclose(value, sums[field], rel_tol=_ROUNDING_OF_A_SUM)
            for field, value in amounts.items()
        )
        may_be_total = not label or not set(words(label)).isdisjoint(_TOTALS)
        if word(label) in _TOTALS[1:] or (may_be_total and (adds_up or (label and not amounts))):
            totals.append(int(body.lines[place]))
            continue
        kept.append(place)
        for field, value in amounts.items():
            sums[field] += value
    notices += lines_notice("totals_skipped", "Skipped as totals", totals)
    return kept


def _size_warnings(rows: list[Row], positions: list[Position]) -> list[Notice]:
    notices = []
    if several := next(
        (sizes for row in rows if len(sizes := [size for size in SIZES if size in row]) > 1), None
    ):
        message = (
            f"The file gives {' and '.join(several)}; the {several[0]} was read. Set 'size' to read another."
        )
        notices.append(Notice("size_chosen", message))
    if (
        gross := sum(abs(getattr(position, "weight", None) or 0) for position in positions)
    ) > _DOUBTFUL_GROSS_WEIGHT:
        message = f"The weights come to {gross:g} portfolios. For percentages, set 'unit' to 'percent'."
        notices.append(Notice("doubtful_unit", message))
    return notices
