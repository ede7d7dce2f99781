"""Fixed and floating payments on one curve, netted so that revaluing them costs the same however many.

Time is cut into cells of at most a year that no pillar crosses. Within a cell, P(t) = P(c)·exp((c − t)·f)
about its centre c, so its payments sum to P(c) times one short power series in the cell's forward f.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.errors import Notice
from copula_risk.numerics.compiled import kernel
from copula_risk.portfolio.pricers.base import Horizon, Pricer, group_sums, inside_horizon_warnings
from copula_risk.portfolio.pricers.curve import Curve, discounts_over

_TERMS = 12  # the series is exact to 1e-15 for forwards up to 50%, and to 1e-9 up to 180%
_INVERSE_FACTORIALS = np.array([1 / math.factorial(power) for power in range(_TERMS)])


class Payments(NamedTuple):
    """At its end, a period pays its amount, and on its floating notional the rate fixed at its start."""

    owners: IntArray  # each position's index in its batch
    starts: FloatArray
    ends: FloatArray
    amounts: FloatArray
    floating: FloatArray

    @classmethod
    def known(cls, owners: IntArray, times: FloatArray, amounts: FloatArray) -> "Payments":
        return cls(owners, times, times, amounts, np.zeros(len(times)))

    def joined(self, other: "Payments") -> "Payments":
        return Payments._make(map(np.concatenate, zip(self, other, strict=True)))


@dataclass(frozen=True, eq=False)
class CashFlows(Pricer):
    places: IntArray
    values: FloatArray
    curve: Curve
    payments: Payments

    @classmethod
    def of(cls, places: IntArray, curve: Curve, payments: Payments) -> Self:
        values = np.zeros(len(places))
        _add_present_values(*payments, curve.starts, curve.forwards, curve.offsets, values)
        return cls(places, values, curve, payments)

    @property
    def columns(self) -> IntArray:
        return self.curve.columns

    def add_changes(self, horizon: Horizon, group_of: IntArray | None, totals: FloatArray) -> list[Notice]:
        payments = self.payments
        if not len(payments.ends):
            return []
        rows, row_of = np.zeros(1, np.int64), np.zeros(len(self.places), np.int64)
        if group_of is not None:
            rows, row_of = np.unique(group_of[self.places], return_inverse=True)
        whole_years = range(math.floor(-horizon.years), math.floor(payments.ends.max()) + 2)
        edges = np.array(sorted({*whole_years, *self.curve.starts.tolist()}), np.float64)
        sums = np.zeros((len(rows), len(edges) - 1, _TERMS))
        fixes_inside = _net(*payments, rows, row_of, horizon.years, edges, sums)
        cells = np.flatnonzero(sums.any(axis=(0, 2)))
        centres = 0.5 * (edges[cells] + edges[cells + 1])
        series = np.ascontiguousarray(sums[:, cells] * _INVERSE_FACTORIALS)
        spans, segments = self.curve.spans(centres), self.curve.segments(centres)
        for block in horizon.blocks(len(cells) + len(self.curve.forwards)):
            forwards = self.curve.moved(horizon.moves[:, block])
            _add_cells(series, segments, forwards, discounts_over(spans, forwards), rows, totals, block.start)
        totals -= group_sums(self.places, self.values, group_of, len(totals))
        return inside_horizon_warnings(horizon) if fixes_inside else []


@kernel
def _add_present_values(
    owners: IntArray,
    starts: FloatArray,
    ends: FloatArray,
    amounts: FloatArray,
    floating: FloatArray,
    knots: FloatArray,
    forwards: FloatArray,
    offsets: FloatArray,
    values: FloatArray,
) -> None:
    latest, discount, k = 0.0, 1.0, 0
    for i in range(len(ends)):
        for time, amount in ((starts[i], floating[i]), (ends[i], amounts[i] - floating[i])):
            if amount != 0 and time != latest:
                k = k if knots[k] <= time else 0
                while k + 1 < len(knots) and knots[k + 1] <= time:
                    k += 1
                latest, discount = time, math.exp(-offsets[k] - time * forwards[k])
            values[owners[i]] += amount * discount


@kernel
def _net(
    owners: IntArray,
    starts: FloatArray,
    ends: FloatArray,
    amounts: FloatArray,
    floating: FloatArray,
    rows: IntArray,
    row_of: IntArray,
    elapsed: float,
    edges: FloatArray,
    sums: FloatArray,
) -> bool:
    """Sum amount × (c − t)ⁿ by row and cell, at the times that remain. Says if a rate fixes meanwhile.

    Floating interest is the notional received at the start and paid back at the end. A period stops ageing
    when it is paid, so a payment inside the horizon counts at its face.
    """
    fixes_inside, carried, cell = False, False, 0
    for i in range(len(ends)):
        row = row_of[owners[i]]
        if rows[row] < 0:
            continue
        age = min(elapsed, ends[i])
        fixes_inside |= floating[i] != 0 and starts[i] < elapsed
        opening, closing = 0.0 if carried else floating[i], amounts[i] - floating[i]
        carried = i + 1 < len(ends) and owners[i + 1] == owners[i] and starts[i + 1] == ends[i] >= elapsed
        if carried:  # the next period's opening cancels this one's repayment
            closing += floating[i + 1]
        for time, amount in ((starts[i] - age, opening), (ends[i] - age, closing)):
            if amount != 0:
                cell = cell if edges[cell] <= time else 0
                while edges[cell + 1] <= time:
                    cell += 1
                distance = 0.5 * (edges[cell] + edges[cell + 1]) - time
                for power in range(_TERMS):
                    sums[row, cell, power] += amount
                    amount *= distance
    return fixes_inside


@kernel
def _add_cells(
    series: FloatArray,
    segments: IntArray,
    forwards: FloatArray,
    at_centres: FloatArray,
    rows: IntArray,
    totals: FloatArray,
    first_path: int,
) -> None:
    for row in range(len(rows)):
        for cell in range(len(segments)):
            coefficients, filled = series[row, cell], False
            for power in range(_TERMS):
                filled |= coefficients[power] != 0
            if filled:
                forward, at_centre = forwards[segments[cell]], at_centres[cell]
                total = totals[rows[row], first_path:]
                for j in range(len(forward)):
                    worth = 0.0
                    for power in range(_TERMS):
                        worth = worth * forward[j] + coefficients[_TERMS - 1 - power]
                    total[j] += worth * at_centre[j]
