"""What bonds and notes share: a credit spread that is given, follows a series, or is implied by a price.

A payment at t is discounted by P(t)·exp(−z·t). The spread z is the continuously compounded Z-spread.
"""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from copula_risk.arrays import FloatArray
from copula_risk.portfolio.batch import Batch, Valuation
from copula_risk.portfolio.conventions.schedule import Terms
from copula_risk.portfolio.instruments.rates import (
    CurvePosition,
    Rate,
    curves_and_terms,
    netting_sets,
    notionals_of,
)
from copula_risk.portfolio.pricers.cash_flows import CashFlows, Flows
from copula_risk.portfolio.pricers.curve import Curves
from copula_risk.portfolio.references import Reference
from copula_risk.spec import Name, Number

_PAR = 100
_LOWEST_PRICE = 2  # anything less was meant as a fraction of the notional
_USUAL_SPREADS = (-0.02, 0.15)
_NEWTON_STEPS = 50


class UnitFlows(NamedTuple):
    """On a notional of 1."""

    flows: Flows
    accrued: FloatArray  # each position's interest up to today; needed only where there is a `price`


class Debt(CurvePosition):
    netted_by = ("curve", "discount_curve", "has_credit_risk", "spread_series")

    spread: Rate | None = Field(
        None, description="Added to the discount curve's continuously compounded zero rates, as a decimal."
    )
    spread_series: Name | None = Field(
        None, description="A series of spreads, and so a risk factor. Any `spread` comes on top of it."
    )
    price: Number | None = Field(
        None,
        gt=0,
        description="Instead of `spread`: today's clean price for 100 of notional, which implies it.",
    )

    @field_validator("price")
    @classmethod
    def _is_per_hundred(cls, price: float | None) -> float | None:
        if price is not None and price < _LOWEST_PRICE:
            raise ValueError(f"A price is for {_PAR} of notional: did you mean {_PAR * price:g}?")
        return price

    @model_validator(mode="after")
    def _has_one_spread(self) -> Self:
        if self.price is not None and self.spread is not None:
            raise ValueError("A 'price' implies the 'spread', so give only one of them")
        return self

    def references(self) -> Iterator[Reference]:
        yield from super().references()
        if self.spread_series is not None:
            yield Reference("spread_series", "spread", self.spread_series)

    @property
    def has_credit_risk(self) -> bool:
        return not (self.spread is None and self.price is None and self.spread_series is None)

    @classmethod
    @abstractmethod
    def unit_flows(cls, batch: Batch[Self], curves: Curves, terms: Terms) -> UnitFlows: ...

    @classmethod
    def valued_together(cls, batch: Batch[Self], curves: Curves, terms: Terms) -> Valuation:
        unit, notionals = cls._unit_pricer(batch, curves, terms), notionals_of(batch)
        pricer = replace(unit, flows=unit.flows.times(*(notionals[each.owners] for each in unit.flows)))
        return Valuation(pricer.values, pricer.values, (pricer,))

    @classmethod
    def implied(cls, batch: Batch[Self]) -> Sequence[Self]:
        held = list(batch.positions)
        for indices, part in netting_sets(batch):
            if any(each.price is not None for each in part.positions):
                spreads = cls._unit_pricer(part, *curves_and_terms(part)).spreads
                assert spreads is not None
                for index, spread in zip(indices.tolist(), spreads.tolist(), strict=True):
                    if held[index].price is not None:
                        held[index] = held[index].model_copy(update={"price": None, "spread": spread})
        return held

    @classmethod
    def _unit_pricer(cls, batch: Batch[Self], curves: Curves, terms: Terms) -> CashFlows:
        flows, accrued = cls.unit_flows(batch, curves, terms)
        if not batch.positions[0].has_credit_risk:
            return CashFlows(batch.places, terms.dated, curves, flows)
        curves, level = _with_spread_series(batch, curves)
        spreads = np.array([each.spread or 0.0 for each in batch.positions])
        prices = np.array([each.price for each in batch.positions], np.float64) / _PAR + accrued
        if (priced := ~np.isnan(prices) & (terms.last_payments > 0)).any():
            spreads[priced] = _implied_spreads(flows, curves, np.where(priced, prices, 1.0))[priced]
        _check_spreads(batch, spreads, level, terms)
        return CashFlows(batch.places, terms.dated, curves, flows, spreads)


def _with_spread_series(batch: Batch[Debt], curves: Curves) -> tuple[Curves, float]:
    """The curves with the series' spread in the discounting, and today's level of that."""
    if (name := batch.positions[0].spread_series) is None:
        return curves, 0.0
    factor = batch.quoted(0, Reference("spread_series", "spread", name))
    if abs(factor.level) > (1 if factor.kind == "rates" else _USUAL_SPREADS[1]):
        reason = (
            f"would have a spread of {factor.level:.1%} from '{name}'. That series needs the kind 'rates', "
            "and the history the right 'unit'."
        )
        raise batch.refusal(0, "spread_series", "implausible_kind", reason)
    discount = curves.discount._replace(
        forwards=curves.discount.forwards + factor.level,
        spread_column=factor.row,
        spread_slope=1.0 if factor.absolute else factor.level,
    )
    return Curves(discount, curves.projection), factor.level


def _implied_spreads(flows: Flows, curves: Curves, dirty_prices: FloatArray) -> FloatArray:
    """By Newton's method on the logarithm of the price, which is nearly linear in the spread. NaN if none."""
    payments, coupons = flows
    owners, times = np.append(payments.owners, coupons.owners), np.append(payments.ends, coupons.payments)
    values = np.append(payments.amounts, coupons.expected(curves.projection)) * curves.discount.discounts(
        times
    )
    spreads = np.zeros(len(dirty_prices))
    with np.errstate(all="ignore"):
        for _ in range(_NEWTON_STEPS):
            worth = values * np.exp(-spreads[owners] * times)
            prices, weighted = (np.bincount(owners, each, len(spreads)) for each in (worth, worth * times))
            errors = np.log(prices / dirty_prices)
            spreads += errors * prices / weighted
            if not (np.abs(errors) > 1e-10).any():  # the step just taken squares this
                break
    return np.where(np.abs(errors) <= 1e-10, spreads, np.nan)


def _check_spreads(batch: Batch[Debt], own: FloatArray, level: float, terms: Terms) -> None:
    for index in np.flatnonzero(~(np.abs(own) <= 1))[:1]:
        reason = (
            f"has a price of {batch.positions[index].price:g}, which no spread within ±100% gives. "
            f"A price is clean and for {_PAR} of notional. Hold a defaulted bond as a linear position."
        )
        raise batch.refusal(index, "price", "implausible_price", reason)
    series = (name,) if (name := batch.positions[0].spread_series) else ()
    spreads, (least, most) = own + level, _USUAL_SPREADS
    # Days before maturity, a few cents of price are a wide spread, and a harmless one.
    doubtful = np.flatnonzero(
        ((spreads < least) | (spreads > most)) & (np.abs(spreads) * terms.last_payments > 0.01)
    )
    for index in doubtful[:1]:
        reason = (
            f"has a spread of {spreads[index]:.1%} over its curve. Check its terms and units: a spread is a "
            f"decimal, 0.015 for 150 basis points, and a price is for {_PAR} of notional."
        )
        batch.warn(doubtful, "doubtful_spread", reason, series=series)
    if not series:
        reason = (
            "has a spread that stays fixed in every scenario, so VaR and ES leave out its credit risk. "
            "Name a 'spread_series' to move it."
        )
        batch.warn(
            np.flatnonzero((own != 0) & (terms.last_payments > 0)), "fixed_spread", reason, severity="info"
        )
