"""A trade is priced apart from the book, so whether their currencies agree has to be checked apart too."""

from collections.abc import Iterable, Mapping, Sequence

from copula_risk.errors import InputError
from copula_risk.portfolio.denomination import check_asset_currencies, places_by_currency
from copula_risk.portfolio.instruments.base import Position
from copula_risk.portfolio.spec import Portfolio

# One held position for each asset, curve and currency that occur together.
Denominations = Mapping[tuple[str | None, str | None, str | None], Position]


def denominations_of(positions: Iterable[Position]) -> Denominations:
    return {(getattr(each, "asset", None), each.market, each.currency): each for each in positions}


def check_currencies(portfolio: Portfolio, trades: Sequence[Position], held: Denominations) -> None:
    """Refuse what would be refused in one portfolio of the book and the trades."""
    new = [key for key in denominations_of(trades) if key not in held]
    if not new:
        return
    assets = {asset for asset, _, _ in new}
    related = [position for (asset, curve, _), position in held.items() if curve or asset in assets]
    named = [each.model_copy(update={"id": each.id or f"trade {place}"}) for place, each in enumerate(trades)]
    together = portfolio.with_positions([*related, *named])
    try:
        check_asset_currencies(together)
        places_by_currency(together)
    except InputError as error:
        place = max(int(error.pointer.split("/")[3]) - len(related), 0)
        raise InputError(error.code, error.message, f"/trades/{place}/currency") from None
