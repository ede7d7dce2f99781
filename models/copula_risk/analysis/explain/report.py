"""The explanation of a portfolio's VaR and ES, as answers carry it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from copula_risk.arrays import FloatArray
from copula_risk.market.snapshot import MarketSnapshot

RiskClass = Literal["equity", "rates", "credit", "currency", "volatility", "time"]


@dataclass(frozen=True)
class Contribution:
    """Components add up to the portfolio's figure. Marginal: its change for one more unit of exposure.

    Incremental: the portfolio's figure less that without this part. Stand-alone: that of this part alone.
    """

    confidence: float
    component_var: float
    component_es: float
    marginal_var: float | None
    marginal_es: float | None
    incremental_var: float | None
    incremental_es: float | None
    stand_alone_var: float | None
    stand_alone_es: float | None


@dataclass(frozen=True)
class PartRisk:
    """One position, or all that share a tag's value. Those without the tag have a null `name`."""

    name: str | None
    positions: int
    value: float
    exposure: float
    risk: tuple[Contribution, ...]


@dataclass(frozen=True)
class Component:
    """Over all risk factors, or over all classes, these add up to the portfolio's figures."""

    confidence: float
    component_var: float
    component_es: float


@dataclass(frozen=True)
class FactorRisk:
    """A series, or one of a curve's forward rates. The passing of time is the factor `time`."""

    name: str
    risk_class: RiskClass
    risk: tuple[Component, ...]


@dataclass(frozen=True)
class ClassRisk:
    name: RiskClass
    risk: tuple[Component, ...]


@dataclass(frozen=True)
class Contributor:
    name: str
    pnl: float


@dataclass(frozen=True)
class Diversification:
    """The sum of the parts' stand-alone figures, less the portfolio's."""

    confidence: float
    var: float
    es: float


@dataclass(frozen=True)
class PnlHistogram:
    """`below` and `above` are the probabilities beyond the first and the last edge."""

    edges: tuple[float, ...]
    probabilities: tuple[float, ...]
    below: float
    above: float


@dataclass(frozen=True)
class WorstScenario:
    """Prices move by `simple_returns`; rates, as decimals, and absolute prices by `changes`.

    `start` and `end` are the first and last day replayed, for a method that replays dated days.
    `largest_positions` and `largest_factors` are those that lose the most in it, worst first.
    """

    pnl: float
    start: str | None
    end: str | None
    simple_returns: Mapping[str, float]
    changes: Mapping[str, float]
    largest_positions: tuple[Contributor, ...] = ()
    largest_factors: tuple[Contributor, ...] = ()


@dataclass(frozen=True)
class Explanation:
    """`positions` are in the order of the request."""

    positions: tuple[PartRisk, ...] | None = None
    diversification: tuple[Diversification, ...] | None = None
    tags: Mapping[str, tuple[PartRisk, ...]] = field(default_factory=dict)
    tag_diversification: Mapping[str, tuple[Diversification, ...]] = field(default_factory=dict)
    histogram: PnlHistogram | None = None
    worst_scenarios: tuple[WorstScenario, ...] | None = None
    factors: tuple[FactorRisk, ...] | None = None
    classes: tuple[ClassRisk, ...] | None = None


def moves_by_unit(snapshot: MarketSnapshot, moves: FloatArray) -> tuple[dict[str, float], dict[str, float]]:
    """One scenario as its simple returns and its differences, so that no reader mixes the two."""
    by_unit: tuple[dict[str, float], dict[str, float]] = ({}, {})
    for name, absolute, move in zip(snapshot.names, snapshot.absolute.tolist(), moves.tolist(), strict=True):
        by_unit[absolute][name] = move
    return by_unit
