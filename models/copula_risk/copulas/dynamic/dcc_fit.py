"""Estimating a DCC process by the composite likelihood of pairs, which is the exact one for two series.

The full likelihood costs the cube of the dimension each day, and biases `a` toward zero as that grows
(Pakel, Shephard, Sheppard and Engle, 2021).
"""

import math
from collections.abc import Collection, Mapping

import numpy as np
from scipy import special

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.copulas.correlation import unit_diagonal, valid_correlation
from copula_risk.copulas.domains import Interval
from copula_risk.copulas.dynamic.dcc_process import DccProcess
from copula_risk.errors import InputError, Notice
from copula_risk.numerics.compiled import kernel
from copula_risk.numerics.differences import central_differences, hessian
from copula_risk.numerics.optimiser import maximise
from copula_risk.numerics.score_tables import read_cubic
from copula_risk.numerics.standard_errors import delta_method, inverse_information, sandwich
from copula_risk.numerics.student_tables import student_quantile_table

NAMES = ("dcc_a", "dcc_b", "nu")
FIXABLE_WEIGHTS = {"dcc_a": Interval(0.0, 0.5), "dcc_b": Interval(0.0, 0.9999)}
LOWEST_NU, HIGHEST_NU = 2.5, 200.0  # the recursion needs a variance
_PAIRS_WANTED = 128
_DUPLICATE_CORRELATION = 0.9999  # such a pair's likelihood measures rounding alone
_RUN_DAYS = 8  # days whose factors are multiplied before one logarithm is taken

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
    scores: FloatArray, fixed: Mapping[str, float], near: tuple[DccProcess, float] | None = None
) -> tuple[DccProcess, float, tuple[Notice, ...]]:
    """The process after the last day, and nu, which is fixed at infinity for normal variates.

    `near` is a process and a nu fitted to nearly the same data.
    """
    _check_weights(fixed)
    a, b, nu = fit_weights(PairLikelihood(scores), fixed, near)
    variates = unit_variates(scores, nu)
    target, warnings = valid_correlation(unit_diagonal(variates @ variates.T))
    return DccProcess(a, b, target, target).advanced(variates), nu, warnings


def fit_weights(
    likelihood: "PairLikelihood", fixed: Mapping[str, float], near: tuple[DccProcess, float] | None
) -> list[float]:
    """a, b and nu."""

    def parameters(x: FloatArray) -> list[float]:
        return [fixed.get(name, value) for name, value in zip(NAMES, _at(x).tolist(), strict=True)]

    def by_run(x: FloatArray) -> FloatArray:
        return likelihood(*parameters(x))

    starts = [_search_point(a, b, 8.0) for a, b in _STARTS]
    if near is not None:
        starts.append(_search_point(near[0].a, near[0].b, near[1]))
    upper = np.where([name in fixed for name in NAMES], _LOWER, _UPPER)
    best = _LOWER
    if likelihood.pairs:
        start = max(starts, key=lambda x: by_run(x).sum())
        best, _ = maximise(by_run, start, np.array([_LOWER, upper]), composite=True)
    return parameters(best)


def dcc_standard_errors(
    scores: FloatArray, process: DccProcess, nu: float, fixed: Collection[str]
) -> dict[str, float | None]:
    """Godambe's sandwich, with the margins and the long-run correlation taken as known."""
    likelihood, estimates = PairLikelihood(scores), (process.a, process.b, nu)
    x = _search_point(*estimates)
    inside = (x > _LOWER + 1e-6) & (x < _UPPER - 1e-6) & [name not in fixed for name in NAMES]
    inside[1] &= inside[0]  # without news, b has no effect
    errors: dict[str, float | None] = dict.fromkeys(NAMES)
    if not (likelihood.pairs and inside.any()):
        return errors

    def by_run(point: FloatArray) -> FloatArray:
        return likelihood(*(estimates + np.where(inside, _at(point) - _at(x), 0.0)).tolist())

    free = np.flatnonzero(inside)
    steps = 1e-3 * np.eye(len(x))[free]
    inverse = inverse_information(-hessian(lambda point: by_run(point).sum(), x, steps))
    if inverse is not None:
        covariance = sandwich(inverse, central_differences(by_run, x, steps))
        spreads = delta_method(central_differences(_at, x, steps).T, covariance)
        errors |= {NAMES[place]: float(spreads[place]) for place in free}
    return errors


