"""The market on the days inside a horizon, on which options expire and rates fix."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from copula_risk.arrays import BoolArray, FloatArray, IntArray

Moves: TypeAlias = NDArray[np.floating]  # factors × paths
Events: TypeAlias = Mapping[int, IntArray]  # by day before the horizon's last: the factors' rows needed


class EarlierDays(ABC):
    @abstractmethod
    def at(self, day: int, rows: IntArray) -> Moves:
        """Rows × paths moves from today to the end of `day`."""

    def has(self, events: Events) -> bool:
        return True

    def keep(self, events: Events) -> None:
        return


@dataclass(frozen=True, eq=False)
class DailyMoves(EarlierDays):
    """Of overlapping stretches of a history."""

    totals: FloatArray  # (days + 1) × factors: the changes since its start
    absolute: BoolArray
    paths: int

    def at(self, day: int, rows: IntArray) -> Moves:
        changes = (self.totals[day : day + self.paths, rows] - self.totals[: self.paths, rows]).T.copy()
        return np.asarray(np.expm1(changes, out=changes, where=~self.absolute[rows, None]))


@dataclass(frozen=True, eq=False)
class SomePaths(EarlierDays):
    whole: EarlierDays
    paths: IntArray

    def at(self, day: int, rows: IntArray) -> Moves:
        return self.whole.at(day, rows).take(self.paths, axis=1)

    def has(self, events: Events) -> bool:
        return self.whole.has(events)

    def keep(self, events: Events) -> None:
        self.whole.keep(events)


@dataclass(frozen=True, eq=False)
class Bridge(EarlierDays):
    """A Brownian bridge to each path's end, for scenarios that know only their ends.

    With X the end and W a random walk of the same covariance, day d of h stands at d/h·X + W_d − d/h·W_h.
    The walk's steps are the other paths' ends over √h, so the factors keep their dependence.
    """

    ends: Moves
    horizon_days: int

    def at(self, day: int, rows: IntArray) -> Moves:
        ends, share = self.ends[rows].astype(np.float64), day / self.horizon_days
        steps = (ends - ends.mean(axis=1, keepdims=True)) / math.sqrt(self.horizon_days)
        moves, generator = share * ends, np.random.default_rng(0)
        for earlier in range(self.horizon_days if steps.any() else 0):
            moves += ((earlier < day) - share) * steps[:, generator.permutation(ends.shape[1])]
        # A return that never falls below −1 at the end does not on the way either.
        return np.asarray(np.maximum(moves, np.minimum(ends.min(axis=1, keepdims=True), -1 + 1e-6)))
