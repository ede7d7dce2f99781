"""Floating coupons that are projected on one curve and discounted on another, or paid after a lag.

A coupon on the notional N pays N·(G − 1), where G = Q(s) / Q(e) is the growth of money over its index period
on the projection curve Q (Ametrano and Bianchetti 2013). The −N is a known payment. What is left, N·G·P(t),
responds to a scenario by exp(x·a + y·b + z·c) relative to the average coupon of its cell, where x, y and z
are the moves of the forwards at t, s and e, and a, b and c are distances of under a year. So the coupons of a
cell net to one Taylor series in three variables, which is as long as the scenarios' largest moves require.
"""

from typing import NamedTuple

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray, IntArray
from copula_risk.numerics.compiled import kernel
from copula_risk.portfolio.pricers.base import Horizon
from copula_risk.portfolio.pricers.curve import Curve, Curves

_NEGLIGIBLE = 1e-14  # of a coupon's notional: a term of the series that can be no larger is left out
_MOST_TERMS = 2048  # every degree to 20, which is exact for moves of 300 percentage points
_PATHS_AT_ONCE = 16_384  # the coupons are netted once for this many
_CHUNK = 128  # paths whose terms stay in the processor's cache


class Coupons(NamedTuple):
    """Each pays, at its time of payment, its amount times the growth of money from `starts` to `ends`."""

    owners: IntArray  # each position's index in its batch
    amounts: FloatArray
    fixings: FloatArray  # when the rate fixes; if it is compounded, when it begins to
    starts: FloatArray
    ends: FloatArray
    payments: FloatArray
    compounded: BoolArray

    @classmethod
    def in_advance(
        cls, owners: IntArray, amounts: FloatArray, starts: FloatArray, ends: FloatArray
    ) -> "Coupons":
        return cls(owners, amounts, starts, starts, ends, ends, np.zeros(len(owners), bool))

    def chosen(self, which: BoolArray | IntArray) -> "Coupons":
        return Coupons._make(each[which] for each in self)

    def joined(self, *others: "Coupons") -> "Coupons":
        return Coupons._make(map(np.concatenate, zip(self, *others, strict=True)))

    def expected(self, projection: Curve) -> FloatArray:
        """What each will pay if today's forwards come true."""
        return self.amounts * projection.discounts(self.starts) / projection.discounts(self.ends)


NO_COUPONS = Coupons.in_advance(np.zeros(0, np.int64), *np.zeros((3, 0)))


class NettedCoupons(NamedTuple):
    """Coupons that are still to fix at the end of a horizon, in order of their cells."""

    curves: Curves
    rows: IntArray
    row_of: IntArray  # of each coupon, in `rows`
    values: FloatArray  # if nothing moves
    distances: FloatArray  # coupons × 3, from the average of the cell
    bounds: IntArray  # where each cell's coupons begin, and the last one's end
    variables: IntArray  # cells × 3: the forwards that multiply those distances
    exposures: FloatArray  # cells × forwards: the exponent of the cell's average coupon

    @classmethod
    def of(
        cls,
        coupons: Coupons,
        curves: Curves,
        elapsed: FloatArray,
        rows: IntArray,
        row_of: IntArray,
    ) -> "NettedCoupons":
        discount, projection = curves
        ages = np.minimum(elapsed[coupons.owners], coupons.payments)
        aged = coupons._replace(starts=coupons.starts - ages, ends=coupons.ends - ages)
        times = np.column_stack([coupons.payments - ages, aged.starts, aged.ends])
        values = aged.expected(projection) * discount.discounts(times[:, 0])
        first, count = len(discount.forwards), len(discount.forwards) + len(projection.forwards)
        variables = np.column_stack(
            [discount.segments(times[:, 0]), first + projection.segments(times[:, 1:])]
        )
        # Whole years to the payment, and of the period, keep every distance below one.
        years = np.floor([times[:, 0], np.maximum(aged.ends - aged.starts, 0.0)]).astype(np.int64)
        keys = np.ravel_multi_index((*variables.T, *years), (count, count, count, *(years.max(axis=1) + 1)))
        order = np.argsort(keys, kind="stable")
        bounds = np.append(np.flatnonzero(np.diff(keys[order], prepend=-1)), len(order))
        times, sizes, variables = times[order], np.diff(bounds), variables[order[bounds[:-1]]]
        centres = np.add.reduceat(times, bounds[:-1]) / sizes[:, None]
        distances = (times - np.repeat(centres, sizes, axis=0)) * [-1, -1, 1]
        one_forward = np.repeat(variables[:, 1] == variables[:, 2], sizes)
        distances[one_forward, 1] += distances[one_forward, 2]
        distances[one_forward, 2] = 0.0
        paid, start, end = centres.T
        exposures = np.hstack([-discount.spans(paid), projection.spans(end) - projection.spans(start)])
        own_rows = row_of[coupons.owners[order]]
        return cls(curves, rows, own_rows, values[order], distances, bounds, variables, exposures)

    def add_values(self, horizon: Horizon, totals: FloatArray) -> None:
        for first in range(0, totals.shape[1], _PATHS_AT_ONCE):
            block = horizon.moves[:, first : first + _PATHS_AT_ONCE]
            moves = np.vstack([curve.changes(block) for curve in self.curves])
            averages = self.exposures @ moves
            np.exp(averages, out=averages)
            netting = self.values, self.distances, self.bounds, self.variables, self.rows, self.row_of
            _add_cells(*netting, moves, np.abs(moves).max(axis=1), averages, totals, first)


