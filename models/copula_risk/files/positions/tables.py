"""The positions of one table: its rows, less headings, notes, tax lots and totals."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from copula_risk import capacity
from copula_risk.arrays import BoolArray
from copula_risk.errors import InputError, Notice
from copula_risk.files.positions.cells import Cells, Row
from copula_risk.files.positions.columns import SIZES, find_columns
from copula_risk.files.positions.groups import summed_lots, without_group_heads
from copula_risk.files.positions.identities import asset_of
from copula_risk.files.positions.natures import is_cash, is_type_of_account
from copula_risk.files.positions.options import PositionOptions
from copula_risk.files.positions.rows import Draft, draft_of
from copula_risk.files.positions.sections import Section
from copula_risk.files.positions.totals import without_totals
from copula_risk.files.positions.vocabulary import CLOSED_WORDS, looks_like_a_ticker, words_in
from copula_risk.files.tabular.dates import is_date
from copula_risk.files.tabular.grid import Grid
from copula_risk.files.tabular.lines import check_widths, lines_notice
from copula_risk.files.tabular.numbers import Numbers, is_number
from copula_risk.files.tabular.vocabulary import word

_WIDE_ROW = 4  # cells; among rows as full as this, one that fills a single cell is a heading
_LONGEST_HEADING = 40


@dataclass(frozen=True)
class PositionTable:
    header_lines: tuple[int, ...]
    cells: Cells
    drafts: list[Draft]


def read_sections(
    grid: Grid,
    sections: list[Section],
    options: PositionOptions,
    prices: Mapping[str, float],
    warnings: list[Notice],
) -> PositionTable:
    """`sections` have one header. `prices` are the last of each series of a history, if one is at hand."""
    header, places = sections[0].header, [row for section in sections for row in section.rows]
    if len(places) > 2 * capacity.MAX_POSITIONS:
        raise InputError("limit_exceeded", f"The file has more than {capacity.MAX_POSITIONS:,} positions.")
    everything = grid.with_rows(np.array(places))
    is_note, is_short = _headings(
        everything, None if header is None or grid.widths is None else grid.widths[header]
    )
    body, notes = everything.with_rows(~is_note), everything.lines[is_note].tolist()
    if not body.height:
        raise InputError("no_table", "The file has no rows of positions.")
    if header is not None and grid.widths is not None:
        warnings += check_widths(body, int(grid.widths[header]))
    numbers = Numbers(body, range(body.width), options, point_is_usual=body.origin.separator != "semicolon")
    columns = find_columns(sections[0].names, body, numbers, options, prices, warnings)
    cells = Cells(body, columns, numbers, options, warnings)
    rows = without_group_heads(_without_lots(cells.rows(), warnings), warnings)
    labels = [row.label for row in rows if row.has("quantity")] or [row.label for row in rows]
    has_tickers = 2 * sum(map(looks_like_a_ticker, labels)) >= len(labels)
    remarks = {row.line for row in rows if _is_remark(row, has_tickers=has_tickers)}
    warnings += lines_notice("notes_skipped", "Skipped as headings or notes", sorted([*notes, *remarks]))
    rows = without_totals([row for row in rows if row.line not in remarks], warnings)
    rows = _without_watched(_without_closed(_without_skipped(rows, options, warnings), warnings), warnings)
    type_is_accounts, short_lines = is_type_of_account(rows), set(everything.lines[is_short].tolist())
    drafts = [
        draft_of(
            row,
            asset,
            type_is_accounts=type_is_accounts,
            is_series=asset in prices,
            short=row.line in short_lines,
        )
        for row in rows
        for asset in [asset_of(row, prices)]
    ]
    lines = tuple(int(grid.lines[each.header]) for each in sections if each.header is not None)
    return PositionTable(lines, cells, drafts)


def _headings(rows: Grid, header_width: int | None) -> tuple[BoolArray, BoolArray]:
    """Which rows are headings or notes, and which stand under a heading such as 'Short positions'."""
    counts = rows.filled.sum(axis=1)
    is_wide = counts.max() >= _WIDE_ROW
    is_note, is_short = np.zeros(rows.height, bool), np.zeros(rows.height, bool)
    for row in np.flatnonzero(counts == 1).tolist():
        # A name alone may be a position that has lost its size, unless it reads as prose.
        text = "".join(rows.row(row))
        if is_number(text):
            is_note[row] = is_wide and rows.filled[row, 0]  # an account's number
            continue
        is_note[row] = is_wide or " " in text or not text[0].isalnum()
        if is_note[row] and len(text) <= _LONGEST_HEADING:
            is_short[row:] = words_in(text) - {"positions", "stocks", "equities", "securities"} == {"short"}
    if header_width is not None and header_width > _WIDE_ROW and rows.widths is not None:
        # Beneath the table, after an empty line, come lines of 'label, value'.
        is_brief, is_apart = 2 * rows.widths <= header_width, np.diff(rows.lines, prepend=rows.lines[0]) > 1
        for row in np.flatnonzero(is_brief & is_apart).tolist():
            while row < rows.height and is_brief[row] and not _may_be_held(rows.cell(row, 0)):
                is_note[row], row = True, row + 1
    return is_note, is_short


def _may_be_held(label: str) -> bool:
    return looks_like_a_ticker(label) and not is_number(label)


def _without_lots(rows: list[Row], warnings: list[Notice]) -> list[Row]:
    """A statement may list each purchase again, beneath the position that it is part of."""
    has_summaries = any(word(row.text("detail")) == "summary" for row in rows)
    lots = {
        row.line
        for row in rows
        if (has_summaries and word(row.text("detail")) == "lot")
        or (row is not rows[0] and is_date(row.label))
    }
    lots |= summed_lots([row for row in rows if row.line not in lots])
    warnings += lines_notice(
        "lots_skipped", "Skipped as tax lots of positions that are also stated whole", sorted(lots)
    )
    return [row for row in rows if row.line not in lots]


def _is_remark(row: Row, *, has_tickers: bool) -> bool:
    """A row without an amount, unless it may be a position that has lost its size."""
    if any(map(is_number, map(row.text, (*SIZES, "notional", "short_quantity")))):
        is_empty_sum = row.figure("value") == 0 and not any(map(row.has, ("quantity", "notional", "price")))
        return is_empty_sum and " " in row.label and has_tickers and "quantity" in row.cells.columns.of_role
    texts = row.all_texts()
    if is_cash(row):
        after_label = texts[texts.index(row.label) + 1 :]
        return not any(map(is_number, after_label))
    if not (row.label or row.text("type")):
        return not any(map(is_number, texts))
    is_prose = " " in row.label and has_tickers and not row.text("type")
    return is_prose and not any(map(row.has, (*SIZES, "price")))


def _without_watched(rows: list[Row], warnings: list[Notice]) -> list[Row]:
    """A portfolio tracker also lists the securities that are only watched: they have a price and no size."""
    lines = {
        row.line
        for row in rows
        if row.has("price") and not any(map(row.has, (*SIZES, "notional", "short_quantity")))
    }
    what = "Left out for having a price but no size (fill it in if they are held)"
    warnings += lines_notice("no_size", what, sorted(lines), severity="warning")
    return [row for row in rows if row.line not in lines]


def _without_closed(rows: list[Row], warnings: list[Notice]) -> list[Row]:
    names = rows[0].cells.columns.names if rows else []
    columns = [column for column, name in enumerate(names) if word(name) == "status"]
    lines = {
        row.line
        for row in rows
        if any(word(row.cells.texts(column)[row.place]) in CLOSED_WORDS for column in columns)
    }
    warnings += lines_notice("closed_skipped", "Skipped because their status is closed", sorted(lines))
    return [row for row in rows if row.line not in lines]


def _without_skipped(rows: list[Row], options: PositionOptions, warnings: list[Notice]) -> list[Row]:
    unwanted = {text.casefold() for text in options.skip}
    lines = {
        row.line
        for row in rows
        if unwanted
        and any(
            text.casefold() in unwanted
            for text in (*row.identifiers.values(), *map(row.text, ("type", "asset_class", "side")))
        )
    }
    warnings += lines_notice(
        "rows_skipped", "Left out by 'skip', so their risk is in no figure", sorted(lines)
    )
    return [row for row in rows if row.line not in lines]
