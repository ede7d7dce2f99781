"""The weights of highest expected CRRA utility."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from copula_risk.analysis.allocation.bounds import Bounds
from copula_risk.analysis.allocation.climbing import Climb, Goal
from copula_risk.arrays import FloatArray
from copula_risk.errors import InputError

_BARRIERS = 10.0 ** -np.arange(2, 13, 2)  # as shares of a typical variance
_MOST_STEPS = 200  # for one barrier


def certainty_equivalent(portfolio_returns: FloatArray, risk_aversion: float) -> float:
    """The sure return whose utility is the expected utility of these."""
    logs, power = np.log1p(portfolio_returns), 1 - risk_aversion
    if abs(power) < 1e-6:
        return float(np.expm1(logs.mean()))
    return float(np.expm1(special.logsumexp(power * logs, b=1 / len(logs)) / power))


def highest_utility(
    returns: FloatArray, risk_aversion: float, bounds: Bounds, start: FloatArray
) -> FloatArray:
    """`start` lies strictly inside the bounds, and leaves some wealth on every path."""
    variance = float(np.median(np.einsum("ij,ij->i", returns, returns))) / returns.shape[1] or 1e-4
    climb, weights = Climb(returns, bounds), start.copy()
    for barrier in variance * _BARRIERS:
        # Below an aversion of one, ruin has a finite utility, so wealth needs a barrier of its own.
        goal = _LogCertainWealth(risk_aversion, barrier if risk_aversion < 1 else 0.0)
        settled = climb.toward(goal, barrier, weights, _MOST_STEPS)
    if not settled:
        message = "The search for the best weights did not settle. Tighten the bounds."
        raise InputError("allocation_not_solved", message, "/objective")
    tidy = bounds.tidied(weights, 1e-7)
    return tidy if 1 + (tidy @ returns).min() > (1 + (weights @ returns).min()) / 2 else weights


@dataclass(frozen=True)
class _LogCertainWealth(Goal):
    """It peaks where the expected utility does, and unlike that it never overflows."""

    risk_aversion: float
    wealth_barrier: float

    def slopes(self, gains: FloatArray) -> FloatArray:
        return (self._shares(gains) + self.wealth_barrier) / (1 + gains)

    def bends(self, gains: FloatArray) -> tuple[FloatArray, float]:
        return (self.risk_aversion * self._shares(gains) + self.wealth_barrier) / np.square(1 + gains), 0.0

    def steepest_fall(self, gains: FloatArray, changes: FloatArray) -> float:
        return float((-changes / (1 + gains)).max())

    def _shares(self, gains: FloatArray) -> FloatArray:
        return np.asarray(special.softmax((1 - self.risk_aversion) * np.log1p(gains)))
