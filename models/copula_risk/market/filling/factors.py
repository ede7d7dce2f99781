"""The common factors of standardised changes: their principal components, in time linear in the series."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray, IntArray

MOST_FACTORS = 16
_SPARE_DIRECTIONS = 8  # the last factors converge only if a few more are followed
_POWER_STEPS = 3
_MOST_EXACT = 120
_LEAST_VARIANCE = 1e-8  # of a series' own part, or a duplicated series would make the precision singular


class Patterns(NamedTuple):
    """The few ways in which series are missing together, so that each is solved for once."""

    known: BoolArray  # patterns × series
    of_row: IntArray

    @classmethod
    def of(cls, known: BoolArray) -> Self:
        packed = np.ascontiguousarray(np.packbits(known, axis=1))
        _, firsts, of_row = np.unique(packed.view(f"V{packed.shape[1]}")[:, 0], True, True)
        return cls(known[firsts], of_row)


@dataclass(frozen=True, eq=False)
class CommonFactors:
    directions: FloatArray  # series × factors, orthonormal, largest first
    variances: FloatArray  # along each direction
    totals: FloatArray  # the variance of each series

    @classmethod
    def of(cls, scores: FloatArray) -> Self:
        """From days × series without gaps. Beyond a hundred or so, by subspace iteration."""
        days, series = scores.shape
        followed = MOST_FACTORS + _SPARE_DIRECTIONS
        if series <= _MOST_EXACT:
            variances, directions = np.linalg.eigh(scores.T @ scores / days)
        else:
            basis = scores[np.linspace(0, days - 1, followed).astype(np.int64)].T
            for _ in range(_POWER_STEPS):
                basis = np.linalg.qr(scores.T @ (scores @ basis))[0]
            projected = scores @ basis
            variances, vectors = np.linalg.eigh(projected.T @ projected / days)
            directions = basis @ vectors
        kept = np.flatnonzero(variances > _LEAST_VARIANCE)[::-1][:MOST_FACTORS]
        return cls(directions[:, kept], variances[kept], np.einsum("ij,ij->j", scores, scores) / days)

    @property
    def weights(self) -> FloatArray:
        """Series × factors: from a day's scores to its factors, each of unit variance."""
        return np.asarray(self.directions / np.sqrt(self.variances))

    @cached_property
    def model(self) -> tuple[FloatArray, FloatArray]:
        """Loadings and own variances, as in probabilistic PCA. Of a few series, their whole covariance."""
        series = len(self.totals)
        count = min(len(self.variances), series - 1)
        noise = (self.totals.sum() - self.variances[:count].sum()) / (series - count)
        loadings = self.directions[:, :count] * np.sqrt(np.maximum(self.variances[:count] - noise, 0))
        return loadings, np.maximum(self.totals - np.square(loadings).sum(axis=1), _LEAST_VARIANCE)

    def expected(self, patterns: Patterns, scores: FloatArray) -> FloatArray:
        """The common part of every series, given those known in each row. `scores` may be a stack."""
        loadings, own = self.model
        count, weighted = loadings.shape[1], loadings / own[:, None]
        products = (weighted[:, :, None] * loadings[:, None, :]).reshape(len(own), -1)
        precisions = (patterns.known @ products).reshape(len(patterns.known), count, count) + np.eye(count)
        evidence = (scores * patterns.known[patterns.of_row]) @ weighted
        factors = np.linalg.inv(precisions)[patterns.of_row] @ evidence[..., None]
        return np.asarray(factors[..., 0] @ loadings.T)
