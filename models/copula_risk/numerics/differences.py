"""Derivatives by finite differences, for variables whose natural scale is about one."""

from collections.abc import Callable

import numpy as np

from copula_risk.arrays import FloatArray

_FORWARD_STEP = 3e-8  # balances rounding against curvature


def forward_differences(function: Callable[[FloatArray], FloatArray], point: FloatArray) -> FloatArray:
    """The derivatives of an array, with the coordinate first."""
    base = function(point)
    rows = [(function(point + _FORWARD_STEP * axis) - base) / _FORWARD_STEP for axis in np.eye(len(point))]
    return np.array(rows).reshape(len(point), *base.shape)


def central_differences(
    function: Callable[[FloatArray], FloatArray], point: FloatArray, steps: FloatArray
) -> FloatArray:
    """One row of derivatives for each row of `steps`, which moves one coordinate."""
    return np.array([(function(point + step) - function(point - step)) / (2 * step.sum()) for step in steps])


def hessian(function: Callable[[FloatArray], float], point: FloatArray, steps: FloatArray) -> FloatArray:
    """Among the coordinates that the rows of `steps` move."""
    result = np.zeros((len(steps), len(steps)))
    for i, j in zip(*np.tril_indices(len(steps)), strict=True):
        along, across = steps[i] + steps[j], steps[i] - steps[j]
        outer = function(point + along) + function(point - along)
        inner = function(point + across) + function(point - across)
        result[i, j] = result[j, i] = (outer - inner) / (4 * steps[i].sum() * steps[j].sum())
    return result
