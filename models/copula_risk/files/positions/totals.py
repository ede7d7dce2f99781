"""The rows that add up others: telling them from positions, and checking the reading against them."""

import math
from itertools import accumulate

import numpy as np

from copula_risk.errors import Notice
from copula_risk.files.positions.cells import Row
from copula_risk.files.positions.vocabulary import (
    STATED_TOTAL_WORDS,
    TOTAL_WORDS,
    heading,
    looks_like_a_ticker,
    names_cash,
    words_in,
)
from copula_risk.files.tabular.grid import Grid
from copula_risk.files.tabular.lines import lines_notice
from copula_risk.files.tabular.numbers import Numbers
from copula_risk.files.tabular.vocabulary import word

_SUMMED = ("reported_value", "value", "weight", "quantity", "notional")
_RECOGNISED_WITHIN = 0.01  # of a sum of rounded figures
_AGREES_WITHIN = 1e-4
_MOST_LEVELS = 50  # of subtotals that a total may reach back over
_MOST_NAMED = 3
_CELLS_OF_A_SUMMARY = 3


def without_totals(rows: list[Row], warnings: list[Notice]) -> list[Row]:
    """The other rows. A total that they do not add up to is named in a warning."""
    kept: list[Row] = []
    totals: list[tuple[Row, int]] = []  # each with the count of positions above it
    sums = {role: [0.0] for role in _SUMMED}
    priced = any(row.has("quantity") and row.has("value") for row in rows)
    for row in rows:
        starts = [0, *(count for _, count in totals[-_MOST_LEVELS:])]
        adds_up = len(kept) > (not row.label) and any(
            math.isclose(figure, running[-1] - running[start], rel_tol=_RECOGNISED_WITHIN)
            for role, running in sums.items()
            if (figure := row.figure(role))
            for start in starts
        )
        is_last = row is rows[-1] and len(kept) > 1
        if _is_total(row, adds_up=adds_up, stands_out=is_last or (priced and not row.has("quantity"))):
            totals.append((row, len(kept)))
            continue
        kept.append(row)
        for role, running in sums.items():
            running.append(running[-1] + (row.figure(role) or 0.0))
    warnings += lines_notice("totals_skipped", "Skipped as totals", [row.line for row, _ in totals])
    warnings += _mismatches(kept, totals)
    return kept


def _is_total(row: Row, *, adds_up: bool, stands_out: bool) -> bool:
    """Total is also a company, and a word in many funds' names, so the label alone seldom settles it."""
    label = row.label or row.text("type")
    if not label:
        is_labelled = any(words_in(text) & TOTAL_WORDS for text in row.all_texts())
        return is_labelled or (adds_up and not row.text("asset_class"))
    if not words_in(label) & TOTAL_WORDS:  # the word may stand in another column
        is_holding = row.has("price") or looks_like_a_ticker(label)
        return adds_up and not is_holding and any(word(text) in TOTAL_WORDS for text in row.all_texts())
    if word(label) in TOTAL_WORDS - {"total"} or not any(row.has(role) for role in _SUMMED):
        return True
    if (price := row.figure("price")) and (quantity := row.figure("quantity")):
        # A spreadsheet's total may sum the prices too, but their product is then not its value.
        return adds_up and not math.isclose(
            price * quantity, row.figure("value") or 0, rel_tol=_RECOGNISED_WITHIN
        )
    is_plain = len(label.split()) <= 2 or word(label.split()[0]) == "subtotal" or not row.has("quantity")
    has_units = "quantity" in row.cells.columns.of_role or len(label.split()) == 1
    return adds_up or (stands_out and is_plain and has_units and not names_cash(label))


def _mismatches(rows: list[Row], totals: list[tuple[Row, int]]) -> list[Notice]:
    bounds = [0, *(count for _, count in totals), len(rows)]
    running = {
        role: [0.0, *accumulate(row.figure(role) or 0.0 for row in rows)] for role in _SUMMED[:3] if totals
    }
    currencies = {row.text("currency") for row in rows} - {""}
    differences = []
    for place, (total, count) in enumerate(totals):
        role = next((role for role in running if total.figure(role) is not None), None)
        if role is None:
            continue
        stated, sums = total.figure(role) or 0.0, running[role]
        # A total sums the rows since some earlier total, or all of them, or stands above its own.
        spans = [(start, count) for start in reversed(bounds[max(place - _MOST_LEVELS, 0) : place + 1])]
        spans = [span for span in (*spans, (0, len(rows)), (count, bounds[place + 2])) if span[0] < span[1]]
        tolerance = (
            _RECOGNISED_WITHIN * abs(stated)
            if role == "weight"
            else _AGREES_WITHIN * abs(stated) + _rounding(stated, len(rows))
        )
        if not spans or any(abs(sums[stop] - sums[start] - stated) <= tolerance for start, stop in spans):
            continue
        is_converted = len(currencies | {total.text("currency")} - {""}) > 1 and role == "value"
        if not is_converted or total.cells.columns.currency_of(role):
            read = min(
                (sums[stop] - sums[start] for start, stop in spans), key=lambda each: abs(each - stated)
            )
            differences.append(f"line {total.line} states {stated:,.2f}, and its rows come to {read:,.2f}")
    return _warning(differences)


def check_stated_totals(grid: Grid, rows: list[Row]) -> list[Notice]:
    """Check against the lines above or below the table, such as 'Total value:, 1,200'. One must agree."""
    role = "reported_value" if any(row.has("reported_value") for row in rows) else "value"
    values = [value for row in rows if (value := row.figure(role)) is not None]
    read, differences = sum(values), []
    if len(values) < len(rows) or rows[0].cells.options.skip:
        return []
    outside = np.flatnonzero((grid.lines < rows[0].line) | (grid.lines > rows[-1].line))
    options = rows[0].cells.options.model_copy(update={"decimal": rows[0].cells.numbers.decimal})
    for place in outside[grid.filled[outside].sum(axis=1) <= _CELLS_OF_A_SUMMARY].tolist():
        if heading(grid.cell(place, 0)).word not in STATED_TOTAL_WORDS:
            continue
        numbers = Numbers(
            grid.with_rows(slice(place, place + 1)), range(grid.width), options, point_is_usual=True
        )
        for column in [column for column in numbers.columns if numbers.is_numeric(column)][:1]:
            stated = float(numbers.lenient(column)[0])
            if not abs(stated - read) > _AGREES_WITHIN * abs(stated) + _rounding(stated, len(rows)):
                return []
            differences.append(f"line {grid.lines[place]} states {stated:,.2f}, and they come to {read:,.2f}")
    return _warning(differences)


def _rounding(total: float, count: int) -> float:
    """How far the rounding of each row to cents, or to whole units, can plausibly take their sum."""
    return (1.0 if total.is_integer() else 0.01) * math.sqrt(count + 1)


def _warning(differences: list[str]) -> list[Notice]:
    if not differences:
        return []
    message = (
        f"The positions do not add up to the file's total: {'; '.join(differences[:_MOST_NAMED])}. "
        "Check that the export is complete, cash included, and that no skipped line is a position."
    )
    return [Notice("total_mismatch", message, severity="warning")]