class PairLikelihood:
    """The log-likelihood of a, b and nu on each short run of days, averaged over pairs of series."""

    def __init__(self, scores: FloatArray, pairs_wanted: int = _PAIRS_WANTED) -> None:
        first, second = _neighbours(len(scores), pairs_wanted)
        self._days = np.ascontiguousarray(scores.T)
        distinct = np.abs(_correlations(self._days[:, first], self._days[:, second])) < _DUPLICATE_CORRELATION
        self._first, self._second = first[distinct], second[distinct]
        self.pairs = len(self._first)
        self._prepared: dict[float, tuple[FloatArray, FloatArray, FloatArray, FloatArray]] = {}

    def __call__(self, a: float, b: float, nu: float) -> FloatArray:
        if nu not in self._prepared:
            # A Newton step probes three values of nu, many times each.
            self._prepared = {**dict(list(self._prepared.items())[-2:]), nu: self._prepare(nu)}
        x, y, targets, fixed_part = self._prepared[nu]
        return fixed_part + _joint_part(a, b, nu, x, y, targets) / self.pairs

    def _prepare(self, nu: float) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
        variates = unit_variates(self._days, nu)
        if math.isinf(nu):
            marginal, constant = 0.5 * np.square(variates), 0.0
        else:
            marginal = (nu + 1) / 2 * np.log1p(np.square(variates) / (nu - 2))
            constant = math.lgamma(nu / 2 + 1) + math.lgamma(nu / 2) - 2 * math.lgamma((nu + 1) / 2)
        uses = np.bincount(np.concatenate([self._first, self._second]), minlength=variates.shape[1])
        by_day = constant + marginal @ (uses / self.pairs)
        x, y = (np.take(variates, side, axis=1) for side in (self._first, self._second))
        return x, y, _correlations(x, y), np.add.reduceat(by_day, np.arange(0, len(by_day), _RUN_DAYS))


def _check_weights(fixed: Mapping[str, float]) -> None:
    weights = [fixed[name] for name in ("dcc_a", "dcc_b") if name in fixed]
    if len(weights) == 1 or sum(weights) >= 1:
        message = "Fix dcc_a and dcc_b together, with a sum below 1."
        raise InputError("invalid_parameter", message, "/model/copula/parameters")


def _at(x: FloatArray) -> FloatArray:
    a = math.exp(x[0])
    return np.array([a, (1 - a) / (1 + math.exp(-x[1])), math.exp(x[2])])


def _search_point(a: float, b: float, nu: float) -> FloatArray:
    point = np.array([math.log(max(a, 1e-9)), special.logit(b / (1 - a)), math.log(nu)])
    return np.asarray(point.clip(_LOWER, _UPPER))


def _neighbours(size: int, wanted: int) -> tuple[IntArray, IntArray]:
    """All pairs of a few series; for many, each series with the next few."""
    if size * (size - 1) // 2 <= wanted:
        first, second = np.triu_indices(size, 1)
        return first, second
    offsets, first = np.divmod(np.arange(max(wanted // size, 1) * size), size)
    return first, (first + offsets + 1) % size


def _correlations(x: FloatArray, y: FloatArray) -> FloatArray:
    xy, xx, yy = (np.einsum("tp,tp->p", *each) for each in ((x, y), (x, x), (y, y)))
    return np.asarray(xy / np.sqrt(xx * yy))


@kernel
def _joint_part(
    a: float, b: float, nu: float, x: FloatArray, y: FloatArray, targets: FloatArray
) -> FloatArray:
    """Summed over pairs and each run of days, with the pairs innermost so that their recursions vectorise."""
    days, pairs = x.shape
    xx, yy, xy = np.ones(pairs), np.ones(pairs), targets.copy()
    determinants, spreads, distances = np.ones(pairs), np.ones(pairs), np.empty(pairs)
    reversion, total, by_run = 1 - a - b, 0.0, np.empty((days - 1) // _RUN_DAYS + 1)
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
        if (day + 1) % _RUN_DAYS == 0 or day + 1 == days:
            for p in range(pairs):
                total += math.log(determinants[p]) + (
                    0 if math.isinf(nu) else (nu + 2) * math.log(spreads[p])
                )
                determinants[p], spreads[p] = 1.0, 1.0
            by_run[day // _RUN_DAYS], total = -0.5 * total, 0.0
    return by_run
