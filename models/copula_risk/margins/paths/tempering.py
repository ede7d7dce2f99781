"""Tails that are heavy in the price, not in its logarithm.

A power tail in log returns gives the price no mean, and random volatility does the same over a horizon. A
short position's ES is then whatever the wildest path happens to be. So beyond a threshold c, a total log
change x stops compounding:

    x  becomes  c + ln(1 + x − c),    so that the price is  exp(c)·(1 + x − c)

The price then has as many moments as x has. Falls are treated alike, so that it does not matter which way up
an exchange rate is quoted. The threshold is a doubling, or for a wilder series about the 99% quantile.
"""

import math

import numpy as np
from scipy import special

from copula_risk.arrays import FloatArray, SingleArray
from copula_risk.margins.panel import Panel, undamped_share
from copula_risk.margins.volatility.shared_gjr import OMEGA, news_of
from copula_risk.numerics.score_tables import SCORE_GRID

_LEAST_THRESHOLD, _DEVIATIONS = math.log(2), 2.5
_POWER, _STRIDE = 0.5, 32
_WEIGHTS = special.softmax(-0.5 * SCORE_GRID[::_STRIDE] ** 2)


def tempering_thresholds(panel: Panel, horizon_days: int) -> FloatArray:
    """Days × series, from the variance of each series' typical path over the days so far."""
    daily = panel.variances[None]
    if horizon_days > 1:
        persistence = _typical_persistence(panel)
        long_run = panel.theta[OMEGA] / (1 - persistence)
        daily = long_run + (daily - long_run) * persistence ** np.arange(horizon_days)[:, None]
    deviations = np.sqrt(daily.cumsum(axis=0)) * (panel.units * panel.deviations)
    return np.where(panel.absolute, math.inf, np.maximum(_DEVIATIONS * deviations, _LEAST_THRESHOLD))


def _typical_persistence(panel: Panel) -> FloatArray:
    """A day's growth of the variance, between its mean, which rare paths decide, and its geometric mean."""
    _, weight, _, persistence, _, _ = panel.theta
    squares = np.square(panel.quantile_tables(_STRIDE) * panel.deviations[:, None])
    growth = persistence[:, None] + weight[:, None] * (news_of(squares, undamped_share(panel.spec)) - 1)
    return np.asarray(np.minimum((growth**_POWER @ _WEIGHTS) ** (1 / _POWER), persistence))


def temper(changes: SingleArray | FloatArray, thresholds: FloatArray) -> None:
    """In place, on changes without their drift, series × outcomes."""
    if np.isinf(thresholds).all():
        return
    limits = thresholds.astype(changes.dtype)
    far = np.flatnonzero(np.abs(changes) > limits[:, None])
    values, limits = changes.flat[far], limits[far // changes.shape[1]]
    changes.flat[far] = np.copysign(limits + np.log1p(np.abs(values) - limits), values)
