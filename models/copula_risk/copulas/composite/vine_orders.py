"""Orders of the series that put the strongest dependence in a vine's first trees."""

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.copulas.correlation import unit_diagonal, valid_correlation


def star_order(kendall: FloatArray) -> list[int]:
    """The roots of a C-vine: each is the most tied to the remaining series, given the roots before it."""
    partial = valid_correlation(np.sin(np.pi / 2 * kendall))[0]
    remaining, order = list(range(len(kendall))), []
    while remaining:
        root = int(np.abs(np.arcsin(np.clip(partial, -1, 1))).sum(axis=0).argmax())
        order.append(remaining.pop(root))
        others = np.arange(len(partial)) != root
        partial = unit_diagonal((partial - np.outer(partial[root], partial[root]))[np.ix_(others, others)])
    return order


def path_order(kendall: FloatArray) -> list[int]:
    """The path of a D-vine: the strongest of those that always step to the most dependent series left."""
    strength = np.abs(kendall)

    def path_from(series: int) -> list[int]:
        path, left = [series], strength.copy()
        for _ in range(len(strength) - 1):
            left[:, path[-1]] = -1
            path.append(int(left[path[-1]].argmax()))
        return path

    return max(map(path_from, range(len(strength))), key=lambda path: strength[path[:-1], path[1:]].sum())
