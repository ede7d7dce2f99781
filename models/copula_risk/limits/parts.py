"""The figures of a part of a book, alone or with some multiple of a trade."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.errors import Notice
from copula_risk.limits.positions import instrument_of
from copula_risk.limits.spec import Limit, ScopeTags
from copula_risk.market.snapshot import MarketSnapshot
from copula_risk.measures.forecast import PnlForecast, SampledPnl
from copula_risk.measures.tail import RiskFigure
from copula_risk.portfolio.instruments.base import Position
from copula_risk.portfolio.pricing import PricedPortfolio, price
from copula_risk.portfolio.spec import Portfolio
from copula_risk.simulation.scenarios import Scenarios
from copula_risk.spec import Spec


@dataclass(frozen=True, eq=False)
class Market:
    """What a check needs of a fitted model, for one horizon and one simulation."""

    model: Spec  # as it is echoed
    snapshot: MarketSnapshot
    warnings: tuple[Notice, ...]  # of the history and the fit
    # A method that does not work by revaluing on scenarios gives its forecast of a whole portfolio.
    source: Scenarios | Callable[[PricedPortfolio], PnlForecast]

    @property
    def scenarios(self) -> Scenarios | None:
        return self.source if isinstance(self.source, Scenarios) else None

    @property
    def bytes(self) -> int:
        moves = self.source.moves.nbytes if isinstance(self.source, Scenarios) else 0
        return moves + self.snapshot.bytes


@dataclass(frozen=True, eq=False)
class Part:
    """The positions that count in one scope."""

    exposures: Mapping[str, float]  # netted, by instrument
    pnl: FloatArray | None  # if there are scenarios, and VaR or ES is limited
    positions: tuple[Position, ...]  # if there are no scenarios

    def plus(self, other: "Part") -> "Part":
        exposures = dict(self.exposures)
        for instrument, amount in other.exposures.items():
            exposures[instrument] = exposures.get(instrument, 0.0) + amount
        pnl = None if self.pnl is None or other.pnl is None else self.pnl + other.pnl
        return Part(exposures, pnl, self.positions + other.positions)


class Figures(NamedTuple):
    gross: float
    net: float
    risk: Mapping[float, RiskFigure]
    warnings: tuple[Notice, ...]

    def of(self, limit: Limit) -> float:
        if limit.confidence is None:
            return self.gross if limit.measure == "gross_exposure" else self.net
        return self.risk[limit.confidence].var if limit.measure == "var" else self.risk[limit.confidence].es

    def standard_error(self, limit: Limit) -> float | None:
        if limit.confidence is None:
            return None
        figure = self.risk[limit.confidence]
        return figure.var_se if limit.measure == "var" else figure.es_se


@dataclass(frozen=True, eq=False)
class LimitScope:
    """One scope of a book: what it holds, and what that measures."""

    market: Market
    portfolio: Portfolio  # for its currency, exchange rates and numeraire
    confidence: tuple[float, ...]
    held: Part
    figures: Figures

    @classmethod
    def of(
        cls, market: Market, portfolio: Portfolio, confidence: tuple[float, ...], held: Part
    ) -> "LimitScope":
        amounts = held.exposures.values()
        exposure = Figures(sum(map(abs, amounts), 0.0), sum(amounts, 0.0), {}, ())
        unmeasured = cls(market, portfolio, confidence, held, exposure)
        return replace(unmeasured, figures=unmeasured._with_risk(exposure, held.pnl, held.positions))

    def after(self, trade: Part, multiple: float = 1.0) -> Figures:
        pnl = None
        if self.held.pnl is not None and trade.pnl is not None:
            pnl = self.held.pnl + (trade.pnl if multiple == 1 else multiple * trade.pnl)
        positions = (*self.held.positions, *(each.scaled(multiple) for each in trade.positions))
        return self._with_risk(self.exposure_after(trade, multiple), pnl, positions)

    def exposure_after(self, trade: Part, multiple: float) -> Figures:
        gross, net = self.figures.gross, self.figures.net
        for instrument, amount in trade.exposures.items():
            held = self.held.exposures.get(instrument, 0.0)
            gross += abs(held + multiple * amount) - abs(held)
            net += multiple * amount
        return Figures(max(gross, 0.0), net, {}, ())

    def _with_risk(self, exposure: Figures, pnl: FloatArray | None, positions: Sequence[Position]) -> Figures:
        source = self.market.source
        forecast: PnlForecast
        if isinstance(source, Scenarios) and pnl is not None:
            forecast = SampledPnl(pnl, source.sampling, source.warnings)
        elif not isinstance(source, Scenarios) and positions and self.confidence:
            forecast = source(price(self.portfolio.with_positions(positions), self.market.snapshot))
        else:
            return exposure._replace(risk={level: RiskFigure(level, 0.0, 0.0) for level in self.confidence})
        risk = dict(zip(self.confidence, forecast.figures(self.confidence), strict=True))
        return Figures(exposure.gross, exposure.net, risk, forecast.warnings_at(self.confidence))


def split(
    portfolio: Portfolio, market: Market, confidence: Mapping[ScopeTags, Sequence[float]]
) -> tuple[dict[ScopeTags, Part], PricedPortfolio, tuple[Notice, ...]]:
    """Price the portfolio, and give the part of it in each scope where it has one."""
    positions, scenarios = portfolio.positions, market.scenarios
    priced = price(portfolio, market.snapshot)
    amounts = priced.position_exposures.tolist()
    instruments = [instrument_of(position, portfolio) for position in positions]
    pnl_at: dict[tuple[int, ...], FloatArray] = {}
    warnings = priced.warnings
    if scenarios is not None and any(confidence.values()):
        pnl_at[tuple(range(len(positions)))], found = priced.revalue(scenarios)
        warnings += found
    parts = {}
    for scope, levels in confidence.items():
        places = tuple(place for place, each in enumerate(positions) if scope.issubset(each.tags.items()))
        if not places:
            continue
        exposures: dict[str, float] = {}
        for place in places:
            exposures[instruments[place]] = exposures.get(instruments[place], 0.0) + amounts[place]
        if scenarios is None:
            parts[scope] = Part(exposures, None, tuple(positions[place] for place in places))
            continue
        if levels and places not in pnl_at:
            pnl_at[places] = priced.pnl_of(scenarios, places)
        parts[scope] = Part(exposures, pnl_at[places] if levels else None, ())
    return parts, priced, warnings


def empty_part(market: Market, confidence: Sequence[float]) -> Part:
    return Part({}, np.zeros(market.scenarios.paths) if market.scenarios and confidence else None, ())
