"""An option's volatility: given, read from a series, estimated from the history, or implied by a price."""

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from copula_risk import capacity
from copula_risk.arrays import FloatArray
from copula_risk.portfolio.batch import Batch
from copula_risk.portfolio.instruments.base import Position, Reference
from copula_risk.spec import Integer, Name, Number, Spec

Model = Literal["black", "shifted_black", "normal"]

_SCALES = {"decimal": 1.0, "percent": 1e-2, "basis_points": 1e-4}
_FEWEST_DAYS = 20


class Plausible(NamedTuple):
    """Beyond `least` and `most` a volatility is doubted, and beyond `limit` refused."""

    least: float
    most: float
    limit: float
    example: str


_BLACK_ON_PRICE = Plausible(0.005, 3.0, 5.0, "0.2 for 20%")
_BLACK_ON_RATE = Plausible(0.02, 3.0, 5.0, "0.2 for 20% of the rate")
_NORMAL_ON_RATE = Plausible(0.0002, 0.05, 0.15, "0.008 for 80 basis points")
_NORMAL_ON_PRICE = Plausible(0.0, math.inf, math.inf, "in the price's own unit")


class Volatility(Spec):
    """Yearly, from one of `value`, `series` and `historical_days`."""

    model: Model = Field(
        description="`black` is lognormal. A `normal` volatility is in the unit of the rate or the price."
    )
    shift: Number | None = Field(None, ge=0, description="For `shifted_black`: added to forward and strike.")
    value: Number | None = Field(
        None, ge=0, description="As a decimal. Fixed in every scenario, unless `moves_with`."
    )
    series: Name | None = Field(None, description="A series of implied volatility, and so a risk factor.")
    series_unit: Literal["decimal", "percent", "basis_points"] = Field(
        "decimal", description="Of that series, after the history's `unit`, which leaves prices alone."
    )
    historical_days: Integer | None = Field(
        None,
        ge=_FEWEST_DAYS,
        le=capacity.MAX_VOLATILITY_DAYS,
        description="Estimate it from this many of the latest daily changes.",
    )
    moves_with: Name | None = Field(
        None, description="A series such as VIX. This volatility changes in the same proportion as it does."
    )
    moves_from: Number | None = Field(
        None, gt=0, description="The level of `moves_with` at which `value` held; today's if absent."
    )

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        self._check_sources(sum(each is not None for each in (self.value, self.series, self.historical_days)))
        if self.series is not None and self.moves_with is not None:
            raise ValueError("A 'series' moves by itself, so it takes no 'moves_with'")
        if self.moves_from is not None and (self.moves_with is None or self.value is None):
            raise ValueError("'moves_from' needs 'moves_with' and 'value'")
        if (self.shift is None) == (self.model == "shifted_black"):
            raise ValueError("The model 'shifted_black' needs a 'shift', and no other takes one")
        if self.series is None and self.series_unit != "decimal":
            raise ValueError("'series_unit' applies to a 'series'; a 'value' is always a decimal")
        return self

    def _check_sources(self, count: int) -> None:
        if count != 1:
            raise ValueError("A volatility needs exactly one of 'value', 'series' and 'historical_days'")

    def references(self) -> Iterator[Reference]:
        if self.moves_with is not None:
            yield Reference("volatility/moves_with", "volatility", self.moves_with)
        if self.series is not None:
            yield Reference("volatility/series", "volatility", self.series)


class ImpliedVolatility(Volatility):
    """Of an option whose market `price` is the source, so that it takes none of the others."""

    model: Model = Field("black", description="The model in which the price implies it.")

    def _check_sources(self, count: int) -> None:
        if count:
            raise ValueError(
                "A 'price' implies the volatility, so drop 'value', 'series' or 'historical_days'"
            )

    def of_value(self, value: float) -> Volatility:
        stated = self.model_dump(exclude_unset=True)
        return Volatility.model_validate(stated | {"model": self.model, "value": value})


class Quote(NamedTuple):
    """Today's volatility, the factor that moves it (-1 if none), and its change for a move of 1."""

    level: float
    column: int = -1
    slope: float = 0.0


