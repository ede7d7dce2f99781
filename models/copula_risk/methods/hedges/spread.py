"""One series as a combination of others, plus a spread.

With x the daily log returns or differences, and r = eˣ − 1, the series' change is its spread plus:

    linear        Σ wᵢ·xᵢ               a currency triangle, a tracker, a yield beside its neighbours
    rebalanced    log(1 + Σ wᵢ·rᵢ)      an index of fixed weights, a leveraged fund
    held          the same, with weights that drift with the prices, as in an index of fixed quantities
"""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.codec import stored

Form = Literal["linear", "rebalanced", "held"]

_LEAST_LEFT = 1e-6  # of its value, on a day that would wipe a leveraged fund out


@stored("spread")
@dataclass(frozen=True, eq=False)
class Spread:
    row: int
    parents: IntArray  # the rows of the series that it is a combination of
    weights: FloatArray  # as they stand today
    form: Form
    unexplained: float  # the spread's share of the series' variance, out of sample; zero if it is exact

    @property
    def compounds_daily(self) -> bool:
        """A leveraged fund's return depends on the path. That of a basket does too little to follow."""
        return self.form == "rebalanced" and len(self.parents) == 1

    def combination(self, changes: np.ndarray) -> np.ndarray:
        """Of the parents' changes, given as parents × cases, each from today's weights."""
        if self.form == "linear":
            return np.asarray(self.weights @ changes)
        return _log_growth(self.weights @ np.expm1(changes))

    def observed(self, changes: FloatArray) -> FloatArray:
        """The spread on the days of series × days that end today."""
        if self.form == "linear":
            return np.asarray(changes[self.row] - self.combination(changes[self.parents]))
        returns = regressors(changes[self.parents], changes[self.row], self.form)
        return np.asarray(changes[self.row] - _log_growth(self.weights @ returns))

    def advanced(self, new_changes: FloatArray) -> Self:
        if self.form != "held":
            return self
        gains = new_changes[self.parents].sum(axis=1) - new_changes[self.row].sum()
        return replace(self, weights=self.weights * np.exp(gains))


def regressors(parents: FloatArray, series: FloatArray, form: Form) -> FloatArray:
    """What today's weights multiply on each past day, from the changes of some parents and of the series."""
    if form == "linear":
        return parents
    if form == "rebalanced":
        return np.asarray(np.expm1(parents))
    gained_since = np.cumsum((parents - series)[:, ::-1], axis=1)[:, ::-1]
    return np.asarray(np.expm1(parents) * np.exp(-gained_since))


def _log_growth(returns: np.ndarray) -> np.ndarray:
    return np.asarray(np.log1p(np.maximum(returns, _LEAST_LEFT - 1)))
