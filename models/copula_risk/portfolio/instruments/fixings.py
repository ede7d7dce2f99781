"""Floating rates that have already fixed: as the position gives them, or else from the curve's history."""

import datetime
import math
from abc import abstractmethod
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import Field, ValidationInfo, field_validator

from copula_risk import capacity
from copula_risk.arrays import DateArray, FloatArray, IntArray
from copula_risk.market.snapshot import CALENDAR_DAYS_A_YEAR
from copula_risk.portfolio.batch import Batch
from copula_risk.portfolio.conventions.calendars import advanced, business_days
from copula_risk.portfolio.conventions.dates import day_at, years_to
from copula_risk.portfolio.conventions.schedule import SAME_TIME, Conventions, Periods
from copula_risk.portfolio.conventions.times import Time
from copula_risk.portfolio.instruments.dated import LONGEST_LAG, today_at
from copula_risk.portfolio.instruments.rates import CurvePosition, Rate
from copula_risk.portfolio.pricers.curve import Curve
from copula_risk.spec import Integer, IsoDate

_A_MONTH = 1 / 12  # before the window, over which its first curve stands in for the missing ones
_LONG_WEEKEND = 5  # days from one overnight fixing to the next, over Easter

Fixing = Annotated[
    Rate | None,
    Field(description="With a maturity in years: the running period's rate, or its compounded rate so far."),
]
Fixings = Annotated[
    dict[IsoDate, Rate],
    Field(
        max_length=12 * capacity.MAX_YEARS,
        description="With a dated start: rates by their fixing day, or by the first day of their period. A "
        "compounded rate has one for each business day.",
    ),
]
FixingDays = Annotated[
    Integer | None,
    Field(ge=0, le=LONGEST_LAG, description="Business days by which a rate fixes before its period begins."),
]


def check_fixings(field: str, start: Time | None, maturity: Time) -> None:
    """As a backtest moves on, a dated position's running period changes, so its fixing needs a date."""
    if field == "fixing" and not isinstance(maturity, float):
        raise ValueError("With a dated maturity, give 'fixings', by the first day of their period")
    if field == "fixings" and (isinstance(maturity, float) or isinstance(start, float)):
        raise ValueError("These need dates as 'start' and 'maturity'; with years, give one 'fixing'")


class FloatingPosition(CurvePosition):
    time_fields = ("start", "maturity")

    start: Time | None = Field(0.0, description="A date, or years or a tenor from today, negative if past.")
    fixing_days: FixingDays = None
    fixing: Fixing = None
    fixings: Fixings = Field(default_factory=dict)

    @field_validator("fixing", "fixings")
    @classmethod
    def _suits_the_maturity(cls, given: object, info: ValidationInfo) -> object:
        if given not in (None, {}) and {"start", "maturity"} <= info.data.keys():
            check_fixings(str(info.field_name), info.data["start"], info.data["maturity"])
        return given

    @property
    @abstractmethod
    def floating_terms(self) -> tuple[float, str]:
        """The floating periods a year, and their day count."""

    @property
    def is_compounded(self) -> bool:
        return False

    @property
    def conventions(self) -> Conventions:
        conventions = super().conventions
        return conventions._replace(fixing_days=self.fixing_days) if self.fixing_days else conventions

    def aged(self, years: float) -> Self:
        """A `fixing` holds for its period, and a compounded one for its day. After that it is dropped."""
        older = super().aged(years)
        if self.fixing is None or older is self:
            return older
        holds = not self.is_compounded and older._periods_left() == self._periods_left()
        return older if holds else older.model_copy(update={"fixing": None})

    def _periods_left(self) -> int:
        assert isinstance(self.maturity, float)  # as a `fixing` requires
        return math.ceil((self.maturity - SAME_TIME) * self.floating_terms[0])


