"""Money in any currency."""

from collections.abc import Iterator
from typing import Literal, Self

import numpy as np

from copula_risk.portfolio.batch import Batch, Valuation
from copula_risk.portfolio.instruments.base import Reference, SizedPosition


class Money(SizedPosition):
    def references(self) -> Iterator[Reference]:
        return iter(())

    @classmethod
    def valued(cls, batch: Batch[Self]) -> Valuation:
        values = np.array(
            [
                (each.quantity or each.value or 0.0) * batch.exchange_rate()
                if each.weight is None
                else each.weight * batch.portfolio_value
                for each in batch.positions
            ]
        )
        return Valuation(values, values if batch.conversion.columns else np.zeros(len(values)), ())


class Cash(Money):
    """Money that earns nothing. Its `quantity` and its `value` are the same thing."""

    summary = "Money in any currency, earning nothing."

    type: Literal["cash"]
