"""Points of the unit cube, held as normal scores so that both tails keep their precision."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from copula_risk.arrays import FloatArray
from copula_risk.numerics.ranks import kendall_matrix


@dataclass(frozen=True, eq=False)
class CopulaData:
    scores: FloatArray  # series × days, within ±SCORE_LIMIT

    @property
    def dimension(self) -> int:
        return len(self.scores)

    @property
    def days(self) -> int:
        return int(self.scores.shape[1])

    @cached_property
    def uniforms(self) -> FloatArray:
        return np.asarray(special.ndtr(self.scores))

    @cached_property
    def log_uniforms(self) -> FloatArray:
        return np.asarray(special.log_ndtr(self.scores))

    @cached_property
    def reflected(self) -> "CopulaData":
        """Each u replaced by 1 − u."""
        return CopulaData(-self.scores)

    @cached_property
    def kendall(self) -> FloatArray:
        return kendall_matrix(self.scores)
