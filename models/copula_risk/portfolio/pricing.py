"""From a caller's portfolio to the series that it needs, and to its value in today's market."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import Any, TypeVar, cast

import numpy as np

from copula_risk.errors import InputError, Notice
from copula_risk.market.history import History
from copula_risk.market.snapshot import MarketSnapshot
from copula_risk.portfolio.batch import Batch, Tally, label, missing, refusal
from copula_risk.portfolio.denomination import places_by_currency, route_of
from copula_risk.portfolio.instruments.base import Position, SizedPosition
from copula_risk.portfolio.instruments.cash import Cash
from copula_risk.portfolio.instruments.linear import LinearPosition
from copula_risk.portfolio.legs import Legs
from copula_risk.portfolio.priced import CurrencyBook, PricedPortfolio
from copula_risk.portfolio.pricers.base import Pricer
from copula_risk.portfolio.spec import Numeraire, Portfolio
from copula_risk.portfolio.stated_prices import check_stated_prices

__all__ = ["PricedPortfolio", "implied", "pinned", "price", "required_series"]

T = TypeVar("T")


def required_series(portfolio: Portfolio, history: History) -> set[str]:
    """The series of the history that the portfolio's value depends on. Refuses one that it lacks."""
    known, needed = dict.fromkeys(history.names), set[str]()
    curve_of = {name: curve for curve, spec in history.curves.items() for name in spec.pillars}
    for place, position in enumerate(portfolio.positions):
        for reference in position.references():
            among = history.curves if reference.what == "curve" else known
            if reference.name not in among:
                raise missing(position, place, reference, "history", among, _lacking(portfolio, known))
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
    legs = Legs.of(portfolio)
    with legs.errors_as_stated():
        for currency, batches in places_by_currency(legs.split).items():
            route = route_of(legs.split, currency, batches[0][0], known, "history")
            needed.update(portfolio.exchange_rates[step].series for step, _ in route)
    if portfolio.numeraire is not None:
        needed |= _of_numeraire(portfolio, portfolio.numeraire, lambda held: required_series(held, history))
    # Cash at home needs nothing, but a model needs a factor.
    return needed or {history.names[0]}


def price(portfolio: Portfolio, snapshot: MarketSnapshot) -> PricedPortfolio:
    """Value the portfolio in today's market. Refuses by name whatever that lacks."""
    positions = portfolio.positions
    values, exposures = np.zeros((2, len(positions)))
    books, tally, stated, weighted = [], Tally(positions), list[Position](), list[int]()
    for batches in Legs.of(portfolio).batches(snapshot, tally):
        pricers, amounts = list[Pricer](), []
        for batch in batches:
            try:
                valuation = type(batch.positions[0]).valued(batch)
            except InputError as error:
                raise _with_all_lacking(error, portfolio, snapshot) from None
            values[batch.places] += valuation.values
            exposures[batch.places] += valuation.exposures
            pricers += valuation.pricers
            amounts.append(valuation.values)
            if portfolio.value is None:
                weighted += _weighted(batch)
            stated += _with_stated_prices(batch)
        places = np.concatenate([batch.places for batch in batches])
        books.append(CurrencyBook(batches[0].conversion, places, np.concatenate(amounts), tuple(pricers)))
    if not math.isfinite(value := float(values.sum())):
        place = int(np.nan_to_num(np.abs(values), nan=np.inf).argmax())
        reason = "has no finite value in this market."
        raise refusal(positions[place], place, "type", "value_out_of_range", reason)
    warnings = (
        *tally.warnings(),
        *_check_weights(portfolio, sorted(weighted)),
        *check_stated_prices(stated, lambda name: snapshot.factor(name).level),
    )
    priced = PricedPortfolio(snapshot, value, values, exposures, tuple(books), warnings)
    if portfolio.numeraire is None:
        return priced
    unit, benchmark = (
        _of_numeraire(portfolio, portfolio.numeraire, lambda held: price(held, snapshot), worth)
        for worth in (1.0, value)
    )
    return replace(priced, numeraire=unit, benchmark=benchmark)


def implied(portfolio: Portfolio, snapshot: MarketSnapshot) -> Portfolio:
    """With each market price replaced by the volatility or the spread that it implies today."""
    return _restated(portfolio, snapshot, lambda batch: type(batch.positions[0]).implied(batch))


def pinned(portfolio: Portfolio, snapshot: MarketSnapshot) -> Portfolio:
    """The same contracts in terms that hold on later days too, as a book must keep them."""
    return _restated(
        implied(portfolio, snapshot), snapshot, lambda batch: type(batch.positions[0]).pinned(batch)
    )


def _restated(
    portfolio: Portfolio, snapshot: MarketSnapshot, restate: Callable[[Batch[Position]], Sequence[Position]]
) -> Portfolio:
    positions, changed = list(portfolio.positions), False
    for batches in Legs(portfolio, portfolio).batches(snapshot, Tally(portfolio.positions)):
        for batch in batches:
            if (restated := restate(batch)) is not batch.positions:
                for place, position in zip(batch.places.tolist(), restated, strict=True):
                    changed |= position != positions[place]
                    positions[place] = position
    return portfolio.with_positions(positions) if changed else portfolio


def _lacking(portfolio: Portfolio, known: Collection[str]) -> list[str]:
    references = (reference for position in portfolio.positions for reference in position.references())
    return [name for _, what, name in references if what != "curve" and name not in known]


def _with_all_lacking(error: InputError, portfolio: Portfolio, snapshot: MarketSnapshot) -> InputError:
    """A batch sees only its own missing series. The caller should hear of all of them at once."""
    if error.code in ("unknown_asset", "unknown_series", "unknown_volatility"):
        known = dict.fromkeys(snapshot.names)
        for place, position in enumerate(portfolio.positions):
            for reference in position.references():
                if reference.what != "curve" and reference.name not in known:
                    return missing(position, place, reference, "model", known, _lacking(portfolio, known))
    return error


def _with_stated_prices(batch: Batch[Position]) -> list[LinearPosition]:
    if not isinstance(batch.positions[0], LinearPosition):
        return []
    return [each for each in cast(Sequence[LinearPosition], batch.positions) if each.stated_price]


def _weighted(batch: Batch[Position]) -> list[int]:
    """The places of the positions that are sized by weight."""
    if not isinstance(batch.positions[0], SizedPosition):
        return []
    sized = zip(batch.places.tolist(), cast(Sequence[SizedPosition], batch.positions), strict=True)
    return [place for place, each in sized if each.weight is not None]


def _check_weights(portfolio: Portfolio, weighted: Sequence[int]) -> list[Notice]:
    """`weighted` are the places of the weights, in a portfolio without a value."""
    if len(weighted) in (0, len(portfolio.positions)):
        return []
    message = (
        f"{label(portfolio.positions[weighted[0]], weighted[0])} has a 'weight' and others have amounts, but "
        "the portfolio has no 'value', so a weight of 1 counts as one unit of money. Give the portfolio's "
        "'value', or size every position by an amount."
    )
    references = (reference for place in weighted for reference in portfolio.positions[place].references())
    series = dict.fromkeys(name for _, what, name in references if what != "curve")
    return [Notice("weight_without_value", message, tuple(series), "warning")]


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
