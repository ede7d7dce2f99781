"""The real day whose surprises a filled day borrows.

All series that are missing on a day borrow from the same one. So a closed market's members keep their
dependence on one another, down to an exact hedge, whatever the factors capture.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray, IntArray
from copula_risk.market.filling.draws import uniforms

_CANDIDATES = 8
_RECENT_DAYS = 30  # those that set today's volatility


@dataclass(frozen=True, eq=False)
class Donors:
    """A row is a day of the window, or one more outcome of its last day."""

    days: IntArray  # the day that each row stands for
    keys: IntArray  # of each row's draws
    order: IntArray  # the days, shuffled
    places: IntArray  # of each row's donor in `order`

    @classmethod
    def choose(cls, keys: IntArray, scores: FloatArray, known: BoolArray, outcomes: int) -> Self:
        """`scores` and `known` are of the long series. The shuffle hardly changes as the window moves."""
        count = len(keys)
        order = np.argsort(uniforms(keys, "order"))
        days = np.concatenate([np.arange(count), np.full(outcomes, count - 1)])
        own = np.concatenate([np.argsort(order), np.arange(outcomes) * count // max(outcomes, 1)])
        places = (own[:, None] + np.arange(1, _CANDIDATES + 1)) % count
        unfit = (~known).sum(axis=1)[order[places]].astype(np.float64)
        # A wild or a quiet donor would move today's volatility by chance, so a recent day takes a usual one.
        recent = np.arange(max(count - _RECENT_DAYS, 0), count)
        for day in recent[~known[recent].all(axis=1)]:
            excess = abs(np.square(scores[np.ix_(order[places[day]], ~known[day])]).mean(axis=1) - 1)
            unfit[day] += excess / (1 + excess)
        chosen = places[np.arange(len(days)), unfit.argmin(axis=1)]
        return cls(days, np.concatenate([keys, -1_000_000 - np.arange(outcomes)]), order, chosen)

    @cached_property
    def chances(self) -> FloatArray:
        """One for each row, so that all series borrow on the same rows."""
        return uniforms(self.keys, "resample")

    def among(self, known: BoolArray, rows: IntArray) -> IntArray:
        """The donor of each of `rows` if it is a `known` day, and else the next such day in the shuffle."""
        places = np.flatnonzero(known[self.order])
        return self.order[places[np.searchsorted(places, self.places[rows]) % len(places)]]
