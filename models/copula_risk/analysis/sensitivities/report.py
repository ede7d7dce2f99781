"""Sensitivities, as answers carry them. All are gains, in the reporting currency."""

from collections.abc import Mapping
from dataclasses import dataclass

from copula_risk.errors import Notice


@dataclass(frozen=True)
class CurveSensitivities:
    """`dv01` is for a rise of a basis point in every quoted yield; `key_rates`, in one pillar's at a time."""

    dv01: float
    key_rates: Mapping[str, float]


@dataclass(frozen=True)
class SeriesSensitivities:
    """The first and second derivatives in the series' level. `cash_delta` is `delta` times that level."""

    delta: float
    gamma: float
    cash_delta: float


@dataclass(frozen=True)
class Sensitivities:
    """Of one position, of all that share a tag's value, or of the portfolio.

    `cs01` is for a basis point of spread, `vega` for a point of volatility, and `theta` for a calendar day.
    """

    name: str | None
    value: float
    curves: Mapping[str, CurveSensitivities]
    series: Mapping[str, SeriesSensitivities]
    cs01: float
    vega: float
    theta: float


@dataclass(frozen=True)
class SensitivityReport:
    """`positions` are in the order of the request. Under a tag, those without it have a null `name`."""

    as_of: str | None
    portfolio_value: float
    total: Sensitivities
    positions: tuple[Sensitivities, ...]
    tags: Mapping[str, tuple[Sensitivities, ...]]
    warnings: tuple[Notice, ...]
