"""The results of stress tests, as answers carry them."""

from collections.abc import Mapping
from dataclasses import dataclass

from copula_risk.analysis.stress.correlations import MeanCorrelation
from copula_risk.analysis.stress.spec import StressKind
from copula_risk.errors import Notice
from copula_risk.market.filled import FilledData
from copula_risk.measures.tail import RiskFigure
from copula_risk.methods.spec import ModelSpec


@dataclass(frozen=True)
class PastPeriod:
    """The daily changes used: the dates of the first and the last, and their count."""

    start: str | None
    end: str | None
    days: int


@dataclass(frozen=True)
class ReplayPath:
    """The P&L so far, after each day of a replay."""

    dates: tuple[str, ...] | None
    pnl: tuple[float, ...]


@dataclass(frozen=True)
class PositionPnl:
    name: str
    pnl: float


@dataclass(frozen=True)
class StressResult:
    """`pnl` is negative for a loss. For conditional shocks, it and the moves are means over the paths.

    Prices move by `simple_returns`; rates, as decimals, and absolute prices by `changes`.
    """

    name: str | None
    kind: StressKind
    pnl: float | None = None
    risk: tuple[RiskFigure, ...] | None = None
    simple_returns: Mapping[str, float] | None = None
    changes: Mapping[str, float] | None = None
    positions: tuple[PositionPnl, ...] | None = None
    period: PastPeriod | None = None
    path: ReplayPath | None = None
    mean_correlation: MeanCorrelation | None = None
    model: ModelSpec | None = None  # as fitted to a stressed window
    warnings: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class StressReport:
    """`risk` is without any stress. `results` are in the order of the request's `tests`."""

    as_of: str | None
    model: ModelSpec
    horizon_days: int
    portfolio_value: float
    risk: tuple[RiskFigure, ...]
    results: tuple[StressResult, ...]
    warnings: tuple[Notice, ...]
    filled: FilledData | None = None  # if the history had gaps
