"""What instruments with a schedule share: a start, a maturity, and the conventions that fix their dates."""

import datetime
from collections.abc import Sequence
from operator import attrgetter
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import Field, ValidationInfo, field_validator

from copula_risk import capacity
from copula_risk.arrays import BoolArray, DateArray
from copula_risk.market.snapshot import CALENDAR_DAYS_A_YEAR
from copula_risk.portfolio.batch import Batch
from copula_risk.portfolio.conventions.calendars import CalendarName, Roll
from copula_risk.portfolio.conventions.dates import day_at, moved, years_to
from copula_risk.portfolio.conventions.schedule import NO_CONVENTIONS, Conventions, Terms
from copula_risk.portfolio.conventions.tenors import in_days, tenor_date
from copula_risk.portfolio.conventions.times import (
    LaterTime,
    Time,
    are_dated,
    pinned_time,
    today_of,
    warn_of_past,
    years_from_today,
)
from copula_risk.portfolio.instruments.base import Position
from copula_risk.spec import Flag, Integer

LONGEST_LAG = 15  # business days: under the shortest period, so that only one period is ever left unpaid
_LONG_AGO = -float(capacity.MAX_YEARS)


class DatedPosition(Position):
    time_fields: ClassVar[tuple[str, ...]] = ("maturity",)  # any start comes first

    maturity: LaterTime = Field(
        description="A date, or years or a tenor such as `5Y` from today. After a `start` that is a date or "
        "a spot lag such as `2D`, a tenor counts from there."
    )
    calendar: CalendarName | None = Field(
        None, description="Holidays, by QuantLib's names: `TARGET`, `UnitedStates/SOFR`. Join several by `+`."
    )
    roll: Roll | None = Field(None, description="Where a period's date goes if the market is closed on it.")
    payment_days: Integer | None = Field(
        None, ge=0, le=LONGEST_LAG, description="Business days from the end of a period to its payment."
    )
    end_of_month: Flag | None = Field(
        None, description="If `maturity` ends a month, every period ends on the last day of one."
    )

    @field_validator("calendar", "roll", "payment_days", "end_of_month", "fixing_days", check_fields=False)
    @classmethod
    def _has_dates_to_move(cls, given: object, info: ValidationInfo) -> object:
        if given and given != "unadjusted" and isinstance(info.data.get("maturity"), float):
            raise ValueError(
                "This moves dates, so 'maturity' must be a date or a tenor such as 5Y, not years"
            )
        return given

    @property
    def conventions(self) -> Conventions:
        if not (self.calendar or self.roll or self.payment_days or self.end_of_month):
            return NO_CONVENTIONS
        return Conventions(self.calendar, self.roll, self.payment_days or 0, self.end_of_month or False)

    @property
    def end(self) -> Time:
        if not isinstance(self.maturity, datetime.date) or self.conventions is NO_CONVENTIONS:
            return self.maturity
        return moved(self.maturity, self.conventions.last_payment)

    @classmethod
    def pinned(cls, batch: Batch[Self]) -> Sequence[Self]:
        return [each._pinned(batch) for each in batch.positions]

    def _pinned(self, batch: Batch[Self]) -> Self:
        given = [getattr(self, name) for name in self.time_fields]
        if not any(isinstance(time, str) for time in given):
            return self
        pinned = zip(self.time_fields, given, self.start_and_maturity(batch)[-len(given) :], strict=True)
        dates = {name: new for name, old, new in pinned if isinstance(old, str)}
        if given[0] == 0 and (today := today_of(batch)):  # so that published fixings can be given later
            dates[self.time_fields[0]] = today
        return self.model_copy(update=dates)

    def start_and_maturity(self, batch: Batch[Self]) -> tuple[Time, Time]:
        """Without tenors. What has no start has always been running."""
        given = getattr(self, self.time_fields[0]) if len(self.time_fields) > 1 else None
        start, maturity = _LONG_AGO if given is None else given, self.maturity
        if isinstance(start, str):
            start = pinned_time(batch, start, self.calendar)
        if not isinstance(maturity, str):
            return start, maturity
        if isinstance(start, datetime.date) and (not isinstance(given, str) or in_days(given)):
            return start, tenor_date(start, maturity, self.calendar)
        return start, pinned_time(batch, maturity, self.calendar)


def values_of(batch: Batch[Position], *fields: str) -> list[Any]:
    """Each position's value of one field, or its tuple of several."""
    return list(map(attrgetter(*fields), batch.positions))


def terms_of(batch: Batch[DatedPosition]) -> Terms:
    fields = batch.positions[0].time_fields
    start_field, last = fields[0], values_of(batch, "maturity")
    first = values_of(batch, start_field) if len(fields) > 1 else [None] * len(last)
    if str in set(map(type, first + last)):
        first, last = map(
            list, zip(*(each.start_and_maturity(batch) for each in batch.positions), strict=True)
        )
    starts = years_from_today(batch, start_field, [_LONG_AGO if time is None else time for time in first])
    maturities, dated = years_from_today(batch, "maturity", last), are_dated(batch, last)
    if dated.any():  # the start is a whole day, too
        starts[dated] = np.rint(starts[dated] * CALENDAR_DAYS_A_YEAR) / CALENDAR_DAYS_A_YEAR
    too_short = (maturities - starts < 1 / 366) & (np.maximum(starts, maturities) > 0)
    for index in too_short.nonzero()[0][:1]:
        reason = f"must mature at least a day after its {start_field}."
        if isinstance(batch.positions[index].maturity, str):
            reason += " Both count from today: five years that begin in one run from 1Y to 6Y."
        raise batch.refusal(index, "maturity", "maturity_before_start", reason)

    terms = Terms(starts, maturities, maturities.copy(), dated, _by_conventions(batch))
    for conventions, members in terms.conventions.items():
        today = today_at(batch)
        terms.last_payments[members] = years_to(
            today, conventions.last_payment(day_at(today, maturities[members]))
        )
    warn_of_past(batch, terms.last_payments)
    return terms


def today_at(batch: Batch[Position]) -> np.datetime64:
    """For positions that are known to be dated."""
    dates: DateArray | None = batch.snapshot.dates
    assert dates is not None
    return np.datetime64(dates[-1], "D")


def _by_conventions(batch: Batch[DatedPosition]) -> dict[Conventions, BoolArray]:
    members: dict[Conventions, BoolArray] = {}
    if set(map(type, values_of(batch, "maturity"))) == {float}:
        return members
    for index, position in enumerate(batch.positions):
        if isinstance(position.maturity, float) or (conventions := position.conventions) == NO_CONVENTIONS:
            continue
        if batch.snapshot.dates is None:
            reason = "has a calendar, a roll or a lag, but the history has no dates to apply them to."
            raise batch.refusal(index, "maturity", "dates_required", reason)
        if conventions not in members:
            members[conventions] = np.zeros(len(batch.positions), bool)
        members[conventions][index] = True
    return members