def quoted(batch: Batch[Position], index: int, volatility: Volatility, *, on_rate: bool) -> Quote:
    """The caller's volatility. One that is to be estimated has the level NaN, and the slope of a 1."""
    if volatility.historical_days is not None:
        return moved_with(batch, index, volatility, 1.0)._replace(level=math.nan)
    if volatility.series is None:
        quote, field = moved_with(batch, index, volatility, volatility.value or 0.0), "volatility/value"
    else:
        (reference,) = volatility.references()
        scale, factor, field = (
            _SCALES[volatility.series_unit],
            batch.quoted(index, reference),
            reference.field,
        )
        quote = Quote(factor.level * scale, factor.row, scale if factor.absolute else factor.level * scale)
    if volatility.model == "normal":
        plausible = _NORMAL_ON_RATE if on_rate else _NORMAL_ON_PRICE
    else:
        plausible = _BLACK_ON_RATE if on_rate else _BLACK_ON_PRICE
    if quote.level != 0 and not plausible.least <= quote.level <= plausible.most:
        hint = " See 'series_unit'." if volatility.series else ""
        reason = (
            f"has a {volatility.model} volatility of {quote.level:g}. That is read as a yearly decimal, "
            f"{plausible.example}.{hint}"
        )
        if not 0 <= quote.level <= plausible.limit:
            raise batch.refusal(index, field, "implausible_volatility", reason)
        batch.warn([index], "doubtful_volatility", reason, [volatility.series] if volatility.series else [])
    return quote


def moved_with(batch: Batch[Position], index: int, volatility: Volatility, level: float) -> Quote:
    """A volatility of this level, and how the series in `moves_with`, if there is one, moves it."""
    if volatility.moves_with is None:
        return Quote(level)
    (reference,) = volatility.references()
    factor = (batch.factor if volatility.moves_from is None else batch.quoted)(index, reference)
    if factor.level <= 0:
        reason = (
            f"moves with '{reference.name}', which stands at {factor.level:g} and so has no relative change."
        )
        raise batch.refusal(index, reference.field, "implausible_volatility", reason)
    if volatility.moves_from is not None:
        level *= factor.level / volatility.moves_from
    return Quote(level, factor.row, level / factor.level if factor.absolute else level)


def anchored(batch: Batch[Position], index: int, volatility: Volatility) -> Volatility:
    """So that on later days too, a value that moves with a series has moved with it since today."""
    if volatility.moves_with is None or volatility.value is None or volatility.moves_from is not None:
        return volatility
    level = batch.factor(index, *volatility.references()).level
    return volatility.model_copy(update={"moves_from": level}) if level > 0 else volatility


def recent_levels(
    batch: Batch[Position], index: int, volatility: Volatility, levels: FloatArray
) -> FloatArray:
    """Those of the past `levels` that an estimate rests on."""
    days = volatility.historical_days or 0
    if days >= len(levels):
        reason = (
            f"asks for a volatility over {days} days; the {len(levels) - 1} of the model's window are used."
        )
        batch.warn(
            [index], "short_volatility_history", f"{reason} Lengthen it, or ask for fewer.", severity="info"
        )
    return levels[-days - 1 :]


def yearly_variances(
    batch: Batch[Position], index: int, volatility: Volatility, past: FloatArray
) -> FloatArray:
    """Of each column of `past`, a rate or a price day by day, in the terms of the volatility's model."""
    if volatility.model != "normal":
        if (lowest := past.min()) + (volatility.shift or 0.0) <= 0:
            reason = (
                f"cannot have a {volatility.model} volatility estimated, because its underlying has been as "
                f"low as {lowest:g}. Use the model 'normal', or 'shifted_black' with a larger shift."
            )
            raise batch.refusal(index, "volatility/model", "outside_black_range", reason)
        past = np.log(past + (volatility.shift or 0.0))
    return np.asarray(np.diff(past, axis=0).var(axis=0, ddof=1) / batch.snapshot.years_per_day)


def check_black_range(
    batch: Batch[Position], index: int, volatility: Volatility, strike: float, lowest_forward: float
) -> None:
    if volatility.model == "normal":
        return
    floor = 0.0 - (volatility.shift or 0.0)
    for field, what, level in (("strike", "strike", strike), ("volatility/model", "forward", lowest_forward)):
        if level < floor or (level == floor and what == "forward"):
            reason = (
                f"has a {what} of {level:g}, and the model '{volatility.model}' needs it above {floor:g}. "
                "Use the model 'normal', or 'shifted_black' with a larger shift."
            )
            raise batch.refusal(index, field, "outside_black_range", reason)
