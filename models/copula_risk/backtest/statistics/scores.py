"""Loss functions that the true VaR and ES minimise, and the test that one model's loss is the lower."""

import math

import numpy as np
from scipy import special

from copula_risk.arrays import FloatArray
from copula_risk.backtest.statistics.record import Record, Significance, undefined
from copula_risk.backtest.statistics.shortfall import es_is_a_loss

_FEWEST_DAYS = 30  # for a long-run variance, and a normal limit


def pinball_losses(record: Record) -> FloatArray:
    return (record.tail_probability - record.exceeded) * (record.pnl + record.var)


def fissler_ziegel_losses(record: Record) -> FloatArray | None:
    """The member of the family whose differences have no unit. None unless every ES is a loss."""
    if record.es is None or not es_is_a_loss(record.es, record.pnl):
        return None
    excess = np.maximum(-record.pnl - record.var, 0.0)
    losses: FloatArray = (record.var + excess / record.tail_probability) / record.es + np.log(record.es) - 1
    return losses


def diebold_mariano(losses: FloatArray, best_losses: FloatArray) -> Significance:
    """Two-sided, with Newey and West's long-run variance."""
    from arch.covariance.kernel import Bartlett

    if len(losses) < _FEWEST_DAYS:
        return undefined(f"It needs {_FEWEST_DAYS} forecasts; there are {len(losses)}.")
    gaps = losses - best_losses
    if np.ptp(gaps) <= 1e-9 * np.abs(losses).max():
        return undefined("The two models' losses differ by the same amount, or none, every day.")
    gaps = gaps / np.abs(gaps).max()
    variance = float(np.asarray(Bartlett(gaps, bandwidth=round(len(gaps) ** (1 / 3))).cov.long_run)[0, 0])
    statistic = float(gaps.mean()) / math.sqrt(variance / len(gaps))
    return Significance(statistic, 2 * float(special.ndtr(-abs(statistic))))
