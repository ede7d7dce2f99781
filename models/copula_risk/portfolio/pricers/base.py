"""What every pricer offers: its change in value on scenarios, and its derivatives."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray, IntArray
from copula_risk.errors import Notice
from copula_risk.market.snapshot import MarketSnapshot
from copula_risk.portfolio.timeline import INSTANT, Timeline
from copula_risk.simulation import earlier_days

Moves = earlier_days.Moves  # factors × paths

BLOCK_VALUES = 24_000  # in each working array, so that they all stay in the processor's cache
_RELATIVE_BUMP = 1e-4
_SMALLEST_BUMPED_LEVEL = 0.1  # so that a rate near zero is still bumped by a tenth of a basis point


@dataclass(frozen=True, eq=False)
class Horizon:
    """One revaluation: the days that pass, and how the factors move over them."""

    moves: Moves  # by the horizon's end
    timeline: Timeline = INSTANT
    # From a day inside the horizon and some factors, their moves so far. If absent, all happens at once.
    earlier: Callable[[int, IntArray], Moves] | None = None
    _known: dict[tuple[int, bytes], Moves] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def still(cls, factors: int, timeline: Timeline = INSTANT) -> "Horizon":
        """One path, on which nothing moves."""
        return cls(np.zeros((factors, 1)), timeline)

    @property
    def days(self) -> int:
        return self.timeline.days

    @property
    def years(self) -> float:
        return self.timeline.years

    @property
    def paths(self) -> int:
        return int(self.moves.shape[1])

    def at(self, day: int, columns: IntArray) -> Moves:
        """The moves of some factors by the close of that day, columns × paths. Not to be written to."""
        if day <= 0 < self.days:
            return np.zeros((len(columns), self.paths), self.moves.dtype)
        if day >= self.days or self.earlier is None:
            return self.moves[columns]
        if (key := (day, columns.tobytes())) not in self._known:
            self._known[key] = self.earlier(day, columns)
        return self._known[key]

    def blocks(self, rows: int) -> Iterator[slice]:
        """Ranges of paths, for work that holds `rows` numbers a path."""
        paths, size = self.paths, max(BLOCK_VALUES // rows // 16, 1) * 16
        return (slice(first, min(first + size, paths)) for first in range(0, paths, size))

    def select(self, block: slice) -> "Horizon":
        return Horizon(self.moves[:, block], self.timeline, lambda day, rows: self.at(day, rows)[:, block])


class Events(NamedTuple):
    """Fixings and expiries: each is settled on the market of its own day."""

    owners: IntArray  # places in the portfolio
    days: IntArray  # as `Timeline.day_of` gives them
    shapes_risk: bool = True  # False for one that a method without paths may ignore, as a day's accrual


class Vegas(NamedTuple):
    """One entry an option."""

    underlying: str
    owners: IntArray
    per_point: FloatArray  # the gain when the volatility rises by its quoting point
    per_log: FloatArray  # the derivative in the volatility's logarithm
    years_left: FloatArray
    is_fixed: bool  # no risk factor moves these volatilities


class Pricer(ABC):
    """Some positions' claims of one kind, in the reporting currency at today's exchange rate."""

    @property
    @abstractmethod
    def columns(self) -> IntArray:
        """The factors that the value depends on, each once."""

    @property
    def is_linear(self) -> bool:
        """Whether the change in value is proportional to the moves, whatever the horizon."""
        return False

    @property
    def option_periods(self) -> int:
        """The work on each path that netting cannot save, in valuations of one European option."""
        return 0

    @property
    def delivers(self) -> bool:
        """Whether an exercise may leave a position that was not held before."""
        return False

    @abstractmethod
    def add_changes(self, horizon: Horizon, group_of: IntArray | None, totals: FloatArray) -> list[Notice]:
        """Add each position's change in value to row `group_of[position]` of `totals`, groups × paths.

        A position of group -1 is left out. Without `group_of`, all go to the one row.
        """

    def events(self, timeline: Timeline) -> list[Events]:
        """The days for which `add_changes` will ask `Horizon.at` for its columns.

        A position that has some, and later ones too, lists at least one that is after the horizon.
        """
        return []

    def only(self, held: BoolArray) -> "Pricer":
        """The claims of the positions that are `held`, a mask over the portfolio."""
        return _Part(self, held)

    def with_wider_spread(self, shift: float) -> "Pricer | None":
        """With every credit spread higher, and today's values kept. None if there is no spread."""
        return None

    def vegas(self, still: Horizon) -> Vegas | None:
        """At the end of a horizon in which nothing moves. None if there is no volatility."""
        return None

    def add_delta(self, snapshot: MarketSnapshot, delta: FloatArray) -> None:
        steps = bump_sizes(snapshot, self.columns)
        up, down = self._bumped(snapshot, np.diag(steps))
        delta[self.columns] += (up - down) / (2 * steps)

    def add_gamma(self, snapshot: MarketSnapshot, gamma: FloatArray) -> None:
        steps = bump_sizes(snapshot, self.columns)
        first, second = np.triu_indices(len(steps))
        single = np.diag(steps)
        together = self._bumped(snapshot, single[:, first] + single[:, second]).sum(axis=0)
        apart = self._bumped(snapshot, single[:, first] - single[:, second]).sum(axis=0)
        own = np.empty_like(single)
        own[first, second] = own[second, first] = (together - apart) / (4 * steps[first] * steps[second])
        gamma[np.ix_(self.columns, self.columns)] += own

    def _bumped(self, snapshot: MarketSnapshot, bumps: FloatArray) -> FloatArray:
        """Today's change in value for each column of `bumps`, and in a second row for its opposite."""
        moves = np.zeros((len(snapshot.names), 2 * bumps.shape[1]))
        moves[self.columns] = np.hstack([bumps, -bumps])
        changes = np.zeros((1, moves.shape[1]))
        if len(self.columns):
            self.add_changes(Horizon(moves), None, changes)
        return changes.reshape(2, -1)


@dataclass(frozen=True, eq=False)
class _Part(Pricer):
    whole: Pricer
    held: BoolArray

    @property
    def columns(self) -> IntArray:
        return self.whole.columns

    @property
    def delivers(self) -> bool:
        return self.whole.delivers

    def add_changes(self, horizon: Horizon, group_of: IntArray | None, totals: FloatArray) -> list[Notice]:
        groups = np.where(self.held, 0 if group_of is None else group_of, -1)
        return self.whole.add_changes(horizon, groups, totals)

    def events(self, timeline: Timeline) -> list[Events]:
        return [
            Events(owners[self.held[owners]], days[self.held[owners]], shapes_risk)
            for owners, days, shapes_risk in self.whole.events(timeline)
        ]


def bump_sizes(snapshot: MarketSnapshot, columns: IntArray) -> FloatArray:
    """Moves that are small against curvature, and large against rounding."""
    today = [snapshot.factor(snapshot.names[column]).level for column in columns]
    levels = np.maximum(np.abs(today), _SMALLEST_BUMPED_LEVEL)
    return _RELATIVE_BUMP * np.where(snapshot.absolute[columns], levels, 1.0)


def groups_of(owners: IntArray, group_of: IntArray | None) -> IntArray:
    return np.zeros(len(owners), np.int64) if group_of is None else group_of[owners]


def group_sums(owners: IntArray, amounts: FloatArray, group_of: IntArray | None, groups: int) -> FloatArray:
    """As a column, to add to every path."""
    return np.asarray(np.bincount(groups_of(owners, group_of) + 1, amounts, groups + 1)[1:, None], np.float64)
