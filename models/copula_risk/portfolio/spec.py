"""A portfolio as the caller states it."""

import functools
import operator
from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import (
    ConfigDict,
    Field,
    ValidationInfo,
    WrapValidator,
    create_model,
    field_validator,
    model_validator,
)

from copula_risk import capacity
from copula_risk.errors import listed
from copula_risk.portfolio.currencies import ExchangeRate
from copula_risk.portfolio.instruments.base import Position
from copula_risk.portfolio.instruments.option import OptionAtPrice
from copula_risk.portfolio.instruments.registry import INSTRUMENTS
from copula_risk.spec import Name, Number, Spec, one_of

_KnownType = create_model(
    "Position", __config__=ConfigDict(extra="ignore"), type=(Annotated[str, one_of(INSTRUMENTS)], ...)
)


def _as_its_type(value: Any, _union: object) -> Position:
    """Validate by the one class that `type` names, so that an error's path holds only the caller's fields."""
    if isinstance(value, Position):
        return value
    name = value.get("type", "linear") if isinstance(value, dict) else "linear"
    if not (isinstance(name, str) and name in INSTRUMENTS):
        _KnownType.model_validate(value)
    return INSTRUMENTS[name].model_validate(value)


if TYPE_CHECKING:
    AnyPosition = Position
else:
    _SCHEMAS = (*INSTRUMENTS.values(), OptionAtPrice)
    AnyPosition = Annotated[functools.reduce(operator.or_, _SCHEMAS), WrapValidator(_as_its_type)]


class Numeraire(Spec):
    """A benchmark to measure the portfolio in: one member, or several in equal weights."""

    series: tuple[Name, ...] = Field(
        (), max_length=capacity.MAX_SERIES, description="Members that are price series of the history."
    )
    currency: Name | None = Field(None, description="Of those series; the reporting currency if absent.")
    currencies: tuple[Name, ...] = Field(
        (), max_length=capacity.MAX_EXCHANGE_RATES, description="Members that are currencies."
    )

    @model_validator(mode="after")
    def _has_distinct_members(self) -> Self:
        if not self.series and not self.currencies:
            raise ValueError("A numeraire needs 'series' or 'currencies'")
        _refuse_repeats(self.series)
        _refuse_repeats(self.currencies)
        return self


class Portfolio(Spec):
    """Positions, and the unit that they are measured in."""

    value: Number | None = Field(None, gt=0, description="What weights are fractions of; 1 if absent.")
    currency: Name | None = Field(None, description="The reporting currency, of `value` and of every figure.")
    exchange_rates: tuple[ExchangeRate, ...] = Field(
        (),
        max_length=capacity.MAX_EXCHANGE_RATES,
        description="Series that link other currencies to the reporting one, directly or in a chain.",
    )
    numeraire: Numeraire | None = Field(None, description="Measure P&L against this benchmark.")
    positions: tuple[AnyPosition, ...] = Field(
        max_length=capacity.MAX_POSITIONS,
        json_schema_extra={"minItems": 1},
        description="Each is `linear` unless it has a `type`.",
    )

    @field_validator("positions")
    @classmethod
    def _are_not_empty(cls, positions: tuple[Position, ...]) -> tuple[Position, ...]:
        # Not by `min_length`, which would add a second error whenever the only position is invalid.
        if not positions:
            raise ValueError("A portfolio needs at least one position")
        return positions

    @field_validator("exchange_rates")
    @classmethod
    def _are_usable(cls, rates: tuple[ExchangeRate, ...], info: ValidationInfo) -> tuple[ExchangeRate, ...]:
        if rates and info.data.get("currency", "") is None:
            raise ValueError("Exchange rates need the portfolio's reporting 'currency'")
        _refuse_repeats(rate.series for rate in rates)
        _refuse_repeats("/".join(sorted((rate.base, rate.quote))) for rate in rates)
        return rates

    def with_positions(self, positions: Iterable[Position]) -> Self:
        """Other positions, measured in the same way."""
        return self.model_copy(update={"positions": tuple(positions)})


def _refuse_repeats(names: Iterable[str]) -> None:
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise ValueError(f"{listed(repeated)} appears more than once")
