"""The margins' recursions, stepped along many paths at once."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from copula_risk.arrays import FloatArray, IntArray, SingleArray
from copula_risk.errors import Notice, listed
from copula_risk.margins.margin import Margin
from copula_risk.margins.recursion import LOG_VARIANCE
from copula_risk.numerics.compiled import kernel

# Along a path, volatility stays below a multiple of the highest that the history has seen. Unbounded, a run
# of heavy-tailed shocks feeds on itself, and a short position's ES rests on a handful of absurd paths. What
# is possible for a month would be as absurd if it lasted all year, so the multiple then falls.
EARLY_CEILING, EARLY_DAYS, LATER_CEILING = 3.0, 20, 1.5
_NOTABLE_CAPPED_SHARE = 1e-3


class PathRecursions:
    """The recursions of several margins, padded to common lags."""

    def __init__(self, margins: Sequence[Margin], horizon_days: int) -> None:
        def padded(rows: Sequence[FloatArray]) -> FloatArray:
            # A lag beyond the horizon cannot act within it.
            table = np.zeros((len(rows), min(max(map(len, rows)), horizon_days)))
            for target, row in zip(table, rows, strict=True):
                target[: len(row)] = row[: len(target)]
            return table

        recursions = [margin.recursion for margin in margins]
        self._early, self._later = (_constants(margins, each) for each in (EARLY_CEILING, LATER_CEILING))
        self._mean_weights = np.stack(
            [padded([r.ar for r in recursions]), padded([r.ma for r in recursions])]
        )
        self._level_weights = np.stack(
            [
                padded([getattr(each, name) for each in recursions])
                for name in ("alpha", "alpha_gamma", "beta")
            ]
        )
        self._mean_start = padded([margin.state.mean for margin in margins])
        self._level_start = padded([margin.state.level for margin in margins])
        self.capped_steps = np.zeros(len(margins), np.int64)

    @property
    def state_size(self) -> int:
        """Numbers held for each path."""
        return self._mean_start.size + self._level_start.size

    def total_changes(self, daily_innovations: Iterable[SingleArray], paths: int) -> FloatArray:
        means = np.repeat(self._mean_start[:, :, None], paths, axis=2)
        levels = np.repeat(self._level_start[:, :, None], paths, axis=2)
        totals = np.zeros((len(means), paths))
        weights = self._mean_weights, self._level_weights
        for day, innovations in enumerate(daily_innovations):
            constants = self._early if day < EARLY_DAYS else self._later
            _step(constants, *weights, innovations, means, levels, totals, self.capped_steps)
        return totals

    def warnings(self, names: Sequence[str], steps: int) -> tuple[Notice, ...]:
        """What is to be said once each margin has taken `steps` steps, over all paths."""
        capped = [
            names[row] for row in np.flatnonzero(self.capped_steps > _NOTABLE_CAPPED_SHARE * steps).tolist()
        ]
        message = (
            f"On some paths the volatility of {listed(capped)} was held to {EARLY_CEILING:g} times the "
            f"highest in the history, or after {EARLY_DAYS} days to {LATER_CEILING:g} times."
        )
        return (Notice("volatility_bounded", message),) if capped else ()


def _constants(margins: Sequence[Margin], ceiling: float) -> FloatArray:
    pairs = [(margin.recursion, ceiling * margin.highest_volatility) for margin in margins]
    return np.array([(each.mu, each.omega, each.power, each.level_of(highest)) for each, highest in pairs])


@kernel
def _step(
    constants: FloatArray,
    mean_weights: FloatArray,
    level_weights: FloatArray,
    innovations: SingleArray,
    means: FloatArray,
    levels: FloatArray,
    totals: FloatArray,
    capped_steps: IntArray,
) -> None:
    """One day of `margins.recursion`, with the loop over paths innermost so that it vectorises."""
    paths = totals.shape[1]
    level, shock, news, change = np.empty(paths), np.empty(paths), np.empty(paths), np.empty(paths)
    for i in range(len(totals)):
        mu, omega, power, ceiling = constants[i, 0], constants[i, 1], constants[i, 2], constants[i, 3]
        z = innovations[i]
        capped = 0
        for j in range(paths):
            unbounded = omega + levels[i, 0, j]
            capped += unbounded > ceiling
            level[j] = ceiling if unbounded > ceiling else unbounded
        capped_steps[i] += capped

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
            totals[i, j] += change[j]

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
