"""From the rows of a table to positions."""

import math
from functools import partial
from typing import Any

import numpy as np
from pydantic import ValidationError

from copula_risk import capacity
from copula_risk.errors import InputError, Notice, listed
from copula_risk.history.readers import SourceFile
from copula_risk.history.readers.archives import unpacked
from copula_risk.history.readers.bodies import check_widths, lines_notice
from copula_risk.history.readers.formats import named_errors, read_table
from copula_risk.history.readers.grid import Allowance, Grid, quoted
from copula_risk.history.readers.numbers import is_missing, is_number
from copula_risk.history.readers.vocabulary import word, words
from copula_risk.portfolio.instruments.base import Position
from copula_risk.portfolio.instruments.registry import INSTRUMENTS
from copula_risk.portfolio.reading import PortfolioReading, PositionOptions, PositionsAccount
from copula_risk.portfolio.spec import Portfolio
from copula_risk.portfolio.tables.cells import Cell, Cells
from copula_risk.portfolio.tables.columns import SIZES, Columns, fields_of, find_columns, holds_numbers

Row = dict[str, Cell]
_TYPES = {word(name): name for name in INSTRUMENTS}
_SIGNS = dict.fromkeys(words("long l buy b"), 1) | dict.fromkeys(words("short s sell"), -1)
_TOTALS = words("total totals subtotal grandtotal accounttotal portfoliototal summe gesamt")
_DERIVATIVES = frozenset(words("call put option options swap future futures forward warrant cap floor"))
_AMOUNTS = (*SIZES, "notional")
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
    by_field = {
        field: cells.amounts(field) if holds_numbers(field) else cells.texts(column)
        for field, column in columns.of_field.items()
    }
    others = [
        column
        for column, name in enumerate(columns.names)
        if name and column not in columns.of_field.values()
    ]
    tagged = [
        column
        for column in others
        if not cells.numbers.is_numeric(column) and not cells.numbers.is_empty(column)
    ]
    tags = {columns.names[column]: cells.texts(column) for column in tagged[: capacity.MAX_TAGS - 1]}
    rows = [
        {field: values[row] for field, values in by_field.items() if values[row] is not None}
        for row in range(body.height)
    ]
    kept = _without_totals(rows, body, notices)
    positions = []
    for row in kept:
        own_tags = {
            name[: capacity.MAX_NAME_LENGTH]: text[: capacity.MAX_NAME_LENGTH]
            for name, texts in tags.items()
            if (text := texts[row])
        }
        positions.append(_position(rows[row], own_tags, int(body.lines[row]), columns))
    if not positions:
        raise InputError("no_table", "The file has no rows of positions.")
    ignored = [columns.names[column] for column in others if columns.names[column] not in tags]
    if ignored:
        notices.append(Notice("columns_ignored", f"Not read: {listed(ignored)}."))
    notices += _size_notices([rows[row] for row in kept], positions)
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
    body_counts, notes = body.filled.sum(axis=1), np.zeros(body.height, bool)
    for row in np.flatnonzero(body_counts == 1):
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
    """A total says so, or is unnamed or loosely named and equals the sum of the rows above it."""
    kept, totals, sums = [], [], dict.fromkeys(_AMOUNTS, 0.0)
    for place, row in enumerate(rows):
        amounts = {field: value for field in _AMOUNTS if isinstance(value := row.get(field), float)}
        label = str(row.get("asset") or row.get("type") or next(filter(None, body.row(place))))
        adds_up = len(kept) > 1 and any(
            value and math.isclose(value, sums[field], rel_tol=1e-3) for field, value in amounts.items()
        )
        is_unnamed = "asset" not in row and "type" not in row
        if word(label) in _TOTALS or (
            adds_up and (is_unnamed or any(word(part) in _TOTALS for part in label.split()))
        ):
            totals.append(int(body.lines[place]))
            continue
        kept.append(place)
        for field, value in amounts.items():
            sums[field] += value
    notices += lines_notice("totals_skipped", "Skipped as totals", totals)
    return kept


def _position(row: Row, tags: dict[str, str], line: int, columns: Columns) -> Position:
    row = dict(row)
    stated = row.pop("type", None)
    name = _TYPES.get(word(str(stated or "linear")))
    if name is None:
        # A broker's 'Equity' or 'ETF' is a plain holding; a derivative must not be taken for one.
        if (
            "asset" not in row
            or row.keys() & {"strike", "notional"}
            or _DERIVATIVES & {word(part) for part in str(stated).split()}
        ):
            message = (
                f"Line {line} has the type {quoted(str(stated))}; the types are {', '.join(INSTRUMENTS)}."
            )
            raise InputError("unknown_type", message)
        name, tags = "linear", tags | {"type": str(stated)[: capacity.MAX_NAME_LENGTH]}
    fields = fields_of(name)
    for size in [size for size in SIZES if size in row and size in fields][1:]:
        del row[size]
    if "side" in row and "side" not in fields:
        _apply_side(row, line)
    # What a listing shows beside any position: its name, and its size in other terms.
    spare = (
        ("asset", *SIZES)
        if name != "linear"
        else ()
        if "strike" in row
        else ("notional", "maturity", "coupon", "rate", "start", "dividend_yield")
    )
    if "asset" in row and "asset" not in fields:
        row.setdefault("id", row["asset"])
    given: dict[str, Any] = {"type": name, "tags": tags}
    for field, value in row.items():
        if field in fields or field not in spare:
            kinds = fields.get(field, frozenset())
            if isinstance(value, float) and "integer" in kinds and value.is_integer():
                value = int(value)
            parent, _, leaf = field.rpartition(".")
            (given.setdefault(parent, {}) if parent else given)[leaf] = (
                str(value).lower() if "choice" in kinds else value
            )
    try:
        return INSTRUMENTS[name].model_validate(given)
    except ValidationError as error:
        raise _refusal(error, name, row, line, columns) from None


def _apply_side(row: Row, line: int) -> None:
    side = str(row.pop("side"))
    if (sign := _SIGNS.get(word(side))) is None:
        raise InputError(
            "invalid_position", f"Line {line} has the side {quoted(side)}, which is neither long nor short."
        )
    for field in _AMOUNTS:
        if isinstance(amount := row.get(field), float):
            if amount < 0 < sign:
                raise InputError("invalid_position", f"Line {line} is {side}, but its {field} is negative.")
            row[field] = sign * abs(amount)


def _refusal(error: ValidationError, name: str, row: Row, line: int, columns: Columns) -> InputError:
    fault = error.errors()[0]
    path = [str(part) for part in fault["loc"]]
    field = next((field for field in (".".join(path[:2]), *path[:1]) if field in columns.of_field), None)
    reason = fault["msg"].removeprefix("Value error, ")
    if fault["type"] == "missing":
        message = f"Line {line} has no '{'.'.join(path)}', which a {name} position needs."
    elif field is None:
        message = f"Line {line}: {reason}."
    else:
        reason = f"A {name} position has no such field" if fault["type"] == "extra_forbidden" else reason
        header = columns.label(columns.of_field[field])
        message = f"Line {line} has {quoted(str(row[field]))} under '{header}'. {reason}."
    return InputError("invalid_position", message)


def _size_notices(rows: list[Row], positions: list[Position]) -> list[Notice]:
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
