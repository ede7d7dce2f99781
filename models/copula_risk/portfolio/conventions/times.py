"""Times as callers state them: years from today, which never age, or dates, which do."""

import datetime
from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, Field, Strict, TypeAdapter, WrapValidator

from copula_risk import capacity
from copula_risk.arrays import FloatArray
from copula_risk.market.snapshot import CALENDAR_DAYS_A_YEAR
from copula_risk.portfolio.batch import Batch
from copula_risk.portfolio.instruments.base import Position
from copula_risk.spec import IsoDate

_Years = Annotated[float, Strict(), Field(ge=-capacity.MAX_YEARS, le=capacity.MAX_YEARS, allow_inf_nan=False)]
_YEARS: TypeAdapter[float] = TypeAdapter(_Years)
_DATE: TypeAdapter[datetime.date] = TypeAdapter(IsoDate)


def _years_or_date(value: Any, _union: object) -> float | datetime.date:
    """Chosen here, so that a bad time gives one error and not one for each form."""
    return (_DATE if isinstance(value, str | datetime.date) else _YEARS).validate_python(value)


def _not_past(time: float | datetime.date) -> float | datetime.date:
    if isinstance(time, float) and time <= 0:
        raise ValueError("In years, this time must lie after today")
    return time


Time = Annotated[_Years | datetime.date, WrapValidator(_years_or_date)]
LaterTime = Annotated[Time, AfterValidator(_not_past)]


def years_from_today(batch: Batch[Position], field: str, times: Sequence[Time]) -> FloatArray:
    """`times` has one entry a position. A date counts actual days over 365."""
    years, today = list(times), None
    for index, time in enumerate(times):
        if isinstance(time, datetime.date):
            if batch.snapshot.dates is None:
                reason = f"has a date as its {field}, but the history has no dates. Give it in years."
                raise batch.refusal(index, field, "dates_required", reason)
            today = today or np.datetime64(batch.snapshot.dates[-1], "D")
            days = int((np.datetime64(time, "D") - today).astype(np.int64))
            if abs(days) > capacity.MAX_YEARS * 366:
                reason = f"has its {field} more than {capacity.MAX_YEARS} years from today, {today}."
                raise batch.refusal(index, field, "limit_exceeded", reason)
            years[index] = days / CALENDAR_DAYS_A_YEAR
    return np.array(years, np.float64)


def warn_of_past(batch: Batch[Position], years: FloatArray) -> None:
    reason = f"ended on or before {batch.snapshot.as_of}, so it is worth nothing and carries no risk."
    batch.warn(np.flatnonzero(years <= 0), "position_ended", reason)
