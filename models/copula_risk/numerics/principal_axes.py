"""The leading principal components of many series, at a cost that is linear in their number."""

import numpy as np

from copula_risk.arrays import FloatArray

_SPARE_AXES = 8
_POWER_STEPS = 3


def principal_axes(rows: np.ndarray, count: int) -> FloatArray:
    """Series × `count` orthonormal axes of series × days, the one of the largest mean square first.

    Exact for few series, and otherwise by randomised subspace iteration (Halko, Martinsson and Tropp, 2011).
    """
    width = count + _SPARE_AXES
    if len(rows) <= 3 * width:
        wide = rows.astype(np.float64)
        axes = np.linalg.eigh(wide @ wide.T)[1]
    else:
        basis = np.random.default_rng(0).standard_normal((len(rows), width))
        for _ in range(_POWER_STEPS):
            basis = np.linalg.qr((rows @ (rows.T @ basis.astype(rows.dtype))).astype(np.float64))[0]
        projected = (basis.T.astype(rows.dtype) @ rows).astype(np.float64)
        axes = basis @ np.linalg.eigh(projected @ projected.T)[1]
    axes = axes[:, ::-1][:, :count]
    # A fixed sign keeps the same draws close to the same paths when the days change a little.
    return np.asarray(axes * np.where(np.linspace(1, 2, len(rows)) @ axes < 0, -1.0, 1.0))
