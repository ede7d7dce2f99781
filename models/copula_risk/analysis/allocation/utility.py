"""The weights of highest expected CRRA utility."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from copula_risk.analysis.allocation.bounds import Bounds
from copula_risk.analysis.allocation.interior_point import InteriorPoint, Objective
from copula_risk.arrays import FloatArray
from copula_risk.errors import InputError

_BARRIERS = 10.0 ** -np.arange(2, 13, 2)  # as shares of a typical variance
_LOW_ENOUGH = 2e-8  # below this barrier, rounding may keep a search from settling
_LEAST_WEALTH_BARRIER = 1e-11  # keeps the wealth on the worst path clear of rounding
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
    solver, reached = InteriorPoint(returns, bounds, start), 1.0
    for share in _BARRIERS:
        # Below an aversion of one, ruin has a finite utility, so wealth needs a barrier of its own.
        on_wealth = max(share * variance, _LEAST_WEALTH_BARRIER) if risk_aversion < 1 else 0.0
        if solver.maximise(_LogCertainWealth(risk_aversion, on_wealth), share * variance, _MOST_STEPS):
            reached = share
    weights = bounds.tidied(solver.weights, 1e-7)
    if 1 + (weights @ returns).min() <= (1 + solver.gains.min()) / 2:  # so near ruin that tidying matters
        weights = np.clip(solver.weights, bounds.lower, bounds.upper)
    if reached > _LOW_ENOUGH or (weights @ returns).min() <= -1:
        message = "The search for the best weights did not settle. Tighten the bounds."
        raise InputError("allocation_not_solved", message, "/objective")
    return weights


@dataclass(frozen=True)
class _LogCertainWealth(Objective):
    """It is highest where the expected utility does, and unlike that it never overflows."""

    risk_aversion: float
    wealth_barrier: float

    def gradient(self, gains: FloatArray) -> FloatArray:
        return (self._shares(gains) + self.wealth_barrier) / (1 + gains)

    def curvatures(self, gains: FloatArray) -> tuple[FloatArray, float]:
        return (self.risk_aversion * self._shares(gains) + self.wealth_barrier) / np.square(1 + gains), 0.0

    def inverse_longest_step(self, gains: FloatArray, changes: FloatArray) -> float:
        return float((-changes / (1 + gains)).max())

    def _shares(self, gains: FloatArray) -> FloatArray:
        return np.asarray(special.softmax((1 - self.risk_aversion) * np.log1p(gains)))
