"""What a statistical test reads, and what it answers."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray, IntArray


@dataclass(frozen=True, eq=False)
class Record:
    """The forecasts at one confidence level, each beside the P&L that followed it."""

    confidence: float
    pnl: FloatArray
    var: FloatArray
    es: FloatArray | None = None
    tail_sd: FloatArray | None = None  # of the loss, given that it exceeds VaR
    pnl_probability: FloatArray | None = None  # the forecast's chance of that P&L or a worse one

    @property
    def days(self) -> int:
        return len(self.pnl)

    @property
    def tail_probability(self) -> float:
        return 1 - self.confidence

    @cached_property
    def exceeded(self) -> BoolArray:
        return -self.pnl > self.var

    @cached_property
    def exceedance_days(self) -> IntArray:
        return np.flatnonzero(self.exceeded)

    @property
    def exceedances(self) -> int:
        return len(self.exceedance_days)

    def at_risk(self) -> "Record":
        """Without the days that held no risk, as after an option's expiry: they could not be exceedances."""
        riskless = (self.pnl == 0) & (self.var == 0) & (True if self.es is None else self.es == 0)
        if not riskless.any():
            return self
        es, tail_sd, probability = (
            None if each is None else each[~riskless]
            for each in (self.es, self.tail_sd, self.pnl_probability)
        )
        return Record(self.confidence, self.pnl[~riskless], self.var[~riskless], es, tail_sd, probability)


@dataclass(frozen=True)
class Significance:
    """A test's outcome. Where a figure is null, `reason` says why."""

    statistic: float | None
    p_value: float | None
    reason: str | None = None


def undefined(reason: str) -> Significance:
    return Significance(None, None, reason)


def too_few_to_cluster(exceedances: int) -> Significance:
    return undefined("One exceedance cannot show clustering." if exceedances else "There is no exceedance.")
