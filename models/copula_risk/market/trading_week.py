"""The days on which a history's market will next be open, holidays aside."""

import numpy as np

from copula_risk.arrays import DateArray

_RECENT_DAYS = 100  # that show on which weekdays a market trades
_FEWEST_RECENT_DAYS = 15
_MONDAY = np.datetime64("1970-01-05")


def next_trading_days(dates: DateArray, days: int) -> DateArray:
    """The week of the latest `dates` carries on. Some markets trade from Sunday to Thursday.

    The first date is not read, since a history of returns lacks it.
    """
    week = [True] * 5 + [False] * 2
    if len(recent := dates[1:][-_RECENT_DAYS:]) >= _FEWEST_RECENT_DAYS:
        counts = np.bincount((recent - _MONDAY).astype(np.int64) % 7, minlength=7)
        week = (counts > counts.max() / 3).tolist()
    return np.asarray(np.busday_offset(dates[-1], np.arange(1, days + 1), "backward", week))
