"""Engle's (2002) DCC recursion: Q ← (1 − a − b)·target + a·x·x' + b·Q, for unit-variance x."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.codec import stored
from copula_risk.copulas.correlation import unit_diagonal
from copula_risk.numerics.compiled import kernel


@stored("dcc_process")
@dataclass(frozen=True, eq=False)
class DccProcess:
    a: float
    b: float
    target: FloatArray  # the long-run correlation
    state: FloatArray  # Q for the next day

    @cached_property
    def correlation(self) -> FloatArray:
        """The next day's."""
        return unit_diagonal(self.state)

    @property
    def parameters(self) -> Mapping[str, Any]:
        return {
            "correlation": self.correlation,
            "long_run_correlation": self.target,
            "dcc_a": self.a,
            "dcc_b": self.b,
        }

    def advanced(self, variates: FloatArray) -> Self:
        """After more days, given as series × days."""
        days = variates.shape[1]
        weighted = variates * np.sqrt(self.a * self.b ** np.arange(days - 1, -1, -1))
        of_state, of_target = self.inherited_shares(days)
        return replace(self, state=of_state * self.state + of_target * self.target + weighted @ weighted.T)

    def inherited_shares(self, days: int) -> tuple[float, float]:
        """The weights of today's Q and of the target in the Q of some days later."""
        return self.b**days, (1 - self.a - self.b) * (1 - self.b**days) / (1 - self.b)

    def whitened(self, variates: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Each day decorrelated by its own Cholesky factor, and that day's log-determinant.

        The days are taken to start where the process did, at its target.
        """
        white, log_determinants = np.array(variates.T, order="C"), np.empty(variates.shape[1])
        _whiten(self.a, self.b, self.target, white, log_determinants)
        return white.T, log_determinants


@kernel
def _whiten(a: float, b: float, target: FloatArray, days: FloatArray, log_determinants: FloatArray) -> None:
    size = len(target)
    state, lower, x = target.copy(), np.empty((size, size)), np.empty(size)
    for day in range(len(days)):
        white, log_determinant = days[day], 0.0
        for i in range(size):
            x[i] = white[i]
            rest_of_day = x[i] * math.sqrt(state[i, i])
            for j in range(i + 1):
                rest = state[i, j]
                for k in range(j):
                    rest -= lower[i, k] * lower[j, k]
                if j < i:
                    lower[i, j] = rest / lower[j, j]
                    rest_of_day -= lower[i, j] * white[j]
                else:
                    lower[i, i] = math.sqrt(max(rest, 1e-14))  # rounding, with a duplicated series
            white[i] = rest_of_day / lower[i, i]
            log_determinant += math.log(lower[i, i] ** 2 / state[i, i])
        log_determinants[day] = log_determinant
        for i in range(size):
            for j in range(i + 1):
                state[i, j] = (1 - a - b) * target[i, j] + a * x[i] * x[j] + b * state[i, j]
