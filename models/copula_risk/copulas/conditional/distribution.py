"""What conditioning a copula gives, and the parts that the families with a correlation matrix share."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from copula_risk.arrays import BoolArray, FloatArray, SingleArray
from copula_risk.copulas.correlation import principal_loadings
from copula_risk.errors import Notice

_CONFLICT_ODDS = 1e-3  # of the given scores together, against the rarest of them alone
_CONFLICT = Notice(
    "shocks_conflict",
    "The model finds these shocks far less likely together than any one alone, as when close series are "
    "sent different ways. The other factors' moves lean heavily on the fitted correlations. To avoid "
    "that, state their moves in 'shocks'.",
)


@dataclass(frozen=True, eq=False)
class Conditional:
    drivers: int
    sample: Callable[[SingleArray], SingleArray]  # drivers × paths normals, which it may overwrite, to scores
    log_density: float = 0.0  # of the given scores under their own copula, by which a mixture weighs it
    warnings: tuple[Notice, ...] = ()


def regression(correlation: FloatArray, given: BoolArray) -> tuple[FloatArray, FloatArray, SingleArray]:
    """The given series' own matrix, the free ones' coefficients on them, and a root of what that leaves."""
    own, cross = correlation[np.ix_(given, given)], correlation[np.ix_(given, ~given)]
    coefficients = np.asarray(np.linalg.solve(own, cross).T, np.float64)
    return own, coefficients, principal_loadings(correlation[np.ix_(~given, ~given)] - coefficients @ cross)


def normal_conflict_warnings(correlation: FloatArray, scores: FloatArray) -> tuple[Notice, ...]:
    return conflict_warnings(
        special.chdtrc(len(scores), scores @ np.linalg.solve(correlation, scores)), scores
    )


def conflict_warnings(chance: float, scores: FloatArray) -> tuple[Notice, ...]:
    """`chance` is that of scores at least as unlikely, taken together."""
    return (_CONFLICT,) if chance < _CONFLICT_ODDS * 2 * special.ndtr(-np.abs(scores).max()) else ()
