"""The estimation sample: the daily changes that a model is fitted to. It holds no price level."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from copula_risk.arrays import BoolArray, DateArray, FloatArray, IntArray
from copula_risk.errors import Notice
from copula_risk.market.curves.spec import CurveSpec


@dataclass(frozen=True, eq=False)
class EstimationSample:
    names: tuple[str, ...]
    absolute: BoolArray  # per factor: it moves by differences, not by log returns
    changes: FloatArray  # days × factors, decimal, without gaps
    dates: DateArray | None = None  # before the first change, and then after each
    warnings: tuple[Notice, ...] = ()
    curves: Mapping[str, CurveSpec] = field(default_factory=dict)  # which factors are forward rates
    unlisted_days: IntArray | None = None  # per factor: the filled days before its first real change

    @property
    def days(self) -> int:
        return len(self.changes)

    @property
    def as_of(self) -> str | None:
        return None if self.dates is None else str(self.dates[-1])

    @cached_property
    def column_of(self) -> Mapping[str, int]:
        return {name: column for column, name in enumerate(self.names)}
