"""The variance of each principal component on days that played no part in finding it.

A sample's largest eigenvalues are too large and its smallest too small, and an optimiser seeks out the
smallest. Cross-validation measures them without that bias (Abadir, Distaso and Žikeš, 2014; Bartz, 2016).
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from copula_risk.arrays import FloatArray, SingleArray
from copula_risk.numerics.principal_axes import principal_axes

ROUNDING = 1e-10  # of a variance: a component or an own risk this small belongs to a duplicated series
_EMPTY = 1e-6  # the same, in single precision
_MOST_FACTORS = 32
_FOLDS_OF_ALL_AXES = 10
_FOLDS_OF_LEADING_AXES = 5  # their variances are far better determined, and each fold costs more
# Of the mean variance of all later components. Weaker ones are mostly noise, and are left to the own risks.
_CLEAR_FACTOR = 3.0


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Uncorrelated components of some series, each with unit variance out of sample."""

    weights: FloatArray  # components × series: from a day to its components
    loadings: FloatArray  # series × components: and back

    @classmethod
    def whole(cls, scores: FloatArray) -> Self:
        """Every principal component of series × days, but for those that a duplicated series leaves empty."""
        axes = principal_axes(scores, len(scores))
        variances = _all_variances(scores)
        real = np.minimum(np.square(axes.T @ scores).mean(axis=1), variances) > ROUNDING
        deviations = np.sqrt(variances[real])
        return cls((axes[:, real] / deviations).T, axes[:, real] * deviations)

    @classmethod
    def leading(cls, scores: FloatArray, budget: SingleArray, changes: FloatArray | None = None) -> Self:
        """The components that stand clear of the rest, and one more for the direction of `budget`.

        That is the direction in which all prices move by the same percentage, and no fully invested
        portfolio can avoid it. Estimated axes miss it a little, so that an optimiser seems able to hedge the
        market away (Goldberg, Papanicolaou and Shkolnik, 2022). Held-out days show how much of the market
        the missed part carries, and how much risk it has besides. The direction changes with the
        volatilities, so `budget` has a column for each day, and a last one for the next.

        Given the series' `changes`, the direction of their means gets a component too, and a first axis
        that is only noise keeps none of its variance in the sample.
        """
        (series, days), single = scores.shape, scores.astype(np.float32)
        folds = _folds(single, max(min(_MOST_FACTORS, series // 2, days // 4), 1))
        variances = _variances(folds)
        clear = _clear_count(variances, series)
        count = max(clear, 1)
        axes = principal_axes(single, count)
        # A portfolio on an estimated axis has the held-out variance, but one on the true factor, such as a
        # sector, has the sample's. Their geometric mean is near enough to both.
        in_sample = np.maximum(np.square(axes.T @ scores).mean(axis=1), ROUNDING)
        if changes is not None and not clear:
            in_sample = variances[:count]
        deviations = (variances[:count] * in_sample) ** 0.25
        spectrum = cls((axes / deviations).T, axes * deviations)._with_budget(scores, budget, axes, folds)
        return spectrum if changes is None else spectrum._with_means(scores, budget, changes, axes, folds)

    def _with_budget(
        self, scores: FloatArray, budget: SingleArray, axes: FloatArray, folds: list["_Fold"]
    ) -> Self:
        held_out = np.hstack([fold.along(budget, axes.shape[1]) for fold in folds])
        (of_spanned, covariance), (_, of_missed) = held_out @ held_out.T / scores.shape[1]
        spanned, missed = _split(budget[:, -1].astype(np.float64), axes)
        beta = covariance / max(of_spanned, ROUNDING)
        besides = of_missed - beta * covariance
        if min(besides, np.square(missed @ scores).mean()) < ROUNDING:
            return self
        loadings = self.loadings + beta * np.outer(missed, spanned @ self.loadings)
        return type(self)(
            np.vstack([self.weights, (missed - beta * spanned) / np.sqrt(besides)]),
            np.column_stack([loadings, missed * np.sqrt(besides)]),
        )

    def _with_means(
        self,
        scores: FloatArray,
        budget: SingleArray,
        changes: FloatArray,
        axes: FloatArray,
        folds: list["_Fold"],
    ) -> Self:
        """Winners that share a cause move together, so weights that chase mean returns do not diversify.

        Ranks have no mean, and so the axes know nothing of this direction.
        """
        totals, squares = changes.sum(axis=1), 0.0
        for fold in folds:
            sizes = budget[:, fold.run].mean(axis=1) / fold.scales
            means = (totals - changes[:, fold.run].sum(axis=1)) * sizes
            along = _beside(means, fold.axes[:, : axes.shape[1]], sizes) @ fold.held_out
            squares += np.square(along - along.mean()).sum()  # the mean mirrors that of the other days
        direction = _beside(totals * budget[:, -1], axes, budget[:, -1])
        variance = squares / (scores.shape[1] - len(folds))
        if min(variance, np.square(direction @ scores).mean()) < _EMPTY:
            return self
        return type(self)(
            np.vstack([self.weights, direction / np.sqrt(variance)]),
            np.column_stack([self.loadings, direction * np.sqrt(variance)]),
        )


class _Fold(NamedTuple):
    axes: FloatArray
    scales: FloatArray  # of the series on the days that found the axes, which have their errors too
    held_out: np.ndarray  # the other days, in those scales
    run: slice  # which days those are

    def along(self, budget: SingleArray, count: int) -> FloatArray:
        """Each held-out day along the two parts of its own direction, as `_split` gives them."""
        directions, axes = budget[:, self.run] / self.scales[:, None], self.axes[:, :count].astype(np.float32)
        coordinates = axes.T @ directions
        spanned = np.array([coordinates * (axes.T @ self.held_out), np.square(coordinates)]).sum(axis=1)
        whole = np.array([np.einsum("it,it->t", directions, each) for each in (self.held_out, directions)])
        products, squares = np.stack([spanned, whole - spanned], axis=1).astype(np.float64)
        return np.asarray(products / np.sqrt(np.maximum(squares, _EMPTY * whole[1])))


def _folds(rows: np.ndarray, count: int) -> list[_Fold]:
    def without(run: slice) -> _Fold:
        others = np.delete(rows, run, axis=1)
        scales = np.sqrt(np.einsum("it,it->i", others, others) / others.shape[1])[:, None]
        others /= scales
        return _Fold(principal_axes(others, count), scales[:, 0], rows[:, run] / scales, run)

    days, folds = rows.shape[1], _FOLDS_OF_LEADING_AXES
    return [without(slice(fold * days // folds, (fold + 1) * days // folds)) for fold in range(folds)]


def _variances(folds: list[_Fold]) -> FloatArray:
    squares = np.hstack([np.square(fold.axes.T @ fold.held_out) for fold in folds])
    return _falling(squares.mean(axis=1))


def _all_variances(scores: FloatArray) -> FloatArray:
    """Few series need only each fold's matrix of products, which is far quicker."""
    held_out = np.array([run @ run.T for run in np.array_split(scores, _FOLDS_OF_ALL_AXES, axis=1)])
    others = held_out.sum(axis=0) - held_out
    deviations = np.sqrt(np.einsum("fii->fi", others) / np.einsum("fii->f", others)[:, None] * len(scores))
    scales = deviations[:, :, None] * deviations[:, None]
    axes = np.linalg.eigh(others / scales)[1][:, :, ::-1]
    return _falling(((held_out / scales) @ axes * axes).sum(axis=(0, 1)) / scores.shape[1])


def _falling(variances: FloatArray) -> FloatArray:
    from scipy.optimize import isotonic_regression  # slow to import, and many processes never fit

    return np.asarray(np.maximum(isotonic_regression(variances, increasing=False).x, ROUNDING))


def _clear_count(variances: FloatArray, series: int) -> int:
    """How many leading components of unit-variance series stand clear of the rest."""
    rest = (series - np.cumsum(variances)) / (series - np.arange(1, len(variances) + 1))
    return int(np.cumprod((variances > _CLEAR_FACTOR * rest) & (variances > _EMPTY)).sum())


def _beside(direction: FloatArray, axes: FloatArray, budget: np.ndarray) -> FloatArray:
    """A unit vector along the part of a direction that neither the axes nor the budget span; or zero."""
    rest = _split(direction, np.column_stack([axes, _split(budget.astype(np.float64), axes)[1]]))[1]
    return np.asarray(rest * (abs(rest @ direction) > _EMPTY * np.linalg.norm(direction)))


def _split(direction: FloatArray, axes: FloatArray) -> FloatArray:
    """Two unit vectors: along the part of a direction that the axes span, and along the rest."""
    spanned = axes @ (axes.T @ direction)
    parts = np.array([spanned, direction - spanned])
    return np.asarray(parts / np.maximum(np.linalg.norm(parts, axis=1, keepdims=True), ROUNDING))
