"""A portfolio as the caller states it."""

from typing import Literal, Self

from pydantic import Field, model_validator

from copula_risk import capacity
from copula_risk.spec import Name, Number, Spec


class LinearPosition(Spec):
    type: Literal["linear"] = "linear"
    asset: Name
    quantity: Number | None = None
    value: Number | None = None
    weight: Number | None = None

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        if sum(size is not None for size in (self.quantity, self.value, self.weight)) != 1:
            raise ValueError("A position needs exactly one of 'quantity', 'value' and 'weight'")
        return self


class Portfolio(Spec):
    value: Number | None = Field(None, gt=0, description="What weights are fractions of; 1 if absent.")
    positions: tuple[LinearPosition, ...] = Field(min_length=1, max_length=capacity.MAX_POSITIONS)
