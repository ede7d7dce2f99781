"""Listed options and futures, from the way that brokers write them."""

import datetime as dt
import math
import re
from typing import Any, NamedTuple

from copula_risk.errors import InputError
from copula_risk.files.positions.cells import Row
from copula_risk.files.positions.vocabulary import RIGHTS, USUAL_CONTRACT_SIZE
from copula_risk.files.tabular.dates import parse_date
from copula_risk.files.tabular.grid import quoted
from copula_risk.files.tabular.options import option_error
from copula_risk.files.tabular.vocabulary import word

_HISTORICAL_DAYS = 250
_ROOT = r"[-.+]?\s*(?:[1-4](?=[A-Z]))?(?P<root>[A-Z][A-Z0-9./]{0,9}?)"  # a leading digit marks a FLEX option
_STRIKE = r"\$?\d[\d,]*(?:\.\d+)?"
# The Options Clearing Corporation's symbol, 'AAPL  250620C00110000', and its short form, '-AAPL250620C110'.
_COMPACT = re.compile(rf"{_ROOT}\s*(?P<expiry>\d{{6}})(?P<right>[CP])(?P<strike>\d+(?:\.\d+)?)")
# 'AAPL 06/20/2025 110.00 C', 'AAPL 20JUN25 110 C', "AAPL Jun 20 '25 $110 Call", 'AAPL US 06/20/25 C110'.
_SPELLED = [
    re.compile(rf"{_ROOT}(?: US)?\s+(?P<expiry>.{{6,18}}?)\s+{terms}", re.IGNORECASE)
    for terms in (
        rf"(?P<strike>{_STRIKE})\s*(?P<right>C|P|CALL|PUT)",
        rf"(?P<right>C|P|CALL|PUT)\s*(?P<strike>{_STRIKE})",
    )
]
# 'CALL AAPL 110.00 EXP 06-20-25'.
_SPELLED.append(re.compile(rf"(?P<right>CALL|PUT) {_ROOT} +(?P<strike>{_STRIKE}) EXP (?P<expiry>.{{6,18}})"))
# Options on these indices are European and settle in cash. Weekly series have roots of their own.
_INDEX_OF_ROOT = {root: root for root in ("SPX", "XSP", "NDX", "RUT", "DJX", "VIX", "XEO", "DAX", "ESTX50")}
_INDEX_OF_ROOT |= {"SPXW": "SPX", "NDXP": "NDX", "RUTW": "RUT", "VIXW": "VIX"}


class OptionSymbol(NamedTuple):
    root: str
    expiry: dt.date
    right: str
    strike: float


def parse_option_symbol(text: str) -> OptionSymbol | None:
    if not 10 <= len(text) <= 60:
        return None
    if parts := _COMPACT.fullmatch(text):
        day, strike = parts["expiry"], parts["strike"]
        stamp = parse_date(f"20{day[:2]}-{day[2:4]}-{day[4:]}")
        price = int(strike) / 1000 if len(strike) == 8 and strike.isdigit() else float(strike)
    elif parts := next(filter(None, (pattern.fullmatch(text) for pattern in _SPELLED)), None):
        stamp = parse_date(_apart(parts["expiry"]), future=True)
        price = float(re.sub("[$,]", "", parts["strike"]))
    else:
        return None
    if stamp is None:
        return None
    # These symbols are American, so a date in figures has its month first.
    expiry = stamp.readings.get("mdy") or next(iter(stamp.readings.values()))
    return OptionSymbol(parts["root"], expiry, RIGHTS[parts["right"].lower()], price)


def _apart(expiry: str) -> str:
    """Both "Jun 20 '25" and "Jun20'25" as 'Jun 20 25'."""
    return re.sub(r"^([A-Za-z]{3}) ?(\d\d?) ?'", r"\1 \2 ", expiry).replace("'", "")


def option_symbol_of(row: Row) -> OptionSymbol | None:
    return next(filter(None, map(parse_option_symbol, row.identifiers.values())), None)


def implied_multiplier(row: Row) -> float | None:
    """The contract size that the row's quantity, price and notional or value imply, if it is a round one."""
    quantity, price = row.figure("quantity"), row.figure("price")
    for role in ("notional", "value"):
        if quantity and price and (amount := row.figure(role)):
            ratio = abs(amount / quantity / price)
            rounded = float(f"{ratio:.3g}")
            if role == "notional" or (
                ratio >= 1 and math.isclose(ratio, float(f"{ratio:.2g}"), rel_tol=1e-3)
            ):
                return rounded if math.isclose(ratio, rounded, rel_tol=1e-3) else ratio
    return None


def option_terms(row: Row, stated_class: str) -> dict[str, Any]:
    """Its quantity is in contracts. The volatility is the one that its price implies."""
    symbol = option_symbol_of(row)
    right = RIGHTS.get(word(row.text("right"))) or RIGHTS.get(word(stated_class))
    if right and row.has("strike") and row.has("expiry"):
        terms = {"right": right, "strike": row.take("strike"), "expiry": row.take("expiry")}
        row.take("right")
    elif symbol:
        terms = {"right": symbol.right, "strike": symbol.strike, "expiry": symbol.expiry.isoformat()}
    else:
        raise unreadable(row, stated_class, "an option needs its right, strike and expiry")
    root = (
        row.take("underlying_symbol", "asset")
        or row.text("underlying")
        or (symbol.root if symbol else row.label)
    )
    is_index, is_on_future = root in _INDEX_OF_ROOT, word(stated_class) in ("fop", "optionsonfutures")
    multiplier = row.take("multiplier")
    if multiplier is None:
        implied = None if row.has("notional") else implied_multiplier(row)
        multiplier = implied if implied in (1, 10, 1000) else float(USUAL_CONTRACT_SIZE)
    quantity, price = row.take("quantity"), row.take("price") if row.has("price") else None
    if not isinstance(quantity, float) or not isinstance(multiplier, float):
        raise unreadable(row, stated_class, "an option needs a number of contracts")
    if not price and quantity and (value := row.figure("value")):
        price = abs(value / quantity / multiplier)
    estimated = {"volatility": {"model": "black", "historical_days": _HISTORICAL_DAYS}}
    return terms | {
        "asset": _INDEX_OF_ROOT.get(str(root), root),
        "underlying": "future" if is_on_future else "stock",
        "quantity": quantity * multiplier,
        "rate": row.cells.options.rate or 0.0,
        "exercise": "european" if is_index else "american",
        "settlement": "cash" if is_index or is_on_future else "physical",
        **({"price": price} if price else estimated),
    }


def future_terms(row: Row, stated_class: str) -> dict[str, Any]:
    multiplier = row.take("multiplier") or implied_multiplier(row)
    if multiplier is None or not row.has("quantity"):
        needs = (
            "a future needs its contracts, and a column for its multiplier or its price and notional value"
        )
        raise unreadable(row, stated_class, needs)
    return {"quantity": row.take("quantity"), "multiplier": multiplier}


def unreadable(row: Row, stated_class: str, reason: str) -> InputError:
    subject = f"has the type {quoted(stated_class)}" if stated_class else f"is {quoted(row.label)}"
    message = (
        f"Line {row.line} {subject}, and {reason}. Set 'skip' to {quoted(stated_class or row.label)} "
        "to leave such rows out."
    )
    return option_error("unknown_type", message, "skip")
