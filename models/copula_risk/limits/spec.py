"""A book as the caller states it: positions, limits, and how they are measured."""

import datetime
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from copula_risk import capacity
from copula_risk.codec import stored
from copula_risk.errors import InputError, Notice, listed
from copula_risk.measures.tail import check_paths
from copula_risk.portfolio.instruments.base import Position
from copula_risk.portfolio.spec import AnyPosition, Portfolio
from copula_risk.simulation.spec import SimulationSpec
from copula_risk.spec import Confidence, Flag, HorizonDays, Integer, Name, Number, Spec

Measure = Literal["var", "es", "gross_exposure", "net_exposure"]
ScopeTags = frozenset[tuple[str, str]]  # the tags that a position must have to count

_RISK_MEASURES = ("var", "es")
_SMALLEST_LIMIT = 1e-9  # so that a utilisation stays finite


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
    measure: Measure = Field(description="A net exposure is limited in both directions.")
    confidence: Confidence | None = Field(None, description="For `var` and `es`; 0.99 if absent.")
    limit: Annotated[Number, Field(ge=_SMALLEST_LIMIT)] = Field(description="In the portfolio's currency.")
    warn_at: Utilisation | None = Field(
        None, description="The fraction of the limit from which to warn, such as 0.8; no warning if absent."
    )
    tags: dict[Name, Name] = Field(
        default_factory=dict,
        max_length=capacity.MAX_TAGS,
        description="Only the positions with all of these count; the whole book if absent.",
    )

    @model_validator(mode="before")
    @classmethod
    def _with_a_confidence(cls, given: Any) -> Any:
        if isinstance(given, Mapping) and given.get("measure") in _RISK_MEASURES:
            return given if given.get("confidence") is not None else {**given, "confidence": 0.99}
        return given

    @model_validator(mode="after")
    def _reads_its_confidence(self) -> Self:
        if self.confidence is not None and self.measure not in _RISK_MEASURES:
            raise ValueError("An exposure takes no 'confidence'")
        return self

    @property
    def scope(self) -> ScopeTags:
        return frozenset(self.tags.items())


class BookPortfolio(Portfolio):
    """A portfolio that may be empty."""

    positions: tuple[AnyPosition, ...] = Field(
        max_length=capacity.MAX_POSITIONS, description="Each is `linear` unless it has a `type`."
    )

    @field_validator("positions")
    @classmethod
    def _are_not_empty(cls, positions: tuple[Position, ...]) -> tuple[Position, ...]:
        return positions


def _have_distinct_names(limits: tuple[Limit, ...]) -> tuple[Limit, ...]:
    if repeated := [name for name, count in Counter(limit.name for limit in limits).items() if count > 1]:
        raise ValueError(f"More than one limit is named {listed(repeated)}")
    return limits


Limits = Annotated[
    tuple[Limit, ...],
    Field(min_length=1, max_length=capacity.MAX_LIMITS, description="Each has a name of its own."),
    AfterValidator(_have_distinct_names),
]
TagValues = Annotated[
    dict[Name, tuple[Name, ...]],
    Field(description="For a tag that a limit uses: values allowed besides those of limits and positions."),
]
ModelAge = Annotated[
    Annotated[Integer, Field(ge=0, le=366 * capacity.MAX_YEARS)] | None,
    Field(description="Reject every trade once the model's last day is more calendar days ago than this."),
]


@stored("book")
class Book(Spec):
    portfolio: BookPortfolio
    limits: Limits
    horizon_days: HorizonDays = Field(1, description="Of every VaR and ES limit.")
    simulation: SimulationSpec = SimulationSpec()
    max_model_age_days: ModelAge = None
    tags: TagValues = Field(default_factory=dict)

    @property
    def takes_weights(self) -> bool:
        """Whether a weight has something to be a fraction of."""
        weights = (getattr(position, "weight", None) for position in self.portfolio.positions)
        return self.portfolio.value is not None or any(weight is not None for weight in weights)

    def holding(self, positions: Iterable[Position]) -> Self:
        return self.model_copy(update={"portfolio": self.portfolio.with_positions(positions)})

    def confidence_by_scope(self) -> dict[ScopeTags, tuple[float, ...]]:
        """Each part of the book that has a limit, and the levels at which its VaR or ES is limited."""
        levels: dict[ScopeTags, set[float | None]] = {}
        for limit in self.limits:
            levels.setdefault(limit.scope, set()).add(limit.confidence)
        return {scope: tuple(sorted(filter(None, each))) for scope, each in levels.items()}

    def check(self, factors: int) -> None:
        """Refuse what cannot be served, before any work."""
        at_risk = [levels for levels in self.confidence_by_scope().values() if levels]
        for levels in at_risk:
            check_paths(self.simulation.paths, levels)
        self.simulation.check_size(factors, self.horizon_days)
        if len(at_risk) * self.simulation.paths > capacity.MAX_LIMIT_CELLS:
            message = (
                f"VaR or ES is limited on {len(at_risk)} parts of the book, which allows at most "
                f"{capacity.MAX_LIMIT_CELLS // len(at_risk):,} paths."
            )
            raise InputError("limit_exceeded", message, "/simulation/paths")

    def staleness(self, as_of: str | None, today: datetime.date) -> Notice | None:
        """Why a model that ends on `as_of` may not be trusted today, if it may not."""
        if self.max_model_age_days is None:
            return None
        if as_of is None:
            message = "The model's history has no dates, so its age is unknown and cannot be limited."
            raise InputError("dates_required", message, "/max_model_age_days")
        age = (today - datetime.date.fromisoformat(as_of)).days
        # East of Greenwich a day can close before it is that day here. Any later date is a mistake.
        if age < -1:
            return Notice("stale_model", f"The model ends on {as_of}, in the future, so its age is unknown.")
        if age > self.max_model_age_days:
            allowed = self.max_model_age_days
            return Notice(
                "stale_model", f"The model ends on {as_of}, {age} days ago; the book allows {allowed}."
            )
        return None


class Proposal(Spec):
    trades: tuple[AnyPosition, ...] = Field(
        min_length=1,
        max_length=capacity.MAX_TRADES,
        description="Positions to add, judged together. A sale has a negative size.",
    )
    largest_size: Flag = Field(False, description="Also find the largest multiple of them that would pass.")
