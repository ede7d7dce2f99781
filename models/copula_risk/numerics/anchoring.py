"""Values that are typical of markets, in place of an estimate, unless the data tell them apart.

The parameters of volatility and of correlation wander from one window to the next, mostly along a ridge of
the likelihood. That moves VaR by several percent and forecasts no better. More series do not cure it, since
they share their days, so the evidence is counted as that of one series, or of one pair.
"""

# Of log-likelihood. Stock markets lose less at their anchors, and currencies, rates and plain noise more.
_LOSS_BY_CHANCE, _LOSS_A_DAY = 0.6, 0.0034


def anchor_share(loss: float, days: int) -> float:
    """Its weight against the estimate's: 1 up to a tolerated `loss` of log-likelihood, 0 from twice that."""
    return min(max(2 - loss / (_LOSS_BY_CHANCE + _LOSS_A_DAY * days), 0.0), 1.0)
