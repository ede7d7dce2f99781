"""What a row holds: a security, cash, a listed contract, or an instrument in the API's own terms."""

import re

from copula_risk.files.positions.cells import Row
from copula_risk.files.positions.contracts import implied_multiplier, option_symbol_of
from copula_risk.files.positions.fields import type_named
from copula_risk.files.positions.vocabulary import (
    ACCOUNT_TYPES,
    RIGHTS,
    Nature,
    is_mixed_class,
    is_money_fund,
    looks_like_a_ticker,
    mentions_cash,
    names_cash,
    names_currency,
    nature_of_class,
)
from copula_risk.files.tabular.numbers import CURRENCY_CODES
from copula_risk.files.tabular.vocabulary import word

_FUTURE = re.compile(r"\b(fut|futr|futures?|e-?mini)\b", re.IGNORECASE)
_MODEL_TERMS = ("volatility.model", "rate", "curve")


def is_type_of_account(rows: list[Row]) -> bool:
    """Whether the column 'Type' says if the account is a cash or a margin one, and nothing of the asset."""
    types = {word(row.text("type")) for row in rows}
    if not types - {""} or not types - {""} <= ACCOUNT_TYPES:
        return False
    securities = [
        row
        for row in rows
        if word(row.text("type")) == "cash" and row.label not in ("", *CURRENCY_CODES) and not is_cash(row)
    ]
    return (
        bool(types - {"", "cash"})
        or any(row.figure("price") not in (None, 1) for row in securities)
        or (
            "" not in types
            and any(looks_like_a_ticker(row.label) or row.has("quantity") for row in securities)
        )
    )


def instrument_type(row: Row, stated_type: str) -> str | None:
    """The type of position, if the row states it and its terms as the API does."""
    name = type_named(stated_type)
    if name == "option":
        header = row.cells.columns.of_role.get("right")
        is_spelt_so = header is not None and word(row.cells.columns.names[header]) == "right"
        is_listed = row.has("multiplier") or option_symbol_of(row) or not is_spelt_so
        return name if any(map(row.has, _MODEL_TERMS)) or not is_listed else None
    return None if name in ("linear", "cash") or (name == "future" and not row.has("multiplier")) else name


def nature_of(row: Row, stated_class: str, *, is_series: bool) -> Nature:
    """`is_series` if a history at hand has a series of the row's name."""
    if option_symbol_of(row) or word(row.text("right")) in RIGHTS:
        return "option"
    nature = nature_of_class(stated_class)
    if is_mixed_class(stated_class) and _is_priced_as_a_security(row, nature):
        nature = "holding"
    if nature != "holding" or word(stated_class) == "linear":
        return nature
    if not is_series and is_cash(row):
        return "cash"
    if _FUTURE.search(row.text("name")) and (implied_multiplier(row) or 1) > 2:
        return "future"
    return "holding"


def _is_priced_as_a_security(row: Row, nature: Nature) -> bool:
    if nature == "cash":
        return row.figure("price") not in (None, 1) and not mentions_cash(row.text("name") or row.label)
    is_contract = any(map(row.has, ("multiplier", "notional", "expiry")))
    return (
        nature != "derivative"
        and not is_contract
        and looks_like_a_ticker(row.label)
        and implied_multiplier(row) == 1
    )


def is_cash(row: Row) -> bool:
    """CASH is also a bank's ticker, and many funds have the word in their names; but those have prices."""
    ticker, name, price = row.text("ticker"), row.text("name"), row.figure("price")
    quantity, value = row.figure("quantity"), row.figure("value")
    if price is None and quantity and value:
        price = value / quantity
    at_par = price is not None and abs(price - 1) < 0.005
    if is_money_fund(ticker):
        return at_par or price is None or (bool(value) and value == quantity)
    if at_par and not ticker and "ticker" in row.cells.columns.of_role and "deposit" in name.lower():
        return True
    if (ticker in CURRENCY_CODES and names_cash(name)) or (
        at_par and ticker.removesuffix(" Curncy") in CURRENCY_CODES and " " in ticker
    ):
        return True
    if price is not None and not at_par and (ticker or not names_cash(name)):
        return False
    if looks_like_a_ticker(ticker) and not names_cash(ticker):
        return names_cash(name) or (at_par and mentions_cash(name))
    if names_cash(ticker or name):
        return not (ticker == "CASH" and name and not mentions_cash(name))
    roles = row.cells.columns.of_role
    if (
        price is None
        and not ticker
        and names_currency(name)
        and any(role in roles for role in ("isin", "sedol"))
    ):
        return True
    stands_out = at_par or any(role in roles and not row.has(role) for role in ("ticker", "quantity"))
    return stands_out and mentions_cash(ticker or name)
