"""Series with different calendars: the rows that they share, and whether one has stopped."""

from collections.abc import Sequence

import numpy as np

from copula_risk.arrays import BoolArray, IntArray
from copula_risk.errors import InputError, Notice, json_pointer, listed
from copula_risk.market.history import History

# The longest regular market closures, such as Golden Week with both weekends, span eleven days.
LONGEST_CLOSURE_DAYS = 11
LONGEST_CLOSURE_ROWS = 7
TOLERABLE_LOSS = 0.1  # of a window's days, to joining on the common ones


def presence(history: History, columns: Sequence[int]) -> BoolArray:
    """Rows × those series: where each has a value."""
    return ~np.isnan(history.values.take(np.asarray(columns, np.int64), axis=1))


def last_rows(present: BoolArray) -> IntArray:
    """Of each series' last value; -1 if it has none."""
    if present[-1].all():
        return np.full(present.shape[1], len(present) - 1)
    return np.where(present.any(axis=0), len(present) - 1 - present[::-1].argmax(axis=0), -1)


def stopped(history: History, last: IntArray) -> BoolArray:
    """Whether each of these rows lies further before the history's end than any holiday explains."""
    end = last_filled_row(history)
    if history.dates is None:
        return np.asarray((last < 0) | (end - last > LONGEST_CLOSURE_ROWS))
    waits = history.dates[end] - history.dates[last]
    return np.asarray((last < 0) | (waits > np.timedelta64(LONGEST_CLOSURE_DAYS, "D")))


def has_stopped(history: History, column: int) -> bool:
    return bool(stopped(history, last_rows(presence(history, [column])))[0])


def stop_refusal(history: History, column: int, last: int) -> InputError:
    name = history.names[column]
    pointer = json_pointer("history", "series", name)
    if last < 0:
        return InputError("empty_series", f"Series '{name}' has no values.", pointer)
    message = (
        f"Series '{name}' stops on {history.row_label(last)}, but the history runs to "
        f"{history.row_label(last_filled_row(history))}. Bring it up to date, leave it out, set 'as_of' "
        "there, or give it a proxy in 'model.proxies'."
    )
    return InputError("stale_series", message, pointer)


def common_rows(history: History, present: BoolArray) -> IntArray:
    rows = np.flatnonzero(present.all(axis=1))
    if stopped(history, rows[-1:]).any():
        message = (
            f"The series were last quoted together on {history.row_label(rows[-1])}, but the history runs "
            f"to {history.row_label(last_filled_row(history))}. Set 'model.gaps' to 'fill'."
        )
        raise InputError("stale_series", message, "/history/series")
    return rows


def dropped_rows_warnings(history: History, columns: Sequence[int], present: BoolArray) -> list[Notice]:
    """`present` begins with the first row that was asked for."""
    any_present = present.any(axis=1)
    partial = any_present & ~present.all(axis=1)
    if not partial.any():
        return []
    lacking = tuple(history.names[at] for at in np.compress(~present[partial].all(axis=0), columns).tolist())
    message = (
        f"{partial.sum()} rows were dropped because {listed(lacking)} had no value there. To keep them, set "
        "'model.gaps' to 'fill'."
    )
    many = partial.sum() > TOLERABLE_LOSS * any_present.sum()
    return [Notice("rows_dropped", message, series=lacking, severity="warning" if many else "info")]


def early_end_warnings(history: History, last: int, which: str) -> list[Notice]:
    if last >= (end := last_filled_row(history)):
        return []
    message = (
        f"The figures are as of {history.row_label(last)}, the last row on which {which} series used has a "
        f"value; the history runs to {history.row_label(end)}."
    )
    return [Notice("as_of_earlier", message, severity="info")]


def last_filled_row(history: History) -> int:
    return next((row for row in reversed(range(history.rows)) if not np.isnan(history.values[row]).all()), 0)
