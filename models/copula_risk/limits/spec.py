"""A book as the caller states it: positions, limits, and how they are measured."""

import datetime
from collections.abc import Iterable
from typing import Annotated, Self

from pydantic import Field, field_validator

from copula_risk import capacity
from copula_risk.codec import stored
from copula_risk.errors import InputError, Notice
from copula_risk.limits.limit import SMALLEST_LIMIT, Limit, Limits, ScopeTags
from copula_risk.limits.needs import Needs
from copula_risk.measures.tail import check_paths
from copula_risk.portfolio.instruments.base import Position
from copula_risk.portfolio.spec import AnyPosition, Portfolio
from copula_risk.simulation.spec import SimulationSpec
from copula_risk.spec import Flag, HorizonDays, Integer, Name, Number, Spec

DEFAULT_REFIT_DAYS = 20  # as in a backtest


class BookPortfolio(Portfolio):
    """A portfolio that may be empty."""

    positions: tuple[AnyPosition, ...] = Field(
        max_length=capacity.MAX_POSITIONS, description="Each is `linear` unless it has a `type`."
    )

    @field_validator("positions")
    @classmethod
    def _are_not_empty(cls, positions: tuple[Position, ...]) -> tuple[Position, ...]:
        return positions


TagValues = Annotated[
    dict[Name, tuple[Name, ...]],
    Field(description="For a tag that a limit uses: values allowed besides those of limits and positions."),
]
ModelAge = Annotated[
    Annotated[Integer, Field(ge=0, le=366 * capacity.MAX_YEARS)] | None,
    Field(description="Reject every trade once the model's last day is more calendar days ago than this."),
]
Nav = Annotated[
    Annotated[Number, Field(ge=SMALLEST_LIMIT)] | None,
    Field(description="Net asset value, in the portfolio's currency; the positions' value if absent."),
]
Days = Annotated[Integer, Field(ge=1, le=capacity.MAX_ROWS)]
LeastHistory = Annotated[
    Days | None, Field(description="Refuse a model that was given fewer daily changes than this.")
]
ReportedExceedances = Annotated[
    Annotated[Integer, Field(ge=0, le=250)] | None,
    Field(description="A close warns if the last 250 days have more exceedances than this."),
]
ReportedBreach = Annotated[
    Days | None, Field(description="A close warns if a limit has been breached at this many closes in a row.")
]


@stored("book")
class Book(Spec):
    portfolio: BookPortfolio
    limits: Limits
    horizon_days: HorizonDays = Field(1, description="Of each limit that has none of its own.")
    simulation: SimulationSpec = SimulationSpec()
    max_model_age_days: ModelAge = None
    tags: TagValues = Field(default_factory=dict)
    nav: Nav = None
    refit_every: Days = Field(DEFAULT_REFIT_DAYS, description="Closes from one fit of the model to the next.")
    min_history_days: LeastHistory = None
    report_exceedances_above: ReportedExceedances = None
    report_breach_after_days: ReportedBreach = None
    replays: dict[str, dict[str, Number]] = Field(
        default_factory=dict,
        description="Each risk factor's move over the periods that limits replay, by `START/END`. A stored "
        "book fills this in, so that a period may leave its model's window.",
    )

    @property
    def takes_weights(self) -> bool:
        """Whether a weight has something to be a fraction of."""
        weights = (getattr(position, "weight", None) for position in self.portfolio.positions)
        return self.portfolio.value is not None or any(weight is not None for weight in weights)

    def holding(self, positions: Iterable[Position]) -> Self:
        return self.model_copy(update={"portfolio": self.portfolio.with_positions(positions)})

    def needs(self) -> Needs:
        return Needs.of(self.limits, self.horizon_days)

    def needs_by_scope(self) -> dict[ScopeTags, Needs]:
        """For each part of the book that has a limit."""
        limits: dict[ScopeTags, list[Limit]] = {}
        for limit in self.limits:
            limits.setdefault(limit.scope, []).append(limit)
        return {scope: Needs.of(each, self.horizon_days) for scope, each in limits.items()}

    def check(self, factors: int) -> None:
        """Refuse what cannot be served, before any work."""
        needs, paths = self.needs(), self.simulation.paths
        for levels in needs.confidence.values():
            check_paths(paths, levels)
        horizons = [*needs.confidence, *(each.horizon_days for each in needs.stresses if each.horizon_days)]
        self.simulation.check_size(factors, max(horizons, default=1))
        outcomes = sum(len(each.confidence) for each in self.needs_by_scope().values())
        for size, limit, what in (
            (outcomes, capacity.MAX_LIMIT_CELLS, f"VaR or ES is limited on {outcomes} parts and horizons"),
            (
                factors * len(horizons),
                capacity.MAX_BOOK_SCENARIO_CELLS,
                f"The book keeps {len(horizons)} set(s) of scenarios of {factors:,} factors",
            ),
            (
                factors * sum(horizons),
                capacity.MAX_SIMULATION_STEPS,
                f"The limits simulate {sum(horizons):,} days of {factors:,} factors",
            ),
        ):
            if size * paths > limit:
                message = f"{what}, which allows at most {limit // size:,} paths."
                raise InputError("limit_exceeded", message, "/simulation/paths")

    def check_history(self, days: int) -> None:
        if self.min_history_days is not None and days < self.min_history_days:
            message = (
                f"The model has {days:,} daily changes, and the book asks for {self.min_history_days:,}. "
                "Fit it to a longer history, or with a longer 'window'."
            )
            raise InputError("too_few_observations", message, "/min_history_days")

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
            message = f"The model ends on {as_of}, in the future, so its age is unknown. Check its dates."
            return Notice("stale_model", message)
        if age > self.max_model_age_days:
            allowed = self.max_model_age_days
            message = f"The model ends on {as_of}, {age} days ago; the book allows {allowed}. Close the book."
            return Notice("stale_model", message)
        return None


class Proposal(Spec):
    trades: tuple[AnyPosition, ...] = Field(
        min_length=1,
        max_length=capacity.MAX_TRADES,
        description="Positions to add, judged together. A sale has a negative size.",
    )
    largest_size: Flag = Field(False, description="Also find the largest multiple of them that would pass.")
