"""What every type of position has, and what it must say to be priced."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from copula_risk import capacity
from copula_risk.spec import Name, Number, Spec

if TYPE_CHECKING:
    from copula_risk.portfolio.batch import Batch, Valuation


class Reference(NamedTuple):
    """Something in the history that a position names."""

    field: str  # its path within the position
    what: Literal["asset", "curve", "volatility", "series"]
    name: str


class Position(Spec):
    summary: ClassVar[str]
    size_fields: ClassVar[tuple[str, ...]]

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
    def valued(cls, batch: "Batch[Self]") -> "Valuation":
        """Price positions of this type that share a currency and a `market`."""

    @property
    def market(self) -> str | None:
        """The curve that it is priced on, if any."""
        return None

    def scaled(self, multiple: float) -> Self:
        sizes = {name: getattr(self, name) for name in self.size_fields}
        return self.model_copy(update={name: size * multiple for name, size in sizes.items() if size})


class SizedPosition(Position):
    """A position that may be stated in units, in money or as a share of the portfolio."""

    size_fields = ("quantity", "value", "weight")

    quantity: Number | None = Field(None, description="Units held; negative if short.")
    value: Number | None = Field(None, description="The market value, in the position's currency.")
    weight: Number | None = Field(None, description="A fraction of the portfolio's `value`.")

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        if (self.quantity is None) + (self.value is None) + (self.weight is None) != 2:
            raise ValueError("A position needs exactly one of 'quantity', 'value' and 'weight'")
        return self