@kernel
def _list_terms(reach: FloatArray, parents: IntArray, variables: IntArray, powers: IntArray) -> int:
    """List and count the monomials that matter if variable `j` stays within `reach[j]`, by degree.

    Term `m` is term `parents[m]` times `variables[m]`, which then has the power `powers[m]`.
    """
    sizes, count, term = np.ones(len(parents)), 1, 0
    variables[0] = powers[0] = 0
    while term < count:
        for variable in range(variables[term], 3):
            power = powers[term] + 1 if variable == variables[term] else 1
            size = sizes[term] * reach[variable] / power
            if size > _NEGLIGIBLE and count < len(parents):
                sizes[count], parents[count], variables[count], powers[count] = size, term, variable, power
                count += 1
        term += 1
    return count


@kernel
def _add_cells(
    values: FloatArray,
    distances: FloatArray,
    bounds: IntArray,
    forwards_of: IntArray,
    rows: IntArray,
    row_of: IntArray,
    moves: FloatArray,
    largest_moves: FloatArray,
    averages: FloatArray,
    totals: FloatArray,
    first_path: int,
) -> None:
    parents, variables, powers = np.zeros((3, _MOST_TERMS), np.int64)
    for cell in range(len(forwards_of)):
        reach = np.zeros(3)
        for i in range(bounds[cell], bounds[cell + 1]):
            for j in range(3):
                reach[j] = max(reach[j], abs(distances[i, j]) * largest_moves[forwards_of[cell, j]])
        count = _list_terms(reach, parents, variables, powers)

        series, filled, term = np.zeros((len(rows), count)), np.zeros(len(rows), np.bool_), np.empty(count)
        for i in range(bounds[cell], bounds[cell + 1]):
            row, term[0] = row_of[i], values[i]
            for m in range(1, count):
                term[m] = term[parents[m]] * (distances[i, variables[m]] / powers[m])
            for m in range(count):
                series[row, m] += term[m]
            filled[row] = True

        monomials = np.empty((count, _CHUNK))
        for first in range(0, moves.shape[1], _CHUNK):
            width, average = min(_CHUNK, moves.shape[1] - first), averages[cell, first:]
            for j in range(width):
                monomials[0, j] = average[j]
            for m in range(1, count):
                own, parent = monomials[m], monomials[parents[m]]
                move = moves[forwards_of[cell, variables[m]], first:]
                for j in range(width):
                    own[j] = parent[j] * move[j]
            for row in range(len(rows)):
                if filled[row]:
                    total = totals[rows[row], first_path + first :]
                    for m in range(count):
                        coefficient, own = series[row, m], monomials[m]
                        for j in range(width):
                            total[j] += coefficient * own[j]
