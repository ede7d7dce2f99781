"""What quotes with gaps say about daily changes."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray, IntArray


@dataclass(frozen=True, eq=False)
class ObservedChanges:
    """Days × series. A change is known on the day of a quote, and covers all days since the quote before."""

    totals: FloatArray  # 0 where none is known
    spans: IntArray  # the days that each total covers; 0 where none is known

    @classmethod
    def of(cls, levels: FloatArray) -> Self:
        """From (days + 1) × series levels, NaN where missing, whose differences are the changes."""
        quoted = ~np.isnan(levels)
        if quoted.all():
            return cls(np.diff(levels, axis=0), np.ones((len(levels) - 1, levels.shape[1]), np.int64))
        previous = latest_rows(quoted)[:-1]
        known = quoted[1:] & (previous >= 0)
        totals = levels[1:] - np.take_along_axis(levels, previous, axis=0)
        spans = np.arange(1, len(levels))[:, None] - previous
        return cls(np.where(known, totals, 0.0), spans * known)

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


def latest_rows(flags: BoolArray) -> IntArray:
    """For each cell, the last row up to its own that is flagged in its column; -1 if there is none."""
    return np.maximum.accumulate(np.where(flags, np.arange(len(flags))[:, None], -1), axis=0)
