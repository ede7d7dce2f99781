"""The bounds that keep every simulated path finite."""

import numpy as np

from copula_risk.arrays import FloatArray, SingleArray

# In standard deviations. With power tails in log returns, a short position's exact ES is infinite.
INNOVATION_BOUND = 30.0
# In a panel, a day beyond that many of today's deviations is also held to this multiple of the largest seen.
LARGEST_MOVE_MULTIPLE = 2.0

# Along a path, volatility stays below a multiple of the highest that the history has seen. Unbounded, a run
# of heavy-tailed shocks feeds on itself, and a short position's ES rests on a handful of absurd paths. What
# is possible for a month would be as absurd if it lasted all year, so the multiple then falls.
EARLY_CEILING, EARLY_DAYS, LATER_CEILING = 3.0, 20, 1.5


def bounded(tables: SingleArray, largest_seen: FloatArray) -> SingleArray:
    """Quantile tables, one row a series, cut in place at the bound, but never short of a residual seen."""
    bounds = np.maximum(largest_seen, INNOVATION_BOUND).astype(np.float32)[:, None]
    return np.asarray(np.clip(tables, -bounds, bounds, out=tables))
