"""Is VaR exceeded as often as it should be?"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, cast

from scipy import special

from copula_risk.backtest.statistics.record import Record, Significance

BASEL_DAYS = 250
_BASEL_CONFIDENCE = 0.99
_MULTIPLIER_BY_EXCEEDANCES = (3.0, 3.0, 3.0, 3.0, 3.0, 3.4, 3.5, 3.65, 3.75, 3.85, 4.0)

Zone = Literal["green", "yellow", "red"]


@dataclass(frozen=True)
class TrafficLight:
    """The Basel zone of the last `days` forecasts. Where a figure is null, `reason` says why."""

    zone: Zone | None
    days: int
    exceedances: int
    cumulative_probability: float | None
    multiplier: float | None
    reason: str | None = None


@dataclass(frozen=True)
class CoverageErrors:
    """Sums over the levels of (α − α̂)²/α and |α − α̂|/α, α being the tail probability."""

    squared: float
    absolute: float


def binomial(record: Record) -> Significance:
    """The count's z-score, with the exact two-sided p-value: twice the smaller tail."""
    count, days, chance = record.exceedances, record.days, record.tail_probability
    score = (count - days * chance) / math.sqrt(days * chance * record.confidence)
    at_most, at_least = special.bdtr(count, days, chance), special.bdtrc(count - 1, days, chance)
    return Significance(score, min(2 * float(min(at_most, at_least)), 1.0))


def kupiec(record: Record) -> Significance:
    from arch.univariate import backtest

    test = backtest.kupiec_pof(record.pnl, record.var, record.tail_probability)
    # The p-value that arch gives is one minus a distribution function, which rounds to zero too soon.
    return Significance(test.stat, float(special.chdtrc(1, test.stat)))


def traffic_light(record: Record, days: int, horizon_days: int) -> TrafficLight:
    from arch.univariate import backtest

    if record.days < days:
        reason = f"It needs {days} forecasts; there are {record.days}."
        return TrafficLight(None, record.days, record.exceedances, None, None, reason)
    light = backtest.traffic_light(record.pnl, record.var, record.tail_probability, days)
    zone = cast(Zone, light.zone)
    if (days, record.confidence, horizon_days) != (BASEL_DAYS, _BASEL_CONFIDENCE, 1):
        reason = f"Basel defines the multiplier for {BASEL_DAYS} one-day forecasts at 99% only."
        return TrafficLight(zone, days, light.exceptions, light.probability, None, reason)
    multiplier = _MULTIPLIER_BY_EXCEEDANCES[min(light.exceptions, len(_MULTIPLIER_BY_EXCEEDANCES) - 1)]
    return TrafficLight(zone, days, light.exceptions, light.probability, multiplier)


def coverage_errors(confidence: Sequence[float], exceedance_ratios: Sequence[float]) -> CoverageErrors:
    pairs = [(1 - level, ratio) for level, ratio in zip(confidence, exceedance_ratios, strict=True)]
    return CoverageErrors(
        squared=sum((target - ratio) ** 2 / target for target, ratio in pairs),
        absolute=sum(abs(target - ratio) / target for target, ratio in pairs),
    )
