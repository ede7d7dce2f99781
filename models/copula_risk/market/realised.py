"""What really happened after a window, by real prices alone."""

from collections.abc import Sequence

import numpy as np

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.market import alignment
from copula_risk.market.factors import FactorMap
from copula_risk.market.history import History
from copula_risk.market.levels import Levels
from copula_risk.market.observed import latest_rows
from copula_risk.market.pillars import with_pillars
from copula_risk.market.screening import ignored_changes
from copula_risk.market.selection import columns_of
from copula_risk.market.spec import IgnoredChange
from copula_risk.market.window import MarketWindow


def realised_changes(
    window: MarketWindow, history: History, rows: IntArray, ignore: Sequence[IgnoredChange] = ()
) -> FloatArray:
    """Days × the window's factors, from each of the history's `rows` to the next.

    A closed market stands still, and makes its whole move on the day that it reopens. An ignored change is
    not real, so it is none.
    """
    columns = columns_of(history, window.series)
    closed = np.compress(np.isnan(history.values[rows[0], columns]), columns).tolist()
    last_prices = alignment.last_rows(alignment.presence(history.part(slice(rows[0] + 1)), closed))
    first = max(int(last_prices.min(initial=rows[0])), 0)
    levels = Levels(history, columns, np.arange(first, rows[-1] + 1))
    totals = levels.observed().totals
    for cell in ignored_changes(levels, ignore):
        totals[cell] = 0.0
    changes = np.add.reduceat(totals, rows[:-1] - first)
    if not window.curves:
        return np.asarray(changes)
    factors = FactorMap(with_pillars(history, window.series), columns)
    latest = latest_rows(~np.isnan(levels.values))[rows[0] - first]
    start = levels.values[latest, np.arange(len(columns))]
    path = start + np.cumulative_sum(changes, axis=0, include_initial=True)
    return factors.changes(changes, factors.levels(path, rows)[0])
