"""What every pricer offers: its change in value on scenarios, and its derivatives."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.errors import Notice
from copula_risk.market.snapshot import MarketSnapshot

Moves = NDArray[np.floating]  # factors × paths

BLOCK_VALUES = 24_000  # in each working array, so that they all stay in the processor's cache
_RELATIVE_BUMP = 1e-4
_SMALLEST_BUMPED_LEVEL = 0.1  # so that a rate near zero is still bumped by a tenth of a basis point


@dataclass(frozen=True, eq=False)
class Horizon:
    """One revaluation: how the factors moved, and how much time has passed."""

    moves: Moves
    days: int
    years: float

    def blocks(self, rows: int) -> Iterator[slice]:
        """Ranges of paths, for work that holds `rows` numbers a path."""
        paths, size = self.moves.shape[1], max(BLOCK_VALUES // rows // 16, 1) * 16
        return (slice(first, min(first + size, paths)) for first in range(0, paths, size))


class Pricer(ABC):
    """Some positions' claims of one kind, in the reporting currency at today's exchange rate."""

    @property
    @abstractmethod
    def columns(self) -> IntArray:
        """The factors that the value depends on, each once."""

    @property
    def option_periods(self) -> int:
        """The work on each path that netting cannot save."""
        return 0

    @abstractmethod
    def add_changes(self, horizon: Horizon, group_of: IntArray | None, totals: FloatArray) -> list[Notice]:
        """Add each position's change in value to row `group_of[position]` of `totals`, groups × paths.

        A position of group -1 is left out. Without `group_of`, all go to the one row.
        """

    def add_delta(self, snapshot: MarketSnapshot, delta: FloatArray) -> None:
        steps = self._bump_sizes(snapshot)
        up, down = self._bumped(snapshot, np.diag(steps))
        delta[self.columns] += (up - down) / (2 * steps)

    def add_gamma(self, snapshot: MarketSnapshot, gamma: FloatArray) -> None:
        steps = self._bump_sizes(snapshot)
        first, second = np.triu_indices(len(steps))
        single = np.diag(steps)
        together = self._bumped(snapshot, single[:, first] + single[:, second]).sum(axis=0)
        apart = self._bumped(snapshot, single[:, first] - single[:, second]).sum(axis=0)
        own = np.empty_like(single)
        own[first, second] = own[second, first] = (together - apart) / (4 * steps[first] * steps[second])
        gamma[np.ix_(self.columns, self.columns)] += own

    def _bump_sizes(self, snapshot: MarketSnapshot) -> FloatArray:
        today = [snapshot.factor(snapshot.names[column]).level for column in self.columns]
        levels = np.maximum(np.abs(today), _SMALLEST_BUMPED_LEVEL)
        return _RELATIVE_BUMP * np.where(snapshot.absolute[self.columns], levels, 1.0)

    def _bumped(self, snapshot: MarketSnapshot, bumps: FloatArray) -> FloatArray:
        """Today's change in value for each column of `bumps`, and in a second row for its opposite."""
        moves = np.zeros((len(snapshot.names), 2 * bumps.shape[1]))
        moves[self.columns] = np.hstack([bumps, -bumps])
        changes = np.zeros((1, moves.shape[1]))
        self.add_changes(Horizon(moves, 0, 0.0), None, changes)
        return changes.reshape(2, -1)


def groups_of(owners: IntArray, group_of: IntArray | None) -> IntArray:
    return np.zeros(len(owners), np.int64) if group_of is None else group_of[owners]


def group_sums(owners: IntArray, amounts: FloatArray, group_of: IntArray | None, groups: int) -> FloatArray:
    """As a column, to add to every path."""
    return np.asarray(np.bincount(groups_of(owners, group_of) + 1, amounts, groups + 1)[1:, None], np.float64)


def inside_horizon_warnings(horizon: Horizon) -> list[Notice]:
    if horizon.days <= 1:
        return []
    message = (
        "Some rates fix, or options expire, inside the horizon. They do so on each scenario's market at the "
        "end of the horizon, which has had longer to move than theirs would have."
    )
    return [Notice("settled_inside_horizon", message)]
