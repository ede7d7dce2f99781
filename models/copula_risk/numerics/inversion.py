"""Reading a rising table backwards: from values to their normal scores."""

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.numerics.compiled import kernel
from copula_risk.numerics.score_tables import SCORE_GRID, SCORE_LIMIT


def scores_in(table: FloatArray, values: FloatArray) -> FloatArray:
    """As np.interp(values, table, SCORE_GRID), several times faster."""
    scores = np.empty(values.shape)
    _search(
        table,
        np.ascontiguousarray(values, np.float64).ravel(),
        SCORE_GRID[1] - SCORE_GRID[0],
        scores.reshape(-1),
    )
    return scores


@kernel
def _search(table: FloatArray, values: FloatArray, spacing: float, scores: FloatArray) -> None:
    """All the bisections advance together, so that none waits on a branch. The intervals number 2ⁿ."""
    knots, step = np.zeros(len(values), np.uint32), (len(table) - 1) // 2
    while step:
        for i in range(len(values)):
            knots[i] += np.uint32(step * (table[knots[i] + np.uint32(step)] <= values[i]))
        step //= 2
    for i in range(len(values)):
        low, high = table[knots[i]], table[knots[i] + np.uint32(1)]
        fraction = 1.0 if values[i] >= high else 0.0 if values[i] <= low else (values[i] - low) / (high - low)
        scores[i] = (knots[i] + fraction) * spacing - SCORE_LIMIT
