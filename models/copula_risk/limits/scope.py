"""The figures of one part of a book, alone or with some multiple of a trade."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from copula_risk.arrays import FloatArray
from copula_risk.errors import Notice
from copula_risk.limits.market import Market
from copula_risk.limits.needs import Needs, StressKey
from copula_risk.limits.parts import Part, ScenarioKey, totals
from copula_risk.limits.tail_paths import TailPaths
from copula_risk.measures.forecast import PnlForecast, SampledPnl
from copula_risk.measures.tail import RiskFigure
from copula_risk.portfolio.pricing import price
from copula_risk.portfolio.spec import Portfolio


class Concentration(NamedTuple):
    """Sizes of net exposures, whether long or short."""

    largest: str | None
    size: float
    traded: tuple[tuple[float, float], ...]  # each traded group's, before and after


class Figures(NamedTuple):
    gross: float
    net: float
    risk: Mapping[tuple[int, float], RiskFigure]  # by horizon and confidence
    stress_losses: Mapping[StressKey, float]
    dv01: Mapping[str, float]
    concentrations: Mapping[str | None, Concentration]
    warnings_by_horizon: Mapping[int, tuple[Notice, ...]]

    @property
    def warnings(self) -> list[Notice]:
        return [each for found in self.warnings_by_horizon.values() for each in found]


@dataclass(frozen=True, eq=False)
class LimitScope:
    """What one scope of a book holds, and what that measures."""

    needs: Needs
    held: Part
    figures: Figures
    ranked: Mapping[str | None, Sequence[str]]  # each grouping's groups, the largest first

    @classmethod
    def of(cls, needs: Needs, held: Part, market: Market, portfolio: Portfolio) -> "LimitScope":
        """`portfolio` gives the currency, the exchange rates and the numeraire."""
        amounts = held.exposures.values()
        exposure = Figures(sum(map(abs, amounts), 0.0), sum(amounts, 0.0), {}, {}, {}, {}, {})
        ranked = {by: _largest_first(held.groups.get(by, {})) for by in needs.groupings}
        figures = cls(needs, held, exposure, ranked).after(Part(), market, portfolio)
        return cls(needs, held, figures, ranked)

    def after(
        self,
        trade: Part,
        market: Market,
        portfolio: Portfolio,
        multiple: float = 1.0,
        only: Needs | None = None,
    ) -> Figures:
        needs, gross, net = only or self.needs, self.figures.gross, self.figures.net
        for instrument, amount in trade.exposures.items():
            held = self.held.exposures.get(instrument, 0.0)
            gross += abs(held + multiple * amount) - abs(held)
            net += multiple * amount
        risk, warnings = dict[tuple[int, float], RiskFigure](), dict[int, tuple[Notice, ...]]()
        for horizon, levels in needs.confidence.items():
            figures, warnings[horizon] = self._risk(horizon, levels, trade, multiple, market, portfolio)
            risk |= {(horizon, each.confidence): each for each in figures}
        stressed = {key: self._pnl(key, trade, multiple) for key in needs.stresses}
        return Figures(
            gross=max(gross, 0.0),
            net=net,
            risk=risk,
            stress_losses={
                key: 0.0 if pnl is None else 0.0 - float(pnl.min()) for key, pnl in stressed.items()
            },
            dv01=totals(((curve, multiple * each) for curve, each in trade.dv01.items()), self.held.dv01),
            concentrations={by: self._concentration(by, trade, multiple) for by in needs.groupings},
            warnings_by_horizon=warnings,
        )

    @cached_property
    def _tail_paths(self) -> Mapping[int, TailPaths]:
        return {
            horizon: TailPaths.of(self.held.pnl[horizon], levels)
            for horizon, levels in self.needs.confidence.items()
        }

    def _pnl(self, key: ScenarioKey, trade: Part, multiple: float) -> FloatArray | None:
        held, added = self.held.pnl.get(key), trade.pnl.get(key)
        if added is None:
            return held
        added = added if multiple == 1 else multiple * added
        return added if held is None else held + added

    def _risk(
        self,
        horizon: int,
        levels: Sequence[float],
        trade: Part,
        multiple: float,
        market: Market,
        portfolio: Portfolio,
    ) -> tuple[Sequence[RiskFigure], tuple[Notice, ...]]:
        if trade.slopes is not None and multiple == 1 and horizon in self.held.pnl:
            scenarios, ranges = market.scenarios[horizon], market.ranges[horizon]
            if figures := self._tail_paths[horizon].after(trade.slopes, scenarios, ranges, levels):
                # So small a trade leaves the shape of the tail, and so its warnings, as they were.
                return figures, self.figures.warnings_by_horizon[horizon]
        if (forecast := self._forecast(horizon, trade, multiple, market, portfolio)) is None:
            return [RiskFigure(level, 0.0, 0.0) for level in levels], ()
        return forecast.figures(levels), forecast.warnings_at(levels)

    def _forecast(
        self, horizon: int, trade: Part, multiple: float, market: Market, portfolio: Portfolio
    ) -> PnlForecast | None:
        if (pnl := self._pnl(horizon, trade, multiple)) is not None:
            return SampledPnl(pnl, market.scenarios[horizon].sampling, market.scenarios[horizon].warnings)
        if positions := (*self.held.positions, *(each.scaled(multiple) for each in trade.positions)):
            return market.forecast(price(portfolio.with_positions(positions), market.snapshot), horizon)
        return None

    def _concentration(self, by: str | None, trade: Part, multiple: float) -> Concentration:
        held, added = self.held.groups.get(by, {}), trade.groups.get(by, {})
        sizes = {name: abs(held.get(name, 0.0) + multiple * amount) for name, amount in added.items()}
        traded = tuple((abs(held.get(name, 0.0)), size) for name, size in sizes.items())
        if untouched := next((name for name in self.ranked[by] if name not in added), None):
            sizes[untouched] = abs(held[untouched])
        largest = max(sizes, key=sizes.__getitem__, default=None)
        return Concentration(largest, 0.0 if largest is None else sizes[largest], traded)


def _largest_first(groups: Mapping[str, float]) -> list[str]:
    return sorted(groups, key=lambda name: -abs(groups[name]))
