"""Which currency each position is in, and the factors that convert it to the reporting currency."""

from collections.abc import Container

from copula_risk.errors import InputError
from copula_risk.market.snapshot import MarketSnapshot
from copula_risk.portfolio.batch import refusal
from copula_risk.portfolio.currencies import CURRENCY_CODES, Conversion, Route, routes_to
from copula_risk.portfolio.instruments.base import Position
from copula_risk.portfolio.instruments.fx_forward import CurrencyLeg
from copula_risk.portfolio.spec import Portfolio

_AT_HOME = Conversion()


def places_by_currency(portfolio: Portfolio) -> dict[str | None, list[list[int]]]:
    """The positions' places, by currency and then in batches of one type and market."""
    alike: dict[tuple[str | None, str, str | None], list[int]] = {}
    for place, position in enumerate(portfolio.positions):
        alike.setdefault((position.currency, position.type, position.market), []).append(place)
    by_currency: dict[str | None, list[list[int]]] = {}
    for places in alike.values():
        position = portfolio.positions[places[0]]
        currency = _currency_of(position, portfolio)
        if (
            portfolio.currency is None
            and currency
            and (position.currency or by_currency.keys() - {None, currency})
        ):
            reason = f"is in {currency}, so the portfolio needs a reporting 'currency'."
            raise refusal(position, places[0], "currency", "currency_required", reason)
        by_currency.setdefault(currency, []).append(places)
    return by_currency


def check_asset_currencies(portfolio: Portfolio) -> None:
    """A series is a price in one currency. Two would mean that one position lacks its `currency`."""
    if not portfolio.exchange_rates:
        return
    _check_curve_currencies(portfolio)
    seen: dict[str, str | None] = {}
    if portfolio.numeraire is not None:
        seen = dict.fromkeys(portfolio.numeraire.series, portfolio.numeraire.currency or portfolio.currency)
    for place, position in enumerate(portfolio.positions):
        for _, what, name in position.references():
            if (
                what == "asset"
                and seen.setdefault(name, currency := _currency_of(position, portfolio)) != currency
            ):
                reason = f"takes '{name}' to be in {currency}, but elsewhere it is in {seen[name]}."
                raise refusal(position, place, "currency", "currency_mismatch", reason)


def _check_curve_currencies(portfolio: Portfolio) -> None:
    """A curve that an exchange of currencies puts in one of them cannot serve another by default."""
    stated: dict[str, set[str | None]] = {}
    for leg in portfolio.positions:
        if isinstance(leg, CurrencyLeg):
            for reference in leg.references():
                stated.setdefault(reference.name, set()).add(leg.currency)
    for place, position in enumerate(portfolio.positions if stated else ()):
        currency = _currency_of(position, portfolio)
        for _, what, name in position.references() if position.currency is None else ():
            if what == "curve" and name in stated and currency not in stated[name]:
                reason = (
                    f"has no 'currency', and so takes the curve '{name}' to be in {currency}, but elsewhere "
                    f"it is in {min(map(str, stated[name]))}."
                )
                raise refusal(position, place, "currency", "currency_mismatch", reason)


def route_of(
    portfolio: Portfolio, currency: str | None, place: int, known: Container[str], source: str
) -> Route:
    """The exchange rates that the position at `place` needs. Their series must be `known` to the `source`."""
    if currency is None or portfolio.currency is None or currency == portfolio.currency:
        return ()
    position = portfolio.positions[place]
    route = routes_to(portfolio.currency, portfolio.exchange_rates).get(currency)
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


def conversion_of(
    portfolio: Portfolio, currency: str | None, place: int, snapshot: MarketSnapshot
) -> Conversion:
    if not (route := route_of(portfolio, currency, place, snapshot, "model")):
        return _AT_HOME
    rows = []
    for step, _ in route:
        factor = snapshot.factor(series := portfolio.exchange_rates[step].series)
        if factor.absolute:
            message = (
                f"An exchange rate is a price, but '{series}' has the kind '{factor.kind}'. "
                "Give it the kind 'prices' in the history's 'kinds'."
            )
            raise InputError("price_required", message, f"/portfolio/exchange_rates/{step}/series")
        rows.append(factor.row)
    return Conversion(tuple(rows), tuple(power for _, power in route))


def _currency_of(position: Position, portfolio: Portfolio) -> str | None:
    if position.currency is None and (market := position.market) is not None:
        quoted = {name for rate in portfolio.exchange_rates for name in (rate.base, rate.quote)}
        if market in CURRENCY_CODES or market in quoted:
            return market
    return position.currency or portfolio.currency
