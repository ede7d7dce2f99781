"""A position in anything that has a price."""

import math
from collections.abc import Iterator
from typing import Literal, Self

import numpy as np
from pydantic import Field

from copula_risk.errors import InputError
from copula_risk.market.snapshot import Factor
from copula_risk.portfolio.batch import Batch, Valuation
from copula_risk.portfolio.instruments.base import Reference, SizedPosition
from copula_risk.portfolio.pricers.linear import LinearPricer
from copula_risk.spec import Name, Number


class LinearPosition(SizedPosition):
    """A stock, an index, a commodity or any other series of the history."""

    summary = "A stock, an index, a commodity or any other series, by quantity, value or weight."

    type: Literal["linear"] = "linear"
    asset: Name = Field(description="A series of the history.")
    stated_price: Number | None = Field(
        None,
        gt=0,
        description="The price of a unit on the statement that this came from. It is only checked against "
        "the history's.",
    )

    def references(self) -> Iterator[Reference]:
        yield Reference("asset", "asset", self.asset)

    @classmethod
    def valued(cls, batch: Batch[Self]) -> Valuation:
        snapshot, whole = batch.snapshot, batch.portfolio_value
        foreign, quoted = bool(batch.conversion.columns), bool(batch.exchange_rates)
        columns, values, slopes, on_rates = [], [], [], []
        for index, position in enumerate(batch.positions):
            try:
                row, level, kind, absolute = factor = snapshot.factor(position.asset)
            except KeyError:
                raise batch.missing(index, *position.references()) from None
            if quoted:
                batch.check_quote(index, position.asset)
            quantity, weight = position.quantity, position.weight
            if weight is not None:
                value = weight * whole
            else:
                value = (quantity or position.value or 0.0) * (batch.exchange_rate() if foreign else 1)
            slope = value
            if quantity is not None:
                if math.isnan(level):
                    raise position._unpriced(batch, index)
                value *= level
                slope = slope if absolute else value
            elif absolute:
                slope /= position._price_to_divide_by(batch, index, factor)
            if kind == "rates":
                on_rates.append(index)
            columns.append(row)
            values.append(value)
            slopes.append(slope)
        reason = (
            "is on a series of rates, so it earns its quantity times the change as a decimal. For a yield's "
            "effect on a price, use a bond or a swap on a curve."
        )
        batch.warn(on_rates, "position_on_rate", reason, (batch.positions[index].asset for index in on_rates))
        worth = np.array(values)
        return Valuation(worth, worth, (LinearPricer(batch.places, np.array(columns), np.array(slopes)),))

    def _unpriced(self, batch: Batch[Self], index: int) -> InputError:
        reason = (
            f"has a quantity, but '{self.asset}' is given as returns, so its price is unknown. "
            "Size it by 'value' or 'weight'."
        )
        return batch.refusal(index, "quantity", "price_required", reason)

    def _price_to_divide_by(self, batch: Batch[Self], index: int, factor: Factor) -> float:
        level, size = factor.level, "value" if self.weight is None else "weight"
        if factor.kind == "rates":
            reason = (
                f"has a {size}, but '{self.asset}' is a rate, not a price. Use a bond or a swap on a curve, "
                "or give as 'quantity' the gain for a rise of 1, which is 100 percentage points. A price "
                "that moves by differences has the kind 'absolute_prices'."
            )
        elif level <= 0:
            reason = f"has a {size}, but '{self.asset}' stands at {level:g}. Size it by 'quantity'."
        else:
            return level
        raise batch.refusal(index, size, "quantity_required", reason)
