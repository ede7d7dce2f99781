"""Positions that are priced together, and their view of today's market."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, Protocol, TypeVar

from copula_risk import capacity
from copula_risk.arrays import FloatArray, IntArray
from copula_risk.errors import InputError, Notice, Severity, listed
from copula_risk.market.snapshot import Factor, MarketSnapshot
from copula_risk.portfolio.currencies import Conversion, ExchangeRate
from copula_risk.portfolio.pricers.base import Pricer
from copula_risk.portfolio.references import Reference
from copula_risk.portfolio.unmatched import describe_unmatched


class Labelled(Protocol):
    """As much of a position as a message about it needs."""

    @property
    def type(self) -> str: ...

    @property
    def id(self) -> str | None: ...


P_co = TypeVar("P_co", bound=Labelled, covariant=True)


class Valuation(NamedTuple):
    """Of a batch, in the reporting currency."""

    values: FloatArray
    exposures: FloatArray
    pricers: tuple[Pricer, ...]


@dataclass(slots=True)
class _Finding:
    first: str  # the position's label
    reason: str
    severity: Severity
    count: int = 0
    series: dict[str, None] = field(default_factory=dict)


@dataclass(slots=True)
class Tally:
    """What the batches of one portfolio share and gather."""

    stated: Sequence[Labelled]  # the portfolio's positions, for messages
    periods: int = 0
    found: dict[str, _Finding] = field(default_factory=dict)

    def warnings(self) -> tuple[Notice, ...]:
        """One a code, however many positions it concerns."""
        warnings = []
        for code, each in self.found.items():
            others = f", like {each.count - 1:,} more," if each.count > 1 else ""
            message = f"{each.first}{others} {each.reason}"
            warnings.append(Notice(code, message, tuple(each.series), each.severity))
        return tuple(warnings)


@dataclass(eq=False, slots=True)
class Batch(Generic[P_co]):
    """An `index` counts within the batch; `places[index]` is the position's place in the portfolio."""

    positions: Sequence[P_co]
    places: IntArray
    portfolio_value: float  # what weights are fractions of
    reporting_currency: str | None
    exchange_rates: Sequence[ExchangeRate]
    snapshot: MarketSnapshot
    currency: str | None
    conversion: Conversion
    tally: Tally
    leg: str | None = None  # if these are legs of positions, the field that holds each

    def exchange_rate(self) -> float:
        """Today's price of the batch's currency."""
        rate = 1.0
        for column, power in zip(self.conversion.columns, self.conversion.powers, strict=True):
            level = self.snapshot.factor(self.snapshot.names[column]).level
            rate *= level if power > 0 else 1 / level
            if math.isnan(rate):
                reason = (
                    f"is in {self.currency}, but '{self.snapshot.names[column]}' is given as returns, so "
                    "today's exchange rate is unknown. Give the series as prices, or size by 'weight'."
                )
                raise self.refusal(0, "currency", "price_required", reason)
        if rate > capacity.MAX_MAGNITUDE:
            reason = f"is in {self.currency}, whose price comes to {rate:g}."
            raise self.refusal(0, "currency", "value_out_of_range", reason)
        return rate

    def factor(self, index: int, reference: Reference) -> Factor:
        if reference.name not in self.snapshot:
            raise self.missing(index, reference)
        return self.snapshot.factor(reference.name)

    def quoted(self, index: int, reference: Reference) -> Factor:
        """A factor whose level today is known."""
        factor = self.factor(index, reference)
        if math.isnan(factor.level):
            reason = f"needs today's level of '{reference.name}', which the history gives only as returns."
            raise self.refusal(index, reference.field, "price_required", reason)
        return factor

    def missing(self, index: int, reference: Reference) -> InputError:
        known = self.snapshot.curves if reference.what == "curve" else self.snapshot.names
        place = int(self.places[index])
        reference = reference._replace(field=leg_field(self.tally.stated[place], self.leg, reference.field))
        return missing(self.tally.stated[place], place, reference, "model", known)

    def refusal(self, index: int, field: str, code: str, reason: str) -> InputError:
        position = self.tally.stated[place := int(self.places[index])]
        return refusal(position, place, leg_field(position, self.leg, field), code, reason)

    def warn(
        self,
        indices: Sequence[int] | IntArray,
        code: str,
        reason: str,
        series: Iterable[str] = (),
        severity: Severity = "warning",
    ) -> None:
        if len(indices):
            place = int(self.places[indices[0]])
            first = _Finding(label(self.tally.stated[place], place), reason, severity)
            finding = self.tally.found.setdefault(code, first)
            finding.count += len(indices)
            finding.series.update(dict.fromkeys(series))

    def count_periods(self, periods: int) -> None:
        self.tally.periods += periods
        if self.tally.periods > capacity.MAX_PERIODS:
            message = (
                f"The rate instruments have more than {capacity.MAX_PERIODS:,} periods, which is the limit."
            )
            raise InputError("limit_exceeded", message, "/portfolio/positions")

    def check_quote(self, index: int, asset: str) -> None:
        """An exchange rate held as an asset is a price in its quote currency, and in no other."""
        for rate in self.exchange_rates:
            if rate.series == asset and rate.quote != self.currency:
                reason = (
                    f"is in {self.currency}, but '{asset}' is the price of one {rate.base} in {rate.quote}. "
                    f"Set its 'currency' to '{rate.quote}'; to hold a currency, use the type 'cash'."
                )
                raise self.refusal(index, "asset", "currency_mismatch", reason)


def refusal(position: Labelled, place: int, field: str, code: str, reason: str) -> InputError:
    return InputError(code, f"{label(position, place)} {reason}", f"/portfolio/positions/{place}/{field}")


def missing(
    position: Labelled,
    place: int,
    reference: Reference,
    source: str,
    known: Collection[str],
    lacking: Iterable[str] = (),
) -> InputError:
    """`lacking` are all the series that the portfolio needs and the source lacks."""
    if reference.what == "curve":
        reason = f"needs the curve '{reference.name}', but the {source} has {listed(known) or 'no curve'}."
    else:
        reason = (
            f"needs the series '{reference.name}'. The {source} lacks "
            f"{describe_unmatched([reference.name, *lacking], known)}. It has {listed(known)}."
        )
    what = "series" if reference.what == "spread" else reference.what
    return refusal(position, place, reference.field, f"unknown_{what}", reason)


def label(position: Labelled, place: int) -> str:
    return f"Position {place} ({position.type})" if position.id is None else f"Position '{position.id}'"


def leg_field(position: Labelled, leg: str | None, field: str) -> str:
    """Where the caller wrote a leg's field: in the leg, unless the position holds it for both legs."""
    shared = field != "currency" and hasattr(position, field.partition("/")[0])
    return field if leg is None or shared else f"{leg}/{field}"
