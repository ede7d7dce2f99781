"""Rows, or one series' values, that are not a day apart."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from copula_risk.arrays import IntArray
from copula_risk.errors import Notice
from copula_risk.market.alignment import LONGEST_CLOSURE_DAYS, LONGEST_CLOSURE_ROWS
from copula_risk.market.history import History

_SPACINGS = ("daily", "weekly", "monthly")
_WIDEST = (4, 20)  # days between daily rows, and between weekly ones
_STRETCH = 9  # spans whose median is the spacing there: no run of holidays fills half of them
_SPARSE_ROWS = 4


def spacing_warnings(history: History, rows: IntArray) -> list[Notice]:
    spans = np.diff(rows if history.dates is None else history.dates[rows].astype(np.int64))
    if history.dates is not None and 2 * (spans > _WIDEST[0]).sum() > min(_STRETCH, len(spans)):
        medians = np.median(sliding_window_view(spans, min(_STRETCH, len(spans))), axis=1)
        spacings = np.searchsorted(_WIDEST, medians)
        if len(turns := np.flatnonzero(np.diff(spacings))):
            turn = turns[-1]
            message = (
                f"The rows turn from {_SPACINGS[spacings[turn]]} to {_SPACINGS[spacings[turn + 1]]} about "
                f"{history.row_label(rows[turn + _STRETCH // 2 + 1])}, and each counts as one day. Keep to "
                "one spacing: cut the history there, or use 'model.window' or 'as_of'."
            )
            return [Notice("not_daily", message, severity="warning")]
        if spacings[0]:
            message = (
                f"The rows are about {np.median(spans):g} days apart, so one 'day' of the horizon is that "
                "long. Give daily rows for a daily figure."
            )
            return [Notice("not_daily", message, severity="warning")]
    long = spans > (LONGEST_CLOSURE_ROWS if history.dates is None else LONGEST_CLOSURE_DAYS)
    if not long.any():
        return []
    widest = int(spans.argmax())
    message = (
        f"{long.sum()} change(s) span a long gap and count as one day each; the longest runs from "
        f"{history.row_label(rows[widest])} to {history.row_label(rows[widest + 1])}. Supply the missing "
        "rows, or list the change in 'model.ignore'."
    )
    return [Notice("long_gap", message, severity="warning")]


def sparse_stretches(spans: IntArray) -> list[tuple[int, int, int]]:
    """The column and the first and last day of each series that is quoted weekly or less for a while."""
    found = []
    for column in np.flatnonzero((spans >= _SPARSE_ROWS).sum(axis=0) >= _STRETCH).tolist():
        days = np.flatnonzero(spans[:, column])
        wide = sliding_window_view(spans[days, column] >= _SPARSE_ROWS, _STRETCH).sum(axis=1)
        if len(starts := np.flatnonzero(wide >= _STRETCH - 1)):
            found.append((column, int(days[starts[0]]), int(days[starts[-1] + _STRETCH - 1])))
    return found
