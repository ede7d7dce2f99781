"""From a caller's portfolio to the series that it needs, and to its value in today's market."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import TypeVar

import numpy as np

from copula_risk.errors import InputError, listed
from copula_risk.history.factors import RiskFactors
from copula_risk.history.history import History
from copula_risk.portfolio.batch import Batch, Tally, missing, refusal
from copula_risk.portfolio.currencies import Conversion, Route, routes_to
from copula_risk.portfolio.instruments.base import Position, Reference
from copula_risk.portfolio.instruments.cash import Cash
from copula_risk.portfolio.instruments.linear import LinearPosition
from copula_risk.portfolio.priced import CurrencyBook, PricedPortfolio
from copula_risk.portfolio.spec import Numeraire, Portfolio

__all__ = ["PricedPortfolio", "price", "required_series"]

T = TypeVar("T")

_AT_HOME = Conversion()
# A curve with one of these names is taken to be in that currency, so that euros are never added to dollars.
_CURRENCY_CODES = frozenset((
    "AUD", "BRL", "CAD", "CHF", "CLP", "CNH", "CNY", "COP", "CZK", "DKK", "EUR", "GBP", "HKD", "HUF", "IDR",
    "ILS", "INR", "JPY", "KRW", "MXN", "MYR", "NOK", "NZD", "PLN", "RON", "RUB", "SAR", "SEK", "SGD", "THB",
    "TRY", "TWD", "USD", "ZAR",
))  # fmt: skip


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
    for currency, batches in _batches(portfolio).items():
        route = _route(portfolio, currency, batches[0][0], known, "history")
        needed.update(portfolio.exchange_rates[step].series for step, _ in route)
    if portfolio.numeraire is not None:
        needed |= _of_numeraire(portfolio, portfolio.numeraire, lambda held: required_series(held, history))
    # Cash at home needs nothing, but a model needs a factor.
    return needed or {history.names[0]}


def price(portfolio: Portfolio, factors: RiskFactors) -> PricedPortfolio:
    """Value the portfolio at the last levels of `factors`. Refuses by name whatever they lack."""
    positions = portfolio.positions
    values, exposures = np.empty((2, len(positions)))
    books, tally = [], Tally()
    by_currency = _batches(portfolio)
    for currency, batches in by_currency.items():
        conversion = _conversion(portfolio, currency, batches[0][0], factors)
        holdings, all_places = [], []
        for places in batches:
            members = [positions[place] for place in places]
            batch = Batch(members, np.array(places), portfolio, factors, currency, conversion, tally)
            values[batch.places], exposures[batch.places], held = type(members[0]).valued(batch)
            holdings += held
            all_places += places
        books.append(CurrencyBook(conversion, np.array(all_places), tuple(holdings)))
    if portfolio.currency is None and len(by_currency) > 1:
        _refuse_mixed_currencies(by_currency)
    value = float(values.sum())
    priced = PricedPortfolio(factors, value, values, exposures, tuple(books), tuple(tally.warnings))
    if portfolio.numeraire is None:
        return priced
    unit, benchmark = (
        _of_numeraire(portfolio, portfolio.numeraire, lambda held: price(held, factors), worth)
        for worth in (1.0, value)
    )
    return replace(priced, numeraire=unit, benchmark=benchmark)


def _batches(portfolio: Portfolio) -> dict[str | None, list[list[int]]]:
    """The positions' places, by currency and then by type and market."""
    alike: dict[tuple[str | None, str, Reference | None], list[int]] = {}
    for place, position in enumerate(portfolio.positions):
        alike.setdefault((position.currency, position.type, position.market), []).append(place)
    by_currency: dict[str | None, list[list[int]]] = {}
    for (currency, _, market), places in alike.items():
        if currency is None and market is not None and market.what == "curve":
            quoted = {name for rate in portfolio.exchange_rates for name in (rate.base, rate.quote)}
            currency = market.name if market.name in _CURRENCY_CODES or market.name in quoted else None
        by_currency.setdefault(currency or portfolio.currency, []).append(places)
    return by_currency


def _refuse_mixed_currencies(currencies: Collection[str | None]) -> None:
    if len(named := [currency for currency in currencies if currency is not None]) > 1:
        message = (
            f"The positions are in {listed(named)}, so the portfolio needs a reporting 'currency' and "
            "'exchange_rates'."
        )
        raise InputError("currency_required", message, "/portfolio/currency")


def _route(
    portfolio: Portfolio, currency: str | None, place: int, known: Collection[str], source: str
) -> Route:
    """The exchange rates that the position at `place` needs."""
    if currency is None or portfolio.currency in (None, currency):
        return ()
    position = portfolio.positions[place]
    route = routes_to(portfolio.currency or currency, portfolio.exchange_rates).get(currency)
    if route is None:
        reason = (
            f"is in {currency}, which the portfolio's 'exchange_rates' do not link to {portfolio.currency}."
        )
        raise refusal(position, place, "currency", "unknown_currency", reason)
    for step, _ in route:
        if (series := portfolio.exchange_rates[step].series) not in known:
            reason = f"is in {currency} and needs the exchange rate '{series}', which the {source} lacks."
            raise refusal(position, place, "currency", "unknown_currency", reason)
    return route


def _conversion(portfolio: Portfolio, currency: str | None, place: int, factors: RiskFactors) -> Conversion:
    if not (route := _route(portfolio, currency, place, factors.column_of, "model")):
        return _AT_HOME
    columns = tuple(factors.column_of[portfolio.exchange_rates[step].series] for step, _ in route)
    for (step, _), column in zip(route, columns, strict=True):
        if factors.absolute[column]:
            message = (
                f"An exchange rate is a price, but '{factors.names[column]}' has the kind "
                f"'{factors.kind_of(column)}'. Give it the kind 'prices' in the history's 'kinds'."
            )
            raise InputError("price_required", message, f"/portfolio/exchange_rates/{step}/series")
    return Conversion(columns, tuple(power for _, power in route))


def _of_numeraire(
    portfolio: Portfolio, numeraire: Numeraire, work: Callable[[Portfolio], T], worth: float = 1.0
) -> T:
    """Apply `work` to the numeraire as a portfolio of its own, and point any error at its member."""
    fields = [f"series/{place}" for place in range(len(numeraire.series))]
    fields += [f"currencies/{place}" for place in range(len(numeraire.currencies))]
    size = {"weight": worth / len(fields), "id": "numeraire"}
    members: list[Position] = [
        LinearPosition.model_construct(None, asset=name, currency=numeraire.currency, **size)
        for name in numeraire.series
    ]
    members += [
        Cash.model_construct(None, type="cash", currency=name, **size) for name in numeraire.currencies
    ]
    try:
        return work(
            portfolio.model_copy(update={"positions": tuple(members), "value": 1.0, "numeraire": None})
        )
    except InputError as error:
        if not error.pointer.startswith("/portfolio/positions/"):
            raise
        pointer = f"/portfolio/numeraire/{fields[int(error.pointer.split('/')[3])]}"
        message = error.message.replace("Position 'numeraire'", "The numeraire", 1)
        raise InputError(error.code, message, pointer) from None
