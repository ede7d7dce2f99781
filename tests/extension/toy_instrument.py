"""A whole instrument in one file, whose end is a field that no other instrument has."""

from typing import Literal

import numpy as np

from copula_risk.portfolio.batch import Valuation
from copula_risk.portfolio.conventions.times import LaterTime, warn_of_past, years_from_today
from copula_risk.portfolio.instruments.base import Position, Reference
from copula_risk.portfolio.instruments.registry import INSTRUMENTS
from copula_risk.portfolio.pricers.linear import LinearPricer
from copula_risk.spec import Name, Number


class ForwardPurchase(Position):
    """Units of an asset, bought at an agreed price for a later day. Interest is ignored."""

    summary = "A purchase at an agreed price, for later delivery."
    size_fields = ("units",)
    time_fields = ("delivery",)

    type: Literal["forward_purchase"]
    asset: Name
    units: Number
    agreed_price: Number
    delivery: LaterTime

    def references(self):
        yield Reference("asset", "asset", self.asset)

    @property
    def end(self):
        return self.delivery

    @classmethod
    def valued(cls, batch):
        held = batch.positions
        years = years_from_today(batch, "delivery", [each.delivery for each in held])
        warn_of_past(batch, years)
        assets = [batch.quoted(index, *each.references()) for index, each in enumerate(held)]
        units = np.array([each.units for each in held]) * batch.exchange_rate() * (years > 0)
        exposures = units * [asset.level for asset in assets]
        values = exposures - units * [each.agreed_price for each in held]
        rows = np.array([asset.row for asset in assets])
        return Valuation(values, exposures, (LinearPricer(batch.places, rows, exposures),))


def register():
    """Before `copula_risk.portfolio.spec` is first imported, as a line of the registry would be."""
    INSTRUMENTS["forward_purchase"] = ForwardPurchase
