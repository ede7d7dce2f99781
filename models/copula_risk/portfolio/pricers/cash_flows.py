"""The fixed and floating payments of bonds, notes, swaps and forwards that share their curves."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray, IntArray
from copula_risk.errors import Notice
from copula_risk.portfolio.currencies import Conversion
from copula_risk.portfolio.pricers.base import Events, Horizon, Pricer, group_sums
from copula_risk.portfolio.pricers.coupons import NO_COUPONS, Coupons, NettedCoupons
from copula_risk.portfolio.pricers.curve import Curves
from copula_risk.portfolio.pricers.floating import PathCoupons, overnight_days, path_coupons
from copula_risk.portfolio.pricers.netting import NettedPayments, Payments
from copula_risk.portfolio.timeline import Timeline

_Part = NettedPayments | NettedCoupons | PathCoupons


class Flows(NamedTuple):
    payments: Payments
    coupons: Coupons = NO_COUPONS

    def joined(self, payments: Payments) -> "Flows":
        return Flows(self.payments.joined(payments), self.coupons)

    def times(self, of_payments: FloatArray, of_coupons: FloatArray) -> "Flows":
        """With each amount multiplied."""
        payments, coupons = self
        return Flows(
            payments._replace(
                amounts=payments.amounts * of_payments, floating=payments.floating * of_payments
            ),
            coupons._replace(amounts=coupons.amounts * of_coupons),
        )


@dataclass(frozen=True, eq=False)
class CashFlows(Pricer):
    """Money that is paid inside the horizon counts at its face.

    It stays in its currency until the horizon ends, unless `converts_by` turns it into the reporting one
    on the day of payment. Flows with `spreads` or such a conversion hold their floating rates as `coupons`.
    """

    places: IntArray
    dated: BoolArray
    curves: Curves
    flows: Flows
    spreads: FloatArray | None = None  # of each position, over the discount curve; None without credit risk
    converts_by: Conversion = field(default_factory=Conversion)
    _whole: dict[Timeline, list[_Part]] = field(default_factory=dict, init=False)  # the last one used

    @cached_property
    def values(self) -> FloatArray:
        payments, coupons = self._less_spreads(np.zeros(len(self.places)))
        values = payments.present_values(self.curves.discount, len(self.places))
        if len(coupons.owners):
            worth = coupons.expected(self.curves.projection) * self.curves.discount.discounts(
                coupons.payments
            )
            values += np.bincount(coupons.owners, worth, len(values))
        return values

    @property
    def columns(self) -> IntArray:
        curves = self.curves.columns if len(self.flows.coupons.owners) else self.curves.discount.columns
        return np.union1d(curves, self.converts_by.columns) if self.converts_by.columns else curves

    def with_wider_spread(self, shift: float) -> Self | None:
        if self.spreads is None:
            return None
        wider = replace(self, spreads=self.spreads + shift)
        vars(wider)["values"] = self.values  # so that its changes count from today's values
        return wider

    def events(self, timeline: Timeline) -> list[Events]:
        if timeline.days <= 1:
            return []
        _, inside = self._split(self.flows, timeline)
        if not len(inside.owners):
            return []
        owners, dated = self.places[inside.owners], self.dated[inside.owners]
        fixed_once, compounded = ~inside.compounded, inside.compounded
        events = [Events(owners[fixed_once], timeline.day_of(inside.fixings, dated)[fixed_once])]
        if self.converts_by.columns:
            events.append(Events(owners, timeline.day_of(inside.payments, dated)))
        if compounded.any():
            last_days, days = timeline.day_of(inside.ends, dated)[compounded], overnight_days(timeline.days)
            coupon, step = np.nonzero(days[:-1] <= last_days[:, None])
            events.append(Events(owners[compounded][coupon], days[step + 1], shapes_risk=False))
            events.append(Events(owners[compounded], days[np.searchsorted(days[:-1], last_days)]))
        payments, elapsed = self.flows.payments, timeline.elapsed(self.dated)
        pays_later = np.bincount(payments.owners, payments.ends > elapsed[payments.owners], len(self.places))
        outliving = self.places[pays_later > 0]
        return [*events, Events(outliving, np.full(len(outliving), timeline.days + 1))]

    def add_changes(self, horizon: Horizon, group_of: IntArray | None, totals: FloatArray) -> list[Notice]:
        timeline = horizon.timeline
        if group_of is not None:
            parts = self._parts(timeline, *np.unique(group_of[self.places], return_inverse=True))
        elif (cached := self._whole.get(timeline)) is not None:
            parts = cached
        else:
            parts = self._parts(timeline, np.zeros(1, np.int64), np.zeros(len(self.places), np.int64))
            self._whole.clear()
            self._whole[timeline] = parts
        for part in parts:
            part.add_values(horizon, totals)
        totals -= group_sums(self.places, self.values, group_of, len(totals))
        return []

    def _parts(self, timeline: Timeline, rows: IntArray, row_of: IntArray) -> list[_Part]:
        """Position `i` goes to row `rows[row_of[i]]` of the totals, unless that is -1."""
        if rows.max() < 0:
            return []
        elapsed, held = timeline.elapsed(self.dated), rows[row_of] >= 0
        (payments, later), inside = self._split(self._less_spreads(elapsed), timeline)
        parts: list[_Part] = [NettedPayments.of(payments, self.curves.discount, elapsed, rows, row_of)]
        if len(later.owners) and (wanted := held[later.owners]).any():
            parts.append(NettedCoupons.of(later.chosen(wanted), self.curves, elapsed, rows, row_of))
        if len(inside.owners) and (wanted := held[inside.owners]).any():
            inside = inside.chosen(wanted)
            own_rows, dated = rows[row_of[inside.owners]], self.dated[inside.owners]
            parts += path_coupons(inside, own_rows, dated, self.curves, self.converts_by, timeline)
        return parts

    def _less_spreads(self, elapsed: FloatArray) -> Flows:
        """Each amount discounted at its spread, over the time that will then be left."""
        if (spreads := self.spreads) is None:
            return self.flows
        payments, coupons = self.flows
        return self.flows.times(
            *(
                np.exp(-spreads[owners] * np.maximum(times - elapsed[owners], 0.0))
                for owners, times in ((payments.owners, payments.ends), (coupons.owners, coupons.payments))
            )
        )

    def _split(self, flows: Flows, timeline: Timeline) -> tuple[Flows, Coupons]:
        """What the market at the horizon's end values by itself, and what needs that of earlier days."""
        (payments, coupons), inside = flows, NO_COUPONS
        if len(coupons.owners):
            compounding = coupons.compounded & (coupons.starts < timeline.elapsed(self.dated)[coupons.owners])
            early = compounding | self._before_last_day(
                coupons.owners, coupons.fixings, timeline, ~compounding
            )
            inside, coupons = coupons.chosen(early), coupons.chosen(~early)
        owners, starts, ends, amounts, floating = payments
        if (fixed := self._before_last_day(owners, starts, timeline, floating != 0)).any():
            inside = inside.joined(Coupons.in_advance(owners, floating, starts, ends).chosen(fixed))
            amounts, floating = amounts - fixed * floating, ~fixed * floating
        if self.converts_by.columns:
            paid = self._before_last_day(owners, ends, timeline, amounts != 0)
            inside = inside.joined(Coupons.in_advance(owners, amounts, ends, ends).chosen(paid))
            amounts = ~paid * amounts
        return Flows(Payments(owners, starts, ends, amounts, floating), coupons), inside

    def _before_last_day(
        self, owners: IntArray, times: FloatArray, timeline: Timeline, among: BoolArray
    ) -> BoolArray:
        early: BoolArray = among & (times < timeline.elapsed(self.dated).max())
        if early.any():
            early[early] = timeline.day_of(times[early], self.dated[owners[early]]) < timeline.days
        return early
