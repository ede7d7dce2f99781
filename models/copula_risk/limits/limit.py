"""One limit as the caller states it."""

from collections import Counter
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from copula_risk import capacity
from copula_risk.analysis.stress.spec import StressTest
from copula_risk.errors import listed
from copula_risk.portfolio.spec import Portfolio
from copula_risk.spec import Confidence, HorizonDays, Name, Number, Spec

Measure = Literal[
    "var", "es", "gross_exposure", "net_exposure", "relative_var", "stress_loss", "dv01", "concentration"
]
ScopeTags = frozenset[tuple[str, str]]  # the tags that a position must have to count

SMALLEST_LIMIT = 1e-9  # so that a utilisation stays finite
_TAIL_MEASURES = ("var", "es", "relative_var")
# The measures that read each optional field.
_READERS = {
    "confidence": _TAIL_MEASURES,
    "horizon_days": (*_TAIL_MEASURES, "stress_loss"),
    "reference": ("relative_var",),
    "test": ("stress_loss",),
    "curve": ("dv01",),
    "by": ("concentration",),
}
_NEEDED = {"relative_var": "reference", "stress_loss": "test"}
_LOSS_MEASURES = ("var", "es", "stress_loss", "dv01")


def _utilisation(value: float) -> float:
    if not 0 < value <= 1:
        raise ValueError("A warning level is a fraction of the limit, above 0 and at most 1, such as 0.8")
    return value


Utilisation = Annotated[
    Number, AfterValidator(_utilisation), Field(json_schema_extra={"exclusiveMinimum": 0, "maximum": 1})
]


class Limit(Spec):
    """A ceiling on one measure, of the whole book or of the positions with some tags."""

    name: Name = Field(description="Names the limit in answers and in the log.")
    measure: Measure = Field(description="A net exposure and a DV01 are limited in both directions.")
    confidence: Confidence | None = Field(
        None, description="For `var`, `es` and `relative_var`; 0.99 if absent."
    )
    limit: Annotated[Number, Field(ge=SMALLEST_LIMIT)] = Field(
        description="In its `unit`. For `relative_var`, a multiple of the reference's VaR."
    )
    warn_at: Utilisation | None = Field(
        None, description="The fraction of the limit from which to warn, such as 0.8; no warning if absent."
    )
    tags: dict[Name, Name] = Field(
        default_factory=dict,
        max_length=capacity.MAX_TAGS,
        description="Only the positions with all of these count; the whole book if absent.",
    )
    horizon_days: HorizonDays | None = Field(
        None, description="Of a VaR, an ES or conditional shocks; the book's if absent."
    )
    unit: Literal["currency", "nav"] | None = Field(
        None, description="With `nav`, a `limit` of 0.2 is 20% of the book's `nav`; `currency` if absent."
    )
    reference: Portfolio | None = Field(
        None, description="For `relative_var`: positions given by `weight`, as fractions of the book's `nav`."
    )
    test: StressTest | None = Field(
        None, description="For `stress_loss`: `shocks`, `conditional_shocks` or a `replay`."
    )
    curve: Name | None = Field(None, description="For `dv01`: one curve; the sum over all if absent.")
    by: Name | None = Field(
        None, description="For `concentration`: the tag whose values are limited; each asset if absent."
    )

    @model_validator(mode="before")
    @classmethod
    def _with_a_confidence(cls, given: Any) -> Any:
        if isinstance(given, Mapping) and given.get("measure") in _TAIL_MEASURES:
            return given if given.get("confidence") is not None else {**given, "confidence": 0.99}
        return given

    @field_validator("reference")
    @classmethod
    def _is_of_weights(cls, reference: Portfolio | None) -> Portfolio | None:
        if reference is not None:
            if any(getattr(each, "weight", None) is None for each in reference.positions):
                raise ValueError("Each position of a reference portfolio is given by its 'weight'")
            if reference.value is not None or reference.numeraire is not None:
                raise ValueError("A reference takes no 'value' or 'numeraire': it is measured as the book is")
        return reference

    @field_validator("test")
    @classmethod
    def _gives_a_loss(cls, test: StressTest | None) -> StressTest | None:
        if test is not None and test.kind in ("scale", "stressed_window"):
            raise ValueError(
                f"'{test.kind}' gives a VaR, not a loss. Use 'shocks', 'conditional_shocks' or 'replay'"
            )
        return test

    @model_validator(mode="after")
    def _reads_its_fields(self) -> Self:
        what = "An exposure" if self.measure.endswith("exposure") else f"A limit on '{self.measure}'"
        for field, readers in _READERS.items():
            if getattr(self, field) is not None and self.measure not in readers:
                raise ValueError(f"{what} takes no '{field}'")
        if (needed := _NEEDED.get(self.measure)) and getattr(self, needed) is None:
            raise ValueError(f"{what} needs a '{needed}'")
        if self.horizon_days and self.test and not self.test.conditional_shocks:
            raise ValueError("Shocks and replays happen at once, so they take no 'horizon_days'")
        if self.unit is not None and self.reference is not None:
            raise ValueError("A relative VaR is a multiple of the reference's, so it takes no 'unit'")
        if self.unit == "nav" and self.measure in _LOSS_MEASURES and self.limit > 1:
            raise ValueError(f"A share of 'nav' is a fraction: did you mean {self.limit / 100:g}?")
        return self

    @property
    def scope(self) -> ScopeTags:
        return frozenset(self.tags.items())

    @property
    def reads_nav(self) -> bool:
        return self.unit == "nav" or self.reference is not None


def _have_distinct_names(limits: tuple[Limit, ...]) -> tuple[Limit, ...]:
    if repeated := [name for name, count in Counter(limit.name for limit in limits).items() if count > 1]:
        raise ValueError(f"More than one limit is named {listed(repeated)}")
    return limits


Limits = Annotated[
    tuple[Limit, ...],
    Field(min_length=1, max_length=capacity.MAX_LIMITS, description="Each has a name of its own."),
    AfterValidator(_have_distinct_names),
]
