"""What has to be worked out for some limits, so that limits which ask the same share the work."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from copula_risk.limits.limit import Limit


class StressKey(NamedTuple):
    """Equal for stress tests that have the same scenarios."""

    test: str  # as JSON, without its name
    horizon_days: int  # 0 if it happens at once


def horizon_of(limit: Limit, book_horizon: int) -> int | None:
    """None for a measure in which no time passes."""
    takes_time = limit.confidence is not None or (limit.test is not None and limit.test.conditional_shocks)
    return (limit.horizon_days or book_horizon) if takes_time else None


def stress_of(limit: Limit, book_horizon: int) -> StressKey | None:
    if limit.test is None:
        return None
    return StressKey(limit.test.model_dump_json(exclude={"name"}), horizon_of(limit, book_horizon) or 0)


@dataclass(frozen=True)
class Needs:
    """Exposures are always measured."""

    confidence: Mapping[int, tuple[float, ...]]  # the levels of VaR or ES, by horizon
    stresses: tuple[StressKey, ...]
    groupings: tuple[str | None, ...]  # of concentrations: a tag, or None for the asset
    dv01: bool

    @classmethod
    def of(cls, limits: Iterable[Limit], book_horizon: int) -> "Needs":
        limits = tuple(limits)
        levels: dict[int, set[float]] = {}
        for limit in limits:
            if limit.confidence is not None:
                levels.setdefault(limit.horizon_days or book_horizon, set()).add(limit.confidence)
        return cls(
            confidence={horizon: tuple(sorted(each)) for horizon, each in sorted(levels.items())},
            stresses=tuple(dict.fromkeys(filter(None, (stress_of(each, book_horizon) for each in limits)))),
            groupings=tuple(dict.fromkeys(each.by for each in limits if each.measure == "concentration")),
            dv01=any(each.measure == "dv01" for each in limits),
        )