def refuse_unused_fixing(batch: Batch[FloatingPosition], running: IntArray) -> None:
    """`running` are the positions with a period that has fixed."""
    waiting = np.ones(len(batch.positions), bool)
    waiting[running] = False
    for index in waiting.nonzero()[0].tolist():
        if batch.positions[index].fixing is not None:
            raise batch.refusal(index, "fixing", "unused_fixing", "has a 'fixing', but has not started.")


def fixed_interest(batch: Batch[FloatingPosition], curve: Curve, periods: Periods) -> FloatArray:
    """Rate × accrual of periods that have fixed in advance. One that fixes today does so on today's curve."""
    index, starts, ends, accruals, fixings, _ = periods
    positions = [batch.positions[each] for each in index.tolist()]
    given = [each.fixing for each in positions]
    if any(each.fixings for each in positions):
        days = (day_at(today_at(batch), times).tolist() for times in (fixings, starts))
        given = [
            each.fixings.get(fixing_day, each.fixings.get(first_day, each.fixing))
            for each, fixing_day, first_day in zip(positions, *days, strict=True)
        ]
    interest = np.array(given, np.float64) * accruals
    if (unknown := np.isnan(interest)).any():
        report_reading(batch, index[unknown], fixings[unknown])
        forwards = _past_forwards(batch)[_rows_at(batch, fixings[unknown])]
        spans = curve.spans((ends - fixings)[unknown]) - curve.spans((starts - fixings)[unknown])
        interest[unknown] = np.expm1((forwards * spans).sum(axis=1))
    return interest


class Compounded(NamedTuple):
    """The part of some periods whose overnight rates are known."""

    growths: FloatArray  # of money over that part
    known_until: FloatArray  # today, or the next business day if today's rate is given
    first_read: FloatArray  # the earliest night that the curve's history supplied; infinite if none


def compounded_so_far(batch: Batch[FloatingPosition], curve: Curve, periods: Periods) -> Compounded:
    """Π (1 + rᵢ·nᵢ / basis) over the nights of each period, as in the ISDA 2021 Definitions."""
    index, starts, ends, accruals, _, _ = periods
    past, until = _PastIndex.of(batch, curve), np.minimum(ends, 0.0)
    growths = past.growths(starts, until)
    first_read = np.where(starts < 0, starts, np.inf)
    for place, position in enumerate(batch.positions[each] for each in index.tolist()):
        if position.fixing is not None:
            share = (until[place] - starts[place]) / (ends[place] - starts[place])
            growths[place], first_read[place] = 1 + position.fixing * accruals[place] * share, np.inf
        elif position.fixings:
            found = _from_fixings(batch, position, past, starts[place], ends[place])
            growths[place], until[place], first_read[place] = found
    return Compounded(growths, until, first_read)


class _PastIndex(NamedTuple):
    """The logarithm of money that was lent from each day of the history to the next, at that day's curve."""

    times: FloatArray
    logarithms: FloatArray

    @classmethod
    def of(cls, batch: Batch[FloatingPosition], curve: Curve) -> "_PastIndex":
        snapshot, forwards = batch.snapshot, _past_forwards(batch)
        if snapshot.dates is None:
            times = np.arange(-snapshot.past_days, 1) * snapshot.years_per_day
        else:
            times = years_to(snapshot.dates[-1], snapshot.dates)
        earned = (forwards[:-1] * curve.spans(np.diff(times))).sum(axis=1)
        logarithms = np.cumulative_sum(earned, include_initial=True)
        return cls(np.append(times[0] - 1, times), np.append(-forwards[0, 0], logarithms))

    def growths(self, starts: FloatArray, ends: FloatArray) -> FloatArray:
        return np.asarray(np.exp(np.interp(ends, *self) - np.interp(starts, *self)))


