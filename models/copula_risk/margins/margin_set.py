"""The margins of all a model's series, which are filtered and simulated together."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import overload

import numpy as np

from copula_risk.arrays import BoolArray, DateArray, FloatArray, SingleArray
from copula_risk.codec import stored
from copula_risk.errors import InputError, Notice, listed
from copula_risk.margins.margin import Margin, MarginFit
from copula_risk.margins.panel import Panel, PanelMember
from copula_risk.margins.spec import MarginSpec
from copula_risk.numerics.score_tables import SCORE_GRID


@stored("margin_set")
@dataclass(frozen=True, eq=False)
class MarginSet(Sequence[Margin]):
    """Series that were fitted together are held as panels, and the rest one by one.

    Indexing builds a `Margin` for a member of a panel, which suits a report but not a loop over thousands.
    """

    panels: tuple[Panel, ...]
    singles: tuple[Margin, ...]  # in order, for the rows that no panel has

    @classmethod
    def of(cls, margins: Sequence[Margin]) -> "MarginSet":
        if isinstance(margins, MarginSet):
            return margins
        if any(isinstance(margin, PanelMember) for margin in margins):
            raise TypeError("a member of a panel moves only with its whole MarginSet")
        return cls((), tuple(margins))

    def __len__(self) -> int:
        return len(self.singles) + sum(len(panel.rows) for panel in self.panels)

    @overload
    def __getitem__(self, row: int) -> Margin: ...

    @overload
    def __getitem__(self, row: slice) -> Sequence[Margin]: ...

    def __getitem__(self, row: int | slice) -> Margin | Sequence[Margin]:
        if isinstance(row, slice):
            return [self[each] for each in range(len(self))[row]]
        panel, place = self._places[row]
        return self.singles[place] if panel is None else panel.member(place)

    @cached_property
    def single_rows(self) -> list[int]:
        alone = np.ones(len(self), bool)
        for panel in self.panels:
            alone[panel.rows] = False
        return [int(row) for row in np.flatnonzero(alone)]

    @cached_property
    def riskless(self) -> BoolArray:
        flags = np.zeros(len(self), bool)
        flags[self.single_rows] = [margin.riskless for margin in self.singles]
        return flags

    @property
    def risky(self) -> "MarginSet":
        # Caching `self` would make a cycle, which keeps a large model in memory until it is collected.
        return self._without_riskless if self.riskless.any() else self

    @cached_property
    def _without_riskless(self) -> "MarginSet":
        new_rows = np.cumsum(~self.riskless) - 1
        panels = tuple(replace(panel, rows=new_rows[panel.rows]) for panel in self.panels)
        return MarginSet(panels, tuple(margin for margin in self.singles if not margin.riskless))

    @property
    def forecast(self) -> tuple[FloatArray, FloatArray]:
        """The next day's means and volatilities."""
        means, volatilities = np.empty((2, len(self)))
        for panel in self.panels:
            means[panel.rows], volatilities[panel.rows] = panel.drift.level, panel.volatilities
        for row, margin in self._each_single():
            means[row], volatilities[row] = margin.forecast
        return means, volatilities

    def expected_changes(self, days: int) -> FloatArray:
        """The mean of each series' total change over so many days."""
        totals = days * self.forecast[0]
        for row, margin in self._each_single():
            totals[row] = margin.recursion.expected_change(margin.state, days)
        return totals

    @property
    def largest_seen(self) -> FloatArray:
        """The size of each series' largest residual that its distribution reproduces."""
        sizes = np.empty(len(self))
        for panel in self.panels:
            sizes[panel.rows] = panel.largest_seen
        sizes[self.single_rows] = [margin.innovation.largest_seen for margin in self.singles]
        return sizes

    def quantile_tables(self) -> SingleArray:
        """Of each series' innovations, at the normal scores of SCORE_GRID."""
        tables = np.empty((len(self), len(SCORE_GRID)), np.float32)
        for panel in self.panels:
            tables[panel.rows] = panel.quantile_tables(1)
        for row, margin in self._each_single():
            tables[row] = margin.innovation.quantiles
        return tables

    def scores(self, residuals: FloatArray) -> FloatArray:
        """Normal scores of residuals, series × days, through each series' distribution."""
        scores = np.empty(residuals.shape)
        for panel in self.panels:
            scores[panel.rows] = panel.scores(residuals[panel.rows])
        for row, margin in self._each_single():
            scores[row] = margin.innovation.scores(residuals[row])
        return scores

    def filtered(self, changes: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Residuals and volatilities, series × days, of changes, days × series, from the first day fitted."""
        residuals, volatilities = np.empty((2, *changes.T.shape))
        for panel in self.panels:
            _, residuals[panel.rows], volatilities[panel.rows] = panel.rewound().advanced(
                changes[:, panel.rows]
            )
        for row, margin in self._each_single():
            filtered = margin.filtered(changes[:, row])
            residuals[row], volatilities[row] = filtered.residuals, filtered.volatility
        return residuals, volatilities

    def advanced(
        self, names: Sequence[str], new_changes: FloatArray, dates: DateArray | None = None
    ) -> tuple["MarginSet", FloatArray]:
        """The margins after more changes, days × series; and their residuals, series × days.

        The last of `dates` is that of the last change. Without them, seasons are forgotten.
        """
        residuals, panels, singles = np.empty(new_changes.T.shape), [], []
        for panel in self.panels:
            moved, residuals[panel.rows], _ = panel.advanced(new_changes[:, panel.rows])
            if len(woken := panel.rows[moved.unchanged.floated & ~panel.unchanged.floated]):
                message = (
                    f"Series {listed(names[row] for row in woken)} was often unchanged when the model was "
                    "fitted, and now moves every day. Refit."
                )
                raise InputError("refit_required", message, "/history")
            if panel.seasons and len(new_changes):
                seasons = None
                if dates is not None:
                    seasons = panel.seasons.advanced(residuals[panel.rows], dates[-len(new_changes) :])
                moved = replace(moved, seasons=seasons)
            panels.append(moved)
        for row, margin in self._each_single():
            _refuse_if_outdated(names[row], margin, new_changes[:, row])
            single, residuals[row] = margin.advanced(new_changes[:, row])
            singles.append(single)
        return MarginSet(tuple(panels), tuple(singles)), residuals

    def _each_single(self) -> Iterator[tuple[int, Margin]]:
        return zip(self.single_rows, self.singles, strict=True)

    @cached_property
    def _places(self) -> list[tuple[Panel | None, int]]:
        places: dict[int, tuple[Panel | None, int]] = {
            row: (None, i) for i, row in enumerate(self.single_rows)
        }
        for panel in self.panels:
            places |= {row: (panel, i) for i, row in enumerate(panel.rows.tolist())}
        return [places[row] for row in range(len(places))]


@dataclass(frozen=True, eq=False)
class MarginSetFit:
    margins: MarginSet
    residuals: FloatArray  # series × days
    warnings: tuple[Notice, ...]
    spec: MarginSpec  # with what `auto` chose for each series written out as its override

    def each(self) -> list[MarginFit]:
        return [MarginFit(*pair) for pair in zip(self.margins, self.residuals, strict=True)]


def _refuse_if_outdated(name: str, margin: Margin, changes: FloatArray) -> None:
    if margin.outdated_by(changes):
        cause = "was riskless when the model was fitted, and has moved"
        if not margin.riskless:
            cause = f"has jumped further than its {margin.spec.volatility} volatility can follow"
        raise InputError("refit_required", f"Series '{name}' {cause}. Refit.", "/history")
