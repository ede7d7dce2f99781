"""The periods of rate instruments: counted back from maturity, with any short period first, then rolled."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple, get_args

import numpy as np

from copula_risk import capacity
from copula_risk.arrays import BoolArray, DateArray, FloatArray, IntArray
from copula_risk.portfolio.batch import Batch
from copula_risk.portfolio.conventions.calendars import Roll, advanced, rolled
from copula_risk.portfolio.conventions.dates import (
    BondDayCount,
    day_at,
    days_30_360,
    month_ends,
    months_before,
    years_to,
)
from copula_risk.portfolio.instruments.base import Position

Frequency = Literal[1, 2, 3, 4, 6, 12]

ONE_PERIOD = 1 / (4 * capacity.MAX_YEARS)  # a frequency so low that nothing has a second period
_DAY_COUNTS = get_args(BondDayCount)
SAME_TIME = 1e-7  # years; absorbs the rounding of a time such as 1/12


class Conventions(NamedTuple):
    """How a schedule meets the days on which its market is closed."""

    calendar: str | None = None
    roll: Roll | None = None
    payment_days: int = 0
    end_of_month: bool = False
    fixing_days: int = 0

    def period_days(self, days: DateArray) -> DateArray:
        return rolled(days, self.roll, self.calendar)

    def payment_days_of(self, ends: DateArray) -> DateArray:
        """Even an unadjusted period is paid on a business day, once a calendar says which those are."""
        return (
            advanced(ends, self.payment_days, self.calendar) if self.calendar or self.payment_days else ends
        )

    def last_payment(self, maturities: DateArray) -> DateArray:
        return self.payment_days_of(self.period_days(maturities))

    def fixing_days_of(self, starts: DateArray) -> DateArray:
        if self.fixing_days:
            return advanced(starts, -self.fixing_days, self.calendar)
        return rolled(starts, "preceding", self.calendar) if self.calendar else starts

    def ends_a_month(self, days: DateArray) -> BoolArray:
        """Whether the end-of-month rule applies to a schedule with these last days."""
        last_open = (
            rolled(month_ends(days), "preceding", self.calendar) if self.calendar else month_ends(days)
        )
        return np.asarray((days >= last_open) & self.end_of_month)


NO_CONVENTIONS = Conventions()


class Terms(NamedTuple):
    """When each position of a batch starts and matures, in years from today, before any rolling."""

    starts: FloatArray
    maturities: FloatArray
    last_payments: FloatArray  # after rolling, and any lag
    dated: BoolArray  # its periods follow the calendar
    conventions: dict[Conventions, BoolArray]  # the positions that have any


class Periods(NamedTuple):
    """Those that are paid after today, by position and then in order. Times are in years from today."""

    owners: IntArray  # each position's index in its batch
    starts: FloatArray
    ends: FloatArray
    accruals: FloatArray
    fixings: FloatArray
    payments: FloatArray

    def chosen(self, which: BoolArray | IntArray) -> "Periods":
        return Periods._make(each[which] for each in self)


def periods_of(
    batch: Batch[Position], terms: Terms, frequencies: Sequence[float], day_counts: Sequence[str]
) -> Periods:
    frequency, first = np.array(frequencies, np.float64), np.maximum(terms.starts, 0.0)
    # Months are uneven, and a period that has ended may not yet be paid. Spare periods are dropped below.
    counts = np.ceil((terms.maturities - first - SAME_TIME) * frequency).astype(np.int64) + terms.dated
    for members in terms.conventions.values():
        counts += members
    counts = np.where(terms.last_payments > 0, np.maximum(counts, 1), 0)
    batch.count_periods(int(counts.sum()))
    index = np.arange(len(counts)).repeat(counts)
    periods_left = counts.cumsum().repeat(counts) - np.arange(len(index))
    maturities, lengths = terms.maturities.repeat(counts), (1 / frequency).repeat(counts)
    regular_starts, ends = maturities - periods_left * lengths, maturities - (periods_left - 1) * lengths
    regular_starts[np.abs(regular_starts) < SAME_TIME] = 0.0
    starts = np.maximum(regular_starts, terms.starts.repeat(counts))
    accruals = ends - starts
    if "act/360" in day_counts:
        accruals *= np.repeat([365 / 360 if each == "act/360" else 1.0 for each in day_counts], counts)
    if batch.snapshot.dates is None or not terms.dated.any():
        return Periods(index, starts, ends, accruals, starts, ends)

    periods, today = (
        Periods(index, starts, ends, accruals, starts.copy(), ends.copy()),
        batch.snapshot.dates[-1],
    )
    first_days, last_days = day_at(today, terms.starts), day_at(today, terms.maturities)
    months = np.rint(12 / frequency).astype(np.int64)
    day_count = np.array([_DAY_COUNTS.index(each) for each in day_counts])
    for conventions, members in _dated_groups(terms):
        own = slice(None) if members.all() else members[index]
        owners, to_month_ends = index[own], conventions.ends_a_month(last_days)
        regular_days, end_days = (
            conventions.period_days(months_before(last_days, to_month_ends, owners, months[owners] * left))
            for left in (periods_left[own], periods_left[own] - 1)
        )
        start_days = np.maximum(regular_days, conventions.period_days(first_days)[owners])
        starts[own], ends[own] = years_to(today, start_days), years_to(today, end_days)
        periods.fixings[own] = years_to(today, conventions.fixing_days_of(start_days))
        periods.payments[own] = years_to(today, conventions.payment_days_of(end_days))
        accruals[own] = _accruals(day_count[owners], regular_days, start_days, end_days, lengths[own])
    return periods.chosen((ends > starts) & (periods.payments > 0))


def accrued_fractions(
    batch: Batch[Position], terms: Terms, periods: Periods, day_counts: Sequence[str]
) -> FloatArray:
    """The part of each period's accrual that lies before today."""
    until = np.clip(0.0, periods.starts, periods.ends)
    accrued = periods.accruals * (until - periods.starts) / (periods.ends - periods.starts)
    if (dates := batch.snapshot.dates) is not None:
        by_months = (terms.dated & (np.array(day_counts) == "30/360"))[periods.owners]
        first, last = (day_at(dates[-1], each[by_months]) for each in (periods.starts, until))
        accrued[by_months] = days_30_360(first, last) / 360
    return np.asarray(accrued)


def _dated_groups(terms: Terms) -> Iterator[tuple[Conventions, BoolArray]]:
    plain = terms.dated.copy()
    for conventions, members in terms.conventions.items():
        plain &= ~members
        yield conventions, members
    if plain.any():
        yield NO_CONVENTIONS, plain


def _accruals(
    day_counts: IntArray,
    regular_starts: DateArray,
    starts: DateArray,
    ends: DateArray,
    regular_years: FloatArray,
) -> FloatArray:
    """Under `act/act` (ICMA), a short period accrues its share of the regular one."""
    actual = (ends - starts).astype(np.int64)
    accruals = actual / np.where(day_counts == _DAY_COUNTS.index("act/360"), 360, 365)
    if (own := day_counts == _DAY_COUNTS.index("30/360")).any():
        accruals[own] = days_30_360(starts[own], ends[own]) / 360
    if (own := day_counts == _DAY_COUNTS.index("act/act")).any():
        accruals[own] = actual[own] / (ends - regular_starts)[own].astype(np.int64) * regular_years[own]
    return np.asarray(accruals)
