"""What the instruments on a yield curve share: their terms, and the rates that have already fixed."""

import datetime
import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import AfterValidator, Field, ValidationInfo, field_validator

from copula_risk import capacity
from copula_risk.arrays import FloatArray, IntArray
from copula_risk.market.snapshot import CALENDAR_DAYS_A_YEAR
from copula_risk.portfolio.batch import Batch
from copula_risk.portfolio.conventions.schedule import SAME_TIME, Periods, Terms, day_at
from copula_risk.portfolio.conventions.times import LaterTime, Time, warn_of_past, years_from_today
from copula_risk.portfolio.instruments.base import Position
from copula_risk.portfolio.pricers.curve import Curve
from copula_risk.portfolio.references import Reference
from copula_risk.spec import IsoDate, Name, Number

_A_MONTH = 1 / 12
_DOUBTFUL_RATE = 0.15  # above twice the curve's highest forward


def _decimal_rate(rate: float) -> float:
    if abs(rate) > 1:
        raise ValueError(f"A rate is a decimal: did you mean {rate / 100:g}?")
    return rate


Rate = Annotated[
    Number, AfterValidator(_decimal_rate), Field(json_schema_extra={"minimum": -1, "maximum": 1})
]


class CurvePosition(Position):
    size_fields = ("notional",)
    time_fields: ClassVar[tuple[str, ...]] = ("maturity",)

    curve: Name = Field(description="A curve of the history. It gives both forwards and discount factors.")
    notional: Number = Field(description="Negative if short.")
    maturity: LaterTime = Field(description="Years from today, or a date.")

    def references(self) -> Iterator[Reference]:
        yield Reference("curve", "curve", self.curve)

    @property
    def market(self) -> str:
        return self.curve

    @property
    def end(self) -> Time:
        return self.maturity


class FloatingPosition(CurvePosition):
    time_fields = ("start", "maturity")

    start: Time = Field(0.0, description="Years from today, negative if past, or a date.")
    fixing: Rate | None = Field(None, description="With a maturity in years: the running period's rate.")
    fixings: dict[IsoDate, Rate] = Field(
        default_factory=dict,
        max_length=12 * capacity.MAX_YEARS,
        description="With a dated start and maturity: rates by the first day of their period.",
    )

    @field_validator("fixing", "fixings")
    @classmethod
    def _suits_the_maturity(cls, given: object, info: ValidationInfo) -> object:
        # As a backtest moves on, a dated position's running period changes, so its fixing needs a date.
        if given not in (None, {}) and {"start", "maturity"} <= info.data.keys():
            dated_start, dated = (
                isinstance(info.data[name], datetime.date) for name in ("start", "maturity")
            )
            if info.field_name == "fixing" and dated:
                raise ValueError("With a dated maturity, give 'fixings', by the first day of their period")
            if info.field_name == "fixings" and not (dated and dated_start):
                raise ValueError("These need dates as 'start' and 'maturity'; with years, give one 'fixing'")
        return given

    @property
    @abstractmethod
    def fixings_a_year(self) -> float: ...

    def aged(self, years: float) -> Self:
        """A `fixing` is the running period's rate. The next period's is read from the curve's history."""
        older = super().aged(years)
        if self.fixing is None or older._periods_left() == self._periods_left():
            return older
        return older.model_copy(update={"fixing": None})

    def _periods_left(self) -> int:
        assert isinstance(self.maturity, float)  # as a `fixing` requires
        return math.ceil((self.maturity - SAME_TIME) * self.fixings_a_year)


def curve_of(batch: Batch[Position], name: str, years_needed: FloatArray | None = None) -> Curve:
    if (spec := batch.snapshot.curves.get(name)) is None:
        raise batch.missing(0, Reference("curve", "curve", name))
    if years_needed is not None:
        last = max(spec.pillars.values())
        reason = (
            f"runs beyond the last pillar of the curve '{name}', at {last:g} years. The last "
            "forward rate is carried on, so the risk of longer rates moving by themselves is missed."
        )
        batch.warn(np.flatnonzero(years_needed > last + _A_MONTH), "beyond_last_pillar", reason)
    return Curve.of(batch.snapshot, name)


