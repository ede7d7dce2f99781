"""Lengths of time as traders write them: `5Y`, `18M`, `1Y6M`, `2W`, `2D`."""

import datetime
import re
from functools import lru_cache

import numpy as np

from copula_risk.market.snapshot import CALENDAR_DAYS_A_YEAR
from copula_risk.portfolio.conventions.calendars import advanced
from copula_risk.portfolio.conventions.dates import months_after

TENOR_PATTERN = r"^-?([0-9]{1,3}[Yy]([0-9]{1,2}[Mm])?|[0-9]{1,4}[MmWwDd])$"


def is_tenor(text: str) -> bool:
    return re.fullmatch(TENOR_PATTERN, text) is not None


def tenor_years(tenor: str) -> float:
    """Its length where there are no dates to count."""
    months, days = _months_and_days(tenor)
    return months / 12 + days / CALENDAR_DAYS_A_YEAR


@lru_cache(maxsize=4096)  # a book has few different tenors
def tenor_date(origin: datetime.date, tenor: str, calendar: str | None = None) -> datetime.date:
    """Not yet rolled. With a calendar, a tenor in days counts its business days."""
    months, days = _months_and_days(tenor)
    day = np.array([origin], "datetime64[D]")
    if calendar is not None and in_days(tenor):
        later = advanced(day, days, calendar)
    else:
        later = months_after(day, months) + days
    bounds = np.array([datetime.date.min, datetime.date.max], "datetime64[D]")
    date: datetime.date = np.minimum(np.maximum(later, bounds[0]), bounds[1]).item()
    return date


def in_days(tenor: str) -> bool:
    return tenor[-1] in "Dd"


def _months_and_days(tenor: str) -> tuple[int, int]:
    sign = -1 if tenor.startswith("-") else 1
    counts = dict.fromkeys("YMWD", 0) | {
        unit: sign * int(count) for count, unit in re.findall(r"(\d+)(\D)", tenor.upper())
    }
    return 12 * counts["Y"] + counts["M"], 7 * counts["W"] + counts["D"]
