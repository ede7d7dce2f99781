"""Values that are typical of markets, in place of an estimate, unless the data tell them apart.

The parameters of volatility and of correlation wander from one window to the next, mostly along a ridge of
the likelihood. That moves VaR by several percent and forecasts no better. More series do not cure it, since
they share their days, so the evidence is counted as that of one series, or of one pair.
"""

import numpy as np

from copula_risk.arrays import FloatArray

# Of log-likelihood. Stock markets lose less at their anchors, and currencies, rates and plain noise more.
_LOSS_BY_CHANCE, _LOSS_A_DAY = 0.6, 0.0034


def anchored(estimate: FloatArray, anchor: FloatArray, loss: float, days: int) -> FloatArray:
    """`loss` is the log-likelihood that the anchor gives up. Twice the tolerated loss ends its pull."""
    tolerated = _LOSS_BY_CHANCE + _LOSS_A_DAY * days
    return np.asarray(estimate + np.clip(2 - loss / tolerated, 0, 1) * (anchor - estimate))
