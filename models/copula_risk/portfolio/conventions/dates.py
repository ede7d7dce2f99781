"""Arithmetic on dates: months, day counts, and the years from today in which pricers count."""

import datetime
from collections.abc import Callable
from typing import Literal, cast

import numpy as np

from copula_risk.arrays import BoolArray, DateArray, FloatArray, IntArray
from copula_risk.market.snapshot import CALENDAR_DAYS_A_YEAR

DayCount = Literal["act/365", "act/360", "30/360"]
BondDayCount = Literal["act/act", "act/365", "act/360", "30/360"]


def day_at(today: np.datetime64, years: FloatArray) -> DateArray:
    return np.asarray(today + np.rint(years * CALENDAR_DAYS_A_YEAR).astype("timedelta64[D]"))


def moved(day: datetime.date, move: Callable[[DateArray], DateArray]) -> datetime.date:
    """One date under a rule for arrays of them."""
    return cast(datetime.date, move(np.array([day], "datetime64[D]")).item())


def years_to(today: np.datetime64, days: DateArray) -> FloatArray:
    return np.asarray((days - today).astype(np.int64) / CALENDAR_DAYS_A_YEAR)


def months_after(days: DateArray, months: IntArray | int) -> DateArray:
    """The same day of another month, or that month's last."""
    month = days.astype("datetime64[M]")
    other = month + months
    return np.asarray(np.minimum(other + (days - month), (other + 1) - np.timedelta64(1, "D")))


def months_before(days: DateArray, to_month_ends: BoolArray, which: IntArray, months: IntArray) -> DateArray:
    """As `months_after(days[which], -months)`, by a table of months, since converting dates is slow.

    A day that is marked in `to_month_ends` goes back to the last day of each earlier month.
    """
    own_months = days.astype("datetime64[M]")
    earlier = own_months.astype(np.int64)[which] - months
    lowest, highest = earlier.min(initial=2**31), earlier.max(initial=-(2**31))
    firsts = np.arange(lowest, highest + 2).astype("datetime64[M]").astype("datetime64[D]")
    into_month = np.where(
        to_month_ends[which] & (months > 0), 31, (days - own_months).astype(np.int64)[which]
    )
    return np.asarray(np.minimum(firsts[earlier - lowest] + into_month, firsts[earlier - lowest + 1] - 1))


def month_ends(days: DateArray) -> DateArray:
    return np.asarray(days.astype("datetime64[M]") + 1 - np.timedelta64(1, "D"))


def days_30_360(starts: DateArray, ends: DateArray) -> IntArray:
    """The bond basis of the ISDA 2006 Definitions."""
    start_month, end_month = starts.astype("datetime64[M]"), ends.astype("datetime64[M]")
    start_day = np.minimum((starts - start_month).astype(np.int64) + 1, 30)
    end_day = (ends - end_month).astype(np.int64) + 1
    end_day = np.where(start_day == 30, np.minimum(end_day, 30), end_day)
    return np.asarray(30 * (end_month - start_month).astype(np.int64) + end_day - start_day)
