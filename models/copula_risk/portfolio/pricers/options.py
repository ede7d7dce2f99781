"""What all pricers of options share: volatility, ageing, expiry, and scenarios beyond the model."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import ClassVar, NamedTuple, Self

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray, IntArray
from copula_risk.errors import Notice
from copula_risk.numerics.compiled import kernel
from copula_risk.portfolio.pricers.base import (
    BLOCK_VALUES,
    Events,
    Horizon,
    Pricer,
    Vegas,
    group_sums,
    groups_of,
)
from copula_risk.portfolio.pricers.black import black_values, normal_values
from copula_risk.portfolio.timeline import Timeline

_VOLATILITY_BUMP = 1e-4  # relative
_LOGNORMAL_POINT = 0.01


class OptionTerms(NamedTuple):
    sizes: FloatArray
    rights: FloatArray  # 1 for a call, -1 for a put
    strikes: FloatArray
    expiries: FloatArray
    shifts: FloatArray
    volatilities: FloatArray
    volatility_slopes: FloatArray  # the change in volatility for a move of 1 in its series
    dated: BoolArray  # it ages by the calendar

    def chosen(self, which: IntArray) -> "OptionTerms":
        return OptionTerms._make(each[which] for each in self)


class Marks(NamedTuple):
    """Some options on some paths, each options × paths."""

    forwards: FloatArray  # with their shifts
    annuities: FloatArray
    deviations: FloatArray
    values: FloatArray  # European, of one unit, and not yet multiplied by the annuity


class AgedMarket(NamedTuple):
    """Of some options, once the horizon has passed."""

    rows: int  # the numbers that it works with on each path
    forwards_and_annuities: Callable[[Horizon], tuple[FloatArray, FloatArray]]  # each options × paths
    # Changes the values in place, for an option that is more than a European one settled in cash.
    adjust: Callable[[Horizon, Marks], None] | None = None


class _Chunk(NamedTuple):
    """Options that are valued together: all expire on one day of the horizon, or all outlive it."""

    which: IntArray
    terms: OptionTerms
    roots: FloatArray  # of the years left, as a column
    market: AgedMarket


@dataclass(frozen=True, eq=False)
class Options(Pricer):
    """Options on one market, in one model, whose volatilities follow one series or none."""

    fewest_at_once: ClassVar[int] = 48
    normal_point: ClassVar[float] = 1e-4  # in which a normal volatility is quoted

    underlying: str  # for messages
    owners: IntArray
    terms: OptionTerms
    normal: bool
    volatility_column: int  # -1 if none
    values: FloatArray
    _chunks_of: dict[tuple[Timeline, int], list[_Chunk]] = field(default_factory=dict, init=False, repr=False)

    @abstractmethod
    def market_at(self, which: IntArray, timeline: Timeline, day: int | None) -> AgedMarket:
        """`day` is the one on which all of these expire, or None if they outlive the horizon."""

    def events(self, timeline: Timeline) -> list[Events]:
        return [Events(self.owners, timeline.day_of(self.terms.expiries, self.terms.dated))]

    def with_volatilities(self, volatilities: FloatArray) -> Self:
        return replace(self, terms=self.terms._replace(volatilities=volatilities))

    def each_value(self, horizon: Horizon, which: IntArray | None = None) -> FloatArray:
        """Of all the options or of some, options × paths."""
        which = np.arange(len(self.owners)) if which is None else which
        rows, values = np.full(len(self.owners), -1), np.zeros((len(which), horizon.paths))
        rows[which] = np.arange(len(which))
        self._add_values(horizon, rows, values)
        return values

    def add_changes(self, horizon: Horizon, group_of: IntArray | None, totals: FloatArray) -> list[Notice]:
        rows = groups_of(self.owners, group_of)
        if rows.max() < 0:
            return []
        warnings = self._add_values(horizon, rows, totals)
        totals -= group_sums(self.owners, self.values, group_of, len(totals))
        return warnings

    def vegas(self, still: Horizon) -> Vegas:
        volatilities = self.terms.volatilities
        up, down = (
            replace(self, terms=self.terms._replace(volatilities=volatilities * multiple)).each_value(still)
            for multiple in (1 + _VOLATILITY_BUMP, 1 - _VOLATILITY_BUMP)
        )
        per_log = (up - down)[:, 0] / (2 * _VOLATILITY_BUMP)
        point = self.normal_point if self.normal else _LOGNORMAL_POINT
        per_point = point * per_log / np.where(volatilities > 0, volatilities, 1.0)
        left = self.terms.expiries - still.timeline.elapsed(self.terms.dated)
        return Vegas(self.underlying, self.owners, per_point, per_log, left, self.volatility_column < 0)

    def _add_values(self, horizon: Horizon, rows: IntArray, totals: FloatArray) -> list[Notice]:
        formula = normal_values if self.normal else black_values
        at_limit = at_zero = False
        for which, terms, roots, market in self._chunks(horizon, rows >= 0):
            own_rows, strikes = rows[which], terms.strikes + terms.shifts
            still = roots * terms.volatilities[:, None]
            for block in horizon.blocks(market.rows):
                paths = horizon.select(block)
                forwards, annuities = market.forwards_and_annuities(paths)
                deviations = np.repeat(still, paths.paths, axis=1)
                if self.volatility_column >= 0:
                    deviations += (
                        roots * terms.volatility_slopes[:, None] * paths.moves[self.volatility_column]
                    )
                    at_zero = at_zero or deviations.min() < 0
                if not self.normal:
                    forwards += terms.shifts[:, None]
                    at_limit = at_limit or bool((forwards.min(axis=1) * roots[:, 0] < 0).any())
                values = formula(forwards, strikes, terms.rights, deviations)
                if market.adjust is not None:
                    market.adjust(paths, Marks(forwards, annuities, deviations, values))
                _add_rows(terms.sizes, annuities, values, own_rows, totals, block.start)
        return self._limit_warnings(at_limit=at_limit, at_zero=at_zero)

    def _chunks(self, horizon: Horizon, held: BoolArray) -> list[_Chunk]:
        """Kept for the whole set, since scenarios come a block at a time."""
        at_once = max(BLOCK_VALUES * len(held) // (self.option_periods * horizon.paths), self.fewest_at_once)
        if not held.all():
            return list(self._chunked(horizon.timeline, np.flatnonzero(held), at_once))
        if (key := (horizon.timeline, min(at_once, len(held)))) not in self._chunks_of:
            self._chunks_of[key] = list(self._chunked(horizon.timeline, np.arange(len(held)), at_once))
        return self._chunks_of[key]

    def _chunked(self, timeline: Timeline, held: IntArray, at_once: int) -> Iterator[_Chunk]:
        days = timeline.day_of(self.terms.expiries[held], self.terms.dated[held])
        for day in sorted(set(days.tolist())):
            due, expired = held[days == day], day <= timeline.days
            for first in range(0, len(due), at_once):
                terms = self.terms.chosen(which := due[first : first + at_once])
                left = np.zeros(len(which)) if expired else terms.expiries - timeline.elapsed(terms.dated)
                market = self.market_at(which, timeline, day if expired else None)
                yield _Chunk(which, terms, np.sqrt(left)[:, None], market)

    def _limit_warnings(self, *, at_limit: bool, at_zero: bool) -> list[Notice]:
        warnings = []
        if at_limit:
            message = (
                f"Some scenarios take a forward of '{self.underlying}' below the range of Black's model. "
                "Options are worth their intrinsic value there, which is the formula's limit. The model "
                "'normal', or 'shifted_black' with a larger shift, prices them."
            )
            warnings.append(Notice("black_at_limit", message, (self.underlying,), "warning"))
        if at_zero:
            message = (
                f"Some scenarios take the implied volatility of '{self.underlying}' below zero; it is held "
                "at zero there. With the kind 'prices', its series would stay positive."
            )
            warnings.append(Notice("volatility_at_zero", message, (self.underlying,), "info"))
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
