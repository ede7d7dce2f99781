"""Maximising the GARCH likelihood within a box by Newton's method with Marquardt's (1963) damping.

The search point x differs from the model's theta so that every constraint is a bound on one coordinate:
x[BETA] is beta as a share of the most that stationarity allows, and x[NU] is 1/nu, zero for normal
innovations. A coordinate whose bounds coincide is fixed. A symmetric model fixes x[ALPHA_GAMMA] and uses
x[ALPHA] for both.
"""

import math

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray
from copula_risk.margins.estimation.garch_likelihood import (
    ALPHA,
    ALPHA_GAMMA,
    BETA,
    NU,
    PARAMETERS,
    log_likelihood,
)
from copula_risk.numerics.compiled import kernel

_MAX_EVALUATIONS = 150
_GAIN_LEFT = 1e-9  # of log-likelihood, by Newton's own estimate
_GAIN_LEFT_WHEN_STUCK = 1e-3  # rounding, or a ridge where a parameter has no effect
# A search is given up once Newton's step covers most of a short way to a maximum already found.
_NEARBY_GAIN, _MISSED_SHARE = 5.0, 0.2


@kernel
def multi_start(
    starts: FloatArray, bounds: FloatArray, symmetric: bool, data: FloatArray, work: FloatArray
) -> tuple[bool, float, FloatArray, FloatArray]:
    """Gives whether the best of the searches converged, and its value, its point and its Hessian."""
    best, best_hessian = np.full(PARAMETERS, np.nan), np.zeros((PARAMETERS, PARAMETERS))
    best_converged, best_value = False, -math.inf
    for number in range(len(starts)):
        x, hessian = starts[number].copy(), np.zeros((PARAMETERS, PARAMETERS))
        for i in range(PARAMETERS):
            x[i] = min(max(x[i], bounds[0, i]), bounds[1, i])
        value, converged = _maximise(x, bounds, symmetric, data, work, hessian, best)
        if number == 0 or converged > best_converged or (converged == best_converged and value > best_value):
            best, best_hessian, best_converged, best_value = x, hessian, converged, value
    return best_converged, best_value, best, best_hessian


@kernel
def invert_information(hessian: FloatArray, interior: BoolArray, inverse: FloatArray) -> bool:
    """Invert the information of the interior coordinates, with zeros for the rest. False if singular."""
    information, unit = np.empty((PARAMETERS, PARAMETERS)), np.empty(PARAMETERS)
    for i in range(PARAMETERS):
        for j in range(PARAMETERS):
            information[i, j] = -hessian[i, j]
    definite = True
    for i in range(PARAMETERS):
        for j in range(PARAMETERS):
            unit[j] = i == j
        definite &= _solve(information, unit, interior, inverse[i])
    return definite


@kernel
def _maximise(
    x: FloatArray,
    bounds: FloatArray,
    symmetric: bool,
    data: FloatArray,
    work: FloatArray,
    hessian: FloatArray,
    known_maximum: FloatArray,
) -> tuple[float, bool]:
    """Move `x` to a local maximum, leaving its Hessian in `hessian`. Gives the value, and if it converged."""
    gradient, trial_gradient, trial = np.empty(PARAMETERS), np.empty(PARAMETERS), np.empty(PARAMETERS)
    trial_hessian, free = np.empty((PARAMETERS, PARAMETERS)), np.empty(PARAMETERS, np.bool_)
    for i in range(PARAMETERS):
        free[i] = bounds[0, i] < bounds[1, i]
    value = evaluate(x, free, symmetric, data, work, gradient, hessian)
    damping, gain = 0.0, math.inf
    for _ in range(_MAX_EVALUATIONS if math.isfinite(value) else 0):
        gain, concave = _propose(x, bounds, gradient, hessian, 0.0, trial)
        if concave and gain < _GAIN_LEFT:
            return value, True
        if (
            concave
            and gain < _NEARBY_GAIN
            and _gain_between(trial, known_maximum, hessian) < _MISSED_SHARE * gain
        ):
            return -math.inf, False
        if damping > 0 or not concave:
            damping, concave = max(damping, 1e-4), False
            while not concave and damping < 1e12:
                gain, concave = _propose(x, bounds, gradient, hessian, damping, trial)
                damping *= 1 if concave else 4
            if not concave or gain < _GAIN_LEFT:
                return value, concave
        trial_value = evaluate(trial, free, symmetric, data, work, trial_gradient, trial_hessian)
        if trial_value > value:
            damping = damping / 8 if damping > 1e-3 else 0.0
            value = trial_value
            for i in range(PARAMETERS):
                x[i], gradient[i] = trial[i], trial_gradient[i]
                for j in range(PARAMETERS):
                    hessian[i, j] = trial_hessian[i, j]
        else:
            damping = max(8 * damping, 1e-2)
    return value, gain < _GAIN_LEFT_WHEN_STUCK


