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
    spread_column: int = -1  # a factor that moves all the forwards alike, if there is one
    spread_slope: float = 0.0  # by how much, for a move of 1

    @classmethod
    def of(cls, snapshot: MarketSnapshot, name: str) -> "Curve":
        curve = snapshot.curve(name)
        return cls(curve.first_row, np.array(curve.spec.knots[:-1]), curve.forwards.copy())

    @property
    def columns(self) -> IntArray:
        columns = self.first_column + np.arange(len(self.forwards))
        return columns if self.spread_column < 0 else np.append(columns, self.spread_column)

    @property
    def offsets(self) -> FloatArray:
        """While a forward applies, −log P(t) = its offset + t × the forward."""
        return (self.starts * (np.concatenate(((0.0,), self.forwards[:-1])) - self.forwards)).cumsum()

    def segments(self, times: FloatArray) -> IntArray:
        return self.starts[1:].searchsorted(times, side="right")

    def spans(self, times: FloatArray) -> FloatArray:
        """How long each forward applies between today and each time, times × forwards."""
        beginnings, endings = self.starts.copy(), np.concatenate((self.starts[1:], (np.inf,)))
        beginnings[:1] = -np.inf
        return np.asarray(np.minimum(np.maximum(times[:, None], beginnings), endings) - self.starts)

    def moved(self, moves: Moves) -> FloatArray:
        """The forwards, forwards × paths."""
        forwards = self.changes(moves)
        forwards += self.forwards[:, None]
        return forwards

    def changes(self, moves: Moves) -> FloatArray:
        changes = moves[self.first_column : self.first_column + len(self.forwards)].astype(np.float64)
        if self.spread_column >= 0:
            changes += self.spread_slope * moves[self.spread_column].astype(np.float64)
        return changes

    def discounts(self, times: FloatArray) -> FloatArray:
        segments = self.segments(times)
        return np.asarray(np.exp(-self.offsets[segments] - times * self.forwards[segments]))


class Curves(NamedTuple):
    """The two curves of an instrument, which may be one and the same."""

    discount: Curve
    projection: Curve  # gives the floating rates

    @property
    def are_one(self) -> bool:
        return self.discount is self.projection

    @property
    def columns(self) -> IntArray:
        return self.discount.columns if self.are_one else np.union1d(*(curve.columns for curve in self))


NO_DISCOUNTING = Curve(0, np.zeros(0), np.zeros(0))


def discounts_over(spans: FloatArray, forwards: FloatArray) -> FloatArray:
    """Times × paths."""
    exponents = -spans @ forwards
    return np.asarray(np.exp(exponents, out=exponents))
