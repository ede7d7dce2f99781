"""P-values simulated under a correct model, for tests whose limiting distribution is far off at 99%."""

import math
from functools import lru_cache

import numpy as np

from copula_risk.arrays import FloatArray, IntArray

_MOST_REPLICATES = 1_999
_FEWEST_REPLICATES = 199  # still resolves a p-value of 0.005
_DRAWS = 200_000  # replicates × exceedances, which sets the time that a test takes
_TIE = 1e-9  # equal statistics of a discrete distribution may differ by rounding


def replicates(exceedances: float) -> int:
    return int(np.clip(_DRAWS / max(exceedances, 1), _FEWEST_REPLICATES, _MOST_REPLICATES))


def generator(stream: int) -> np.random.Generator:
    """Fixed, so that a series always gets the same p-values."""
    return np.random.default_rng(stream)


@lru_cache(maxsize=16)
def chance_exceedances(days: int, tail_probability: float, *, at_least_one: bool = False) -> IntArray:
    """Rows of the days on which a correct VaR is exceeded, ascending, padded with `days`.

    `at_least_one` is for a statistic that is undefined without an exceedance.
    """
    expected = days * tail_probability
    room = min(math.ceil(expected + 7 * math.sqrt(expected) + 7), days)
    gaps = generator(0).geometric(tail_probability, (replicates(expected), room))
    if at_least_one:
        log_calm = math.log1p(-tail_probability)
        shares = generator(4).random(len(gaps)) * math.expm1(days * log_calm)
        gaps[:, 0] = np.clip(np.ceil(np.log1p(shares) / log_calm), 1, days)
    rows: IntArray = np.minimum(np.minimum(gaps, days + 1).cumsum(axis=1) - 1, days)
    return rows[:, : max(int((rows < days).sum(axis=1).max()), 1)]


def share_as_extreme(statistic: float, simulated: FloatArray) -> float:
    """The Monte Carlo p-value of a test that rejects for large values."""
    as_large = np.count_nonzero(simulated >= statistic - _TIE * abs(statistic))
    return float(1 + as_large) / (1 + len(simulated))
