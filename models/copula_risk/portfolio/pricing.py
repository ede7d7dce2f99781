"""From a caller's portfolio to the series that it needs, and to its value in today's market."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from copula_risk.errors import InputError
from copula_risk.market.history import History
from copula_risk.market.snapshot import MarketSnapshot
from copula_risk.portfolio.batch import Batch, Tally, missing, refusal
from copula_risk.portfolio.denomination import (
    check_asset_currencies,
    conversion_of,
    places_by_currency,
    route_of,
)
from copula_risk.portfolio.instruments.base import Position
from copula_risk.portfolio.instruments.cash import Cash
from copula_risk.portfolio.instruments.linear import LinearPosition
from copula_risk.portfolio.priced import CurrencyBook, PricedPortfolio
from copula_risk.portfolio.pricers.base import Pricer
from copula_risk.portfolio.spec import Numeraire, Portfolio

__all__ = ["PricedPortfolio", "price", "required_series"]

T = TypeVar("T")


def required_series(portfolio: Portfolio, history: History) -> set[str]:
    """The series of the history that the portfolio's value depends on. Refuses one that it lacks."""
    known, needed = dict.fromkeys(history.names), set[str]()
    curve_of = {name: curve for curve, spec in history.curves.items() for name in spec.pillars}
    for place, position in enumerate(portfolio.positions):
        for reference in position.references():
            among = history.curves if reference.what == "curve" else known
            if reference.name not in among:
                raise missing(position, place, reference, "history", among)
            if reference.what == "curve":
                needed.update(history.curves[reference.name].pillars)
            elif reference.name in curve_of:
                reason = (
                    f"names '{reference.name}', which is a pillar of the curve '{curve_of[reference.name]}'. "
                    "A curve is held through a bond, a swap or another rate instrument."
                )
                raise refusal(position, place, reference.field, "series_in_curve", reason)
            else:
                needed.add(reference.name)
    for currency, batches in places_by_currency(portfolio).items():
        route = route_of(portfolio, currency, batches[0][0], known, "history")
        needed.update(portfolio.exchange_rates[step].series for step, _ in route)
    if portfolio.numeraire is not None:
        needed |= _of_numeraire(portfolio, portfolio.numeraire, lambda held: required_series(held, history))
    # Cash at home needs nothing, but a model needs a factor.
    return needed or {history.names[0]}


def price(portfolio: Portfolio, snapshot: MarketSnapshot) -> PricedPortfolio:
    """Value the portfolio in today's market. Refuses by name whatever that lacks."""
    positions = portfolio.positions
    values, exposures = np.empty((2, len(positions)))
    books, tally = [], Tally()
    units = portfolio.value or 1.0, portfolio.currency, portfolio.exchange_rates
    check_asset_currencies(portfolio)
    for currency, batches in places_by_currency(portfolio).items():
        conversion = conversion_of(portfolio, currency, batches[0][0], snapshot)
        pricers, all_places = list[Pricer](), list[int]()
        for places in batches:
            members = [positions[place] for place in places]
            batch = Batch(members, np.array(places), *units, snapshot, currency, conversion, tally)
            values[batch.places], exposures[batch.places], held = type(members[0]).valued(batch)
            pricers += held
            all_places += places
        books.append(CurrencyBook(conversion, np.array(all_places), tuple(pricers)))
    if not math.isfinite(value := float(values.sum())):
        place = int(np.nan_to_num(np.abs(values), nan=np.inf).argmax())
        reason = "has no finite value in this market."
        raise refusal(positions[place], place, "type", "value_out_of_range", reason)
    priced = PricedPortfolio(snapshot, value, values, exposures, tuple(books), tally.warnings())
    if portfolio.numeraire is None:
        return priced
    unit, benchmark = (
        _of_numeraire(portfolio, portfolio.numeraire, lambda held: price(held, snapshot), worth)
        for worth in (1.0, value)
    )
    return replace(priced, numeraire=unit, benchmark=benchmark)


def _of_numeraire(
    portfolio: Portfolio, numeraire: Numeraire, work: Callable[[Portfolio], T], worth: float = 1.0
) -> T:
    """Apply `work` to the numeraire as a portfolio of its own, and point any error at its member."""
    fields = [f"series/{place}" for place in range(len(numeraire.series))]
    fields += [f"currencies/{place}" for place in range(len(numeraire.currencies))]
    size: dict[str, Any] = {"weight": worth / len(fields), "id": "numeraire"}
    members: list[Position] = [
        LinearPosition.model_construct(None, asset=name, currency=numeraire.currency, **size)
        for name in numeraire.series
    ]
    members += [
        Cash.model_construct(None, type="cash", currency=name, **size) for name in numeraire.currencies
    ]
    held = portfolio.model_copy(update={"positions": tuple(members), "value": 1.0, "numeraire": None})
    try:
        return work(held)
    except InputError as error:
        if not error.pointer.startswith("/portfolio/positions/"):
            raise
        pointer = f"/portfolio/numeraire/{fields[int(error.pointer.split('/')[3])]}"
        message = error.message.replace("Position 'numeraire'", "The numeraire", 1)
        raise InputError(error.code, message, pointer) from None
