"""Known payments, and floating ones on their own discount curve, netted so that their number costs nothing.

Time is cut into cells of at most a year that no pillar crosses. Within a cell, P(t) = P(c)·exp((c − t)·f)
about its centre c, so its payments sum to P(c) times one short power series in the cell's forward f.
"""

import math
from typing import NamedTuple

import numpy as np

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.numerics.compiled import kernel
from copula_risk.portfolio.pricers.base import Horizon
from copula_risk.portfolio.pricers.curve import Curve, discounts_over

_TERMS = 12  # the series is exact to 1e-15 for forwards up to 50%, and to 1e-9 up to 180%
_INVERSE_FACTORIALS = np.array([1 / math.factorial(power) for power in range(_TERMS)])


class Payments(NamedTuple):
    """At its end, a period pays its amount, and on its floating notional the rate fixed at its start.

    Such interest is worth the notional received at the start and paid back at the end.
    """

    owners: IntArray  # each position's index in its batch
    starts: FloatArray
    ends: FloatArray
    amounts: FloatArray
    floating: FloatArray

    @classmethod
    def known(cls, owners: IntArray, times: FloatArray, amounts: FloatArray) -> "Payments":
        return cls(owners, times, times, amounts, np.zeros(len(times)))

    def joined(self, *others: "Payments") -> "Payments":
        return Payments._make(map(np.concatenate, zip(self, *others, strict=True)))

    def present_values(self, curve: Curve, positions: int) -> FloatArray:
        values = np.zeros(positions)
        _add_present_values(*self, curve.starts, curve.forwards, curve.offsets, values)
        return values


class NettedPayments(NamedTuple):
    """As they stand at the end of a horizon: for each row of the totals and each cell, a power series."""

    curve: Curve
    rows: IntArray
    series: FloatArray
    spans: FloatArray  # to each cell's centre
    segments: IntArray  # the forward that applies in each cell

    @classmethod
    def of(
        cls, payments: Payments, curve: Curve, elapsed: FloatArray, rows: IntArray, row_of: IntArray
    ) -> "NettedPayments":
        """Position `i` ages by `elapsed[i]` and goes to `rows[row_of[i]]`, unless that is -1."""
        whole_years = range(math.floor(-elapsed.max()), math.floor(payments.ends.max(initial=0)) + 2)
        edges = np.array(sorted({*whole_years, *curve.starts.tolist()}), np.float64)
        sums = np.zeros((len(rows), len(edges) - 1, _TERMS))
        _net(*payments, rows, row_of, elapsed, edges, sums)
        cells = np.flatnonzero(sums.any(axis=(0, 2)))
        centres = 0.5 * (edges[cells] + edges[cells + 1])
        series = np.ascontiguousarray(sums[:, cells] * _INVERSE_FACTORIALS)
        return cls(curve, rows, series, curve.spans(centres), curve.segments(centres))

    def add_values(self, horizon: Horizon, totals: FloatArray) -> None:
        for block in horizon.blocks(len(self.segments) + len(self.curve.forwards)):
            forwards = self.curve.moved(horizon.moves[:, block])
            at_centres = discounts_over(self.spans, forwards)
            _add_cells(self.series, self.segments, forwards, at_centres, self.rows, totals, block.start)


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
    elapsed: FloatArray,
    edges: FloatArray,
    sums: FloatArray,
) -> None:
    """Sum amount × (c − t)ⁿ by row and cell, at the times that remain.

    A period stops ageing when it is paid, so a payment inside the horizon counts at its face.
    """
    carried, cell = False, 0
    for i in range(len(ends)):
        row = row_of[owners[i]]
        if rows[row] < 0:
            continue
        age = min(elapsed[owners[i]], ends[i])
        opening, closing = 0.0 if carried else floating[i], amounts[i] - floating[i]
        carried = i + 1 < len(ends) and owners[i + 1] == owners[i] and starts[i + 1] == ends[i] > age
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
