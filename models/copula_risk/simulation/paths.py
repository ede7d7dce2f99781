"""The margins along simulated paths: tomorrow's changes, and the recursions stepped day by day."""

import math
from collections.abc import Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy import special

from copula_risk.arrays import FloatArray, IntArray, SingleArray
from copula_risk.errors import Notice, listed
from copula_risk.margins.margin import Margin
from copula_risk.margins.margin_set import MarginSet
from copula_risk.margins.paths.bounds import (
    EARLY_CEILING,
    EARLY_DAYS,
    INNOVATION_BOUND,
    LATER_CEILING,
    bounded,
)
from copula_risk.margins.paths.panel import PanelPaths
from copula_risk.margins.paths.singles import SinglePaths
from copula_risk.margins.paths.tempering import temper, tempering_thresholds
from copula_risk.numerics.score_tables import SCORE_GRID

Float = TypeVar("Float", np.float32, np.float64)

_NOTABLE_CAPPED_SHARE = 0.01  # of a series' steps; its ES at 99% then depends on the ceiling
_NOTABLE_BOUNDED_SHARE = 0.1  # of the one-day ES at 99% of a short position
_TAIL = special.ndtri(0.99) < SCORE_GRID
_TAIL_WEIGHTS = np.exp(-0.5 * SCORE_GRID[_TAIL] ** 2)


def one_day_changes(margins: MarginSet, names: Sequence[str]) -> tuple[SingleArray, tuple[Notice, ...]]:
    """Tomorrow's change of each series at the normal scores of SCORE_GRID, and the warnings about them."""
    tables = bounded(margins.quantile_tables(), margins.largest_seen)
    return next_changes(margins, tables), _innovation_warnings(margins, names)


def next_changes(margins: MarginSet, innovations: NDArray[Float]) -> NDArray[Float]:
    """Tomorrow's changes for these innovations, series first, in their precision."""
    means, volatilities = (each[:, None].astype(innovations.dtype) for each in margins.forecast)
    changes = volatilities * innovations
    limits = np.full((len(changes), 1), math.inf, changes.dtype)
    for panel in margins.panels:
        limits[panel.rows, 0] = panel.shock_limits
    np.clip(changes, -limits, limits, out=changes)
    temper(changes, _thresholds(margins, 1)[0])
    changes += means
    return changes


class PathRecursions:
    """What all the paths of a simulation share. Nothing in it changes as they are stepped."""

    def __init__(self, margins: Sequence[Margin], horizon_days: int) -> None:
        self.margins = margins = MarginSet.of(margins)
        self.parts: list[PanelPaths | SinglePaths] = [
            PanelPaths(panel, horizon_days) for panel in margins.panels
        ]
        if margins.singles:
            self.parts.append(SinglePaths(margins.singles, margins.single_rows, horizon_days))
        self.thresholds = _thresholds(margins, horizon_days)
        self.drifts, self.drift_gains = np.zeros((2, len(margins)), np.float32)
        for panel in margins.panels:
            self.drifts[panel.rows], self.drift_gains[panel.rows] = panel.drift.level, panel.drift.gain

    @property
    def state_size(self) -> int:
        """Numbers held for each path, besides its totals."""
        return sum(part.state_size for part in self.parts)

    def start(self, paths: int) -> "PathBlock":
        return PathBlock(self, paths)

    def warnings(self, names: Sequence[str], steps: int, capped_steps: IntArray) -> tuple[Notice, ...]:
        """What is to be said once each series has taken `steps` steps, over all paths."""
        return _innovation_warnings(self.margins, names) + volatility_warnings(names, steps, capped_steps)


class PathBlock:
    """Some paths of all the series."""

    def __init__(self, recursions: PathRecursions, paths: int) -> None:
        self._recursions, self._days = recursions, 0
        self._states = [part.start(paths) for part in recursions.parts]
        self._totals = np.zeros((len(recursions.margins), paths), np.float32)  # without the panels' drifts
        self._wandering = np.flatnonzero(recursions.drift_gains)
        self.capped_steps = np.zeros(len(self._totals), np.int64)
        # A wandering drift is its start + gain × the shocks so far, so its total needs their sum over days.
        self._summed_totals = np.zeros_like(self._totals) if len(self._wandering) else None

    def step(self, innovations: SingleArray) -> None:
        """One day, given the innovations, series × paths."""
        self._step(innovations, scores=False)

    def step_scores(self, scores: SingleArray) -> None:
        """One day, given the innovations' normal scores, series × paths."""
        self._step(scores, scores=True)

    def totals(self, rows: IntArray | slice = slice(None)) -> SingleArray:
        """The total changes so far, series × paths, as a new array."""
        recursions, totals = self._recursions, self._totals[rows].copy()
        if self._summed_totals is not None:
            totals += recursions.drift_gains[rows, None] * self._summed_totals[rows]
        temper(totals, recursions.thresholds[self._days - 1, rows])
        if (drifts := recursions.drifts[rows]).any():
            totals += self._days * drifts[:, None]
        return totals

    def _step(self, draws: SingleArray, *, scores: bool) -> None:
        if self._summed_totals is not None:
            self._summed_totals[self._wandering] += self._totals[self._wandering]
        draws = np.ascontiguousarray(draws, np.float32)
        for part, state in zip(self._recursions.parts, self._states, strict=True):
            part.step(state, self._days, draws, self._totals, self.capped_steps, scores=scores)
        self._days += 1


def volatility_warnings(names: Sequence[str], steps: int, capped_steps: IntArray) -> tuple[Notice, ...]:
    capped = [names[row] for row in np.flatnonzero(capped_steps > _NOTABLE_CAPPED_SHARE * steps).tolist()]
    message = (
        f"On many paths the volatility of {listed(capped)} was held to {EARLY_CEILING:g} times the "
        f"highest in the history, or after {EARLY_DAYS} days to {LATER_CEILING:g} times, and the far tail "
        "depends on that. Compare a shorter horizon, or use a stress test."
    )
    return (Notice("volatility_bounded", message, tuple(capped)),) if capped else ()


def _thresholds(margins: MarginSet, horizon_days: int) -> FloatArray:
    """Days × series."""
    thresholds = np.full((horizon_days, len(margins)), math.inf)
    for panel in margins.panels:
        if panel.spec.tempering:
            thresholds[:, panel.rows] = tempering_thresholds(panel, horizon_days)
    return thresholds


def _innovation_warnings(margins: MarginSet, names: Sequence[str]) -> tuple[Notice, ...]:
    """Of the series for which a short position's ES rests on the bound. Tempered ones never do."""
    volatilities, heavy = margins.forecast[1], []
    untempered = [row for panel in margins.panels if not panel.spec.tempering for row in panel.rows]
    for row in sorted([*margins.single_rows, *untempered]):
        innovation = margins[row].innovation
        if (tail := innovation.quantiles[_TAIL])[-1] <= INNOVATION_BOUND:
            continue
        bound = max(INNOVATION_BOUND, innovation.largest_seen)
        losses = _TAIL_WEIGHTS * np.expm1(np.minimum(volatilities[row] * np.minimum(tail, bound), 100))
        if losses[tail > bound].sum() > _NOTABLE_BOUNDED_SHARE * losses.sum():
            heavy.append(names[row])
    message = (
        f"The tails of {listed(heavy)} are so heavy that the ES of a short position depends on holding each "
        f"draw to {INNOVATION_BOUND:g} standard deviations. Use the default margins, which have 'tempering'."
    )
    return (Notice("innovations_bounded", message, tuple(heavy)),) if heavy else ()
