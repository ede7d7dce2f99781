"""Single days and weak parameters that a fit should not be trusted on."""

from collections.abc import Iterator, Sequence

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.errors import Notice, listed
from copula_risk.margins.panel import Panel
from copula_risk.margins.ranges import Values

_USUAL_QUANTILE, _JUMP_MULTIPLE = 0.98, 2.0  # for normal changes, 4.7 standard deviations
_DOMINANT_SHARE = 0.5  # of the sum of squares
_CANCELLING_WITHIN, _SLOW_ROOT = 0.1, 0.7


def one_day_dominates(changes: FloatArray) -> bool:
    return bool(np.abs(changes).max() ** 2 > _DOMINANT_SHARE * (changes @ changes))


def without_jumps(changes: FloatArray) -> FloatArray:
    """Each change held to twice the size that one moving day in fifty reaches."""
    limit = _JUMP_MULTIPLE * np.quantile(np.abs(changes[changes != 0]), _USUAL_QUANTILE)
    return np.asarray(np.clip(changes, -limit, limit))


def fit_warnings(
    name: str, changes: FloatArray, parameters: Values, fitted_distribution: str
) -> Iterator[Notice]:
    """About a fit that stands."""
    if fitted_distribution == "normal" and one_day_dominates(changes):
        message = (
            f"One day holds most of the variance of '{name}', and bends a Gaussian fit. "
            "The distributions 'student' and 'evt' withstand it."
        )
        yield Notice("jump_dominates_fit", message, (name,))
    # One day then looks like noise whatever they are, yet many days differ by (1 + theta) / (1 − phi).
    phi, theta = parameters.get("phi", 0.0), parameters.get("theta", 0.0)
    if phi > _SLOW_ROOT and abs(phi + theta) < _CANCELLING_WITHIN:
        message = (
            f"The phi and theta of '{name}' nearly cancel, so its risk beyond a few days rests on weak "
            "evidence. The mean 'ar1' is safer."
        )
        yield Notice("arma_roots_cancel", message, (name,))


def peg_warnings(names: Sequence[str], panels: Sequence[Panel]) -> Iterator[Notice]:
    if pegs := tuple(names[row] for panel in panels for row in panel.rows[panel.unchanged.hard]):
        message = (
            f"Series {listed(pegs)} is unchanged on nearly every day, so it is treated as a peg with little "
            "risk. The figures do not allow for a change of the peg: use a stress test for that."
        )
        yield Notice("pegged_series", message, pegs)
