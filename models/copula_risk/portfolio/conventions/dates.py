"""Arithmetic on dates: months, day counts, and the years from today in which pricers count."""

from typing import Literal

import numpy as np

from copula_risk.arrays import DateArray, FloatArray, IntArray
from copula_risk.market.snapshot import CALENDAR_DAYS_A_YEAR

DayCount = Literal["act/365", "act/360", "30/360"]
BondDayCount = Literal["act/act", "act/365", "act/360", "30/360"]


def day_at(today: np.datetime64, years: FloatArray) -> DateArray:
    return np.asarray(today + np.rint(years * CALENDAR_DAYS_A_YEAR).astype("timedelta64[D]"))


def years_to(today: np.datetime64, days: DateArray) -> FloatArray:
    return np.asarray((days - today).astype(np.int64) / CALENDAR_DAYS_A_YEAR)


def months_after(days: DateArray, months: IntArray | int) -> DateArray:
    """The same day of another month, or that month's last."""
    month = days.astype("datetime64[M]")
    other = month + months
    return np.asarray(np.minimum(other + (days - month), (other + 1) - np.timedelta64(1, "D")))


def month_ends(days: DateArray) -> DateArray:
    return np.asarray(days.astype("datetime64[M]") + 1 - np.timedelta64(1, "D"))


def days_30_360(starts: DateArray, ends: DateArray) -> IntArray:
    """The bond basis of the ISDA 2006 Definitions."""
    start_month, end_month = starts.astype("datetime64[M]"), ends.astype("datetime64[M]")
    start_day = np.minimum((starts - start_month).astype(np.int64) + 1, 30)
    end_day = (ends - end_month).astype(np.int64) + 1
    end_day = np.where(start_day == 30, np.minimum(end_day, 30), end_day)
    return np.asarray(30 * (end_month - start_month).astype(np.int64) + end_day - start_day)
