"""An exchange of two currencies on a later day: a payment in each, discounted on that currency's curve.

By covered interest parity, it is worth nothing at the forward rate S·P_bought(T) / P_sold(T).
"""

from collections.abc import Iterator
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from copula_risk.portfolio.batch import Batch, Valuation
from copula_risk.portfolio.conventions.schedule import Terms
from copula_risk.portfolio.currencies import CURRENCY_CODES, Conversion
from copula_risk.portfolio.instruments.base import MultiCurrencyPosition, Position
from copula_risk.portfolio.instruments.dated import DatedPosition
from copula_risk.portfolio.instruments.legs import repayments
from copula_risk.portfolio.instruments.rates import CurvePosition, notionals_of
from copula_risk.portfolio.pricers.cash_flows import CashFlows, Flows
from copula_risk.portfolio.pricers.curve import Curves
from copula_risk.portfolio.references import Reference
from copula_risk.spec import Name, Number, Spec

Settlement = Literal["cash", "physical"]


class Side(Spec):
    """One currency of an exchange."""

    currency: Name = Field(description="The reporting currency, or one that `exchange_rates` link to it.")
    curve: Name = Field(description="A curve of that currency.")

    @model_validator(mode="after")
    def _is_on_its_own_curves(self) -> Self:
        for _, name in self.curves():
            if name in CURRENCY_CODES and self.currency in CURRENCY_CODES and name != self.currency:
                raise ValueError(f"This side is in {self.currency}, but its curve is '{name}'")
        return self

    def curves(self) -> Iterator[tuple[str, str]]:
        """Each one's field and name."""
        yield "curve", self.curve


class CurrencyLeg(CurvePosition):
    """One side of an exchange, as a position in its own currency. Callers never state one."""

    netted_by: ClassVar[tuple[str, ...]] = ("curve", "discount_curve", "settlement")

    settlement: Settlement
    other_currency: str

    @classmethod
    def valued_flows(cls, batch: Batch[Self], curves: Curves, terms: Terms, flows: Flows) -> Valuation:
        """The exposure is the foreign side's value; if both sides are foreign, that of the one received."""
        in_cash = batch.positions[0].settlement == "cash"
        pricer = CashFlows(
            batch.places, terms.dated, curves, flows, None, batch.conversion if in_cash else Conversion()
        )
        exposed = np.array(
            [leg.other_currency == batch.reporting_currency or leg.notional > 0 for leg in batch.positions]
        )
        return Valuation(pricer.values, pricer.values * (exposed & bool(batch.conversion.columns)), (pricer,))


class Exchange(DatedPosition, MultiCurrencyPosition):
    """What is received in one currency, against what is paid in another."""

    size_fields = ("quantity",)
    funded = False

    quantity: Number = Field(1.0, description="Multiplies both sides; negative for the opposite contract.")
    settlement: Settlement = Field(
        "cash",
        description="What falls due inside the horizon is turned into the reporting currency on its day "
        "(`cash`), or is delivered and then held in its own currency (`physical`).",
    )

    @model_validator(mode="after")
    def _has_two_currencies(self) -> Self:
        first, second = self.sides.values()
        if first.currency == second.currency:
            raise ValueError(f"Both sides are in {first.currency}, and they must be in different currencies")
        return self

    @property
    def sides(self) -> dict[str, Side]:
        """By field, the one received first."""
        return {name: side for name, side in vars(self).items() if isinstance(side, Side)}

    def references(self) -> Iterator[Reference]:
        for name, side in self.sides.items():
            for field, curve in side.curves():
                yield Reference(f"{name}/{field}", "curve", curve)

    def leg_terms(self) -> Iterator[tuple[str, dict[str, Any], float]]:
        """For each side: its field, the terms of its leg, and the multiple of its amount that is received."""
        shared = {
            name: given for name, given in vars(self).items() if name != "quantity" and name not in self.sides
        }
        received, paid = self.sides.items()
        for (name, side), (_, other), sign in ((received, paid, 1), (paid, received, -1)):
            yield name, shared | vars(side) | {"other_currency": other.currency}, sign * self.quantity


class ForwardAmount(Side):
    """What is bought or sold."""

    amount: Number = Field(gt=0, description="In that currency.")


class _ForwardLeg(CurrencyLeg):
    @classmethod
    def valued_together(cls, batch: Batch[Self], curves: Curves, terms: Terms) -> Valuation:
        return cls.valued_flows(
            batch, curves, terms, Flows(repayments(terms.last_payments, notionals_of(batch)))
        )


class FxForward(Exchange):
    """One amount bought for another, in two currencies, at `maturity`."""

    summary = "An FX forward: one currency bought for another on a later day."

    type: Literal["fx_forward"]
    buy: ForwardAmount = Field(description="What is received.")
    sell: ForwardAmount = Field(description="What is paid.")

    def currency_legs(self) -> dict[str, Position]:
        return {
            name: _ForwardLeg.model_construct(None, **terms, notional=multiple * terms["amount"])
            for name, terms, multiple in self.leg_terms()
        }
