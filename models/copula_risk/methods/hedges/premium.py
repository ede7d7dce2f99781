"""A spread that the next day takes back, as a fund's premium over its holdings is.

Its changes are an MA(1), e = u + θ·u₋₁ with θ near −1. One large u makes two large changes, which a GARCH
margin would mistake for a spell of high volatility. So the margin is fitted to the innovations u, scaled to
the variance of e, and a total over several days is scaled to the variance ratio of the MA(1).
"""

import math
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Self

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.codec import stored
from copula_risk.methods.lead_lag import reversal_weight, variance_ratio

_LOWEST_WEIGHT = -0.95  # so that the filter forgets its start


@stored("premium")
@dataclass(frozen=True)
class Premium:
    weight: float  # θ
    mean: float
    last_innovation: float = 0.0

    @classmethod
    def fit(cls, changes: FloatArray) -> Self | None:
        """None unless the changes clearly reverse."""
        weight = reversal_weight(changes)
        return cls(max(weight, _LOWEST_WEIGHT), float(changes.mean())) if weight else None

    def filtered(self, changes: FloatArray) -> tuple[Self, FloatArray]:
        """After more days, and what the margin is to see of them."""
        innovations = list(
            accumulate(
                changes - self.mean,
                lambda last, change: change - self.weight * last,
                initial=self.last_innovation,
            )
        )
        seen = self.mean + math.hypot(1, self.weight) * np.array(innovations[1:])
        return replace(self, last_innovation=float(innovations[-1])), seen

    def scale(self, days: int) -> float:
        return math.sqrt(variance_ratio(self.weight / (1 + self.weight**2), days))
