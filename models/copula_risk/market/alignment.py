"""Joining series with different calendars on the rows that they share."""

from collections.abc import Sequence

import numpy as np

from copula_risk.arrays import BoolArray, IntArray
from copula_risk.errors import InputError, Notice, json_pointer, listed
from copula_risk.market.history import History

# The longest regular market closures, such as Golden Week with both weekends, span eleven days.
_LONGEST_CLOSURE_DAYS = 11
_LONGEST_CLOSURE_ROWS = 7


def common_rows(history: History, columns: Sequence[int]) -> IntArray:
    """The rows on which every one of the series has a value. Refuses a series that has stopped."""
    present = ~np.isnan(history.values[:, columns])
    end = _last_filled_row(history)
    for column, filled in zip(columns, present.T, strict=True):
        name = history.names[column]
        if not filled.any():
            raise InputError("empty_series", f"Series '{name}' has no values.", _pointer(name))
        if _is_long(history, last := _last_true(filled), end):
            message = (
                f"Series '{name}' stops on {history.row_label(last)}, but the history runs to "
                f"{history.row_label(end)}. Bring it up to date, leave it out, or cut the history there."
            )
            raise InputError("stale_series", message, _pointer(name))
    rows = np.flatnonzero(present.all(axis=1))
    if len(rows) and _is_long(history, rows[-1], end):
        message = (
            f"The series were last quoted together on {history.row_label(rows[-1])}, but the history runs "
            f"to {history.row_label(end)}."
        )
        raise InputError("stale_series", message, "/history/series")
    return rows


def has_stopped(history: History, column: int) -> bool:
    return _is_long(history, _last_true(~np.isnan(history.values[:, column])), _last_filled_row(history))


def gap_warnings(history: History, columns: Sequence[int], rows: IntArray, *, whole: bool) -> list[Notice]:
    """What was lost by keeping only `rows`. Unless `whole`, earlier rows were not asked for."""
    first = 0 if whole else max(int(rows[0]), 0)
    missing = np.isnan(history.values[first:, columns])
    partial = missing.any(axis=1) & ~missing.all(axis=1)
    warnings = []
    if partial.any():
        lacking = [
            history.names[columns[place]] for place in np.flatnonzero(missing[partial].any(axis=0)).tolist()
        ]
        message = f"{partial.sum()} rows were dropped because {listed(lacking)} had no value there."
        warnings.append(Notice("rows_dropped", message))
    if rows[-1] < (end := _last_filled_row(history)):
        message = (
            f"The figures are as of {history.row_label(rows[-1])}, the last row on which every series "
            f"used has a value; the history runs to {history.row_label(end)}."
        )
        warnings.append(Notice("as_of_earlier", message))
    return warnings + _spacing_warnings(history, rows[rows >= 0])


def _spacing_warnings(history: History, rows: IntArray) -> list[Notice]:
    spans = np.diff(rows if history.dates is None else history.dates[rows].astype(np.int64))
    if history.dates is not None and (usual := np.median(spans)) > 4:
        message = f"The rows are about {usual:g} days apart, so one 'day' of the horizon is that long."
        return [Notice("not_daily", message)]
    long = spans > (_LONGEST_CLOSURE_ROWS if history.dates is None else _LONGEST_CLOSURE_DAYS)
    if not long.any():
        return []
    widest = int(spans.argmax())
    message = (
        f"{long.sum()} change(s) span a long gap and count as one day each; the longest runs from "
        f"{history.row_label(rows[widest])} to {history.row_label(rows[widest + 1])}."
    )
    return [Notice("long_gap", message)]


def _last_true(flags: BoolArray) -> int:
    return len(flags) - 1 - int(flags[::-1].argmax())


def _last_filled_row(history: History) -> int:
    return next((row for row in reversed(range(history.rows)) if not np.isnan(history.values[row]).all()), 0)


def _is_long(history: History, start: int, stop: int) -> bool:
    if history.dates is None:
        return stop - start > _LONGEST_CLOSURE_ROWS
    return bool(history.dates[stop] - history.dates[start] > np.timedelta64(_LONGEST_CLOSURE_DAYS, "D"))


def _pointer(name: str) -> str:
    return json_pointer("history", "series", name)
