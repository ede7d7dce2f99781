"""A portfolio valued in today's market, ready to be revalued on scenarios."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from copula_risk import capacity
from copula_risk.arrays import BoolArray, DateArray, FloatArray, IntArray
from copula_risk.errors import InputError, Notice
from copula_risk.market.snapshot import MarketSnapshot
from copula_risk.portfolio.currencies import Conversion
from copula_risk.portfolio.pricers.base import Horizon, Pricer, group_sums
from copula_risk.portfolio.timeline import INSTANT, Timeline
from copula_risk.simulation.scenarios import Scenarios

_CHUNK_VALUES = 4_000_000  # 32 MB of P&L at a time
_CHUNK_GROUPS = 2048  # each also holds its own netted cash flows


class Revaluation(NamedTuple):
    pnl: FloatArray
    warnings: tuple[Notice, ...]


class CurrencyBook(NamedTuple):
    """The positions, and the legs of positions, in one currency."""

    conversion: Conversion
    places: IntArray
    values: FloatArray  # one for each of the places
    pricers: tuple[Pricer, ...]


@dataclass(frozen=True, eq=False)
class PricedPortfolio:
    """Amounts are in the reporting currency. P&L adds up over positions, under a numeraire too."""

    snapshot: MarketSnapshot
    value: float
    position_values: FloatArray
    position_exposures: FloatArray  # signed: they sum to the net exposure, and their sizes to the gross
    books: tuple[CurrencyBook, ...]
    warnings: tuple[Notice, ...] = ()
    numeraire: "PricedPortfolio | None" = None  # worth 1 today
    benchmark: "PricedPortfolio | None" = None  # the numeraire, bought with this portfolio's value
    _events: dict[Timeline, dict[int, IntArray]] = field(default_factory=dict, init=False, repr=False)
    _timelines: dict[int, Timeline] = field(default_factory=dict, init=False, repr=False)

    def revalue(self, scenarios: Scenarios) -> Revaluation:
        """The P&L on each path, once `scenarios.horizon_days` have passed."""
        return self.revalue_over(self.horizon(scenarios))

    def revalue_over(self, horizon: Horizon) -> Revaluation:
        totals, warnings = self._totals(horizon, None, 1)
        return Revaluation(totals[0], warnings)

    def pnl(self, scenarios: Scenarios) -> FloatArray:
        return self.revalue(scenarios).pnl

    def pnl_of(self, scenarios: Scenarios, chosen: Sequence[int] | IntArray | BoolArray) -> FloatArray:
        """The P&L of some positions, given by their places or by a mask."""
        group_of = np.full(len(self.position_values), -1)
        if len(chosen):
            group_of[np.asarray(chosen)] = 0
        return np.asarray(self._totals(self.horizon(scenarios), group_of, 1)[0][0])

    def pnl_by_group(
        self, scenarios: Scenarios, group_of: Sequence[int] | IntArray
    ) -> Iterator[tuple[slice, FloatArray]]:
        """Consecutive groups and their P&L, groups × paths, a few at a time. Group -1 is left out."""
        return self.changes_by_group(self.horizon(scenarios), np.asarray(group_of, np.int64))

    def pnl_by_position(self, scenarios: Scenarios) -> Iterator[tuple[slice, FloatArray]]:
        return self.pnl_by_group(scenarios, np.arange(len(self.position_values)))

    def changes_by_group(self, horizon: Horizon, groups: IntArray) -> Iterator[tuple[slice, FloatArray]]:
        """As `pnl_by_group`, on moves that need not be a model's."""
        count, step = int(groups.max()) + 1, min(max(_CHUNK_VALUES // horizon.paths, 1), _CHUNK_GROUPS)
        for start in range(0, count, step):
            stop = min(start + step, count)
            within = np.where((groups >= start) & (groups < stop), groups - start, -1)
            yield slice(start, stop), self._totals(horizon, within, stop - start)[0]

    def horizon(self, scenarios: Scenarios) -> Horizon:
        if scenarios.names is not self.snapshot.names and scenarios.names != self.snapshot.names:
            raise ValueError("The scenarios are not of the factors that the portfolio was priced on.")
        self.check_size(scenarios.paths)
        timeline = self.timeline(scenarios.horizon_days, scenarios.dates)
        if events := self._events_of(timeline):
            scenarios.keep(events)
        return Horizon(np.ascontiguousarray(scenarios.moves), timeline, scenarios.at)

    def timeline(self, horizon_days: int, dates: DateArray | None = None) -> Timeline:
        if self.is_linear or not horizon_days:
            return INSTANT
        if dates is not None:
            return Timeline.of(self.snapshot, horizon_days, dates)
        if horizon_days not in self._timelines:
            self._timelines[horizon_days] = Timeline.of(self.snapshot, horizon_days)
        return self._timelines[horizon_days]

    def events(self, horizon_days: int, dates: DateArray | None = None) -> dict[int, IntArray]:
        """The days inside the horizon whose own market a revaluation needs, and the factors needed then."""
        return self._events_of(self.timeline(horizon_days, dates))

    def _events_of(self, timeline: Timeline) -> dict[int, IntArray]:
        if timeline.days <= 1:
            return {}
        if timeline not in self._events:
            needed: dict[int, set[int]] = {}
            for pricer in self.pricers:
                for _, days, _ in pricer.events(timeline):
                    for day in set(days[(days > 0) & (days < timeline.days)].tolist()):
                        needed.setdefault(day, set()).update(pricer.columns.tolist())
            self._events[timeline] = {day: np.array(sorted(needed[day]), np.int64) for day in sorted(needed)}
        return self._events[timeline]

    def settling(self, horizon_days: int) -> BoolArray:
        """The positions whose risk changes before the horizon's last day, because they fix or expire."""
        timeline, settling = self.timeline(horizon_days), np.zeros(len(self.position_values), bool)
        for pricer in self.pricers:
            for owners, days, shapes_risk in pricer.events(timeline):
                settling[owners[days < horizon_days]] |= shapes_risk
        return settling

    def last_events(self, horizon_days: int) -> IntArray:
        """The day of each position's last fixing or expiry; `horizon_days + 1` if that is later, or never."""
        timeline, last = self.timeline(horizon_days), np.full(len(self.position_values), -1)
        for pricer in self.pricers:
            for owners, days, shapes_risk in pricer.events(timeline):
                np.maximum.at(last, owners, days if shapes_risk else horizon_days + 1)
        return np.where(last < 0, horizon_days + 1, last)

    def only(self, held: BoolArray) -> "PricedPortfolio":
        """Without the positions that the mask leaves out. The others keep their places."""
        if held.all():
            return self
        books = tuple(
            book._replace(
                values=book.values * held[book.places],
                pricers=tuple(each.only(held) for each in book.pricers),
            )
            for book in self.books
        )
        values, exposures = self.position_values * held, self.position_exposures * held
        return replace(
            self, value=float(values.sum()), position_values=values, position_exposures=exposures, books=books
        )

    @property
    def pricers(self) -> Iterator[Pricer]:
        return (pricer for book in self.books for pricer in book.pricers)

    @cached_property
    def valuations(self) -> int:
        """The work on each path that netting cannot save, in valuations of one European option."""
        return sum(pricer.option_periods for pricer in self.pricers)

    def check_size(self, paths: int) -> None:
        """Refuse a revaluation that would take too long, before any scenario is drawn."""
        periods = self.valuations
        if periods * paths > capacity.MAX_OPTION_VALUATIONS:
            message = (
                f"The portfolio has {periods:,} options, caplets and swaption periods, which can be revalued "
                f"on at most {capacity.MAX_OPTION_VALUATIONS // periods:,} paths, not {paths:,}. An American "
                "option counts as several."
            )
            raise InputError("limit_exceeded", message, "/simulation/paths")

    def market_risks(self) -> dict[str, "PricedPortfolio"]:
        """Under a numeraire, the portfolios whose risks are the general, specific and total market risk."""
        if self.benchmark is None:
            return {}
        total = replace(self, numeraire=None, benchmark=None)
        return {"general": self.benchmark, "specific": self, "total": total}

    @cached_property
    def is_linear(self) -> bool:
        """Whether the P&L is exactly `delta` times the moves."""
        return self.numeraire is None and all(
            not book.conversion.columns and all(each.is_linear for each in book.pricers)
            for book in self.books
        )

    @cached_property
    def delta(self) -> FloatArray:
        """Today's first derivatives of the P&L in the factors' moves."""
        delta = np.zeros(len(self.snapshot.names))
        for book in self.books:
            for pricer in book.pricers:
                pricer.add_delta(self.snapshot, delta)
            if book.conversion.columns:
                delta[list(book.conversion.columns)] += book.values.sum() * np.array(book.conversion.powers)
        return delta if self.numeraire is None else delta - self.value * self.numeraire.delta

    @cached_property
    def gamma(self) -> FloatArray:
        """Today's second derivatives of the P&L in the factors' moves, factors × factors."""
        size = len(self.snapshot.names)
        gamma = np.zeros((size, size))
        for book in self.books:
            local_delta = np.zeros(size)
            for pricer in book.pricers:
                pricer.add_gamma(self.snapshot, gamma)
                if book.conversion.columns:
                    pricer.add_delta(self.snapshot, local_delta)
            if book.conversion.columns:
                cross = np.outer(local_delta, book.conversion.delta(size))
                gamma += cross + cross.T + book.values.sum() * book.conversion.gamma(size)
        if self.numeraire is not None:
            cross = np.outer(self.delta, self.numeraire.delta)
            gamma -= cross + cross.T + self.value * self.numeraire.gamma
        return gamma

    def theta(self, horizon_days: int) -> float:
        """The P&L of time alone: over the horizon, with no factor moving."""
        still = Horizon.still(len(self.snapshot.names), self.timeline(horizon_days))
        return float(self.revalue_over(still).pnl[0])

    def _totals(
        self, horizon: Horizon, group_of: IntArray | None, groups: int
    ) -> tuple[FloatArray, tuple[Notice, ...]]:
        totals = np.zeros((groups, horizon.paths))
        warnings: list[Notice] = []
        for book in self.books:
            if group_of is not None and group_of[book.places].max() < 0:
                continue
            changes = np.zeros_like(totals) if book.conversion.columns else totals
            for pricer in book.pricers:
                warnings += pricer.add_changes(horizon, group_of, changes)
            if book.conversion.columns:
                values = group_sums(book.places, book.values, group_of, groups)
                with np.errstate(all="ignore"):  # the measures refuse an infinite outcome
                    growth = book.conversion.growth(horizon.moves)
                    totals += changes * growth + values * (growth - 1)
        if self.numeraire is not None:
            gain = self.numeraire.revalue_over(horizon).pnl
            values = group_sums(np.arange(len(self.position_values)), self.position_values, group_of, groups)
            with np.errstate(all="ignore"):
                totals = (totals - values * gain) / (1 + gain)
        return totals, tuple(dict.fromkeys(warnings))
