"""A DCC process carried exactly along many paths, without factoring a matrix for each path and day.

A path's Q is a part that all paths inherit from today, plus its own shocks' outer products. A normal vector
with covariance Q is the sum of one draw from each part.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from copula_risk.arrays import SingleArray
from copula_risk.copulas.base import MoreNormals
from copula_risk.copulas.correlation import principal_loadings
from copula_risk.copulas.dynamic.dcc_process import DccProcess
from copula_risk.numerics.compiled import kernel


@dataclass(frozen=True, eq=False)
class InheritedRoots:
    """Axes on which today's Q and the target are both diagonal, so that any blend has a cheap root."""

    rotation: SingleArray  # from principal components to those axes
    loadings: SingleArray  # from those axes to the series
    target_variances: SingleArray  # on them; today's Q has ones

    @classmethod
    def of(cls, process: DccProcess) -> Self:
        root = principal_loadings(process.state).astype(np.float64)
        inverse = np.linalg.inv(root)
        variances, axes = np.linalg.eigh(inverse @ process.target @ inverse.T)
        parts = axes.T, root @ axes, np.maximum(variances, 0)[:, None]
        return cls(*(np.ascontiguousarray(part, np.float32) for part in parts))


class DccPaths:
    def __init__(self, process: DccProcess, roots: InheritedRoots, horizon_days: int, paths: int) -> None:
        self._process, self._roots, self._day = process, roots, 0
        size = len(process.target)
        # Column, series, path: a triangular root of each path's own part, which gains a column a day.
        self._own = np.zeros((min(horizon_days - 1, size), size, paths), np.float32)
        self._diagonal = np.repeat(np.diag(process.state).astype(np.float32)[:, None], paths, axis=1)

    def correlated(self, normals: SingleArray, more: MoreNormals) -> SingleArray:
        """Standard normals with each path's present correlation."""
        of_state, of_target = self._process.inherited_shares(self._day)
        roots = self._roots
        on_axes = roots.rotation @ normals
        on_axes *= np.sqrt(of_state + of_target * roots.target_variances)
        values: SingleArray = roots.loadings @ on_axes
        _add_own_part(
            self._own, more(min(self._day, len(self._own)), values.shape[1]), self._diagonal, values
        )
        return values

    def observe(self, variates: SingleArray) -> None:
        """Move on a day, given its unit-variance variates, which are overwritten."""
        self._day += 1
        columns = min(self._day, len(self._own))
        _absorb(self._process.a, self._process.b, variates, self._own, columns, self._diagonal)


@kernel
def _add_own_part(own: SingleArray, normals: SingleArray, diagonal: SingleArray, values: SingleArray) -> None:
    for i in range(len(values)):
        target, variance = values[i], diagonal[i]
        for column in range(min(len(normals), i + 1)):
            weights, draws = own[column, i], normals[column]
            for j in range(len(target)):
                target[j] += weights[j] * draws[j]
        for j in range(len(target)):
            target[j] /= math.sqrt(variance[j])


@kernel
def _absorb(
    a: float, b: float, x: SingleArray, own: SingleArray, columns: int, diagonal: SingleArray
) -> None:
    """Turn the root of P into that of b·P + a·x·x', by Givens rotations."""
    f32, paths = np.float32, x.shape[1]
    root_a, root_b = f32(math.sqrt(a)), f32(math.sqrt(b))
    for i in range(len(x)):
        shock, variance = x[i], diagonal[i]
        for j in range(paths):
            shock[j] *= root_a
            variance[j] = f32(1 - a - b) + shock[j] * shock[j] + f32(b) * variance[j]
    cosines, sines = np.empty(paths, np.float32), np.empty(paths, np.float32)
    for column in range(columns):
        pivot, lead = own[column, column], x[column]
        for j in range(paths):
            # The tiny term makes two zeros a swap, and keeps the squares from underflowing.
            old, new = root_b * pivot[j], lead[j] + f32(1e-15)
            inverse = f32(1) / math.sqrt(old * old + new * new)
            cosines[j], sines[j] = old * inverse, new * inverse
        for i in range(column, len(x)):
            kept, shock = own[column, i], x[i]
            for j in range(paths):
                old = root_b * kept[j]
                kept[j] = cosines[j] * old + sines[j] * shock[j]
                shock[j] = cosines[j] * shock[j] - sines[j] * old
