"""Quasi-maximum likelihood for BEKK(1,1), on shocks of zero mean and unit variance."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.methods.benchmarks.bekk_likelihood import negative_log_likelihood
from copula_risk.methods.benchmarks.normal_paths import CovarianceRecursion

_Objective = Callable[[FloatArray], tuple[float, FloatArray]]

_START_A, _START_B = 0.2, 0.97
_MOST_PERSISTENCE = 1 - 1e-5
_LEAST_TURN = 0.01  # the likelihood has no gradient where A or B is zero, so a search would stay there
_FIRST_STEP = 0.02  # L-BFGS-B's first step is of unit length, which would overshoot by far
_MAX_STEPS = 1_000
_FLAT = 1e-3  # the largest gradient, for one day, that still counts as a maximum


@dataclass(frozen=True, eq=False)
class BekkFit:
    recursion: CovarianceRecursion  # before the first day
    negative_log_likelihood: float
    converged: bool


def fit_bekk(shocks: FloatArray, near: CovarianceRecursion | None) -> BekkFit:
    """Full for two series, else diagonal. `near` is a fit to nearly the same days."""
    fit = _fit_full if shocks.shape[1] == 2 else _fit_diagonal
    if near is not None and (warm := fit(shocks, near)).converged:
        return warm
    identity = np.eye(shocks.shape[1])
    cold = _fit_diagonal(
        shocks, CovarianceRecursion(identity, _START_A * identity, _START_B * identity, identity)
    )
    return _fit_full(shocks, cold.recursion) if fit is _fit_full else cold


def _fit_diagonal(shocks: FloatArray, start: CovarianceRecursion) -> BekkFit:
    """Each series is a point (a, b, c) of the unit sphere, and the intercept is cc' times the correlations.

    So every long-run variance is the sample's, and the intercept is positive definite, whatever the search
    does. Targeting the whole covariance matrix cannot promise that.
    """
    size = shocks.shape[1]
    sample = shocks.T @ shocks / len(shocks)

    def point(angles: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        tilt, turn = angles.reshape(2, size)
        return np.cos(tilt) * np.sin(turn), np.cos(tilt) * np.cos(turn), np.sin(tilt)

    def recursion(angles: FloatArray) -> CovarianceRecursion:
        a, b, c = point(angles)
        return CovarianceRecursion(np.outer(c, c) * sample, np.diag(a), np.diag(b), sample)

    def objective(angles: FloatArray) -> tuple[float, FloatArray]:
        (a, b, c), (tilt, turn) = point(angles), angles.reshape(2, size)
        found = negative_log_likelihood(recursion(angles), shocks, diagonal=True)
        by_a, by_b, by_c = np.diag(found.by_a), np.diag(found.by_b), 2 * (found.by_intercept * sample) @ c
        by_tilt = by_c * np.cos(tilt) - c * (by_a * np.sin(turn) + by_b * np.cos(turn))
        return found.value, np.concatenate([by_tilt, by_a * b - by_b * a])

    a, b = np.diag(start.a), np.diag(start.b)
    angles = np.concatenate([np.arccos(np.minimum(np.hypot(a, b), 1.0)), np.arctan2(a, b)])
    lowest = np.repeat([math.acos(math.sqrt(_MOST_PERSISTENCE)), _LEAST_TURN], size)
    angles, value, converged = _minimise(objective, angles, lowest, math.pi / 2 - _LEAST_TURN)
    return BekkFit(recursion(angles), value, converged)


def _fit_full(shocks: FloatArray, start: CovarianceRecursion) -> BekkFit:
    """The intercept is CC' for a lower triangular C."""
    sample = shocks.T @ shocks / len(shocks)

    def recursion(x: FloatArray) -> CovarianceRecursion:
        c, a, b = x.reshape(3, 2, 2)
        return CovarianceRecursion(c @ c.T, a, b, sample)

    def objective(x: FloatArray) -> tuple[float, FloatArray]:
        found = negative_log_likelihood(recursion(x), shocks, diagonal=False)
        by_c = np.tril(2 * found.by_intercept @ x[:4].reshape(2, 2))
        return found.value, np.concatenate([by_c, found.by_a, found.by_b], axis=None)

    # A zero on the diagonal of C has no gradient, so a start there could never leave.
    c = np.linalg.cholesky(start.intercept + 1e-6 * sample)
    x, value, converged = _minimise(objective, np.concatenate([c, start.a, start.b], axis=None), -10.0, 10.0)
    return BekkFit(recursion(x), value, converged)


def _minimise(
    objective: _Objective, start: FloatArray, lowest: FloatArray | float, highest: float
) -> tuple[FloatArray, float, bool]:
    from scipy import optimize

    start = np.clip(start, lowest, highest)
    with np.errstate(over="ignore", invalid="ignore"):  # a trial step may be explosive
        ceiling = objective(start)[0] + 1e3

        def in_steps(x: FloatArray) -> tuple[float, FloatArray]:
            value, gradient = objective(_FIRST_STEP * x)
            finite = value < ceiling and np.isfinite(gradient).all()
            return (value, _FIRST_STEP * gradient) if finite else (ceiling, 0 * x)

        found = optimize.minimize(
            in_steps,
            start / _FIRST_STEP,
            jac=True,
            method="L-BFGS-B",
            bounds=optimize.Bounds(lowest / _FIRST_STEP, highest / _FIRST_STEP),
            options={"maxiter": _MAX_STEPS, "maxcor": 30, "ftol": 1e-13, "gtol": _FIRST_STEP * _FLAT / 20},
        )
    maximum = _FIRST_STEP * found.x
    gradient = maximum - np.clip(maximum - found.jac / _FIRST_STEP, lowest, highest)
    return maximum, float(found.fun), bool(math.isfinite(found.fun) and np.abs(gradient).max() < _FLAT)