@kernel
def to_theta(x: FloatArray, symmetric: bool) -> tuple[FloatArray, FloatArray]:
    """The model's parameters at a search point, and their Jacobian."""
    theta, jacobian = x.copy(), np.zeros((PARAMETERS, PARAMETERS))
    for i in range(PARAMETERS):
        jacobian[i, i] = 1.0
    alpha_gamma = ALPHA if symmetric else ALPHA_GAMMA
    theta[ALPHA_GAMMA], jacobian[ALPHA_GAMMA, ALPHA_GAMMA] = x[alpha_gamma], 0.0
    jacobian[ALPHA_GAMMA, alpha_gamma] = 1.0
    room = 1 - (x[ALPHA] + x[alpha_gamma]) / 2
    theta[BETA], jacobian[BETA, BETA] = x[BETA] * room, room
    jacobian[BETA, ALPHA] -= x[BETA] / 2
    jacobian[BETA, alpha_gamma] -= x[BETA] / 2
    theta[NU], jacobian[NU, NU] = (1 / x[NU], -1 / x[NU] ** 2) if x[NU] > 0 else (math.inf, 0.0)
    return theta, jacobian


@kernel
def evaluate(
    x: FloatArray,
    free: BoolArray,
    symmetric: bool,
    data: FloatArray,
    work: FloatArray,
    gradient: FloatArray,
    hessian: FloatArray,
) -> float:
    """The log-likelihood, with its gradient and Hessian in x."""
    theta, jacobian = to_theta(x, symmetric)
    if jacobian[BETA, BETA] < 0:  # the shocks' weights alone are explosive
        return -math.inf
    by_theta, curvature = np.empty(PARAMETERS), np.empty((PARAMETERS, PARAMETERS))
    value = log_likelihood(theta, free, data, work, by_theta, curvature)
    gradient[:], hessian[:] = 0.0, 0.0
    for a in range(PARAMETERS):
        for i in range(PARAMETERS):
            if jacobian[a, i] != 0:
                gradient[i] += jacobian[a, i] * by_theta[a]
                for b in range(PARAMETERS):
                    for j in range(PARAMETERS):
                        hessian[i, j] += jacobian[a, i] * curvature[a, b] * jacobian[b, j]
    for i in (ALPHA, ALPHA if symmetric else ALPHA_GAMMA):
        hessian[BETA, i] -= by_theta[BETA] / 2
        hessian[i, BETA] -= by_theta[BETA] / 2
    if x[NU] > 0:
        hessian[NU, NU] += 2 * by_theta[NU] / x[NU] ** 3
    return value


@kernel
def _propose(
    x: FloatArray,
    bounds: FloatArray,
    gradient: FloatArray,
    hessian: FloatArray,
    damping: float,
    trial: FloatArray,
) -> tuple[float, bool]:
    """Maximise the damped quadratic model, fixing each coordinate that meets a bound on the way.

    Gives the gain that the model promises without those bounds, and whether the model is concave.
    """
    free, remaining, step = np.empty(PARAMETERS, np.bool_), gradient.copy(), np.empty(PARAMETERS)
    information = np.empty((PARAMETERS, PARAMETERS))
    for i in range(PARAMETERS):
        trial[i] = x[i]
        free[i] = not (
            (x[i] <= bounds[0, i] and remaining[i] <= 0) or (x[i] >= bounds[1, i] and remaining[i] >= 0)
        )
        for j in range(PARAMETERS):
            information[i, j] = -hessian[i, j]
        information[i, i] += damping * (abs(information[i, i]) + 1)
    gain = 0.0
    for leg in range(PARAMETERS):
        if not _solve(information, remaining, free, step):
            return math.inf, False
        length, blocker = 1.0, -1
        for i in range(PARAMETERS):
            gain += 0.5 * remaining[i] * step[i] if leg == 0 else 0.0
            room = bounds[1 if step[i] > 0 else 0, i] - trial[i]
            if step[i] != 0 and room / step[i] < length:
                length, blocker = room / step[i], i
        for i in range(PARAMETERS):
            trial[i] = min(max(trial[i] + length * step[i], bounds[0, i]), bounds[1, i])
            remaining[i] *= 1 - length
        if blocker < 0:
            break
        trial[blocker], free[blocker] = bounds[1 if step[blocker] > 0 else 0, blocker], False
    return gain, True


@kernel
def _gain_between(x: FloatArray, maximum: FloatArray, hessian: FloatArray) -> float:
    gain = 0.0
    for i in range(PARAMETERS):
        for j in range(PARAMETERS):
            gain -= 0.5 * (x[i] - maximum[i]) * hessian[i, j] * (x[j] - maximum[j])
    return abs(gain)


@kernel
def _solve(matrix: FloatArray, right: FloatArray, free: BoolArray, solution: FloatArray) -> bool:
    """Solve for the free coordinates by Cholesky, with zero for the rest. False unless positive definite."""
    lower = np.zeros((PARAMETERS, PARAMETERS))
    for i in range(PARAMETERS):
        lower[i, i], solution[i] = 1.0, 0.0
        if free[i]:
            solution[i] = right[i]
            for j in range(i + 1):
                rest = matrix[i, j] if free[j] else 0.0
                for k in range(j):
                    rest -= lower[i, k] * lower[j, k]
                if j < i:
                    lower[i, j] = rest / lower[j, j]
                    solution[i] -= lower[i, j] * solution[j]
                elif rest > 0:
                    lower[i, i] = math.sqrt(rest)
                else:
                    return False
            solution[i] /= lower[i, i]
    for i in range(PARAMETERS - 1, -1, -1):
        for j in range(i + 1, PARAMETERS):
            solution[i] -= lower[j, i] * solution[j]
        solution[i] /= lower[i, i]
    return True
