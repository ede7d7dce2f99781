"""Series that do not vary in a window, and may start to after it."""

from collections.abc import Sequence

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray
from copula_risk.errors import InputError, Notice, listed
from copula_risk.market.sample import EstimationSample

_ROUNDING = 1e-13


def still(changes: FloatArray) -> BoolArray:
    return np.asarray(np.ptp(changes, axis=0) <= _ROUNDING * np.maximum(1e4 * np.abs(changes[0]), 1.0))


def still_warnings(sample: EstimationSample) -> tuple[Notice, ...]:
    names = [sample.names[column] for column in np.flatnonzero(still(sample.changes))]
    message = (
        f"Series {listed(names)} does not vary in the window, so it is riskless. Check that it is fixed."
    )
    return (Notice("riskless_series", message, series=tuple(names), severity="warning"),) if names else ()


def refuse_woken_series(names: Sequence[str], woken: BoolArray) -> None:
    if moved := [name for name, flag in zip(names, woken, strict=True) if flag]:
        message = (
            f"Series {listed(moved)} had no risk of its own when the model was fitted, and has now. Refit."
        )
        raise InputError("refit_required", message, "/history")
