"""Positions reduced to what adds up: exposures, sensitivities, and P&L on each set of scenarios."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.errors import InputError, Notice
from copula_risk.limits.limit import ScopeTags
from copula_risk.limits.market import Market
from copula_risk.limits.needs import Needs, StressKey
from copula_risk.limits.positions import instrument_of
from copula_risk.limits.tail_paths import Slopes, linear_pnl
from copula_risk.portfolio.instruments.base import Position
from copula_risk.portfolio.pricing import PricedPortfolio
from copula_risk.portfolio.sensitivities import dv01s
from copula_risk.portfolio.spec import Portfolio
from copula_risk.simulation.scenarios import Scenarios

K = TypeVar("K", bound=Hashable)
ScenarioKey = int | StressKey  # a horizon, or a stress test

_FEW_TRADES = 20


@dataclass(frozen=True, eq=False)
class Part:
    """The positions that count in one scope."""

    exposures: Mapping[str, float] = field(default_factory=dict)  # netted, by instrument
    groups: Mapping[str | None, Mapping[str, float]] = field(default_factory=dict)  # netted, by grouping
    dv01: Mapping[str, float] = field(default_factory=dict)  # by curve
    pnl: Mapping[ScenarioKey, FloatArray] = field(default_factory=dict)
    positions: tuple[Position, ...] = ()  # only for a method that has no scenarios
    slopes: Slopes | None = None  # only for a few linear trades, whose `pnl` is worked out when read

    def plus(self, other: "Part") -> "Part":
        return Part(
            exposures=totals(other.exposures.items(), self.exposures),
            groups={by: totals(each.items(), self.groups.get(by)) for by, each in other.groups.items()},
            dv01=totals(other.dv01.items(), self.dv01),
            pnl={key: self.pnl[key] + pnl if self.pnl else pnl for key, pnl in other.pnl.items()},
            positions=self.positions + other.positions,
        )


def totals(amounts: Iterable[tuple[K, float]], start: Mapping[K, float] | None = None) -> dict[K, float]:
    sums = dict(start or {})
    for key, amount in amounts:
        sums[key] = sums.get(key, 0.0) + amount
    return sums


def split(
    portfolio: Portfolio,
    priced: PricedPortfolio,
    market: Market,
    needs: Mapping[ScopeTags, Needs],
    *,
    lazily: bool = False,
) -> tuple[dict[ScopeTags, Part], tuple[Notice, ...]]:
    """The part of the portfolio in each scope where it has one."""
    positions, amounts = portfolio.positions, priced.position_exposures.tolist()
    instruments = [instrument_of(position, portfolio) for position in positions]
    on_curves = market.snapshot.curves and any(each.dv01 for each in needs.values())
    by_curve = dv01s(priced) if on_curves and not priced.is_linear else {}
    parts, slopes = {}, None
    if lazily and len(positions) <= _FEW_TRADES and priced.is_linear:
        slopes = tuple((row, priced.delta.item(row)) for row in priced.delta.nonzero()[0].tolist())
    revaluer = _Revaluer(priced, market, slopes)
    for scope, need in needs.items():
        places = tuple(place for place, each in enumerate(positions) if scope.issubset(each.tags.items()))
        if not places:
            continue
        keys: list[ScenarioKey] = [*(need.confidence if market.forecaster is None else ()), *need.stresses]
        pnl = _PnlWhenRead(revaluer, keys, places)
        parts[scope] = Part(
            exposures=totals((instruments[place], amounts[place]) for place in places),
            groups={by: _grouped(positions, amounts, places, by) for by in need.groupings},
            dv01={curve: float(each[list(places)].sum()) for curve, each in by_curve.items() if need.dv01},
            pnl=dict(pnl) if slopes is None else pnl,
            slopes=slopes if len(places) == len(positions) else None,
            positions=tuple(positions[place] for place in places if market.forecaster is not None),
        )
    return parts, (*priced.warnings, *revaluer.warnings)


def _grouped(
    positions: Sequence[Position], amounts: Sequence[float], places: Sequence[int], by: str | None
) -> dict[str, float]:
    """An option or a future counts toward its underlying asset."""

    def group(position: Position) -> str | None:
        if by is not None:
            return position.tags.get(by)
        return next((each.name for each in position.references() if each.what == "asset"), None)

    return totals((name, amounts[place]) for place in places if (name := group(positions[place])))


class _Revaluer:
    """Scopes that hold the same positions share their P&L."""

    def __init__(self, priced: PricedPortfolio, market: Market, slopes: Slopes | None) -> None:
        self._priced, self._market, self._slopes = priced, market, slopes
        self._known: dict[tuple[ScenarioKey, tuple[int, ...]], FloatArray] = {}
        self.warnings: list[Notice] = []

    def pnl(self, key: ScenarioKey, places: tuple[int, ...]) -> FloatArray:
        if (key, places) not in self._known:
            if isinstance(key, int):
                self._known[key, places] = self._revalued(self._market.scenarios[key], places)
            else:
                self._known[key, places] = self._stressed(self._market.stresses[key], places)
        return self._known[key, places]

    def _revalued(self, scenarios: Scenarios, places: tuple[int, ...]) -> FloatArray:
        if len(places) < len(self._priced.position_values):
            return self._priced.pnl_of(scenarios, places)
        if self._slopes is not None:
            return linear_pnl(self._slopes, scenarios)
        pnl, warnings = self._priced.revalue(scenarios)
        self.warnings += warnings
        return pnl

    def _stressed(self, scenarios: Scenarios, places: tuple[int, ...]) -> FloatArray:
        with np.errstate(all="ignore"):  # a caller's market may overflow
            pnl = self._revalued(scenarios, places)
        if not np.isfinite(pnl).all():
            message = "The positions have no finite value under a limit's stress test."
            raise InputError("non_finite_result", message, "/portfolio")
        return pnl.mean(keepdims=True) if scenarios.horizon_days else pnl


@dataclass(frozen=True, eq=False)
class _PnlWhenRead(Mapping[ScenarioKey, FloatArray]):
    revaluer: _Revaluer
    scenario_keys: Sequence[ScenarioKey]
    places: tuple[int, ...]

    def __getitem__(self, key: ScenarioKey) -> FloatArray:
        if key not in self.scenario_keys:
            raise KeyError(key)
        return self.revaluer.pnl(key, self.places)

    def __iter__(self) -> Iterator[ScenarioKey]:
        return iter(self.scenario_keys)

    def __len__(self) -> int:
        return len(self.scenario_keys)
