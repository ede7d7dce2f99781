"""Telling a peg from a series that merely stands still now and then, and noticing when it ends."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray, IntArray
from copula_risk.codec import stored

_LATEST_DAYS, _PEG_SHARE, _HARD_SHARE = 100, 0.25, 0.9  # of days unchanged
_UNLIKELY_RUN = 1e-4


@stored("unchanged_days")
@dataclass(frozen=True, eq=False)
class UnchangedDays:
    """Of several series."""

    share: FloatArray  # of the days fitted
    latest_share: FloatArray
    days_running: IntArray  # on which the series has moved, up to the last day seen

    @classmethod
    def of(cls, changes: FloatArray, *, noted: bool) -> Self:
        """`changes` are days × series. Unless unchanged days are `noted`, there are taken to be none."""
        unchanged = changes == 0 if noted else np.zeros((1, changes.shape[1]), bool)
        return cls(
            unchanged.mean(axis=0), unchanged[-_LATEST_DAYS:].mean(axis=0), unchanged[::-1].argmax(axis=0)
        )

    @property
    def floated(self) -> BoolArray:
        """Those that often stood still, but have since moved on too many days running."""
        return np.asarray(
            (self.share >= _PEG_SHARE) & ((1 - self.share) ** self.days_running < _UNLIKELY_RUN)
        )

    @property
    def pegged(self) -> BoolArray:
        return np.asarray((self.latest_share >= _PEG_SHARE) & ~self.floated)

    @property
    def hard(self) -> BoolArray:
        return np.asarray(self.pegged & (self.share >= _HARD_SHARE))

    def advanced(self, changes: FloatArray) -> Self:
        """The shares stay those of the fit."""
        if not (len(changes) and (self.share >= _PEG_SHARE).any()):
            return self
        unchanged = changes[::-1] == 0
        running = np.where(unchanged.any(axis=0), unchanged.argmax(axis=0), self.days_running + len(changes))
        return replace(self, days_running=running)

    def only(self, columns: IntArray) -> Self:
        return type(self)(self.share[columns], self.latest_share[columns], self.days_running[columns])
