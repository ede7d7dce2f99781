"""A drift that is zero unless the data clearly show one.

The evidence comes from runs of days, each giving t = Σ change / √(Σ change²). Without a drift these have
zero mean and unit variance, whatever the volatility does, and no jump moves one by much (Efron, 1969). A
steady drift shows in their mean, and one that wanders, as a money-market fund's does, in the products of
neighbours. The drift is then the mean change or an exponentially weighted one (Muth, 1960),

    drift' = drift + gain·(change − drift)

whichever would have forecast better.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.codec import stored
from copula_risk.margins.recursion import Recursion, State

_RUN_DAYS = 40
# In decades of data even an equity premium is significant, but nobody should count on it to offset a loss.
_LATEST_DAYS = 1000
_DOUBTFUL, _CLEAR = 3.7, 5.0  # standard errors; between them a drift is kept in part, so that none jumps in
_CLEAR_WANDERING = 8.0  # a product of two statistics has heavy tails
_GAINS = (0.01, 0.04, 0.15, 0.5, 1.0)
_WANDERING_PENALTY = 5.0  # of log-likelihood


@stored("drift")
@dataclass(frozen=True, eq=False)
class Drift:
    """Of several series."""

    level: FloatArray  # the next day's expected change
    gain: FloatArray  # zero for a constant drift

    @classmethod
    def constant(cls, level: FloatArray) -> Self:
        return cls(level, np.zeros(len(level)))

    @classmethod
    def where_clear(cls, changes: FloatArray) -> Self:
        """As it stood before the first of `changes`, which are days × series."""
        latest = changes[-_LATEST_DAYS:]
        runs = _runs(latest)
        sizes = np.sqrt(np.einsum("rds,rds->rs", runs, runs))
        t = runs.sum(axis=1) / np.where(sizes > 0, sizes, 1.0)
        steady = np.abs(t.sum(axis=0)) / math.sqrt(len(t))
        wandering = (t[1:] * t[:-1]).sum(axis=0) / math.sqrt(max(len(t) - 1, 1))
        kept = np.clip((steady - _DOUBTFUL) / (_CLEAR - _DOUBTFUL), 0, 1)
        level, gain = kept * latest.mean(axis=0) + 0.0, np.zeros(changes.shape[1])
        for column in np.flatnonzero((kept == 1) | (wandering > _CLEAR_WANDERING)):
            series = changes[:, column]
            best = _log_likelihood(series - level[column]) + _WANDERING_PENALTY
            first = float(series[:_RUN_DAYS].mean())
            for trial in _GAINS:
                if (value := _log_likelihood(_followed(series, first, trial)[0])) > best:
                    best, level[column], gain[column] = value, first, trial
        return cls(level, gain)

    def filter(self, changes: FloatArray) -> tuple[FloatArray, Self]:
        """The shocks of `changes`, days × series, and the drift after them."""
        shocks, level = np.subtract(changes, self.level, order="C"), self.level.copy()
        for column in np.flatnonzero(self.gain):
            shocks[:, column], level[column] = _followed(changes[:, column], level[column], self.gain[column])
        return shocks, type(self)(level, self.gain)

    def as_arma(self, column: int) -> tuple[Recursion, FloatArray]:
        """One series' drift as a recursion of unit variance, and the mean part of its state."""
        return _as_arma(self.level[column], self.gain[column])

    def parameters(self, column: int) -> dict[str, float]:
        level, gain = float(self.level[column]), float(self.gain[column])
        return {"mu": level, **({"drift_gain": gain} if gain else {})}


def _as_arma(level: float, gain: float) -> tuple[Recursion, FloatArray]:
    if not gain:
        return Recursion.of(mu=level, omega=1.0), np.zeros(1)
    return Recursion.of(ar=[1.0], ma=[gain - 1], omega=1.0), np.array([level])


def _followed(changes: FloatArray, level: float, gain: float) -> tuple[FloatArray, float]:
    recursion, mean = _as_arma(level, gain)
    filtered = recursion.filter(changes, State(mean, np.zeros(1)))
    return filtered.residuals, float(filtered.state.mean[0])


def _runs(values: FloatArray) -> FloatArray:
    """The latest whole runs of days."""
    days = min(_RUN_DAYS, len(values))
    return values[len(values) % days :].reshape(-1, days, *values.shape[1:])


def _log_likelihood(shocks: FloatArray) -> float:
    """Of Laplace shocks with a scale for each run, so that neither jumps nor wild months decide."""
    sizes = np.abs(_runs(shocks[-_LATEST_DAYS:])).mean(axis=1)
    return -_RUN_DAYS * float(np.log(sizes + 0.01 * sizes.mean() + 1e-300).sum())
