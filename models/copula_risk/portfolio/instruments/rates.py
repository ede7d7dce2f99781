"""What the instruments on yield curves share: their curves, their notionals and the checks of their rates."""

from abc import abstractmethod
from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import Annotated, ClassVar, Self, TypeVar

import numpy as np
from pydantic import AfterValidator, Field

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.portfolio.batch import Batch, Valuation
from copula_risk.portfolio.conventions.schedule import Terms
from copula_risk.portfolio.currencies import CURRENCY_CODES
from copula_risk.portfolio.instruments.base import Position
from copula_risk.portfolio.instruments.dated import DatedPosition, terms_of, values_of
from copula_risk.portfolio.pricers.base import Pricer
from copula_risk.portfolio.pricers.curve import Curve, Curves
from copula_risk.portfolio.references import Reference
from copula_risk.spec import Name, Number

_A_MONTH = 1 / 12
_DOUBTFUL_RATE = 0.15  # above twice the curve's highest forward


def _decimal_rate(rate: float) -> float:
    if abs(rate) > 1:
        raise ValueError(f"A rate is a decimal: did you mean {rate / 100:g}?")
    return rate


Rate = Annotated[
    Number, AfterValidator(_decimal_rate), Field(json_schema_extra={"minimum": -1, "maximum": 1})
]


class CurvePosition(DatedPosition):
    size_fields = ("notional",)
    netted_by: ClassVar[tuple[str, ...]] = ("curve", "discount_curve")  # what one pricer's positions share

    curve: Name = Field(
        description="A curve of the history. It projects floating rates, and discounts unless another does."
    )
    discount_curve: Name | None = Field(None, description="Discounts the payments; `curve` if absent.")
    notional: Number = Field(description="Negative if short.")

    def references(self) -> Iterator[Reference]:
        yield Reference("curve", "curve", self.curve)
        if self.discount_curve is not None:
            yield Reference("discount_curve", "curve", self.discount_curve)

    @property
    def market(self) -> str:
        """Of its two curves, one that is named for a currency, since that tells the position's."""
        if (other := self.discount_curve) and other in CURRENCY_CODES and self.curve not in CURRENCY_CODES:
            return other
        return self.curve

    @classmethod
    def valued(cls, batch: Batch[Self]) -> Valuation:
        values, exposures = np.zeros((2, len(batch.positions)))
        pricers: list[Pricer] = []
        for indices, part in netting_sets(batch):
            values[indices], exposures[indices], own = cls.valued_together(part, *curves_and_terms(part))
            pricers += own
        return Valuation(values, exposures, tuple(pricers))

    @classmethod
    @abstractmethod
    def valued_together(cls, batch: Batch[Self], curves: Curves, terms: Terms) -> Valuation:
        """Price positions of one netting set."""


P = TypeVar("P", bound=CurvePosition)


def netting_sets(batch: Batch[P]) -> Iterator[tuple[IntArray, Batch[P]]]:
    """Each set's indices in `batch`, and a batch of its own."""
    keys = values_of(batch, *batch.positions[0].netted_by)
    if keys.count(keys[0]) == len(keys):
        yield np.arange(len(keys)), batch
        return
    alike: dict[Hashable, list[int]] = {}
    for index, key in enumerate(keys):
        alike.setdefault(key, []).append(index)
    for indices in alike.values():
        members = [batch.positions[index] for index in indices]
        yield np.array(indices), replace(batch, positions=members, places=batch.places[indices])


def curves_and_terms(batch: Batch[CurvePosition]) -> tuple[Curves, Terms]:
    terms, first = terms_of(batch), batch.positions[0]
    discount = projection = curve_of(batch, first.curve, terms.maturities)
    if first.discount_curve is not None and first.discount_curve != first.curve:
        discount = curve_of(batch, first.discount_curve, terms.maturities, "discount_curve")
    return Curves(discount, projection), terms


def curve_of(
    batch: Batch[Position], name: str, years_needed: FloatArray | None = None, field: str = "curve"
) -> Curve:
    if (spec := batch.snapshot.curves.get(name)) is None:
        raise batch.missing(0, Reference(field, "curve", name))
    if years_needed is not None and (beyond := years_needed > max(spec.pillars.values()) + _A_MONTH).any():
        last = spec.series[-1]
        reason = (
            f"runs beyond the last pillar of the curve '{name}', at {spec.pillars[last]:g} years. The last "
            "forward rate is carried on, so the risk of longer rates moving by themselves is missed. Add a "
            "longer pillar."
        )
        batch.warn(np.flatnonzero(beyond), "beyond_last_pillar", reason, series=(last,))
    return Curve.of(batch.snapshot, name)


def notionals_of(batch: Batch[CurvePosition]) -> FloatArray:
    """In the reporting currency."""
    return np.asarray(np.array(values_of(batch, "notional")) * batch.exchange_rate())


def checked_rates(batch: Batch[Position], curve: Curve, field: str) -> FloatArray:
    """Each position's rate in `field`; 0 where it has none."""
    rates = np.array([rate or 0.0 for rate in values_of(batch, field)])
    doubtful = (np.abs(rates) > _DOUBTFUL_RATE + 2 * np.abs(curve.forwards).max()).nonzero()[0]
    for index in doubtful[:1]:
        reason = (
            f"has a {field} of {rates[index]:.0%}, far from its curve. Rates are decimals: 0.005 for 0.5%."
        )
        batch.warn(doubtful, "doubtful_rate", reason)
    return rates
