"""Margins that were fitted one by one, of any model, stepped along many paths."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from copula_risk.arrays import FloatArray, IntArray, SingleArray
from copula_risk.margins.margin import Margin
from copula_risk.margins.paths.bounds import EARLY_CEILING, EARLY_DAYS, LATER_CEILING, bounded
from copula_risk.margins.recursion import LOG_VARIANCE
from copula_risk.numerics.compiled import kernel
from copula_risk.numerics.score_tables import read_linear


class SinglePaths:
    """The recursions are padded to common lags. `rows` place them among all the series."""

    def __init__(self, margins: Sequence[Margin], rows: Sequence[int], horizon_days: int) -> None:
        def padded(lags: Sequence[FloatArray]) -> FloatArray:
            # A lag beyond the horizon cannot act within it.
            table = np.zeros((len(lags), min(max(map(len, lags)), horizon_days)))
            for target, row in zip(table, lags, strict=True):
                target[: len(row)] = row[: len(target)]
            return table

        def weights(*names: str) -> FloatArray:
            return np.stack([padded([getattr(each.recursion, name) for each in margins]) for name in names])

        self._margins, self._rows = margins, np.array(rows, np.int64)
        self._early, self._later = (_constants(margins, each) for each in (EARLY_CEILING, LATER_CEILING))
        self._weights = weights("ar", "ma"), weights("alpha", "alpha_gamma", "beta")
        self._starts = [padded([getattr(each.state, name) for each in margins]) for name in ("mean", "level")]
        self.state_size = sum(start.size for start in self._starts)

    def start(self, paths: int) -> list[Any]:
        return [np.repeat(start[:, :, None], paths, axis=2) for start in self._starts]

    def step(
        self,
        state: list[Any],
        day: int,
        draws: SingleArray,
        totals: SingleArray,
        capped_steps: IntArray,
        *,
        scores: bool,
    ) -> None:
        own = draws if len(draws) == len(self._rows) else draws[self._rows]
        innovations = read_linear(self._tables, own) if scores else own
        constants, (means, levels) = self._early if day < EARLY_DAYS else self._later, state
        _step(self._rows, constants, *self._weights, innovations, means, levels, totals, capped_steps)

    @cached_property
    def _tables(self) -> SingleArray:
        tables = np.array([margin.innovation.quantiles for margin in self._margins], np.float32)
        return bounded(tables, np.array([margin.innovation.largest_seen for margin in self._margins]))


def _constants(margins: Sequence[Margin], ceiling: float) -> FloatArray:
    pairs = [(margin.recursion, ceiling * margin.highest_volatility) for margin in margins]
    return np.array([(each.mu, each.omega, each.power, each.level_of(highest)) for each, highest in pairs])


@kernel
def _step(
    rows: IntArray,
    constants: FloatArray,
    mean_weights: FloatArray,
    level_weights: FloatArray,
    innovations: SingleArray,
    means: FloatArray,
    levels: FloatArray,
    totals: SingleArray,
    capped_steps: IntArray,
) -> None:
    """One day of `margins.recursion`, with the loop over paths innermost so that it vectorises."""
    paths = totals.shape[1]
    level, shock, news, change = np.empty(paths), np.empty(paths), np.empty(paths), np.empty(paths)
    for i in range(len(rows)):
        mu, omega, power, ceiling = constants[i, 0], constants[i, 1], constants[i, 2], constants[i, 3]
        z, total = innovations[i], totals[rows[i]]
        capped = 0
        for j in range(paths):
            unbounded = omega + levels[i, 0, j]
            capped += unbounded > ceiling
            level[j] = ceiling if unbounded > ceiling else unbounded
        capped_steps[rows[i]] += capped

        if power == 2:
            for j in range(paths):
                shock[j] = math.sqrt(level[j]) * z[j]
                news[j] = shock[j] * shock[j]
        elif power == LOG_VARIANCE:
            for j in range(paths):
                shock[j], news[j] = math.exp(0.5 * level[j]) * z[j], abs(z[j])
        else:
            for j in range(paths):
                shock[j] = level[j] ** (1 / power) * z[j]
                news[j] = abs(shock[j]) ** power
        for j in range(paths):
            change[j] = mu + means[i, 0, j] + shock[j]
            total[j] += change[j]

        for lag in range(means.shape[1]):
            ar, ma = mean_weights[0, i, lag], mean_weights[1, i, lag]
            for j in range(paths):
                means[i, lag, j] = ar * change[j] + ma * shock[j]
            for j in range(paths if lag + 1 < means.shape[1] else 0):
                means[i, lag, j] += means[i, lag + 1, j]
        for lag in range(levels.shape[1]):
            alpha, alpha_gamma, beta = (
                level_weights[0, i, lag],
                level_weights[1, i, lag],
                level_weights[2, i, lag],
            )
            for j in range(paths):
                levels[i, lag, j] = (alpha_gamma if z[j] < 0 else alpha) * news[j] + beta * level[j]
            for j in range(paths if lag + 1 < levels.shape[1] else 0):
                levels[i, lag, j] += levels[i, lag + 1, j]
