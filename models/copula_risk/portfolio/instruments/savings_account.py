"""Money that earns a short rate."""

from collections.abc import Iterator
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from copula_risk.portfolio.batch import Batch, Valuation
from copula_risk.portfolio.instruments.base import Reference
from copula_risk.portfolio.instruments.cash import Money
from copula_risk.portfolio.instruments.rates import Rate, curve_of
from copula_risk.portfolio.pricers.deposits import Deposits
from copula_risk.spec import Name


class SavingsAccount(Money):
    """Money that earns today's short rate over the horizon, and so has no risk in its own currency."""

    summary = "Money in any currency, earning a fixed rate, a series of rates or a curve's short rate."

    type: Literal["savings_account"]
    rate: Rate | None = Field(None, description="Continuously compounded, as a decimal.")
    rate_series: Name | None = Field(None, description="Instead of `rate`: a series of the kind `rates`.")
    curve: Name | None = Field(None, description="Instead of `rate`: this curve's first forward.")

    @model_validator(mode="after")
    def _has_one_rate(self) -> Self:
        if (self.rate is None) + (self.rate_series is None) + (self.curve is None) != 2:
            raise ValueError("A savings account needs exactly one of 'rate', 'rate_series' and 'curve'")
        return self

    def references(self) -> Iterator[Reference]:
        if self.rate_series is not None:
            yield Reference("rate_series", "series", self.rate_series)
        if self.curve is not None:
            yield Reference("curve", "curve", self.curve)

    @property
    def market(self) -> str | None:
        return self.curve

    @classmethod
    def valued(cls, batch: Batch[Self]) -> Valuation:
        values, exposures, _ = super().valued(batch)
        rates = np.array([account._rate(batch, index) for index, account in enumerate(batch.positions)])
        return Valuation(values, exposures, (Deposits(batch.places, values, rates),))

    def _rate(self, batch: Batch[Self], index: int) -> float:
        if self.rate is not None:
            return self.rate
        if self.curve is not None:
            return float(curve_of(batch, self.curve).forwards[0])
        (reference,) = self.references()
        _, rate, kind, _ = batch.quoted(index, reference)
        if kind != "rates" or abs(rate) > 1:
            reason = (
                f"would earn {rate:.1%} a year from '{reference.name}'. That series needs the kind 'rates', "
                "and the history the right 'unit'."
            )
            raise batch.refusal(index, reference.field, "implausible_kind", reason)
        return rate
