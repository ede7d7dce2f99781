"""What the risk factors may do over the horizon."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, Protocol

import numpy as np

from copula_risk.arrays import BoolArray, DateArray, FloatArray, IntArray
from copula_risk.errors import Notice
from copula_risk.simulation.earlier_days import (
    Bridge,
    DailyMoves,
    EarlierDays,
    Events,
    Moves,
    SomePaths,
)

# "given": observed or chosen by the caller, so free of Monte Carlo error.
Sampling = Literal["sobol", "pseudo", "given"]
# Sobol paths come in independently scrambled runs, whose spread gives the standard errors.
SOBOL_REPLICATES = 16


class Factors(Protocol):
    """What a sample and a snapshot agree on."""

    @property
    def names(self) -> tuple[str, ...]: ...

    @property
    def absolute(self) -> BoolArray: ...


@dataclass(frozen=True, eq=False)
class Scenarios:
    """Equally likely outcomes. A move is a simple return, or a difference for an absolute factor."""

    names: tuple[str, ...]
    moves: Moves  # factors × paths; single precision when simulated
    horizon_days: int
    sampling: Sampling
    warnings: tuple[Notice, ...] = ()
    dates: DateArray | None = None  # of the horizon's days, if they have already happened
    earlier_days: EarlierDays | None = None  # of the same paths, so it must go if `moves` is replaced

    @classmethod
    def given(cls, factors: Factors, changes: FloatArray, horizon_days: int) -> "Scenarios":
        """From rows of total changes over the horizon, in the units of the sample's."""
        return cls(factors.names, as_moves(np.array(changes.T, order="C"), factors), horizon_days, "given")

    @classmethod
    def observed(
        cls, factors: Factors, daily_changes: FloatArray, horizon_days: int, dates: DateArray | None = None
    ) -> "Scenarios":
        """One path for each stretch of `horizon_days` consecutive rows of daily changes."""
        if horizon_days == 1:
            return replace(cls.given(factors, daily_changes, 1), dates=dates)
        totals = np.cumulative_sum(daily_changes, axis=0, include_initial=True)
        scenarios = cls.given(factors, totals[horizon_days:] - totals[:-horizon_days], horizon_days)
        return replace(
            scenarios, dates=dates, earlier_days=DailyMoves(totals, factors.absolute, scenarios.paths)
        )

    @property
    def paths(self) -> int:
        return int(self.moves.shape[1])

    @cached_property
    def row_of(self) -> Mapping[str, int]:
        return {name: row for row, name in enumerate(self.names)}

    def at(self, day: int, rows: IntArray) -> Moves:
        """Rows × paths moves from today to the end of `day`, on the same paths."""
        if day >= self.horizon_days:
            return self.moves[rows]
        if day <= 0:
            return np.zeros((len(rows), self.paths), self.moves.dtype)
        return self._earlier_days.at(day, np.asarray(rows))

    def has(self, events: Events) -> bool:
        """Whether `at` can give these without running the simulation again."""
        return self._earlier_days.has(events)

    def keep(self, events: Events) -> None:
        """Make `at` quick for all of these, by running the simulation again at most once."""
        self._earlier_days.keep(events)

    def select(self, paths: IntArray) -> "Scenarios":
        return replace(
            self, moves=self.moves.take(paths, axis=1), earlier_days=SomePaths(self._earlier_days, paths)
        )

    @cached_property
    def _earlier_days(self) -> EarlierDays:
        return self.earlier_days or Bridge(self.moves, self.horizon_days)


def as_moves(changes: Moves, factors: Factors) -> Moves:
    """Factors × paths log returns and differences, turned in place into moves."""
    with np.errstate(over="ignore"):  # the measures refuse an infinite outcome
        if factors.absolute.any():
            return np.expm1(changes, out=changes, where=~factors.absolute[:, None])
        return np.expm1(changes, out=changes)


def replicate_bounds(paths: int) -> IntArray:
    """Where each Sobol replicate starts, and where the last one ends."""
    return np.arange(SOBOL_REPLICATES + 1) * paths // SOBOL_REPLICATES


def replicate_of(path: IntArray, paths: int) -> IntArray:
    """The Sobol replicate that each path is in: the inverse of `replicate_bounds`."""
    return (path * SOBOL_REPLICATES + (SOBOL_REPLICATES - 1)) // paths
