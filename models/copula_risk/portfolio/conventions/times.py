"""Times as callers state them: dates, which age, or years or a tenor from today, which do not."""

import datetime
from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, Field, Strict, TypeAdapter, WrapValidator
from pydantic_core import PydanticCustomError

from copula_risk import capacity
from copula_risk.arrays import BoolArray, FloatArray
from copula_risk.market.snapshot import CALENDAR_DAYS_A_YEAR
from copula_risk.portfolio.batch import Batch
from copula_risk.portfolio.conventions.tenors import TENOR_PATTERN, is_tenor, tenor_date, tenor_years
from copula_risk.portfolio.instruments.base import Position
from copula_risk.spec import IsoDate

_Years = Annotated[float, Strict(), Field(ge=-capacity.MAX_YEARS, le=capacity.MAX_YEARS, allow_inf_nan=False)]
_Tenor = Annotated[str, Field(pattern=TENOR_PATTERN)]
_YEARS: TypeAdapter[float] = TypeAdapter(_Years)
_DATE: TypeAdapter[datetime.date] = TypeAdapter(IsoDate)


def _in_its_form(value: Any, _union: object) -> float | datetime.date | str:
    """Chosen here, so that a bad time gives one error and not one for each form."""
    if isinstance(value, str) and is_tenor(value):
        if abs(tenor_years(value)) > capacity.MAX_YEARS:
            raise ValueError(f"A tenor is at most {capacity.MAX_YEARS} years")
        return value.upper()
    if isinstance(value, str) and value[4:5] != "-":
        message = "A date is written as 2024-12-31, and a tenor as 5Y, 6M, 2W or 2D"
        raise PydanticCustomError("date_format", message)
    return (_DATE if isinstance(value, str | datetime.date) else _YEARS).validate_python(value)


def _not_past(time: float | datetime.date | str) -> float | datetime.date | str:
    if isinstance(time, float) and time <= 0:
        raise ValueError("In years, this time must lie after today")
    if isinstance(time, str) and tenor_years(time) <= 0:
        raise ValueError("As a tenor, this time must lie after today")
    return time


Time = Annotated[_Years | datetime.date | _Tenor, WrapValidator(_in_its_form)]
LaterTime = Annotated[Time, AfterValidator(_not_past)]


def today_of(batch: Batch[Position]) -> datetime.date | None:
    return None if batch.snapshot.dates is None else batch.snapshot.dates[-1].item()


def pinned_time(batch: Batch[Position], time: Time, calendar: str | None = None) -> Time:
    """A tenor as the date that it reaches from today, or in years if the history has no dates."""
    if not isinstance(time, str):
        return time
    today = today_of(batch)
    return tenor_years(time) if today is None else tenor_date(today, time, calendar)


def are_dated(batch: Batch[Position], times: Sequence[Time]) -> BoolArray:
    """Which times follow the calendar."""
    if batch.snapshot.dates is None or _all_in_years(times):
        return np.zeros(len(times), bool)
    return np.array([not isinstance(time, float) for time in times], bool)


def _all_in_years(times: Sequence[Time]) -> bool:
    return set(map(type, times)) == {float}


def years_from_today(batch: Batch[Position], field: str, times: Sequence[Time]) -> FloatArray:
    """`times` has one entry a position. A date counts actual days over 365."""
    if _all_in_years(times):
        return np.array(times, np.float64)
    years, today = list(times), today_of(batch)
    for index, time in enumerate(times):
        if isinstance(time, str):
            years[index] = time = pinned_time(batch, time)
        if isinstance(time, datetime.date):
            if today is None:
                reason = f"has a date as its {field}, but the history has no dates. Give it in years."
                raise batch.refusal(index, field, "dates_required", reason)
            if abs(days := (time - today).days) > capacity.MAX_YEARS * 366:
                reason = f"has its {field} more than {capacity.MAX_YEARS} years from today, {today}."
                raise batch.refusal(index, field, "limit_exceeded", reason)
            years[index] = days / CALENDAR_DAYS_A_YEAR
    return np.array(years, np.float64)


def warn_of_past(batch: Batch[Position], years: FloatArray) -> None:
    if not len(ended := (years <= 0).nonzero()[0]):
        return
    reason = (
        f"ended on or before {batch.snapshot.as_of}, so it is worth nothing and carries no risk. "
        "Remove it, or correct its dates."
    )
    batch.warn(ended, "position_ended", reason, severity="info")
