"""Money that earns a known rate over the horizon."""

from dataclasses import dataclass

import numpy as np

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.errors import Notice
from copula_risk.portfolio.pricers.base import Horizon, Pricer, group_sums


@dataclass(frozen=True, eq=False)
class Deposits(Pricer):
    owners: IntArray
    amounts: FloatArray
    rates: FloatArray  # continuously compounded

    @property
    def columns(self) -> IntArray:
        return np.empty(0, np.int64)

    def add_changes(self, horizon: Horizon, group_of: IntArray | None, totals: FloatArray) -> list[Notice]:
        interest = self.amounts * np.expm1(self.rates * horizon.years)
        totals += group_sums(self.owners, interest, group_of, len(totals))
        return []
