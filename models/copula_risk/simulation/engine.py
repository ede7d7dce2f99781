"""Margins and a copula to scenarios, in blocks of paths that stay in the processor's cache."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Protocol

import numpy as np

from copula_risk import capacity
from copula_risk.arrays import IntArray, SingleArray
from copula_risk.copulas.base import Copula
from copula_risk.errors import Notice
from copula_risk.margins.margin import Margin
from copula_risk.margins.margin_set import MarginSet
from copula_risk.numerics.score_tables import read_linear
from copula_risk.simulation.draws import Draws
from copula_risk.simulation.paths import PathRecursions, one_day_changes
from copula_risk.simulation.scenarios import Factors, Scenarios, as_moves
from copula_risk.simulation.simulator import FactorNames, Simulator, Step
from copula_risk.simulation.spec import SimulationSpec

_BLOCK_VALUES = 40_000
_BLOCK_STATE_VALUES = 8_000_000
_SHORTEST_BLOCK = 512  # below this, matrix products and look-ups slow down


class Adjustment(Protocol):
    """What a model does to its simulated changes before they become moves."""

    @property
    def daily_rows(self) -> Sequence[int]:
        """The factors whose running totals it needs, day by day."""

    def __call__(self, changes: SingleArray, running: Sequence[SingleArray], days: int) -> None:
        """Change in place all the factors' totals after so many `days`. `running` is empty after one day."""


class CopulaSimulator(Simulator):
    """`margins` has one entry a factor; `copula` joins those that are not riskless."""

    def __init__(
        self,
        factors: Factors,
        margins: Sequence[Margin],
        copula: Copula,
        horizon_days: int,
        simulation: SimulationSpec,
        adjustment: Adjustment | None = None,
    ) -> None:
        simulation.check_size(len(margins), horizon_days)
        copula.check_simulation(simulation.paths, horizon_days)
        super().__init__(factors, horizon_days, simulation.paths, simulation.sampler)
        margins = MarginSet.of(margins)
        self._copula, self._simulation, self._adjustment = copula, simulation, adjustment
        self._margins, self._risky = margins.risky, np.flatnonzero(~margins.riskless)
        self._drifts = {row: margins[row].recursion.mu for row in np.flatnonzero(margins.riskless).tolist()}
        self._risky_factors = FactorNames(
            tuple(factors.names[row] for row in self._risky.tolist()), factors.absolute[self._risky]
        )

    @cached_property
    def block_paths(self) -> int:
        size, state_size = max(_BLOCK_VALUES // max(len(self._risky), 1), _SHORTEST_BLOCK), 1
        if self.horizon_days == 1 and len(self._risky) > capacity.MAX_MATRIX_SERIES:
            size *= 2  # so many tables leave the cache between blocks, so each is read for more paths
        if self.horizon_days > 1 and 0 < len(self._risky) <= capacity.MAX_MATRIX_SERIES:
            state_size = self._recursions.state_size + self._copula.state_size(self.horizon_days)
        return max(min(size, _BLOCK_STATE_VALUES // state_size) // 32, 1) * 32

    def steps(self, paths: range, days: Sequence[int], capped_steps: IntArray) -> Iterator[Step]:
        draws = self._draws_from(paths.start)
        for first in range(paths.start, paths.stop, self.block_paths):
            block = slice(first, min(first + self.block_paths, paths.stop))
            if not len(self._risky):
                nothing = np.empty((0, block.stop - first), np.float32)
                yield from ((block, day, self._moves(nothing, [], day)) for day in days)
            elif self.horizon_days == 1:
                (scores,) = self._daily_scores(draws, block)
                looked_up = read_linear(self._one_day[0], scores, out=scores)
                yield block, 1, looked_up if self._tables_hold_moves else self._moves(looked_up, [], 1)
            else:
                yield from self._walk(draws, block, days, capped_steps)

    def warnings(self, capped_steps: IntArray) -> tuple[Notice, ...]:
        if not len(self._risky):
            return ()
        if self.horizon_days == 1:
            return self._one_day[1]
        steps = self.paths * self.horizon_days
        return self._recursions.warnings(self._risky_factors.names, steps, capped_steps[self._risky])

    def _walk(
        self, draws: Draws, block: slice, days: Sequence[int], capped_steps: IntArray
    ) -> Iterator[Step]:
        state, running = self._recursions.start(block.stop - block.start), []
        followed = np.searchsorted(self._risky, self._adjustment.daily_rows if self._adjustment else ())
        for day, scores in enumerate(self._daily_scores(draws, block), 1):
            state.step_scores(scores)
            if len(followed):
                running.append(state.totals(followed))
            if day == self.horizon_days:
                capped_steps[self._risky] += state.capped_steps
            if day in days:
                yield block, day, self._moves(state.totals(), running if day > 1 else [], day)

    def _moves(self, risky_changes: SingleArray, running: Sequence[SingleArray], days: int) -> SingleArray:
        changes = risky_changes
        if self._drifts:
            changes = np.empty((len(self.factors.names), risky_changes.shape[1]), np.float32)
            changes[self._risky] = risky_changes
            changes[list(self._drifts)] = days * np.array(list(self._drifts.values()))[:, None]
        if self._adjustment is not None:
            self._adjustment(changes, running, days)
        return as_moves(changes, self.factors)

    def _daily_scores(self, draws: Draws, block: slice) -> Iterator[SingleArray]:
        normals = draws.days(block.start, block.stop, self.horizon_days)
        return self._copula.walk(normals, self.horizon_days, draws.pseudo)

    def _draws_from(self, first_path: int) -> Draws:
        """Every full block takes equally many random bits, so one of them tells how many to pass over."""
        draws = Draws(self._simulation, self._copula.drivers)
        if first_path and len(self._risky):
            before = draws.words_used
            for _ in self._daily_scores(draws, slice(0, self.block_paths)):
                pass
            draws.skip((draws.words_used - before) * (first_path // self.block_paths - 1))
        return draws

    @property
    def _tables_hold_moves(self) -> bool:
        return self._adjustment is None and not self._drifts

    @cached_property
    def _one_day(self) -> tuple[SingleArray, tuple[Notice, ...]]:
        """Tomorrow's mean and volatility are known, so one table leads from a score straight to a move."""
        tables, warnings = one_day_changes(self._margins, self._risky_factors.names)
        return as_moves(tables, self.factors) if self._tables_hold_moves else tables, warnings

    @cached_property
    def _recursions(self) -> PathRecursions:
        return PathRecursions(self._margins, self.horizon_days)


def simulate(
    factors: Factors,
    margins: Sequence[Margin],
    copula: Copula,
    horizon_days: int,
    simulation: SimulationSpec,
    adjustment: Adjustment | None = None,
) -> Scenarios:
    return CopulaSimulator(factors, margins, copula, horizon_days, simulation, adjustment).scenarios()
