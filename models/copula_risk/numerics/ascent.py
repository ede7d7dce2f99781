"""Maximising a log-likelihood of a few bounded parameters, in a handful of evaluations from a good start."""

from collections.abc import Callable

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray

_PROBE = 1e-6
_SETTLED_GAIN = 1e-6  # promised by the next step: a thousandth of a standard error away
_LONGEST_STEP = 1.0
_MAX_STEPS = 200
_MAX_CUTS = 25


def maximise_sum(
    terms: Callable[[FloatArray], FloatArray], start: FloatArray, bounds: FloatArray
) -> tuple[FloatArray, float]:
    """Projected BFGS on the sum of `terms`, one an observation. `bounds` holds the lows, then the highs.

    The outer product of the observations' slopes gives the first curvature. A general optimiser lacks it,
    and needs several times the evaluations.
    """
    low, high = bounds
    point, values = start, terms(start)
    step = slope = np.zeros(len(start))
    curvature = np.eye(len(start))
    for _ in range(_MAX_STEPS if len(start) else 0):
        probes = np.diag(np.where(point + _PROBE > high, -_PROBE, _PROBE))
        slopes = np.array([(terms(point + probe) - values) / probe.sum() for probe in probes])
        previous_slope, slope = slope, slopes.sum(axis=1)
        fall, bent = previous_slope - slope, curvature @ step
        if fall @ step > 0:
            curvature = (
                curvature + np.outer(fall, fall) / (fall @ step) - np.outer(bent, bent) / (bent @ step)
            )
        elif step.any():  # convex here, so be bolder
            curvature = curvature / 4
        else:
            curvature = slopes @ slopes.T + _PROBE * np.eye(len(start))
        direction = _direction(curvature, slope, point <= low, point >= high)
        if not direction @ slope > _SETTLED_GAIN:
            break
        direction /= max(np.abs(direction).max() / _LONGEST_STEP, 1)
        for cut in range(_MAX_CUTS):
            trial = np.clip(point + direction / 3**cut, low, high)
            if (trial_values := terms(trial)).sum() > values.sum():
                break
        else:
            break
        step, point, values = trial - point, trial, trial_values
    return point, float(values.sum())


def _direction(curvature: FloatArray, slope: FloatArray, at_low: BoolArray, at_high: BoolArray) -> FloatArray:
    """Newton's, among the coordinates that neither it nor the slope presses against a bound."""
    if len(slope) == 1:  # the commonest case, in which the solver would cost as much as the likelihood
        return np.zeros(1) if (at_low if slope[0] < 0 else at_high)[0] else slope / curvature[0]
    direction, moving = slope, np.ones(len(slope), bool)
    while True:
        moving &= ~((at_low & (direction < 0)) | (at_high & (direction > 0)))
        direction = np.zeros(len(slope))
        direction[moving] = np.linalg.lstsq(curvature[moving][:, moving], slope[moving])[0]
        if not ((at_low & (direction < 0)) | (at_high & (direction > 0))).any():
            return direction
