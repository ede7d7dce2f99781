"""Coupons that fix, or begin to compound, inside the horizon: each on the market of its own day."""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray, IntArray
from copula_risk.portfolio.currencies import Conversion
from copula_risk.portfolio.pricers.base import Horizon
from copula_risk.portfolio.pricers.coupons import Coupons
from copula_risk.portfolio.pricers.curve import Curve, Curves
from copula_risk.portfolio.timeline import Timeline

_EVERY_DAY_UNTIL = 10
_GROWTH_OF_GAPS = 1.2  # interpolating over such gaps loses under 0.3% of the variance of compounded interest
_CACHE_FILLS = 8  # so few operations touch each value that larger blocks are faster

Exposures = dict[int, FloatArray]  # by day: how long each of that day's forwards applies, coupons × forwards


@cache
def overnight_days(days: int) -> IntArray:
    """The days on which the overnight rate is simulated. Between them it is interpolated."""
    chosen = list(range(min(days, _EVERY_DAY_UNTIL) + 1))
    while chosen[-1] < days:
        chosen.append(min(int(chosen[-1] * _GROWTH_OF_GAPS), days))
    return np.array(chosen)


class PathCoupons(NamedTuple):
    """Coupons that read the same days. Each different one is exp(exposures · moves) times a known value."""

    curves: Curves
    forwards_used: dict[int, int]  # by day, how many of the projection curve's, shortest first
    discounts_used: int
    exposures: FloatArray  # coupons × those forwards
    rows: IntArray
    values: FloatArray  # rows × coupons, if nothing moves
    converted: dict[int, IntArray]  # by day, the coupons that are paid and converted then
    conversion: Conversion

    def add_values(self, horizon: Horizon, totals: FloatArray) -> None:
        discount, columns = self.curves.discount, self.curves.projection.columns
        for block in horizon.blocks(max(sum(self.exposures.shape) // _CACHE_FILLS, 1)):
            paths = horizon.select(block)
            moves = [paths.at(day, columns[:count]) for day, count in self.forwards_used.items()]
            growths = self.exposures @ np.vstack(
                [*moves, discount.changes(paths.moves)[: self.discounts_used]]
            )
            np.exp(growths, out=growths)
            for day, paid in self.converted.items():
                growths[paid] *= self._price_over_last(paths, day)
            totals[self.rows, block] += self.values @ growths

    def _price_over_last(self, paths: Horizon, day: int) -> FloatArray:
        """The portfolio converts every total at the horizon's end, which this undoes."""
        columns, powers = self.conversion.columns, self.conversion.powers
        then = Conversion(tuple(range(len(columns))), powers).growth(paths.at(day, np.array(columns)))
        with np.errstate(all="ignore"):  # the measures refuse an infinite outcome
            return then / self.conversion.growth(paths.moves)


def path_coupons(
    coupons: Coupons,
    rows: IntArray,
    dated: BoolArray,
    curves: Curves,
    conversion: Conversion,
    timeline: Timeline,
) -> Iterator[PathCoupons]:
    """`rows` and `dated` have an entry a coupon. What is paid is converted by `conversion` on its own day."""
    days = np.where(coupons.compounded, -1, timeline.day_of(coupons.fixings, dated))
    for day, is_dated in sorted(set(zip(days.tolist(), dated.tolist(), strict=True))):
        members = (days == day) & (dated == is_dated)
        own, times = coupons.chosen(members), timeline.times(is_dated)
        terms = np.column_stack([own.fixings, own.starts, own.ends, own.payments])
        different, alike = np.unique(terms, axis=0, return_inverse=True)
        fixings, starts, ends, payments = different.T
        if day < 0:
            by_day = _compounding(curves.projection, starts, ends, times)
        else:
            by_day = {day: _spans_between(curves.projection, starts - fixings, ends - fixings)}
        to_payment = curves.discount.spans(np.maximum(payments - times[-1], 0.0))
        still = np.exp(
            sum(by_day.values()) @ curves.projection.forwards - to_payment @ curves.discount.forwards
        )

        used_rows, row_of = np.unique(rows[members], return_inverse=True)
        amounts = np.zeros((len(used_rows), len(still)))
        np.add.at(amounts, (row_of, alike.ravel()), own.amounts)
        moving = {each: _trimmed(spans) for each, spans in by_day.items() if each > 0 and spans.any()}
        paid_on = timeline.day_of(payments, np.full(len(payments), is_dated))
        paid_days = np.unique(paid_on[paid_on < timeline.days]).tolist() if conversion.columns else []
        yield PathCoupons(
            curves,
            forwards_used={each: spans.shape[1] for each, spans in moving.items()},
            discounts_used=_trimmed(to_payment).shape[1],
            exposures=np.hstack([*moving.values(), -_trimmed(to_payment)]),
            rows=used_rows,
            values=amounts * still,
            converted={each: np.flatnonzero(paid_on == each) for each in paid_days},
            conversion=conversion,
        )


def _compounding(curve: Curve, starts: FloatArray, ends: FloatArray, times: FloatArray) -> Exposures:
    """Each night earns the rate of the day before it. What remains is projected from the last day."""
    days = len(times) - 1
    simulated = overnight_days(days).tolist()
    by_day = {day: np.zeros((len(starts), len(curve.forwards))) for day in simulated}
    for before, after in pairwise(simulated):
        for day in range(before, after):
            night = times[day + 1] - times[day]
            spans = _spans_between(
                curve, *(np.clip(each - times[day], 0.0, night) for each in (starts, ends))
            )
            share = (day - before) / (after - before)
            by_day[before] += (1 - share) * spans
            by_day[after] += share * spans
    by_day[days] += _spans_between(curve, *(np.maximum(each - times[-1], 0.0) for each in (starts, ends)))
    return by_day


def _spans_between(curve: Curve, starts: FloatArray, ends: FloatArray) -> FloatArray:
    return curve.spans(ends) - curve.spans(starts)


def _trimmed(spans: FloatArray) -> FloatArray:
    """Without the long forwards that no coupon reaches."""
    return spans[:, : np.flatnonzero(spans.any(axis=0)).max(initial=-1) + 1]
