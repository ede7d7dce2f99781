"""Maximising a log-likelihood of a few bounded parameters, in a handful of evaluations from a good start.

The method is projected Newton with a backtracking line search, for parameters whose natural scale is about
one. SciPy's optimisers know nothing of the curvature at the start, and need several times the evaluations.
"""

from collections.abc import Callable
from itertools import combinations

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray

Terms = Callable[[FloatArray], FloatArray]

_MAX_STEPS = 200


def maximise(
    terms: Terms, start: FloatArray, bounds: FloatArray, *, composite: bool = False
) -> tuple[FloatArray, float]:
    """The maximum of the sum of `terms`, one for each observation, and its value.

    `bounds` holds the lows, then the highs; a coordinate whose bounds coincide is fixed. The scores of a
    `composite` or profile likelihood do not reveal its curvature, which is then measured at every step.
    """
    point = np.clip(start, *bounds)
    values = terms(point)
    curvature = _MeasuredCurvature(terms, bounds) if composite else _UpdatedCurvature(terms, bounds)
    for _ in range(_MAX_STEPS if len(point) else 0):
        if (step := curvature.newton_step(point, values)) is None:
            break
        for share in curvature.step_shares:
            trial = np.clip(point + share * step, *bounds)
            if (gain := (trial_values := terms(trial)).sum() - values.sum()) > 0:
                break
        else:
            break
        point, values = trial, trial_values
        if gain < curvature.least_gain:
            break
    return point, float(values.sum())


class _UpdatedCurvature:
    """The scores' outer product (Berndt, Hall, Hall and Hausman, 1974), and after that BFGS updates."""

    step_shares = tuple(3.0**-cut for cut in range(25))
    least_gain = 0.0  # a short step proves nothing, so it is the promise of the next that ends the search
    _LEAST_PROMISE = 1e-6  # a thousandth of a standard error away
    _PROBE, _LONGEST_STEP = 1e-6, 1.0

    def __init__(self, terms: Terms, bounds: FloatArray) -> None:
        self._terms, (self._low, self._high) = terms, bounds
        self._last: tuple[FloatArray, FloatArray, FloatArray] | None = None

    def newton_step(self, point: FloatArray, values: FloatArray) -> FloatArray | None:
        probes = np.diag(np.where(point + self._PROBE > self._high, -self._PROBE, self._PROBE))
        scores = np.array([(self._terms(point + probe) - values) / probe.sum() for probe in probes])
        gradient = scores.sum(axis=1)
        if self._last is None:
            information = scores @ scores.T + self._PROBE * np.eye(len(point))
        else:
            last_point, last_gradient, information = self._last
            s, y = point - last_point, last_gradient - gradient
            if y @ s > 0:
                bs = information @ s
                information = information + np.outer(y, y) / (y @ s) - np.outer(bs, bs) / (bs @ s)
            else:  # convex here, so be bolder
                information = information / 4
        self._last = point, gradient, information
        step = _within_bounds(information, gradient, point <= self._low, point >= self._high)
        if not step @ gradient > self._LEAST_PROMISE:
            return None
        return np.asarray(step / max(np.abs(step).max() / self._LONGEST_STEP, 1))


class _MeasuredCurvature:
    """The Hessian by finite differences, which probe just outside the bounds too."""

    step_shares = (1.0, 0.4, 0.1, 0.02, 0.002)
    least_gain = 1e-3  # convergence is quadratic, so what is left after such a step is far less
    _PROBE, _LONGEST_STEP = 1e-3, 1.5

    def __init__(self, terms: Terms, bounds: FloatArray) -> None:
        self._terms, (self._low, self._high) = terms, bounds

    def newton_step(self, point: FloatArray, values: FloatArray) -> FloatArray | None:
        gradient, hessian = self._derivatives(point, float(values.sum()))
        free = ((point > self._low) | (gradient > 0)) & ((point < self._high) | (gradient < 0))
        if not (free.any() and np.isfinite(hessian).all()):
            return None
        eigenvalues, axes = np.linalg.eigh(hessian[np.ix_(free, free)])
        along = axes.T @ gradient[free]
        # Taking each eigenvalue's size makes a step uphill even where the function is not concave.
        sizes = np.maximum(np.abs(eigenvalues), np.abs(along) / self._LONGEST_STEP + 1e-12)
        step = np.zeros(len(point))
        step[free] = axes @ (along / sizes)
        return step

    def _derivatives(self, point: FloatArray, value: float) -> tuple[FloatArray, FloatArray]:
        """The gradient's probes serve the Hessian too."""
        size, variables = len(point), np.flatnonzero(self._low < self._high).tolist()
        probes = self._PROBE * np.eye(size)
        gradient, hessian, above = np.zeros(size), np.zeros((size, size)), np.zeros(size)
        for i in variables:
            above[i], below = self._terms(point + probes[i]).sum(), self._terms(point - probes[i]).sum()
            gradient[i], hessian[i, i] = (above[i] - below) / (2 * self._PROBE), above[i] - 2 * value + below
        for i, j in combinations(variables, 2):
            both = self._terms(point + probes[i] + probes[j]).sum()
            hessian[i, j] = hessian[j, i] = both - above[i] - above[j] + value
        return gradient, hessian / self._PROBE**2


def _within_bounds(
    information: FloatArray, gradient: FloatArray, at_low: BoolArray, at_high: BoolArray
) -> FloatArray:
    """Newton's step, among the coordinates that neither it nor the gradient presses against a bound."""
    if len(gradient) == 1:  # the commonest case, in which the solver would cost as much as the likelihood
        return np.zeros(1) if (at_low if gradient[0] < 0 else at_high)[0] else gradient / information[0]
    step, moving = gradient, np.ones(len(gradient), bool)
    while True:
        moving &= ~((at_low & (step < 0)) | (at_high & (step > 0)))
        step = np.zeros(len(gradient))
        step[moving] = np.linalg.lstsq(information[moving][:, moving], gradient[moving])[0]
        if not ((at_low & (step < 0)) | (at_high & (step > 0))).any():
            return step
