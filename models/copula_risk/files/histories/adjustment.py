"""Unadjusted prices beside the returns that a holder earned, as research databases such as CRSP give them."""

import numpy as np

from copula_risk.arrays import DateArray, FloatArray
from copula_risk.files.tabular.grid import Grid
from copula_risk.files.tabular.numbers import Numbers

_CODES = (-44.0, -55.0, -66.0, -77.0, -88.0, -99.0)  # like the letters, reasons why a return is missing
_USUAL_DIFFERENCE = 1e-3  # on a day without a dividend
_SPLIT_SIZED_DIFFERENCE = 0.04


def coded_returns(body: Grid, numbers: Numbers, column: int, name: str) -> FloatArray:
    """A column of returns, in which a single letter or a code such as -66 is a gap."""
    texts, codes = body.distinct(column)
    is_number = np.array([len(text) > 1 or text.isdigit() for text in texts])[codes]
    values = numbers.values(column, name, rows=is_number & ~numbers.missing(column))
    return np.where(np.isin(values, _CODES), np.nan, values)


def adjusted_prices(prices: FloatArray, returns: FloatArray, dates: DateArray) -> FloatArray | None:
    """Prices that end where these do and earn the returns. None unless the returns reveal a split."""
    order = np.argsort(dates)
    levels = prices[order]
    if len(levels) < 3 or not (levels > 0).all() or not np.diff(dates[order]).all():
        return None
    growth = levels[1:] / levels[:-1]
    earned = np.where(returns[order][1:] > -1, 1 + returns[order][1:], growth)
    differences = np.abs(np.log(earned / growth))
    if np.median(differences) > _USUAL_DIFFERENCE or differences.max() < _SPLIT_SIZED_DIFFERENCE:
        return None
    adjusted = np.empty(len(levels))
    adjusted[order] = levels[-1] / np.append(np.cumprod(earned[::-1])[::-1], 1.0)
    return adjusted
