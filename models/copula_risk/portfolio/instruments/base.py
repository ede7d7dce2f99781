"""What every type of position has, and what it must say to be priced."""

import datetime
from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar, Self

from pydantic import Field, model_validator

from copula_risk import capacity
from copula_risk.portfolio.batch import Batch, Valuation
from copula_risk.portfolio.references import Reference
from copula_risk.spec import Name, Number, Spec

__all__ = ["MultiCurrencyPosition", "Position", "Reference", "SizedPosition"]

_SAME_TIME = 1e-7  # years; absorbs the rounding of a time that has been aged day by day


class Position(Spec):
    summary: ClassVar[str]
    size_fields: ClassVar[tuple[str, ...]]
    funded: ClassVar[bool] = True  # False if it is worth next to nothing against what it can gain or lose
    time_fields: ClassVar[tuple[str, ...]] = ()  # those that may hold years from today

    type: str
    id: Name | None = Field(None, description="Names the position in results and in errors.")
    tags: dict[Name, Name] = Field(
        default_factory=dict, max_length=capacity.MAX_TAGS, description="Such as a desk or a sector."
    )
    currency: Name | None = Field(
        None, description="Of the position's prices and amounts; the reporting currency if absent."
    )

    @abstractmethod
    def references(self) -> Iterator[Reference]: ...

    @classmethod
    @abstractmethod
    def valued(cls, batch: Batch[Self]) -> Valuation:
        """Price positions of this type that share a currency and a `market`."""

    @classmethod
    def implied(cls, batch: Batch[Self]) -> Sequence[Self]:
        """With each market price, which holds only today, replaced by the term that it implies."""
        return batch.positions

    @classmethod
    def pinned(cls, batch: Batch[Self]) -> Sequence[Self]:
        """With whatever counts from today, such as a tenor, restated so that it holds on later days too."""
        return batch.positions

    def currency_legs(self) -> "Mapping[str, Position] | None":
        """Of a `MultiCurrencyPosition`: the position that each of its legs amounts to, by field."""
        return None

    @property
    def market(self) -> str | None:
        """The curve that it is priced on, if any."""
        return None

    @property
    def underlying_currencies(self) -> tuple[str, ...]:
        """The series among its references that it knows to be exchange rates."""
        return ()

    @property
    @abstractmethod
    def end(self) -> float | datetime.date | str | None:
        """When it ceases to exist: years from today, a date or a tenor. None if it never does."""

    @property
    def has_times_in_years(self) -> bool:
        return bool(self._times_in_years())

    def has_ended(self, today: datetime.date) -> bool:
        """Times in years count from `today`, so age the position to that day first."""
        if isinstance(end := self.end, datetime.date):
            return end <= today
        return isinstance(end, float) and end <= _SAME_TIME

    def aged(self, years: float) -> Self:
        """The same contract, as it would be stated that much later."""
        earliest = -float(capacity.MAX_YEARS)
        times = {name: max(time - years, earliest) for name, time in self._times_in_years().items()}
        return self.model_copy(update=times) if times and years else self

    def _times_in_years(self) -> dict[str, float]:
        return {name: time for name in self.time_fields if isinstance(time := getattr(self, name), float)}

    def scaled(self, multiple: float) -> Self:
        sizes = {name: getattr(self, name) for name in self.size_fields}
        return self.model_copy(update={name: size * multiple for name, size in sizes.items() if size})


class MultiCurrencyPosition(Position):
    """The sum of its legs, each of which is priced in a currency of its own."""

    @abstractmethod
    def currency_legs(self) -> Mapping[str, Position]: ...

    @classmethod
    def valued(cls, batch: Batch[Self]) -> Valuation:
        raise TypeError(f"A {cls.__name__} is valued leg by leg.")


class SizedPosition(Position):
    """A position that may be stated in units, in money or as a share of the portfolio."""

    size_fields = ("quantity", "value", "weight")

    quantity: Number | None = Field(None, description="Units held; negative if short.")
    value: Number | None = Field(None, description="The market value, in the position's currency.")
    weight: Number | None = Field(None, description="A fraction of the portfolio's `value`.")

    @property
    def end(self) -> None:
        return None

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        if (self.quantity is None) + (self.value is None) + (self.weight is None) != 2:
            raise ValueError("A position needs exactly one of 'quantity', 'value' and 'weight'")
        return self
