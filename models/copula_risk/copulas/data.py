"""Pseudo-observations: points of the unit cube, held as normal scores to keep both tails precise."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np
from scipy import special

from copula_risk.arrays import BoolArray, FloatArray, SingleArray
from copula_risk.copulas.correlation import unit_diagonal
from copula_risk.numerics.ranks import kendall_matrix

_NEVER_ZERO = 1e-100  # a series whose ranks all tie has no scores to correlate


@dataclass(frozen=True, eq=False)
class CopulaData:
    normal_scores: FloatArray  # series × days, within ±SCORE_LIMIT
    # In proportion to each series' score if all prices rose by the same percentage, on each day and then
    # on the next; or one column for all days. None if unknown.
    budget: SingleArray | None = None
    names: tuple[str, ...] = ()  # of the series, for warnings; none if unknown
    changes: FloatArray | None = None  # series × days, that the scores come from; none if unknown
    # The share by which a fall of one deviation raises each series' volatility; none if unknown.
    leverage: FloatArray | None = None

    @property
    def dimension(self) -> int:
        return len(self.normal_scores)

    @property
    def days(self) -> int:
        return int(self.normal_scores.shape[1])

    @cached_property
    def uniforms(self) -> FloatArray:
        return np.asarray(special.ndtr(self.normal_scores))

    @cached_property
    def log_uniforms(self) -> FloatArray:
        return np.asarray(special.log_ndtr(self.normal_scores))

    @cached_property
    def reflected(self) -> "CopulaData":
        """Each u replaced by 1 − u."""
        leverage = None if self.leverage is None else -self.leverage
        return replace(self, normal_scores=-self.normal_scores, leverage=leverage)

    @cached_property
    def kendall(self) -> FloatArray:
        return kendall_matrix(self.normal_scores)

    @cached_property
    def score_correlation(self) -> FloatArray:
        return unit_diagonal(self.normal_scores @ self.normal_scores.T + _NEVER_ZERO * np.eye(self.dimension))

    @property
    def rough_tau(self) -> float:
        """The mean of Kendall's τ if the copula were Gaussian: a cheap start for a fit."""
        return 2 / np.pi * self.mean_of_pairs(np.arcsin(np.clip(self.score_correlation, -1, 1)))

    def named(self, marked: BoolArray) -> tuple[str, ...]:
        return tuple(compress(self.names, marked))

    def mean_of_pairs(self, matrix: FloatArray) -> float:
        return float((matrix.sum() - matrix.trace()) / (self.dimension * (self.dimension - 1)))
