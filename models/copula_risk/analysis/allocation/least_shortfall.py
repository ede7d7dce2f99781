"""The weights of least Expected Shortfall: the linear programme of Rockafellar and Uryasev.

A smoothed problem tells nearly every scenario's side of VaR. The programme is solved on the few in doubt, and
again with any that turn out on the wrong side, until none does: that solution is the whole programme's.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from copula_risk.analysis.allocation.bounds import Bounds
from copula_risk.analysis.allocation.interior_point import InteriorPoint, Objective
from copula_risk.arrays import BoolArray, FloatArray
from copula_risk.errors import InputError

_TOLERANCE = 1e-7  # in the returns' typical size: the solver's own
_RAMPS = (1.0, 0.2, 0.04, 0.01, 0.003)  # widths of the smoothing, in the portfolio's deviation
_STEPS_A_RAMP = 12
_FLOOR_STIFFNESS = 1e3


def least_shortfall(
    returns: FloatArray, mass: float, bounds: Bounds, least_mean: float | None = None
) -> FloatArray:
    """`returns` are assets × paths, and the worst `mass` of the paths make the tail."""
    scale = float(np.abs(returns[:, :4096]).mean()) or 1.0
    floor = None if least_mean is None else (returns.mean(axis=1) - least_mean) / scale
    order = np.argsort(_smooth_guess(returns, mass, bounds, least_mean) @ returns)
    # A scenario is left out, or sure to be in the tail, or in doubt. Only those in doubt are variables.
    band = len(returns) + 50
    sure, doubtful = np.zeros((2, returns.shape[1]), bool)
    sure[order[: max(int(mass) - band, 0)]] = True
    doubtful[order[sure.sum() : int(mass) + band]] = True
    while True:
        weights, var = _solve(returns, sure, doubtful, mass, bounds, floor, scale)
        excess = -weights @ returns / scale - var
        error = np.where(sure, -excess, excess) * ~doubtful
        wrong = np.flatnonzero(error > _TOLERANCE)
        if not len(wrong):
            return bounds.tidied(weights, 1e-10)
        wrong = wrong[np.argsort(-error[wrong])[: max(band, doubtful.sum() // 2)]]
        sure[wrong], doubtful[wrong] = False, True


def _solve(
    returns: FloatArray,
    sure: BoolArray,
    doubtful: BoolArray,
    mass: float,
    bounds: Bounds,
    floor: FloatArray | None,
    scale: float,
) -> tuple[FloatArray, float]:
    """Solve the dual, which has a row for each asset rather than each scenario. Its prices are the weights.

    The variables: each scenario's share in the tail; then the prices of the budget, of the floor on the mean,
    and of the lower and the upper bounds.
    """
    from scipy.optimize import linprog

    assets, count, identity = len(returns), int(doubtful.sum()), sparse.eye_array(len(returns))
    dense = np.column_stack(
        [returns[:, doubtful] / scale, np.ones(assets), np.zeros(assets) if floor is None else floor]
    )
    shares = np.concatenate([np.ones(count), np.zeros(2 + 2 * assets)])
    solution = linprog(
        np.concatenate([np.zeros(count), [-1, 0], -bounds.lower, bounds.upper]),
        A_eq=sparse.vstack([sparse.hstack([sparse.csc_array(dense), identity, -identity]), shares[None]]),
        b_eq=np.append(-returns @ sure / scale, mass - sure.sum()),
        bounds=[(0, 1)] * count + [(None, None)] + [(0, None)] * (1 + 2 * assets),
        options={"presolve": False},  # it finds nothing in a dense matrix, slowly
    )
    if not solution.success:
        message = (
            f"No weights of least ES were found. Tighten the bounds. The solver says: {solution.message}"
        )
        raise InputError("allocation_not_solved", message, "/objective")
    prices = solution.eqlin.marginals
    return -prices[:assets], -prices[assets]


def _smooth_guess(returns: FloatArray, mass: float, bounds: Bounds, least_mean: float | None) -> FloatArray:
    if bounds.settled:
        return bounds.nearest(bounds.lower)
    solver = InteriorPoint(returns, bounds, bounds.inner_point())
    first_deviation = solver.gains.std()
    for ramp in _RAMPS:
        if (deviation := solver.gains.std()) <= 1e-9 * first_deviation:
            break
        objective = _SmoothShortfall(mass, ramp * deviation, -np.inf if least_mean is None else least_mean)
        solver.maximise(objective, ramp**2 * deviation / (100 * len(returns)), _STEPS_A_RAMP)
    return solver.weights


@dataclass(frozen=True)
class _SmoothShortfall(Objective):
    """Minus ES, with losses entering the tail along a ramp of `width`; less a penalty for too low a mean."""

    mass: float
    width: float
    least_mean: float

    def gradient(self, gains: FloatArray) -> FloatArray:
        lack = max(self.least_mean - float(gains.mean()), 0.0)
        return self._shares(gains) / self.mass + _FLOOR_STIFFNESS * lack / self.width / len(gains)

    def curvatures(self, gains: FloatArray) -> tuple[FloatArray, float]:
        shares, stiffness = self._shares(gains), _FLOOR_STIFFNESS if gains.mean() < self.least_mean else 0.0
        return ((shares > 0) & (shares < 1)) / (self.mass * self.width), stiffness / self.width

    def _shares(self, gains: FloatArray) -> FloatArray:
        from scipy.optimize import brentq

        rank = int(self.mass)
        depths = (np.partition(gains, rank)[rank] - gains) / self.width
        near = depths[depths > -1]
        shift = brentq(lambda shift: np.clip(near + shift, 0, 1).sum() - self.mass, -1, 1)
        return np.asarray(np.clip(depths + shift, 0, 1))
