"""The market snapshot: what a pricer may ask, by name, about today and about past fixings."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from copula_risk import capacity
from copula_risk.arrays import BoolArray, DateArray, FloatArray
from copula_risk.market.curves.spec import CurveSpec
from copula_risk.market.history import Kind
from copula_risk.market.pending import PendingMove

TRADING_DAYS_A_YEAR = 252
CALENDAR_DAYS_A_YEAR = 365


class Factor(NamedTuple):
    """One risk factor as it stands today."""

    row: int  # of its moves in every set of scenarios
    level: float  # NaN if the history gives only returns
    kind: Kind
    absolute: bool  # it moves by differences, not by returns


class ForwardCurve(NamedTuple):
    """One curve's continuously compounded forward rates, between its pillars."""

    spec: CurveSpec
    first_row: int  # its forwards are consecutive rows of the scenarios
    past_forwards: FloatArray  # days × pillars, ending with today's

    @property
    def forwards(self) -> FloatArray:
        return np.asarray(self.past_forwards[-1])


@dataclass(frozen=True, eq=False)
class MarketSnapshot:
    names: tuple[str, ...]  # of the risk factors, in the order of the scenarios' rows
    absolute: BoolArray
    kinds: tuple[Kind, ...]
    curves: Mapping[str, CurveSpec]
    dates: DateArray | None  # of the past levels, ending with today
    _levels: FloatArray  # days × factors
    pending: PendingMove | None = None  # by which some of today's levels are out of date

    def __contains__(self, name: object) -> bool:
        return name in self._row_of

    def factor(self, name: str) -> Factor:
        if (factor := self._factors.get(name)) is None:
            row = self._row_of[name]
            factor = Factor(row, self._levels.item(-1, row), self.kinds[row], self.absolute.item(row))
            self._factors[name] = factor
        return factor

    def past_levels(self, name: str) -> FloatArray:
        """One a day, ending with today's."""
        return self._levels[:, self._row_of[name]]

    def curve(self, name: str) -> ForwardCurve:
        spec = self.curves[name]
        first = self._row_of[spec.forward_names(name)[0]]
        return ForwardCurve(spec, first, self._levels[:, first : first + len(spec.pillars)])

    @property
    def past_days(self) -> int:
        """How many days before today the past levels reach."""
        return len(self._levels) - 1

    @property
    def bytes(self) -> int:
        return self._levels.nbytes

    @property
    def as_of(self) -> str | None:
        return None if self.dates is None else str(self.dates[-1])

    @cached_property
    def years_per_day(self) -> float:
        """How far one day of a horizon ages an instrument: a trading day, unless the dates say otherwise."""
        if self.dates is not None and self.past_days > 2:
            spans = np.sort(np.diff(self.dates[1:][-capacity.MIN_OBSERVATIONS :].view(np.int64)))
            if spans[len(spans) // 2] > 4:  # weekly or monthly rows
                return float(spans.mean()) / CALENDAR_DAYS_A_YEAR
            if spans[len(spans) * 9 // 10] == 1:  # a market without weekends
                return 1 / CALENDAR_DAYS_A_YEAR
        return 1 / TRADING_DAYS_A_YEAR

    @cached_property
    def _factors(self) -> dict[str, Factor]:
        """Those asked for so far: every position on a series asks again."""
        return {}

    @cached_property
    def _row_of(self) -> Mapping[str, int]:
        return {name: row for row, name in enumerate(self.names)}
