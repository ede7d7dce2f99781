"""The periods of rate instruments: counted back from maturity, unadjusted, with any short period first."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from copula_risk import capacity
from copula_risk.arrays import BoolArray, DateArray, FloatArray, IntArray
from copula_risk.market.snapshot import CALENDAR_DAYS_A_YEAR
from copula_risk.portfolio.batch import Batch
from copula_risk.portfolio.instruments.base import Position

Frequency = Literal[1, 2, 3, 4, 6, 12]
DayCount = Literal["act/365", "act/360", "30/360"]
BondDayCount = Literal["act/act", "act/365", "act/360", "30/360"]

ONE_PERIOD = 1 / (4 * capacity.MAX_YEARS)  # a frequency so low that nothing has a second period
SAME_TIME = 1e-7  # years; absorbs the rounding of a time such as 1/12


class Terms(NamedTuple):
    """When each position of a batch starts and matures, in years from today."""

    starts: FloatArray
    maturities: FloatArray
    dated: BoolArray  # its periods follow the calendar


class Periods(NamedTuple):
    """Those that end after today, by position and then in order."""

    owners: IntArray  # each position's index in its batch
    starts: FloatArray
    ends: FloatArray
    accruals: FloatArray

    def chosen(self, which: BoolArray) -> "Periods":
        return Periods(self.owners[which], self.starts[which], self.ends[which], self.accruals[which])


def periods_of(
    batch: Batch[Position], terms: Terms, frequencies: Sequence[float], day_counts: Sequence[str]
) -> Periods:
    frequency, first = np.array(frequencies, np.float64), np.maximum(terms.starts, 0.0)
    # Calendar months are uneven, so a dated position gets a spare period, dropped below if it is not needed.
    counts = np.ceil((terms.maturities - first - SAME_TIME) * frequency).astype(np.int64) + terms.dated
    counts = np.where(terms.maturities > 0, np.maximum(counts, 1), 0)
    batch.count_periods(int(counts.sum()))
    index = np.repeat(np.arange(len(counts)), counts)
    periods_left = np.repeat(np.cumsum(counts), counts) - np.arange(len(index))
    maturities, lengths = np.repeat(terms.maturities, counts), np.repeat(1 / frequency, counts)
    regular_starts, ends = maturities - periods_left * lengths, maturities - (periods_left - 1) * lengths
    regular_starts[np.abs(regular_starts) < SAME_TIME] = 0.0
    starts = np.maximum(regular_starts, np.repeat(terms.starts, counts))
    accruals = (ends - starts) * np.repeat(
        [365 / 360 if each == "act/360" else 1.0 for each in day_counts], counts
    )
    if batch.snapshot.dates is None or not terms.dated.any():
        return Periods(index, starts, ends, accruals)

    dated, today = terms.dated[index], batch.snapshot.dates[-1]
    months = np.rint(12 * lengths[dated]).astype(np.int64)
    last_days = day_at(today, maturities[dated])
    regular_days = _months_before(last_days, months * periods_left[dated])
    start_days = np.maximum(regular_days, day_at(today, terms.starts[index[dated]]))
    end_days = _months_before(last_days, months * (periods_left[dated] - 1))
    starts[dated], ends[dated] = (
        (days - today).astype(np.int64) / CALENDAR_DAYS_A_YEAR for days in (start_days, end_days)
    )
    actual, day_count = (end_days - start_days).astype(np.int64), np.array(day_counts)[index[dated]]
    accruals[dated] = np.select(
        [day_count == "act/360", day_count == "30/360", day_count == "act/act"],
        [
            actual / 360,
            _days_30_360(start_days, end_days) / 360,
            actual / (end_days - regular_days).astype(np.int64) * lengths[dated],
        ],
        actual / 365,
    )
    return Periods(index, starts, ends, accruals).chosen(ends > np.maximum(starts, 0.0))


def day_at(today: np.datetime64, years: FloatArray) -> DateArray:
    return np.asarray(today + np.rint(years * CALENDAR_DAYS_A_YEAR).astype("timedelta64[D]"))


def _months_before(days: DateArray, months: IntArray) -> DateArray:
    """The same day of an earlier month, or that month's last."""
    month = days.astype("datetime64[M]")
    earlier = month - months
    return np.asarray(np.minimum(earlier + (days - month), (earlier + 1) - np.timedelta64(1, "D")))


def _days_30_360(starts: DateArray, ends: DateArray) -> IntArray:
    """The bond basis."""
    start_month, end_month = starts.astype("datetime64[M]"), ends.astype("datetime64[M]")
    start_day = np.minimum((starts - start_month).astype(np.int64) + 1, 30)
    end_day = (ends - end_month).astype(np.int64) + 1
    end_day = np.where(start_day == 30, np.minimum(end_day, 30), end_day)
    return np.asarray(30 * (end_month - start_month).astype(np.int64) + end_day - start_day)
