"""A discount curve, today and in scenarios.

Forwards are flat between pillars, so discount factors are log-linear. The last forward carries on beyond
the last pillar, and the first reaches back before today.
"""

from typing import NamedTuple

import numpy as np

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.market.snapshot import MarketSnapshot
from copula_risk.portfolio.pricers.base import Moves


class Curve(NamedTuple):
    first_column: int  # its forwards are consecutive factors
    starts: FloatArray  # when each forward begins
    forwards: FloatArray

    @classmethod
    def of(cls, snapshot: MarketSnapshot, name: str) -> "Curve":
        curve = snapshot.curve(name)
        return cls(curve.first_row, np.array(curve.spec.knots[:-1]), curve.forwards.copy())

    @property
    def columns(self) -> IntArray:
        return self.first_column + np.arange(len(self.forwards))

    @property
    def offsets(self) -> FloatArray:
        """While a forward applies, −log P(t) = its offset + t × the forward."""
        return np.cumsum(self.starts * (np.append(0.0, self.forwards[:-1]) - self.forwards))

    def segments(self, times: FloatArray) -> IntArray:
        return np.searchsorted(self.starts[1:], times, side="right")

    def spans(self, times: FloatArray) -> FloatArray:
        """How long each forward applies between today and each time, times × forwards."""
        beginnings, endings = self.starts.copy(), np.append(self.starts[1:], np.inf)
        beginnings[:1] = -np.inf
        return np.asarray(np.minimum(np.maximum(times[:, None], beginnings), endings) - self.starts)

    def moved(self, moves: Moves) -> FloatArray:
        """The forwards, forwards × paths."""
        return self.forwards[:, None] + moves[self.first_column : self.first_column + len(self.forwards)]

    def discounts(self, times: FloatArray) -> FloatArray:
        segments = self.segments(times)
        return np.asarray(np.exp(-self.offsets[segments] - times * self.forwards[segments]))


NO_DISCOUNTING = Curve(0, np.zeros(0), np.zeros(0))


def discounts_over(spans: FloatArray, forwards: FloatArray) -> FloatArray:
    """Times × paths."""
    exponents = -spans @ forwards
    return np.asarray(np.exp(exponents, out=exponents))
