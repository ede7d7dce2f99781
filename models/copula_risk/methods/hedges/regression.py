"""Regressions of one series on many, judged by the errors that they make on days left out."""

import math
from dataclasses import dataclass, replace

import numpy as np

from copula_risk.arrays import FloatArray, IntArray

EXACT = 1e-8  # of the variance: a ten-thousandth of the risk, which is the rounding of quoted prices
_COLLINEAR = 1e-9
_RIDGES = 10.0 ** np.arange(-10, 1.1, 0.5)
_DAYS_A_PARENT = 3
_BASKET_STEPS, _BASKET_DAMPING = 10, 0.7
_MOST_SELECTED = 60  # beyond it, a ridge on all the series is quicker and as good


@dataclass(frozen=True, eq=False)
class Regression:
    rows: IntArray
    coefficients: FloatArray
    optimism: FloatArray  # each day's error when it is left out, less its error in the sample
    unexplained: float  # the share of the variance, out of sample


def forward_selection(candidates: FloatArray, target: FloatArray, constant: FloatArray) -> Regression:
    """Add the row that explains most while it passes the extended BIC of Chen and Chen (2008).

    `constant` is the intercept's regressor, which is not all ones when the days are weighted.
    """
    days = len(target)
    penalty = math.log(days) + 2 * math.log(len(candidates))
    basis = constant[None] / np.linalg.norm(constant)
    error = target - (basis[0] @ target) * basis[0]
    total, lengths = error @ error, np.einsum("it,it->i", candidates, candidates)
    left, chosen = lengths - np.square(candidates @ basis[0]), list[int]()
    while len(chosen) < min(_MOST_SELECTED, days // _DAYS_A_PARENT) and error @ error > EXACT * total:
        gains = np.square(candidates @ error) / np.where(left > _COLLINEAR * lengths, left, np.inf)
        best = int(gains.argmax())
        if gains[best] <= -math.expm1(-penalty / days) * (error @ error):
            break
        direction = candidates[best] - (basis @ candidates[best]) @ basis
        direction /= np.linalg.norm(direction)
        basis, error = np.vstack([basis, direction]), error - (direction @ error) * direction
        left -= np.square(candidates @ direction)
        chosen.append(best)
    rows = np.array(sorted(chosen), np.int64)
    # An early choice may have stood in for later ones.
    fit, t_squares = _least_squares(candidates, rows, target, constant, total)
    while len(rows) and t_squares.min() < penalty / 2:
        rows = np.delete(rows, t_squares.argmin())
        fit, t_squares = _least_squares(candidates, rows, target, constant, total)
    return fit


def ridge(
    candidates: FloatArray, target: FloatArray, constant: FloatArray, sizes: FloatArray | None = None
) -> Regression:
    """On all the rows, even if they outnumber the days, with the penalty that forecasts best.

    `sizes` are in proportion to the coefficients' prior deviations. Without them, all rows count alike.
    """
    design = np.vstack([candidates, constant])
    lengths = np.linalg.norm(design, axis=1)
    if sizes is not None:
        lengths[:-1] = np.sqrt(np.square(sizes * lengths[:-1]).mean()) / sizes
    design /= lengths[:, None]
    few = len(design) < len(target)
    squares, axes = np.linalg.eigh(design @ design.T if few else design.T @ design)
    real = squares > 1e-12 * squares[-1]
    squares, axes = squares[real], axes[:, real]
    by_day = design.T @ axes / np.sqrt(squares) if few else axes
    kept, components = squares[:, None] / (squares[:, None] + _RIDGES), by_day.T @ target
    in_sample = target[:, None] - by_day @ (kept * components[:, None])
    left_out = in_sample / np.maximum(1 - np.square(by_day) @ kept, 1e-12)
    best = int(np.square(left_out).sum(axis=0).argmin())
    coefficients = design @ (by_day @ (components / (squares + _RIDGES[best]))) / lengths
    errors, total = left_out[:, best], _sum_of_squares(target, constant)
    return Regression(
        np.arange(len(candidates)), coefficients[:-1], errors - in_sample[:, best], errors @ errors / total
    )


def long_basket(candidates: FloatArray, target: FloatArray, constant: FloatArray) -> Regression:
    """With lognormal weights about equal ones, as an index has, by Gauss-Newton steps on their logarithms.

    Fewer days than members cannot identify the weights. That they are positive, and that a few are far
    larger than the rest, supplies most of what is missing.
    """
    weights = equal = np.full(len(candidates), 1 / len(candidates))
    for _ in range(_BASKET_STEPS):
        prior = weights * (1 - np.log(weights / equal))
        rest = target - prior @ candidates
        fit = ridge(candidates, rest, constant, weights)
        found = prior + fit.coefficients
        weights = weights * np.exp(_BASKET_DAMPING * np.clip(found / weights - 1, -1, 1))
    share = _sum_of_squares(rest, constant) / _sum_of_squares(target, constant)
    return replace(fit, coefficients=found, unexplained=fit.unexplained * share)


def _sum_of_squares(target: FloatArray, constant: FloatArray) -> float:
    return float(target @ target - (constant @ target) ** 2 / (constant @ constant))


def _least_squares(
    candidates: FloatArray, rows: IntArray, target: FloatArray, constant: FloatArray, total: float
) -> tuple[Regression, FloatArray]:
    """And the squares of the coefficients' t statistics."""
    basis, triangle = np.linalg.qr(np.vstack([candidates[rows], constant]).T)
    inverse, components = np.linalg.inv(triangle), basis.T @ target
    coefficients, in_sample = inverse @ components, target - basis @ components
    errors = in_sample / np.maximum(1 - np.square(basis).sum(axis=1), 1e-6)
    variance = max(in_sample @ in_sample, EXACT * total) / len(target)
    t_squares = np.square(coefficients) / (variance * np.square(inverse).sum(axis=1))
    return Regression(rows, coefficients[:-1], errors - in_sample, errors @ errors / total), t_squares[:-1]
