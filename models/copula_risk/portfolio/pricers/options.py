"""What all pricers of options share: volatility, ageing, and warnings of scenarios beyond the model."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.errors import Notice
from copula_risk.numerics.compiled import kernel
from copula_risk.portfolio.pricers.base import (
    BLOCK_VALUES,
    Horizon,
    Moves,
    Pricer,
    group_sums,
    groups_of,
    inside_horizon_warnings,
)
from copula_risk.portfolio.pricers.black import black_values, normal_values

_FEWEST_AT_ONCE = 48


class OptionTerms(NamedTuple):
    sizes: FloatArray
    rights: FloatArray  # 1 for a call, -1 for a put
    strikes: FloatArray
    expiries: FloatArray
    shifts: FloatArray
    volatilities: FloatArray
    volatility_slopes: FloatArray  # the change in volatility for a move of 1 in its series

    def chosen(self, which: IntArray) -> "OptionTerms":
        return OptionTerms._make(each[which] for each in self)


class AgedMarket(NamedTuple):
    """Of some options, once the horizon has passed."""

    rows: int  # the numbers that it works with on each path
    forwards_and_annuities: Callable[[Moves], tuple[FloatArray, FloatArray]]  # each options × paths


@dataclass(frozen=True, eq=False)
class Options(Pricer):
    """Options on one market, in one model, whose volatilities follow one series or none."""

    underlying: str  # for messages
    owners: IntArray
    terms: OptionTerms
    normal: bool
    volatility_column: int  # -1 if none
    values: FloatArray

    @abstractmethod
    def aged_market(self, which: IntArray, elapsed: float) -> AgedMarket: ...

    def each_value(self, moves: FloatArray) -> FloatArray:
        """Today's values after some instant moves, options × paths."""
        values = np.zeros((len(self.owners), moves.shape[1]))
        self._add_values(Horizon(moves, 0, 0.0), np.arange(len(values)), values)
        return values

    def add_changes(self, horizon: Horizon, group_of: IntArray | None, totals: FloatArray) -> list[Notice]:
        rows = groups_of(self.owners, group_of)
        if rows.max() < 0:
            return []
        warnings = self._add_values(horizon, rows, totals)
        totals -= group_sums(self.owners, self.values, group_of, len(totals))
        if self.terms.expiries.min() < horizon.years - 1e-9:
            warnings += inside_horizon_warnings(horizon)
        return warnings

    def _add_values(self, horizon: Horizon, rows: IntArray, totals: FloatArray) -> list[Notice]:
        held = np.flatnonzero(rows >= 0)
        at_once = max(BLOCK_VALUES * len(rows) // (self.option_periods * totals.shape[1]), _FEWEST_AT_ONCE)
        formula = normal_values if self.normal else black_values
        at_limit = at_zero = False
        for first in range(0, len(held), at_once):
            which = held[first : first + at_once]
            terms, market, own_rows = (
                self.terms.chosen(which),
                self.aged_market(which, horizon.years),
                rows[which],
            )
            roots = np.sqrt(np.maximum(terms.expiries - horizon.years, 0.0))[:, None]
            strikes, still = terms.strikes + terms.shifts, roots * terms.volatilities[:, None]
            for block in horizon.blocks(market.rows):
                forwards, annuities = market.forwards_and_annuities(horizon.moves[:, block])
                deviations = np.repeat(still, forwards.shape[1], axis=1)
                if self.volatility_column >= 0:
                    moves = horizon.moves[self.volatility_column, block]
                    deviations += roots * terms.volatility_slopes[:, None] * moves
                    at_zero = at_zero or deviations.min() < 0
                if not self.normal:
                    forwards += terms.shifts[:, None]
                    at_limit = at_limit or bool((forwards.min(axis=1) * roots[:, 0] < 0).any())
                values = formula(forwards, strikes, terms.rights, deviations)
                _add_rows(terms.sizes, annuities, values, own_rows, totals, block.start)
        return self._limit_warnings(at_limit=at_limit, at_zero=at_zero)

    def _limit_warnings(self, *, at_limit: bool, at_zero: bool) -> list[Notice]:
        warnings = []
        if at_limit:
            message = (
                f"Some scenarios take a forward of '{self.underlying}' below the range of Black's model. "
                "Options are worth their intrinsic value there, which is the formula's limit. The model "
                "'normal', or 'shifted_black' with a larger shift, prices them."
            )
            warnings.append(Notice("black_at_limit", message))
        if at_zero:
            message = (
                f"Some scenarios take the implied volatility of '{self.underlying}' below zero; it is held "
                "at zero there. With the kind 'prices', its series would stay positive."
            )
            warnings.append(Notice("volatility_at_zero", message))
        return warnings

    def _and_volatility(self, columns: IntArray) -> IntArray:
        return columns if self.volatility_column < 0 else np.union1d(columns, [self.volatility_column])


@kernel
def _add_rows(
    sizes: FloatArray,
    annuities: FloatArray,
    values: FloatArray,
    rows: IntArray,
    totals: FloatArray,
    first_path: int,
) -> None:
    for i in range(len(sizes)):
        size, total = sizes[i], totals[rows[i], first_path:]
        for j in range(values.shape[1]):
            total[j] += size * annuities[i, j] * values[i, j]