def curve_and_terms(
    batch: Batch[CurvePosition], starts: Sequence[Time], start_field: str = "start"
) -> tuple[Curve, Terms]:
    maturities = [position.maturity for position in batch.positions]
    dated = np.array([isinstance(maturity, datetime.date) for maturity in maturities])
    years = years_from_today(batch, start_field, starts)
    years[dated] = np.rint(years[dated] * CALENDAR_DAYS_A_YEAR) / CALENDAR_DAYS_A_YEAR  # a whole day, too
    terms = Terms(years, years_from_today(batch, "maturity", maturities), dated)
    too_short = terms.maturities - terms.starts < 1 / 366
    for index in np.flatnonzero(too_short & (np.maximum(terms.starts, terms.maturities) > 0))[:1]:
        reason = f"must mature at least a day after its {start_field}."
        raise batch.refusal(index, "maturity", "maturity_before_start", reason)
    warn_of_past(batch, terms.maturities)
    return curve_of(batch, batch.positions[0].market, terms.maturities), terms


def notionals_of(batch: Batch[CurvePosition]) -> FloatArray:
    """In the reporting currency."""
    return np.asarray(np.array([position.notional for position in batch.positions]) * batch.exchange_rate())


def checked_rates(batch: Batch[Position], curve: Curve, field: str) -> FloatArray:
    rates = np.array([getattr(position, field) for position in batch.positions])
    doubtful = np.flatnonzero(np.abs(rates) > _DOUBTFUL_RATE + 2 * np.abs(curve.forwards).max())
    for index in doubtful[:1]:
        reason = (
            f"has a {field} of {rates[index]:.0%}, far from its curve. Rates are decimals: 0.005 for 0.5%."
        )
        batch.warn(doubtful, "doubtful_rate", reason)
    return rates


def fixed_interest(batch: Batch[FloatingPosition], curve: Curve, periods: Periods) -> FloatArray:
    """Rate × accrual of each period that has begun. One that begins today fixes on today's curve."""
    index, starts, ends, accruals = periods.chosen(periods.starts <= 0)
    dates = batch.snapshot.dates
    days = [None] * len(index) if dates is None else day_at(dates[-1], starts).tolist()
    positions = [batch.positions[each] for each in index.tolist()]
    given = [each.fixings.get(day, each.fixing) for each, day in zip(positions, days, strict=True)]
    interest = np.array(given, np.float64) * accruals
    running = set(index.tolist())
    for place, position in enumerate(batch.positions):
        if position.fixing is not None and place not in running:
            raise batch.refusal(place, "fixing", "unused_fixing", "has a 'fixing', but has not started.")

    unknown = np.flatnonzero(np.isnan(interest))
    rows = _rows_at(batch, starts[unknown])
    for each in unknown[rows < 0][:1]:
        field = "fixings" if isinstance(positions[each].maturity, datetime.date) else "fixing"
        when = f"on {days[each]}" if days[each] else f"{-starts[each]:g} years ago"
        reason = f"is in a period that began {when}, before the model's window. Give its rate in '{field}'."
        raise batch.refusal(index[each], field, "fixing_required", reason)
    forwards = batch.snapshot.curve(batch.positions[0].curve).past_forwards[rows]
    interest[unknown] = np.expm1((forwards * curve.spans((ends - starts)[unknown])).sum(axis=1))
    reason = "has no fixing for its running period, so that rate is read from the curve's history."
    batch.warn(index[unknown[starts[unknown] < 0]], "fixing_from_history", reason)
    return interest


def _rows_at(batch: Batch[Position], times: FloatArray) -> IntArray:
    """The last row of the history at each past time; -1 if it is more than a month before the first."""
    snapshot = batch.snapshot
    if snapshot.dates is None:
        rows = snapshot.past_days + np.rint(times / snapshot.years_per_day).astype(np.int64)
        too_early = rows * snapshot.years_per_day < -_A_MONTH
    else:
        rows = np.searchsorted(snapshot.dates, day_at(snapshot.dates[-1], times), side="right") - 1
        too_early = day_at(snapshot.dates[-1], times + _A_MONTH) < snapshot.dates[0]
    return np.where(too_early, -1, np.maximum(rows, 0))
