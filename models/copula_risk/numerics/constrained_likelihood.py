"""Maximum likelihood under bounds and constraints by SciPy's SLSQP (Kraft, 1988), and its covariance."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Protocol

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray
from copula_risk.numerics.differences import central_differences
from copula_risk.numerics.standard_errors import inverse_information, sandwich

_RESTARTS = 8
_WIDEST_REACH, _NARROWEST_REACH = 50.0, 0.5  # of one run, in standard errors; unchecked, SLSQP may run away
_MAX_ITERATIONS = 50
_SETTLED_GAIN = 1e-3  # of log-likelihood, from a fresh start at the last maximum
_VIOLATION = 1e-7
_AT_BOUND = 1e-3  # standard errors
_IMPOSSIBLE = 1e12
# In standard errors. |shock| puts a kink at every day into the likelihood of a mean parameter, and only a
# wide step averages them out.
_CURVATURE_STEP, _STEP_OVER_KINKS = 0.1, 1.5


class Likelihood(Protocol):
    @property
    def bounds(self) -> FloatArray:
        """A row of lower bounds and a row of upper bounds."""

    @property
    def kinked(self) -> BoolArray:
        """The coordinates that move the shocks."""

    def has_cusps(self, point: FloatArray) -> bool:
        """Whether those kinks are infinitely steep, as for |shock| to a power below one."""

    def daily(self, point: FloatArray) -> FloatArray:
        """Each day's log-likelihood."""

    def daily_scores(self, point: FloatArray) -> FloatArray:
        """Coordinates × days: the derivatives of `daily`."""

    def slack(self, point: FloatArray) -> list[float]:
        """Numbers that must not be negative."""


def log_likelihood(likelihood: Likelihood, point: FloatArray) -> float:
    """Minus infinity where it is undefined."""
    with np.errstate(all="ignore"):
        value = float(likelihood.daily(point).sum())
    return value if np.isfinite(value) else -np.inf


def maximise_constrained(likelihood: Likelihood, start: FloatArray) -> tuple[FloatArray, bool]:
    """A local maximum, and whether it was reached."""
    point, value = start, log_likelihood(likelihood, start) if _allowed(likelihood, start) else -np.inf
    if not len(start):
        return start, value > -np.inf
    reach = _WIDEST_REACH
    for _ in range(_RESTARTS):
        trial, succeeded = _run_slsqp(likelihood, point, reach)
        trial_value = log_likelihood(likelihood, trial) if _allowed(likelihood, trial) else -np.inf
        gained = trial_value > value + _SETTLED_GAIN
        if trial_value > value:
            point, value = trial, trial_value
        if not gained:
            if (succeeded and trial_value > value - _SETTLED_GAIN) or reach < _NARROWEST_REACH:
                return point, value > -np.inf
            reach /= 5
    return point, False


def covariance(likelihood: Likelihood, point: FloatArray, *, quasi: bool = False) -> FloatArray:
    """Of the estimate at `point`; zero for a coordinate at a bound, and for all if the maximum is flat.

    With `quasi` the density is not believed, and this is Bollerslev and Wooldridge's (1992) sandwich.
    """
    result = np.zeros((len(point), len(point)))
    with np.errstate(all="ignore"):
        daily_scores = (
            _over_cusps(likelihood, point) if likelihood.has_cusps(point) else likelihood.daily_scores
        )
        scores = daily_scores(point)
        errors = _rough_errors(scores)
        steps = np.where(likelihood.kinked, _STEP_OVER_KINKS, _CURVATURE_STEP) * errors
        room = np.minimum(point - likelihood.bounds[0], likelihood.bounds[1] - point)
        free = np.flatnonzero(room > _AT_BOUND * errors)
        information = -central_differences(
            lambda at: daily_scores(at)[free].sum(axis=1), point, np.diag(np.minimum(steps, room))[free]
        )
    inverse = inverse_information((information + information.T) / 2)
    if inverse is None and not quasi:
        inverse = inverse_information(scores[free] @ scores[free].T)
    if inverse is not None:
        result[np.ix_(free, free)] = sandwich(inverse, scores[free]) if quasi else inverse
    return result


def _over_cusps(likelihood: Likelihood, maximum: FloatArray) -> Callable[[FloatArray], FloatArray]:
    """Daily scores with secants in the kinked coordinates.

    The maximum tends to sit on a cusp, where one day's derivative is as large as rounding makes it.
    """
    kinked = np.flatnonzero(likelihood.kinked)

    def with_secants(point: FloatArray, widths: FloatArray) -> FloatArray:
        scores = likelihood.daily_scores(point)
        if len(kinked):
            scores[kinked] = central_differences(likelihood.daily, point, np.diag(widths)[kinked])
        return scores

    usual_errors = np.full(len(maximum), len(likelihood.daily(maximum)) ** -0.5)
    return partial(with_secants, widths=_STEP_OVER_KINKS * _rough_errors(with_secants(maximum, usual_errors)))


def _allowed(likelihood: Likelihood, point: FloatArray) -> bool:
    return bool(np.isfinite(point).all()) and min(likelihood.slack(point), default=0.0) > -_VIOLATION


def _rough_errors(scores: FloatArray) -> FloatArray:
    """Each coordinate's standard error if the others were known, at most one."""
    return np.asarray(1 / np.sqrt(np.clip(np.nan_to_num(np.square(scores).sum(axis=1), nan=1.0), 1.0, 1e16)))


def _run_slsqp(likelihood: Likelihood, origin: FloatArray, reach: float) -> tuple[FloatArray, bool]:
    """One run of SLSQP, in units that make the maximum about as wide in every direction."""
    from scipy.optimize import minimize

    def place(offset: FloatArray) -> FloatArray:
        return np.asarray(np.clip(origin + units * np.nan_to_num(offset), *likelihood.bounds))

    def negative_gradient(offset: FloatArray) -> FloatArray:
        gradient = likelihood.daily_scores(place(offset)).sum(axis=1)
        return np.asarray(-units * np.nan_to_num(gradient, posinf=0.0, neginf=0.0))

    constraint = {"type": "ineq", "fun": lambda offset: likelihood.slack(place(offset))}
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        units = _rough_errors(likelihood.daily_scores(origin))
        found = minimize(
            lambda offset: min(-log_likelihood(likelihood, place(offset)), _IMPOSSIBLE),
            np.zeros(len(origin)),
            jac=negative_gradient,
            method="SLSQP",
            bounds=np.clip((likelihood.bounds - origin) / units, -reach, reach).T,
            constraints=[constraint] if likelihood.slack(origin) else [],
            options={"maxiter": _MAX_ITERATIONS, "ftol": 1e-7},
        )
    return place(found.x), bool(found.success)
