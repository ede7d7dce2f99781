"""What quotes with gaps say about daily changes."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray, IntArray
from copula_risk.numerics.compiled import kernel


@dataclass(frozen=True, eq=False)
class ObservedChanges:
    """Days × series. A change is known on the day of a quote, and covers all days since the quote before."""

    totals: FloatArray  # 0 where none is known
    spans: IntArray  # the days that each total covers; 0 where none is known

    @classmethod
    def of(cls, levels: FloatArray) -> Self:
        """From (days + 1) × series levels, NaN where missing, whose differences are the changes."""
        if not np.isnan(levels).any():
            return cls(np.diff(levels, axis=0), np.ones((len(levels) - 1, levels.shape[1]), np.int64))
        return cls(*_across_gaps(np.ascontiguousarray(levels)))

    @cached_property
    def daily(self) -> BoolArray:
        """Where the day's own change is known."""
        return np.asarray(self.spans == 1)

    @cached_property
    def counts(self) -> IntArray:
        return np.asarray(np.count_nonzero(self.spans, axis=0))

    def of_series(self, columns: IntArray) -> Self:
        return type(self)(self.totals.take(columns, axis=1), self.spans.take(columns, axis=1))

    def bridged(self, changes: FloatArray) -> FloatArray:
        """`changes`, with the days of each closure shifted alike so that they add up to its total."""
        ends, columns = np.nonzero(self.spans > 1)
        if not len(ends):
            return changes
        lengths = self.spans[ends, columns]
        starts = np.cumsum(lengths) - lengths
        days = np.repeat(ends + starts, lengths) - np.arange(lengths.sum())
        cells = days, np.repeat(columns, lengths)
        shortfalls = self.totals[ends, columns] - np.add.reduceat(changes[cells], starts)
        changes = changes.copy()
        changes[cells] += np.repeat(shortfalls / lengths, lengths)
        return changes


@kernel
def _across_gaps(levels: FloatArray) -> tuple[FloatArray, IntArray]:
    rows, series = levels.shape
    totals, spans = np.zeros((rows - 1, series)), np.zeros((rows - 1, series), np.int64)
    last, since = levels[0].copy(), np.zeros(series, np.int64)
    for row in range(1, rows):
        for i in range(series):
            if not np.isnan(levels[row, i]):
                if not np.isnan(last[i]):
                    totals[row - 1, i], spans[row - 1, i] = levels[row, i] - last[i], row - since[i]
                last[i], since[i] = levels[row, i], row
    return totals, spans


def latest_rows(flags: BoolArray) -> IntArray:
    """For each cell, the last row up to its own that is flagged in its column; -1 if there is none."""
    return np.maximum.accumulate(np.where(flags, np.arange(len(flags))[:, None], -1), axis=0)
