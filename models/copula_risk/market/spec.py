"""The caller's choice of the days that a model sees, and of what stands in for those that are missing."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from copula_risk import capacity
from copula_risk.codec import stored
from copula_risk.errors import listed
from copula_risk.spec import Integer, IsoDate, Name, Spec

Gaps = Literal["fill", "drop"]


class IgnoredChange(Spec):
    """The change that ends on a date. A bad tick makes two: one to it, and one back."""

    series: Name
    date: IsoDate


@stored("window_spec")
class WindowSpec(Spec):
    window: Integer | None = Field(
        None,
        ge=capacity.MIN_OBSERVATIONS,
        le=capacity.MAX_ROWS,
        description="The latest daily changes used; all if absent.",
    )
    gaps: Gaps | None = Field(
        None,
        description="`fill` keeps every series' own days and completes the rest; `drop` joins the series on "
        "their common days. If absent it is `fill`, except that a model which names a method, margins or a "
        "copula keeps `drop` while that loses at most a tenth of its window.",
    )
    proxies: dict[Name, Name] | None = Field(
        None,
        max_length=capacity.MAX_SERIES,
        description="For a series, the one to fill it from in place of the common factors.",
    )
    ignore: tuple[IgnoredChange, ...] | None = Field(
        None, max_length=capacity.MAX_ROWS, description="Changes to treat as missing, such as a split."
    )

    @model_validator(mode="after")
    def _proxies_are_usable(self) -> Self:
        proxies = self.proxies or {}
        if proxies and self.gaps == "drop":
            raise ValueError("'proxies' fill gaps, so they cannot go with 'gaps': 'drop'")
        if chained := sorted(proxies.keys() & proxies.values()):
            raise ValueError(f"{listed(chained)} is a proxy, so it cannot have one itself")
        return self

    def of_window(self, **changes: Any) -> "WindowSpec":
        """These fields alone, without those of a model, and with any `changes`."""
        fields: dict[str, Any] = {name: getattr(self, name) for name in WindowSpec.model_fields}
        return WindowSpec.model_construct(**fields | changes)
