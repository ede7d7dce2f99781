"""Keeping hedges tight when some series are shocked, and the others drawn given them."""

from collections.abc import Mapping, Sequence

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray
from copula_risk.methods.hedges.spread import Spread

_SWEEPS = (
    6  # shocked series may share parents, and a basket's weights act on returns, not on their logarithms
)


def restore_spreads(
    spreads: Sequence[Spread],
    shocked: BoolArray,
    changes: Mapping[int, FloatArray],
    ordinary: Mapping[int, FloatArray],
    variances: Mapping[int, float],
    horizon_days: int,
) -> None:
    """Move the drawn `changes`, by row and in place, until each spread is as on some `ordinary` path.

    A series that is not shocked follows its parents. One that is shocked moves those of its parents that
    are not, each by its weight times its variance, which is the least move in their own deviations.
    """

    def spread_in(paths: Mapping[int, FloatArray], spread: Spread) -> FloatArray:
        parents = np.array([paths[row] for row in spread.parents.tolist()])
        # Over several days a leveraged fund's cost of compounding counts as part of its spread.
        linear = spread.compounds_daily and horizon_days > 1
        return np.asarray(
            paths[spread.row] - (spread.weights @ parents if linear else spread.combination(parents))
        )

    # Reversed, because paths of the same number come from the same random numbers.
    wanted = {spread.row: spread_in(ordinary, spread)[::-1] for spread in spreads}
    settled = shocked.copy()
    for spread in reversed(spreads):
        settled[spread.parents] |= settled[spread.row]
    leading = [each for each in reversed(spreads) if settled[each.row] and not shocked[each.parents].all()]
    for spread in leading * _SWEEPS:
        gains = (
            spread.weights * [variances[row] for row in spread.parents.tolist()] * ~shocked[spread.parents]
        )
        excess = (spread_in(changes, spread) - wanted[spread.row]) / (gains @ spread.weights)
        for row, gain in zip(spread.parents.tolist(), gains, strict=True):
            changes[row][:] += gain * excess
    for spread in spreads:
        if not shocked[spread.row]:
            changes[spread.row][:] += wanted[spread.row] - spread_in(changes, spread)
