"""Maximising a smooth function of a few variables within a box, in few evaluations."""

from collections.abc import Callable
from itertools import combinations

import numpy as np

from copula_risk.arrays import FloatArray

Objective = Callable[[FloatArray], float]

_PROBE = 1e-3
_MAX_STEPS = 40
_LONGEST_STEP = 1.5


def maximise(
    function: Objective, start: FloatArray, lower: FloatArray, upper: FloatArray, settled_gain: float = 1e-3
) -> tuple[FloatArray, float]:
    """Newton's method on finite differences, for variables whose natural scale is about one.

    The function is probed just outside the box too. A variable whose bounds coincide is fixed.
    """
    x = np.clip(start, lower, upper)
    value = function(x)
    for _ in range(_MAX_STEPS):
        gradient, hessian = derivatives(function, x, value, np.flatnonzero(lower < upper).tolist())
        free = ((x > lower) | (gradient > 0)) & ((x < upper) | (gradient < 0))
        if not (free.any() and np.isfinite(hessian).all()):
            break
        curvatures, axes = np.linalg.eigh(hessian[np.ix_(free, free)])
        slopes = axes.T @ gradient[free]
        # Taking the curvature's size makes a step uphill even where the function is not concave.
        lengths = slopes / np.maximum(np.abs(curvatures), np.abs(slopes) / _LONGEST_STEP + 1e-12)
        step = np.zeros(len(x))
        step[free] = axes @ lengths
        previous = value
        for share in (1.0, 0.4, 0.1, 0.02, 0.002):
            trial = np.clip(x + share * step, lower, upper)
            if (trial_value := function(trial)) > value:
                x, value = trial, trial_value
                break
        if value - previous < settled_gain:
            break
    return x, value


def derivatives(
    function: Objective, x: FloatArray, value: float, variables: list[int]
) -> tuple[FloatArray, FloatArray]:
    """The gradient and the Hessian in some variables, with zeros for the others."""
    probes = _PROBE * np.eye(len(x))
    gradient, hessian, above = np.zeros(len(x)), np.zeros((len(x), len(x))), np.zeros(len(x))
    for i in variables:
        above[i], below = function(x + probes[i]), function(x - probes[i])
        gradient[i], hessian[i, i] = (above[i] - below) / (2 * _PROBE), (above[i] - 2 * value + below)
    for i, j in combinations(variables, 2):
        hessian[i, j] = hessian[j, i] = function(x + probes[i] + probes[j]) - above[i] - above[j] + value
    return gradient, hessian / _PROBE**2
