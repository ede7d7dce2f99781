"""The distributions of many series' residuals at once: empirical in the body, generalised Pareto beyond.

The k-th of n residuals is the quantile at k / (n + 1), with straight lines between. A tail takes over at its
threshold's own probability, so the quantile function is continuous. Without one, it ends at the extreme.
"""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy import special

from copula_risk.arrays import BoolArray, FloatArray, IntArray
from copula_risk.codec import stored
from copula_risk.margins.innovations.pareto_tail import fit_tails, tail_count
from copula_risk.numerics.score_tables import SCORE_GRID

_GRID_PROBABILITIES = special.ndtr(SCORE_GRID)
_GRID_DEPTHS = -np.log(_GRID_PROBABILITIES)
_SIGNS = np.array([-1.0, 1.0])
_EXPONENTIAL = 1e-18  # a shape so small that the Pareto formulas give their limit at zero
_SHAPE_SPREAD = 0.06  # how far the true shapes of like series lie from one another


@stored("residual_distributions")
@dataclass(frozen=True, eq=False)
class ResidualDistributions:
    residuals: NDArray[np.floating]  # series × days, sorted
    # (count, threshold, scale, shape) × series × (lower, upper). The lower tail is of the negated residuals.
    tails: FloatArray
    centred: BoolArray  # whether a series' quantiles are moved to a mean of zero

    @classmethod
    def without_tails(cls, ascending: NDArray[np.floating], centred: BoolArray) -> Self:
        tails = np.zeros((4, len(ascending), 2))
        tails[1] = ascending[:, [0, -1]] * _SIGNS
        return cls(ascending, tails, centred)

    @classmethod
    def with_tails(cls, ascending: NDArray[np.floating], centred: BoolArray) -> Self:
        kept = tail_count(ascending.shape[1]) + 1
        extremes = np.stack([-ascending[:, :kept], ascending[:, : -kept - 1 : -1]], axis=1, dtype=np.float64)
        return cls(ascending, fit_tails(extremes.reshape(-1, kept)).reshape(4, -1, 2), centred)

    def pooled(self) -> Self:
        """With each shape shrunk toward its side's median by how little it is known, and the same means."""
        count, threshold, scale, shape = self.tails
        median = np.median(shape, axis=0)
        own_weight = count / (count + np.square((1 + median) / _SHAPE_SPREAD))
        shrunk = np.where(count > 0, median + own_weight * (shape - median), 0.0)
        return replace(self, tails=np.array([count, threshold, scale * (1 - shrunk) / (1 - shape), shrunk]))

    @cached_property
    def moments(self) -> tuple[FloatArray, FloatArray]:
        """The centres and the standard deviations, in the units of the residuals."""
        days, (count, threshold, scale, shape) = self.residuals.shape[1], self.tails
        median = self.residuals[:, days // 2, None].astype(np.float64)  # about zero, a drift would cancel
        edges = _SIGNS * threshold - median
        # The integrals of the broken line through the residuals, held flat beyond the thresholds.
        knots = np.clip(self.residuals - median, edges[:, :1], edges[:, 1:])
        squares = 2 * np.vecdot(knots, knots) + np.vecdot(knots[:, :-1], knots[:, 1:])
        total = knots.sum(axis=1) + edges.sum(axis=1) / 2
        squares = (squares + 2 * np.vecdot(edges, edges)) / 3
        excess, weight = _SIGNS * scale / (1 - shape), count + 1
        total += np.vecdot(weight, excess)
        squares += np.vecdot(weight, excess * (2 * edges + excess * (2 - 2 * shape) / (1 - 2 * shape)))
        mean = total / (days + 1)
        return (median[:, 0] + mean) * self.centred, np.sqrt(squares / (days + 1) - mean**2)

    @property
    def largest_seen(self) -> FloatArray:
        """In standard deviations."""
        centres, deviations = self.moments
        return np.maximum(centres - self.residuals[:, 0], self.residuals[:, -1] - centres) / deviations

    def quantile_tables(self, stride: int = 1) -> NDArray[np.floating]:
        """Standardised, at every `stride`-th normal score of SCORE_GRID, as precise as the residuals."""
        days, kind = self.residuals.shape[1], self.residuals.dtype
        below, fractions = _grid_places(days, stride)
        low = self.residuals.take(below, axis=1)
        tables = low + fractions.astype(kind) * (self.residuals.take(below + 1, axis=1) - low)
        for side, sign in enumerate((-1, 1)):
            count, threshold, scale, shape = self.tails[:, :, side, None]
            probability = (count + 1) / (days + 1)
            points = _GRID_PROBABILITIES[::stride].searchsorted(probability.max())
            depths = _GRID_DEPTHS[::stride][:points].astype(kind) + np.log(probability).astype(kind)
            shape = np.maximum(shape, _EXPONENTIAL)
            excesses = np.expm1(shape.astype(kind) * depths) * (sign * scale / shape).astype(kind)
            outer = tables[:, ::-sign][:, :points]
            np.copyto(outer, excesses + (sign * threshold).astype(kind), where=depths > 0)
        centres, deviations = (each[:, None].astype(kind) for each in self.moments)
        tables -= centres
        tables /= deviations
        return np.asarray(tables)

    def scores(self, residuals: FloatArray) -> FloatArray:
        """Normal scores of residuals, series × days, in the units of those held. Ties share a mean rank."""
        days, ranks = self.residuals.shape[1], np.empty(residuals.shape)
        # A residual filtered afresh differs by rounding, and must keep its rank.
        tied = max(1e-11, 8 * float(np.finfo(self.residuals.dtype).eps))
        order = np.argsort(residuals, axis=1)  # searching in order is much faster
        ascending = np.take_along_axis(residuals, order, axis=1)
        bounds = np.stack([ascending - tied, ascending + tied], axis=1).astype(self.residuals.dtype)
        places = np.array(
            [held.searchsorted(each) for held, each in zip(self.residuals, bounds, strict=True)]
        )
        np.put_along_axis(ranks, order, (places.sum(axis=1) + 1) / 2, axis=1)
        scores = special.ndtri(np.clip(ranks, 1, days) / (days + 1))
        for side, sign in enumerate((-1, 1)):
            tails = self.tails[:, :, side]
            beyond = np.nonzero((sign * residuals > tails[1, :, None]) & (tails[0, :, None] > 0))
            count, threshold, scale, shape = tails[:, beyond[0]]
            shape = np.maximum(shape, _EXPONENTIAL)
            shares = np.exp(-np.log1p(shape * (sign * residuals[beyond] - threshold) / scale) / shape)
            probabilities = np.maximum(shares * (count + 1) / (days + 1), _GRID_PROBABILITIES[0])
            scores[beyond] = -sign * special.ndtri(probabilities)
        return np.asarray(scores)


@lru_cache(maxsize=8)
def _grid_places(count: int, stride: int) -> tuple[IntArray, FloatArray]:
    """For each grid point, the residual below it, and how far it lies toward the next."""
    places = np.clip(_GRID_PROBABILITIES[::stride] * (count + 1) - 1, 0, count - 1)
    below = np.minimum(places.astype(np.int64), count - 2)
    return below, places - below
