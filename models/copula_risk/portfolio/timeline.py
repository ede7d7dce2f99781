"""The days of a horizon: how far they age a position, and on which of them an event falls."""

from dataclasses import dataclass

import numpy as np

from copula_risk.arrays import BoolArray, DateArray, FloatArray, IntArray
from copula_risk.market.snapshot import CALENDAR_DAYS_A_YEAR, TRADING_DAYS_A_YEAR, MarketSnapshot
from copula_risk.market.trading_week import next_trading_days

_SAME_TIME = 1e-9  # years


@dataclass(frozen=True)
class Timeline:
    """Day 0 is today. A time given in years ages by `years_per_day`, and a date by the calendar."""

    days: int
    years_per_day: float
    today: np.datetime64 | None = None
    calendar_days: tuple[int, ...] = ()  # from today to each day, if there are dates

    @classmethod
    def of(cls, snapshot: MarketSnapshot, days: int, dates: DateArray | None = None) -> "Timeline":
        """`dates` are those that really followed. Without them, the history's trading week carries on."""
        years_per_day = snapshot.years_per_day
        if snapshot.dates is None:
            return cls(days, years_per_day)
        today, steps = snapshot.dates[-1], np.arange(1, days + 1)
        if dates is not None:
            later = (dates - today).astype(np.int64)
        elif years_per_day == 1 / TRADING_DAYS_A_YEAR:
            later = (next_trading_days(snapshot.dates, days) - today).astype(np.int64)
        else:
            later = np.rint(steps * years_per_day * CALENDAR_DAYS_A_YEAR).astype(np.int64)
        return cls(days, years_per_day, today, (0, *later.tolist()))

    @classmethod
    def overnight(cls, snapshot: MarketSnapshot) -> "Timeline":
        """One calendar day, for every position."""
        if snapshot.dates is None:
            return cls(1, 1 / CALENDAR_DAYS_A_YEAR)
        return cls(1, 1 / CALENDAR_DAYS_A_YEAR, snapshot.dates[-1], (0, 1))

    @property
    def years(self) -> float:
        """How far a time given in years ages."""
        return self.days * self.years_per_day

    @property
    def dates(self) -> DateArray | None:
        return None if self.today is None else self.today + np.array(self.calendar_days, "timedelta64[D]")

    def times(self, dated: bool) -> FloatArray:
        """Years from today to each day, today included."""
        if dated and self.calendar_days:
            return np.asarray(np.divide(self.calendar_days, CALENDAR_DAYS_A_YEAR))
        return np.arange(self.days + 1, dtype=np.float64) * self.years_per_day

    def elapsed(self, dated: BoolArray) -> FloatArray:
        """The years that pass by the horizon's end."""
        by_calendar = self.calendar_days[-1] / CALENDAR_DAYS_A_YEAR if self.calendar_days else self.years
        return np.where(dated, by_calendar, self.years)

    def day_of(self, times: FloatArray, dated: BoolArray) -> IntArray:
        """The day whose market settles an event at each time; `days + 1` if it is after the horizon.

        A date on which the market is closed takes the close before it. Other times take the nearest day.
        """
        later = times > self.elapsed(dated) + _SAME_TIME
        if later.all():
            return np.full(len(times), self.days + 1)
        nearest = np.clip(np.rint(times / self.years_per_day), 1, self.days + 1)
        days = np.where(times > 0, nearest, 0).astype(np.int64)
        if self.calendar_days and self.years_per_day <= 1 / TRADING_DAYS_A_YEAR:
            closes = np.searchsorted(self.calendar_days, np.rint(times * CALENDAR_DAYS_A_YEAR), "right") - 1
            days = np.where(dated, np.maximum(closes, 0), days)
        return np.where(later, self.days + 1, np.minimum(days, self.days))


INSTANT = Timeline(0, 1 / TRADING_DAYS_A_YEAR)
