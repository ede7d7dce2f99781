"""A portfolio valued in today's market, ready to be revalued on scenarios."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from copula_risk import capacity
from copula_risk.arrays import BoolArray, FloatArray, IntArray
from copula_risk.errors import InputError, Notice
from copula_risk.market.snapshot import MarketSnapshot
from copula_risk.portfolio.currencies import Conversion
from copula_risk.portfolio.pricers.base import Horizon, Pricer, group_sums
from copula_risk.portfolio.pricers.linear import LinearPricer
from copula_risk.simulation.scenarios import Scenarios

_CHUNK_VALUES = 4_000_000  # 32 MB of P&L at a time
_CHUNK_GROUPS = 2048  # each also holds its own netted cash flows


class Revaluation(NamedTuple):
    pnl: FloatArray
    warnings: tuple[Notice, ...]


class CurrencyBook(NamedTuple):
    """The positions in one currency."""

    conversion: Conversion
    places: IntArray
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

    def revalue(self, scenarios: Scenarios) -> Revaluation:
        """The P&L on each path, once `scenarios.horizon_days` have passed."""
        totals, warnings = self._totals(scenarios, None, 1)
        return Revaluation(totals[0], warnings)

    def pnl(self, scenarios: Scenarios) -> FloatArray:
        return self.revalue(scenarios).pnl

    def pnl_of(self, scenarios: Scenarios, chosen: Sequence[int] | IntArray | BoolArray) -> FloatArray:
        """The P&L of some positions, given by their places or by a mask."""
        group_of = np.full(len(self.position_values), -1)
        if len(chosen):
            group_of[np.asarray(chosen)] = 0
        return np.asarray(self._totals(scenarios, group_of, 1)[0][0])

    def pnl_by_group(
        self, scenarios: Scenarios, group_of: Sequence[int] | IntArray
    ) -> Iterator[tuple[slice, FloatArray]]:
        """Consecutive groups and their P&L, groups × paths, a few at a time. Group -1 is left out."""
        groups = np.asarray(group_of, np.int64)
        count, step = int(groups.max()) + 1, min(max(_CHUNK_VALUES // scenarios.paths, 1), _CHUNK_GROUPS)
        for start in range(0, count, step):
            stop = min(start + step, count)
            within = np.where((groups >= start) & (groups < stop), groups - start, -1)
            yield slice(start, stop), self._totals(scenarios, within, stop - start)[0]

    def pnl_by_position(self, scenarios: Scenarios) -> Iterator[tuple[slice, FloatArray]]:
        return self.pnl_by_group(scenarios, np.arange(len(self.position_values)))

    def check_size(self, paths: int) -> None:
        """Refuse a revaluation that would take too long, before any scenario is drawn."""
        periods = sum(pricer.option_periods for book in self.books for pricer in book.pricers)
        if periods * paths > capacity.MAX_OPTION_VALUATIONS:
            message = (
                f"The portfolio has {periods:,} options, caplets and swaption periods, which can be revalued "
                f"on at most {capacity.MAX_OPTION_VALUATIONS // periods:,} paths, not {paths:,}."
            )
            raise InputError("limit_exceeded", message, "/simulation/paths")

    def market_risks(self) -> dict[str, "PricedPortfolio"]:
        """Under a numeraire, the portfolios whose risks are the general, specific and total market risk."""
        if self.benchmark is None:
            return {}
        total = replace(self, numeraire=None, benchmark=None)
        return {"general": self.benchmark, "specific": self, "total": total}

    @property
    def is_linear(self) -> bool:
        """Whether the P&L is exactly `delta` times the moves."""
        return self.numeraire is None and all(
            not book.conversion.columns and all(isinstance(each, LinearPricer) for each in book.pricers)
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
                delta += self.position_values[book.places].sum() * book.conversion.delta(len(delta))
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
                gamma += (
                    cross + cross.T + self.position_values[book.places].sum() * book.conversion.gamma(size)
                )
        if self.numeraire is not None:
            cross = np.outer(self.delta, self.numeraire.delta)
            gamma -= cross + cross.T + self.value * self.numeraire.gamma
        return gamma

    def theta(self, horizon_days: int) -> float:
        """The P&L of time alone: over the horizon, with no factor moving."""
        still = Scenarios(self.snapshot.names, np.zeros((len(self.snapshot.names), 1)), horizon_days, "given")
        return float(self.pnl(still)[0])

    def _totals(
        self, scenarios: Scenarios, group_of: IntArray | None, groups: int
    ) -> tuple[FloatArray, tuple[Notice, ...]]:
        if scenarios.names != self.snapshot.names:
            raise ValueError("The scenarios are not of the factors that the portfolio was priced on.")
        self.check_size(scenarios.paths)
        days = scenarios.horizon_days
        years = 0.0 if self.is_linear else days * self.snapshot.years_per_day
        horizon = Horizon(np.ascontiguousarray(scenarios.moves), days, years)
        totals = np.zeros((groups, scenarios.paths))
        warnings: list[Notice] = []
        for book in self.books:
            if group_of is not None and group_of[book.places].max() < 0:
                continue
            changes = np.zeros_like(totals) if book.conversion.columns else totals
            for pricer in book.pricers:
                warnings += pricer.add_changes(horizon, group_of, changes)
            if book.conversion.columns:
                values = group_sums(book.places, self.position_values[book.places], group_of, groups)
                with np.errstate(all="ignore"):  # the measures refuse an infinite outcome
                    growth = book.conversion.growth(horizon.moves)
                    totals += changes * growth + values * (growth - 1)
        if self.numeraire is not None:
            gain = self.numeraire.pnl(scenarios)
            values = group_sums(np.arange(len(self.position_values)), self.position_values, group_of, groups)
            with np.errstate(all="ignore"):
                totals = (totals - values * gain) / (1 + gain)
        return totals, tuple(dict.fromkeys(warnings))
