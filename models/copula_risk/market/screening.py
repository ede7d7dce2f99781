"""A selection's changes, less those that are stale or ignored, and what is to be said of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from copula_risk.arrays import BoolArray
from copula_risk.errors import InputError, Notice, json_pointer
from copula_risk.market.checks import findings
from copula_risk.market.checks.plausibility import REFUSED, kind_findings
from copula_risk.market.checks.spacing import spacing_warnings
from copula_risk.market.checks.stale import StaleRun, stale_runs, without_runs
from copula_risk.market.history import History
from copula_risk.market.levels import Levels
from copula_risk.market.observed import ObservedChanges
from copula_risk.market.selection import Selection
from copula_risk.market.spec import IgnoredChange


@dataclass(frozen=True, eq=False)
class Screened:
    """Series are in the order of the selection's `columns`."""

    selection: Selection
    levels: Levels
    observed: ObservedChanges
    stale: Sequence[StaleRun]
    ignored: Sequence[tuple[int, int]]  # the day and the place of each

    @classmethod
    def of(cls, selection: Selection) -> Self:
        levels = Levels(selection.history, selection.columns, selection.rows)
        ignored = ignored_changes(levels, selection.spec.ignore or ())
        for day, place in ignored:
            if levels.prices[place] and levels.values[day + 1, place] <= 0:  # disowned, so not refused
                levels.values[day + 1, place] = np.nan
        observed = levels.observed()
        stale = stale_runs(observed, levels.prices | levels.returns)
        observed = without_runs(observed, _as_missing(selection, stale))
        if ignored:
            cells = tuple(np.transpose(ignored))
            observed = ObservedChanges(observed.totals.copy(), observed.spans.copy())
            observed.totals[cells], observed.spans[cells] = 0.0, 0
        return cls(selection, levels, observed, stale, ignored)

    @property
    def quoted(self) -> BoolArray:
        """Rows × series: where there is a value that is not stale."""
        quoted = ~np.isnan(self.levels.values)
        for run in _as_missing(self.selection, self.stale):
            quoted[run.first + 1 : run.last + 2, run.column] = False
        return quoted

    def findings(self) -> Iterator[findings.Finding]:
        # Proxies come straight after the needed series. Peers that only lend are not the caller's concern.
        places = range(len({*self.selection.needed, *self.selection.proxies.values()}))
        yield from kind_findings(self.levels, places)
        stale = [run for run in self.stale if run.column in places]
        yield from findings.stale_findings(self.levels, stale, filled=self.selection.spec.gaps == "fill")
        yield from findings.sparse_findings(self.levels, self.observed.spans[:, : len(places)])
        yield from findings.jump_findings(self.levels, self.observed, places)

    def warnings(self) -> list[Notice]:
        """Raises for a series that cannot be what it is declared to be."""
        found = list(self.findings())
        for each in found:
            if each.code in REFUSED:
                raise InputError(each.code, each.message, REFUSED[each.code])
        for _, _, error in self.levels.impossible():
            raise error
        rows = self.selection.rows
        return spacing_warnings(self.selection.history, rows[rows >= 0]) + findings.as_warnings(found)


def _as_missing(selection: Selection, runs: Sequence[StaleRun]) -> list[StaleRun]:
    """Even `drop` cannot leave a run that has not ended: it would take today's volatility toward zero."""
    return [run for run in runs if run.ongoing or selection.spec.gaps == "fill"]


def ignored_changes(levels: Levels, ignore: Sequence[IgnoredChange]) -> list[tuple[int, int]]:
    """The day and the place of those that fall among `levels`."""
    if not ignore:
        return []
    history, cells = levels.history, []
    column_of = {name: column for column, name in enumerate(history.names)}
    place_of = {name: place for place, name in enumerate(levels.names)}
    for index, change in enumerate(ignore):
        row = _row_of(history, change, column_of.get(change.series), index)
        if change.series in place_of and levels.rows[0] < row <= levels.rows[-1]:
            cells.append((int(levels.rows.searchsorted(row)) - 1, place_of[change.series]))
    return cells


def _row_of(history: History, change: IgnoredChange, column: int | None, index: int) -> int:
    """-1 for a date beyond either end, since the same list serves a model on every day."""
    if column is None:
        message = f"The history has no series '{change.series}'."
        raise InputError("unknown_series", message, json_pointer("model", "ignore", index, "series"))
    pointer, date = json_pointer("model", "ignore", index, "date"), np.datetime64(change.date)
    if history.dates is None:
        raise InputError("dates_required", "The history has no dates, so no change can be named.", pointer)
    if not history.dates[0] < date <= history.dates[-1]:
        return -1
    row = int(history.dates.searchsorted(date))
    if history.dates[row] != date or np.isnan(history.values[row, column]):
        message = f"Series '{change.series}' has no value on {date}. Give the date on which the change ends."
        raise InputError("no_such_change", message, pointer)
    return row
