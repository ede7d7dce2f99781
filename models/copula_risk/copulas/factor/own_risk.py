"""What the common factors leave of each series, and how much of its correlation is to be believed.

Reversing each series' own risk at random, with probability p, multiplies the correlations between own risks
by (1 − 2p)², and keeps the size of each on its day. That is Ledoit and Wolf's (2004) linear shrinkage, with
no matrix. Series whose own risks are clearly related form a group, which is reversed as one and so keeps its
correlations whole, as under the thresholding of Fan, Liao and Mincheva (2013).
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from copula_risk.arrays import FloatArray, IntArray, SingleArray
from copula_risk.codec import stored
from copula_risk.numerics.neighbours import nearest_neighbours

_CLEARLY_RELATED = 5.5  # standard errors: reached by chance by two of the pairs of 10,000 series
_WEAKEST_RELATION = 0.2
_DAYS_A_MEMBER = 25  # a larger group would bring back the noise of a sample correlation matrix
_NEIGHBOURS = 4


@stored("own_risk")
@dataclass(frozen=True, eq=False)
class OwnRisk:
    days: SingleArray  # series × days, each row of unit mean square
    groups: IntArray  # a label for each series
    kept_share: float  # of the correlations between groups

    @classmethod
    def fit(cls, days: SingleArray, factors: int) -> Self:
        """`days` are what is left once that many principal components are taken out."""
        series, count = days.shape
        neighbours = nearest_neighbours(days, min(_NEIGHBOURS, series - 1))
        threshold = max(_WEAKEST_RELATION, _CLEARLY_RELATED / math.sqrt(count))
        groups = _groups(neighbours.rows, np.abs(neighbours.correlations), threshold, count // _DAYS_A_MEMBER)
        # The smaller of the two Gram matrices has the same sum of squares.
        gram = (days @ days.T if series < count else days.T @ days) / np.float32(count)
        between = np.square(gram).sum(dtype=np.float64) - series
        between -= sum(
            np.square(days[rows] @ days[rows].T / count).sum() - len(rows) for rows in _members(groups)
        )
        squares = np.square(days)
        by_chance = np.square(squares.sum(axis=0, dtype=np.float64)).sum() - np.vdot(squares, squares)
        by_chance /= count * (count - factors)
        return cls(days, groups, float(np.clip(1 - by_chance / max(between, 1e-12), 0, 1)))

    @property
    def members(self) -> list[IntArray]:
        return _members(self.groups)

    @property
    def reversal_probability(self) -> float:
        return (1 - math.sqrt(self.kept_share)) / 2

    def correlation_with(self, rows: IntArray) -> FloatArray:
        """Of all series with some."""
        observed = (self.days @ self.days[rows].T).astype(np.float64) / self.days.shape[1]
        return np.asarray(observed * np.where(self.groups[:, None] == self.groups[rows], 1, self.kept_share))

    def variance_of(self, weights: FloatArray) -> float:
        """Of a weighted sum of the series."""
        weighted = self.days * weights[:, None].astype(np.float32)
        whole = np.square(weighted.sum(axis=0, dtype=np.float64)).mean()
        by_group = weights @ weights + sum(
            np.square(weighted[rows].sum(axis=0)).mean() - weights[rows] @ weights[rows]
            for rows in self.members
        )
        return float(self.kept_share * whole + (1 - self.kept_share) * by_group)


def _groups(neighbours: IntArray, strengths: FloatArray, threshold: float, largest: int) -> IntArray:
    """Single linkage, the strongest pairs first."""
    labels = np.arange(len(neighbours))
    members = [[row] for row in range(len(neighbours))]
    pairs = np.argwhere(strengths > threshold)
    for row, place in pairs[np.argsort(-strengths[tuple(pairs.T)], kind="stable")]:
        kept, joined = labels[row], labels[neighbours[row, place]]
        if kept != joined and len(members[kept]) + len(members[joined]) <= largest:
            labels[members[joined]] = kept
            members[kept] += members[joined]
    return labels


def _members(groups: IntArray) -> list[IntArray]:
    """Of each group of two series or more."""
    return [np.flatnonzero(groups == label) for label in np.flatnonzero(np.bincount(groups) > 1)]
