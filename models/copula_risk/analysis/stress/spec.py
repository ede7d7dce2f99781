"""Stress tests as the caller states them."""

from typing import Annotated, Literal, Self, get_args

from pydantic import Field, field_validator, model_validator

from copula_risk import capacity
from copula_risk.errors import listed
from copula_risk.spec import Integer, IsoDate, Name, Number, Spec

StressKind = Literal["shocks", "conditional_shocks", "replay", "scale", "stressed_window"]
SHOCK_UNITS = ("simple_return", "change", "basis_points")

_Multiple = Annotated[Number, Field(ge=0, le=capacity.MAX_STRESS_MULTIPLE)]


def _the_one_given(spec: Spec, fields: tuple[str, ...]) -> str:
    given = [name for name in fields if getattr(spec, name) is not None]
    if len(given) != 1:
        raise ValueError(f"Give exactly one of {listed(fields)}")
    return given[0]


class Shock(Spec):
    """One target and one size. The field that holds the size says its unit."""

    series: Name | None = Field(
        None, description="A series, one pillar of a curve, or one forward rate such as `EUR:1Y-2Y`."
    )
    curve: Name | None = Field(None, description="A whole curve: every quoted yield moves alike.")
    simple_return: Number | None = Field(None, description="For a price: -0.2 is a fall of 20%.")
    change: Number | None = Field(None, description="For a price: a difference, in the price's own unit.")
    basis_points: Number | None = Field(None, description="For a rate or a curve: 100 takes 3% to 4%.")

    @field_validator("simple_return")
    @classmethod
    def _is_possible(cls, value: float | None) -> float | None:
        if value is not None and value < -1:
            raise ValueError(f"A return is a decimal, and at least -1: did you mean {value / 100:g}?")
        return value

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        _the_one_given(self, ("series", "curve"))
        _the_one_given(self, SHOCK_UNITS)
        return self

    @property
    def unit(self) -> str:
        return _the_one_given(self, SHOCK_UNITS)

    @property
    def size(self) -> float:
        return float(getattr(self, self.unit))


Shocks = Annotated[tuple[Shock, ...], Field(min_length=1, max_length=capacity.MAX_SERIES)]


class Period(Spec):
    """Some consecutive daily changes of the history: by their dates, or the worst for today's portfolio."""

    start: IsoDate | None = Field(None, description="The date of the first change that counts.")
    end: IsoDate | None = Field(None, description="The date of the last; the same as `start` for one day.")
    worst_days: Integer | None = Field(
        None, ge=1, le=capacity.MAX_ROWS, description="In place of dates: find the worst period this long."
    )

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if (self.start is None) != (self.end is None) or (self.start is None) == (self.worst_days is None):
            raise ValueError("Give 'start' and 'end', or else 'worst_days'")
        if self.start and self.end and self.end < self.start:
            raise ValueError("The period ends before it starts")
        return self


class Scaling(Spec):
    """The model's own scenarios, made wider or more alike."""

    volatility: _Multiple = Field(1.0, description="Multiplies every factor's volatility: 2 doubles it.")
    volatilities: dict[Name, _Multiple] = Field(
        {}, max_length=capacity.MAX_SERIES, description="Overrides `volatility` for single factors or curves."
    )
    correlation: _Multiple = Field(1.0, description="Multiplies every correlation, whatever its sign.")
    correlation_toward_one: Number = Field(
        0.0, ge=0, le=1, description="Then moves every correlation this share of the way to +1."
    )

    @property
    def moves_correlation(self) -> bool:
        return self.correlation != 1 or self.correlation_toward_one != 0


class StressTest(Spec):
    """A name, and exactly one of the other fields."""

    name: Name | None = Field(None, description="Repeated in the result.")
    shocks: Shocks | None = Field(None, description="These factors move at once, and the others stay.")
    conditional_shocks: Shocks | None = Field(
        None, description="These factors move over the horizon, and the copula draws the others given them."
    )
    replay: Period | None = Field(None, description="A past period's moves, at once, on today's market.")
    scale: Scaling | None = Field(None, description="VaR and ES with scaled volatility or correlation.")
    stressed_window: Period | None = Field(
        None, description="VaR and ES of the model fitted to a past period."
    )

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        _the_one_given(self, get_args(StressKind))
        return self

    @property
    def kind(self) -> StressKind:
        kinds: tuple[StressKind, ...] = get_args(StressKind)
        return next(kind for kind in kinds if getattr(self, kind) is not None)
