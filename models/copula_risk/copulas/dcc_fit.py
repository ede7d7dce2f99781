"""Estimating a DCC process by the composite likelihood of pairs, which is the exact one for two series.

The full likelihood costs the cube of the dimension each day, and biases `a` toward zero as that grows.
"""

import math
from functools import lru_cache

import numpy as np
from scipy import special

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.copulas.correlation import unit_diagonal, valid_correlation
from copula_risk.copulas.dcc_process import DccProcess
from copula_risk.errors import Notice
from copula_risk.numerics.compiled import kernel
from copula_risk.numerics.score_tables import read_cubic
from copula_risk.numerics.small_newton import maximise
from copula_risk.numerics.student_tables import student_quantile_table

LOWEST_NU, HIGHEST_NU = 2.5, 200.0  # the recursion needs a variance
_PAIRS_WANTED = 128
_DUPLICATE_CORRELATION = 0.9999  # such a pair's likelihood measures rounding alone
_LOG_EVERY = 8  # days whose factors are multiplied before one logarithm is taken

# The search runs over log a, logit(b / (1 − a)) and log nu.
_LOWER = np.array([math.log(1e-5), special.logit(0.01), math.log(LOWEST_NU)])
_UPPER = np.array([math.log(0.4), special.logit(0.999), math.log(HIGHEST_NU)])
_STARTS = ((0.005, 0.99), (0.02, 0.96), (0.06, 0.8))


def unit_variates(scores: FloatArray, nu: float) -> FloatArray:
    """Scores as t variates of unit variance; as themselves if nu is infinite."""
    if math.isinf(nu):
        return scores
    return read_cubic(student_quantile_table(nu) * math.sqrt(1 - 2 / nu), scores)


def fit_dcc(
    scores: FloatArray, nu: float | None, near: tuple[DccProcess, float] | None = None
) -> tuple[DccProcess, float, tuple[Notice, ...]]:
    """The process after the last day, and nu: estimated if none is given, and infinite for normal variates.

    `near` is a process and a nu fitted to nearly the same data.
    """
    likelihood = PairLikelihood(scores)

    def parameters(x: FloatArray) -> tuple[float, float, float]:
        a = math.exp(x[0])
        return a, (1 - a) / (1 + math.exp(-x[1])), math.exp(x[2]) if nu is None else nu

    def objective(x: FloatArray) -> float:
        return likelihood(*parameters(x))

    starts = [_search_point(a, b, 8.0) for a, b in _STARTS]
    if near is not None:
        starts.append(_search_point(near[0].a, near[0].b, min(near[1], HIGHEST_NU)))
    upper = _UPPER if nu is None else np.array([*_UPPER[:2], _LOWER[2]])
    best = maximise(objective, max(starts, key=objective), _LOWER, upper)[0] if likelihood.pairs else _LOWER
    a, b, nu = parameters(best)
    variates = unit_variates(scores, nu)
    target, warnings = valid_correlation(unit_diagonal(variates @ variates.T))
    return DccProcess(a, b, target, target).advanced(variates), nu, warnings


class PairLikelihood:
    """The log-likelihood of a, b and nu, averaged over pairs of series."""

    def __init__(self, scores: FloatArray) -> None:
        first, second = _neighbours(len(scores))
        self._days = np.ascontiguousarray(scores.T)
        distinct = np.abs(_correlations(self._days[:, first], self._days[:, second])) < _DUPLICATE_CORRELATION
        self._first, self._second = first[distinct], second[distinct]
        self.pairs = len(self._first)
        self._at = lru_cache(maxsize=3)(self._prepare)

    def __call__(self, a: float, b: float, nu: float) -> float:
        x, y, targets, fixed_part = self._at(nu)
        return fixed_part + _joint_part(a, b, nu, x, y, targets) / self.pairs

    def _prepare(self, nu: float) -> tuple[FloatArray, FloatArray, FloatArray, float]:
        variates = unit_variates(self._days, nu)
        if math.isinf(nu):
            by_series, constant = 0.5 * np.square(variates).sum(axis=0), 0.0
        else:
            by_series = (nu + 1) / 2 * np.log1p(np.square(variates) / (nu - 2)).sum(axis=0)
            constant = math.lgamma(nu / 2 + 1) + math.lgamma(nu / 2) - 2 * math.lgamma((nu + 1) / 2)
        fixed_part = len(variates) * constant + (by_series[self._first] + by_series[self._second]).mean()
        x, y = (np.take(variates, side, axis=1) for side in (self._first, self._second))
        return x, y, _correlations(x, y), float(fixed_part)


def _search_point(a: float, b: float, nu: float) -> FloatArray:
    return np.array([math.log(a), special.logit(b / (1 - a)), math.log(nu)])


def _neighbours(size: int) -> tuple[IntArray, IntArray]:
    """All pairs of a few series; for many, each series with the next few."""
    if size * (size - 1) // 2 <= _PAIRS_WANTED:
        first, second = np.triu_indices(size, 1)
        return first, second
    offsets, first = np.divmod(np.arange(max(_PAIRS_WANTED // size, 1) * size), size)
    return first, (first + offsets + 1) % size


def _correlations(x: FloatArray, y: FloatArray) -> FloatArray:
    xy, xx, yy = (np.einsum("tp,tp->p", *each) for each in ((x, y), (x, x), (y, y)))
    return np.asarray(xy / np.sqrt(xx * yy))


@kernel
def _joint_part(a: float, b: float, nu: float, x: FloatArray, y: FloatArray, targets: FloatArray) -> float:
    """Sum over days × pairs, with the pairs innermost so that their recursions vectorise."""
    days, pairs = x.shape
    xx, yy, xy = np.ones(pairs), np.ones(pairs), targets.copy()
    determinants, spreads, distances = np.ones(pairs), np.ones(pairs), np.empty(pairs)
    reversion, total = 1 - a - b, 0.0
    for day in range(days):
        u, v = x[day], y[day]
        for p in range(pairs):
            rho = xy[p] / math.sqrt(xx[p] * yy[p])
            determinants[p] *= 1 - rho * rho
            distances[p] = (u[p] * u[p] + v[p] * v[p] - 2 * rho * u[p] * v[p]) / (1 - rho * rho)
        for p in range(pairs):
            xx[p] = reversion + a * u[p] * u[p] + b * xx[p]
            yy[p] = reversion + a * v[p] * v[p] + b * yy[p]
            xy[p] = reversion * targets[p] + a * u[p] * v[p] + b * xy[p]
        if math.isinf(nu):
            for p in range(pairs):
                total += distances[p]
        else:
            for p in range(pairs):
                spreads[p] *= 1 + distances[p] / (nu - 2)
        if (day + 1) % _LOG_EVERY == 0 or day + 1 == days:
            for p in range(pairs):
                total += math.log(determinants[p]) + (
                    0 if math.isinf(nu) else (nu + 2) * math.log(spreads[p])
                )
                determinants[p], spreads[p] = 1.0, 1.0
    return -0.5 * total
