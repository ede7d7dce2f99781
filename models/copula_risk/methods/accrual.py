"""Prices that accrue by the calendar, as a money-market fund does with three days' interest on a Monday.

A margin knows no dates, and would take the weekends for risk. So it is fitted to

    change − rate·(calendar days of the change − their mean)

where the rate is the drift of a calendar day, as known the day before. Each path then takes the
calendar of a past period that began on today's weekday, so that weekends are known and holidays are a chance.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from copula_risk.arrays import DateArray, FloatArray, IntArray
from copula_risk.codec import stored
from copula_risk.margins.mean.drift import Drift
from copula_risk.margins.mean.models import SHRUNK
from copula_risk.margins.spec import MarginSpec
from copula_risk.market.filling.draws import uniforms
from copula_risk.market.sample import EstimationSample

_CLEAR = 6.0  # standard errors, which no stock's weekend effect reaches


@stored("calendar_accrual")
@dataclass(frozen=True, eq=False)
class CalendarAccrual:
    rows: IntArray
    rates: Drift  # after the last day seen
    usual_span: float  # the mean calendar days of a change
    extras: FloatArray  # days × rows: what the calendar added to each of the latest changes

    @classmethod
    def fit(cls, sample: EstimationSample, spec: MarginSpec) -> Self | None:
        """None unless some price with a `shrunk` mean clearly accrues so."""
        if sample.dates is None or not (spans := _spans(sample.dates)).std():
            return None
        changes, extra_days = sample.changes, spans - spans.mean()
        errors = np.sqrt(np.einsum("ti,ti->i", changes, changes) / sample.days) * np.linalg.norm(extra_days)
        with_the_drift = extra_days @ changes * np.sign(changes.sum(axis=0))
        clear = np.flatnonzero((with_the_drift > _CLEAR * errors) & ~sample.absolute).tolist()
        if not (rows := [row for row in clear if spec.for_series(sample.names[row]).mean == SHRUNK]):
            return None
        first = Drift.where_clear(changes[:, rows] / spans[:, None])
        return cls(np.array(rows), first, float(spans.mean()), np.empty((0, len(rows)))).advanced(
            sample, sample.days
        )

    def advanced(self, sample: EstimationSample, new_days: int) -> Self:
        spans = np.full((new_days, 1), self.usual_span)  # if the new days have no dates
        if sample.dates is not None:
            spans = _spans(sample.dates)[sample.days - new_days :, None]
        daily = sample.changes[sample.days - new_days :, self.rows] / spans
        shocks, rates = self.rates.filter(daily)
        extras = np.vstack([self.extras, (daily - shocks) * (spans - self.usual_span)])
        return replace(self, rates=rates, extras=extras[-sample.days :])

    def evened(self, sample: EstimationSample) -> EstimationSample:
        """As if all its days were equally long."""
        changes = sample.changes.copy()
        changes[-len(self.extras) :, self.rows] -= self.extras
        return replace(sample, changes=changes)

    def extras_ahead(self, dates: DateArray | None, days: int, paths: int) -> FloatArray:
        """Rows × paths: what the calendar adds to the `days` changes after the last of `dates`."""
        lengths = np.empty(0)
        if dates is not None:
            alike = (dates[-1] - dates[1:-days]).astype(np.int64) % 7 == 0
            lengths = (dates[1 + days :] - dates[1:-days])[alike].astype(np.float64)
        if not len(lengths):
            return np.zeros((len(self.rows), 1))
        drawn = lengths[(uniforms(np.arange(paths), "calendar") * len(lengths)).astype(np.int64)]
        return np.outer(self.rates.level, drawn - days * self.usual_span)

    def parameters(self, names: Sequence[str]) -> dict[str, Any]:
        return {"accruing_series": [names[row] for row in self.rows], "daily_accruals": self.rates.level}


def _spans(dates: DateArray) -> FloatArray:
    """The calendar days of each change. A history of returns does not say when its first began."""
    return np.nan_to_num(np.diff(dates) / np.timedelta64(1, "D"), nan=1.0)