def _from_fixings(
    batch: Batch[FloatingPosition], position: FloatingPosition, past: _PastIndex, start: float, end: float
) -> tuple[float, float, float]:
    """One period's growth, until when it is known, and the first night that `fixings` leaves out."""
    today = today_at(batch)
    first, last = day_at(today, np.array([start, end]))
    days = _fixing_days(position, first, min(last - 1, today))
    rates = np.array([position.fixings.get(day) for day in days.tolist()], np.float64)
    next_day = advanced(np.array([today]), 1, position.calendar)[0]
    if days[-1] == today and np.isnan(rates[-1]):  # it is published tomorrow, so today's curve projects it
        days, rates, next_day = days[:-1], rates[:-1], today
    edges = years_to(today, np.minimum(np.maximum(np.append(days, next_day), first), last))
    if np.isnan(rates[-1:]).any():
        edges[-1] = min(edges[-1], 0.0)
    basis = CALENDAR_DAYS_A_YEAR if position.floating_terms[1] == "act/365" else 360
    growths, unknown = 1 + rates * np.diff(edges) * CALENDAR_DAYS_A_YEAR / basis, np.isnan(rates)
    growths[unknown] = past.growths(edges[:-1][unknown], edges[1:][unknown])
    return float(growths.prod()), float(edges[-1]), float(edges[:-1][unknown].min(initial=np.inf))


def _fixing_days(position: FloatingPosition, first: np.datetime64, last: np.datetime64) -> DateArray:
    """Those whose rates apply from `first` to `last`.

    A rate has holidays of its own, so `fixings` says which they are: a short gap in it is taken as one.
    """
    calendar = business_days(position.calendar)
    days = np.arange(np.busday_offset(first, -_LONG_WEEKEND, "preceding", busdaycal=calendar), last + 1)
    given = np.sort(np.array(list(position.fixings), "datetime64[D]"))
    bounds = np.concatenate([[np.datetime64(datetime.date.min)], given, [np.datetime64(datetime.date.max)]])
    after = np.searchsorted(bounds, days)
    in_long_gap = (bounds[after] - bounds[after - 1]).astype(np.int64) > _LONG_WEEKEND
    days = days[(bounds[after] == days) | (in_long_gap & np.is_busday(days, busdaycal=calendar))]
    return np.asarray(days[max(np.searchsorted(days, first, side="right") - 1, 0) :])


def _past_forwards(batch: Batch[FloatingPosition]) -> FloatArray:
    return batch.snapshot.curve(batch.positions[0].curve).past_forwards


def _rows_at(batch: Batch[FloatingPosition], times: FloatArray) -> IntArray:
    """The last row of the history at each past time, or its first row."""
    snapshot = batch.snapshot
    if snapshot.dates is None:
        rows = snapshot.past_days + np.rint(times / snapshot.years_per_day).astype(np.int64)
    else:
        rows = np.searchsorted(snapshot.dates, day_at(snapshot.dates[-1], times), side="right") - 1
    return np.maximum(rows, 0)


def report_reading(batch: Batch[FloatingPosition], index: IntArray, times: FloatArray) -> None:
    """Say that these positions read rates of those times from the history, or refuse if it is too short."""
    snapshot, dates = batch.snapshot, batch.snapshot.dates
    index, times = index[np.isfinite(times)], times[np.isfinite(times)]
    if dates is None:
        too_early = times + snapshot.past_days * snapshot.years_per_day < -_A_MONTH
    else:
        too_early = day_at(dates[-1], times + _A_MONTH) < dates[0]
    for each in np.flatnonzero(too_early)[:1]:
        field = "fixing" if isinstance(batch.positions[index[each]].maturity, float) else "fixings"
        when = f"{-times[each]:g} years ago" if dates is None else f"on {day_at(dates[-1], times)[each]}"
        reason = f"needs the rate that fixed {when}, before the model's window. Give it in '{field}'."
        raise batch.refusal(index[each], field, "fixing_required", reason)
    reason = (
        "lacks fixings of its running period, so those rates are read from the curve's history. Give the "
        "published ones in 'fixings' for an exact value."
    )
    batch.warn(np.unique(index[times < 0]), "fixing_from_history", reason, severity="info")
