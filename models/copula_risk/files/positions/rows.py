"""From one row of a table to a position."""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidationError

from copula_risk import capacity
from copula_risk.errors import InputError
from copula_risk.files.positions.cells import Row
from copula_risk.files.positions.columns import SIZES
from copula_risk.files.positions.contracts import future_terms, option_terms, unreadable
from copula_risk.files.positions.fields import fields_of, kinds_by_field
from copula_risk.files.positions.natures import instrument_type, nature_of
from copula_risk.files.positions.vocabulary import sign_of
from copula_risk.files.tabular.grid import quoted
from copula_risk.files.tabular.numbers import CURRENCY_CODES, is_number
from copula_risk.files.tabular.vocabulary import word
from copula_risk.portfolio.instruments.base import Position
from copula_risk.portfolio.instruments.registry import INSTRUMENTS

PENCE = ("GBX", "GBp")
_CURRENCY_PAIR = re.compile(r"[A-Z]{3}/[A-Z]{3}")
_AMOUNTS = (*SIZES, "notional")
# What a listing shows beside an instrument, and may be passed over where its type has no such field.
_BESIDE_AN_INSTRUMENT = (*SIZES, "price", "multiplier", "type")
_VALUE_TOLERANCE = 0.02  # a last trade may be shown beside a value at the closing price


@dataclass(eq=False)
class Draft:
    """A row's position before it is validated, with what was concluded on the way."""

    row: Row
    fields: dict[str, Any]
    findings: set[str] = field(default_factory=set)  # the codes of the warnings that concern it

    @property
    def asset(self) -> str:
        return str(self.fields.get("asset") or self.row.label)

    def position(self) -> Position:
        try:
            return INSTRUMENTS[self.fields["type"]].model_validate(self.fields)
        except ValidationError as error:
            raise _refusal(error, self.fields["type"], self.row) from None


def draft_of(row: Row, asset: str, *, type_is_accounts: bool, is_series: bool, short: bool) -> Draft:
    """`short` if the row stands under a heading that says so."""
    stated_type = "" if type_is_accounts else str(row.take("type") or "")
    stated_class = stated_type or row.text("asset_class")
    draft = Draft(row, {"type": "linear", "tags": _tags(row, asset)})
    if name := instrument_type(row, stated_type):
        _fill_instrument(draft, name, asset)
    else:
        nature = nature_of(row, stated_class, is_series=is_series)
        if nature == "holding" and stated_type:
            nature = nature_of(row, row.text("asset_class") or stated_type, is_series=is_series)
        if nature == "derivative" or (stated_type and not asset and nature == "holding"):
            raise unreadable(row, stated_class, f"the types that can be priced are {', '.join(INSTRUMENTS)}")
        if (row.text("type") and word(row.text("type")) not in ("linear", nature)) or type_is_accounts:
            draft.fields["tags"] |= _kept({"type": row.text("type")})
        if nature == "cash":
            _fill_cash(draft)
        elif nature == "holding":
            _fill_holding(draft, asset)
        else:
            terms = option_terms(row, stated_class) if nature == "option" else future_terms(row, stated_class)
            draft.fields |= {"type": nature, "asset": asset, "currency": _trading_currency(row)} | terms
            if nature == "option":
                draft.findings.add("option_terms_assumed")
                _reconcile_option(draft)
        spoken = row.text("ticker") or row.text("name") or row.label
        label = spoken[: capacity.MAX_NAME_LENGTH] if nature in ("cash", "option") else None
        draft.fields["id"] = row.take("id") or label or None
    if "side" not in fields_of(draft.fields["type"]):
        _apply_side(draft, short=short or (type_is_accounts and word(row.text("type")) == "short"))
    draft.fields = {name: value for name, value in draft.fields.items() if value is not None}
    return draft


def _tags(row: Row, asset: str) -> dict[str, str]:
    cells = row.cells
    source = next(
        (cells.columns.of_role[role] for role, text in row.identifiers.items() if text == asset), None
    )
    if source is not None:
        cells.used.setdefault(source, "asset")
    first = cells.columns.of_role.get("ticker") if row.text("ticker") in (asset, "") else None
    columns = [column for column in cells.tag_columns if column not in (source, first)]
    return _kept({cells.columns.names[column]: cells.texts(column)[row.place] for column in columns})


def _kept(tags: dict[str, str]) -> dict[str, str]:
    return {name: text[: capacity.MAX_NAME_LENGTH] for name, text in tags.items() if text}


def _fill_instrument(draft: Draft, name: str, asset: str) -> None:
    row, own = draft.row, fields_of(name)
    unread = [size for size in SIZES if size in own and row.has(size) and size != _size_of(row, own)]
    draft.fields |= {"type": name, "asset" if "asset" in own else "id": asset or None}
    for role in row.cells.columns.of_role:
        is_passed_over = role in unread or (role not in own and role in _BESIDE_AN_INSTRUMENT)
        if (
            role not in kinds_by_field()
            or role == "type"
            or is_passed_over
            or (role == "side" and role not in own)
        ):
            continue
        if (cell := row.take(role)) is not None:
            *parents, leaf = role.split(".")
            holder = draft.fields
            for parent in parents:
                holder = holder.setdefault(parent, {})
            holder[leaf] = own[role].as_json(cell) if role in own else cell
    if name == "option" and (size := row.figure("multiplier")) and row.figure("quantity"):
        draft.fields["quantity"] *= size


def _size_of(row: Row, among: Collection[str] = SIZES) -> str | None:
    """The size asked for, or else the first that the row has."""
    wanted = row.cells.options.size
    if wanted in among and (row.has(str(wanted)) or not any(row.has(size) for size in SIZES)):
        return wanted
    return next((size for size in SIZES if size in among and row.has(size)), None)


def _fill_cash(draft: Draft) -> None:
    row, wanted = draft.row, draft.row.cells.options.size
    draft.fields["type"] = "cash"
    if word(row.text("type")) != "cash" or row.has("price"):
        draft.findings.add("cash_rows")
    if is_forward := bool(_CURRENCY_PAIR.fullmatch(row.text("name")) and row.figure("quantity")):
        draft.findings.add("forward_as_cash")
    market, stated = row.text("market_currency"), _value_currency(row)
    is_foreign = market and row.has("quantity") and (market != stated if stated else row.label == market)
    quantity, value = row.figure("quantity"), row.figure("value")
    if (
        not (market or is_forward)
        and row.label in CURRENCY_CODES
        and quantity
        and value not in (None, quantity)
    ):
        # So many units of one currency, valued in another.
        draft.fields |= {"quantity": row.take("quantity"), "currency": row.label}
        if wanted == "value":
            draft.fields["quantity"] = None
            _size_by_value(draft)
    elif row.has("weight") and (wanted == "weight" or not (row.has("value") or row.has("quantity"))):
        draft.fields |= {"weight": row.take("weight"), "currency": row.take("currency")}
    elif row.has("value") and (wanted == "value" or not is_foreign):
        _size_by_value(draft)
    elif row.has("quantity"):
        draft.fields |= {"quantity": row.take("quantity"), "currency": _trading_currency(row)}
    else:  # brokers write the amount of a pending trade in whichever column comes to hand
        columns = [column for column, text in enumerate(row.all_texts()) if is_number(text)]
        amounts = [row.cells.figures(column)[row.place] for column in columns if column > _label_column(row)]
        draft.fields["value"] = amounts[0] if len(amounts) == 1 else None


def _label_column(row: Row) -> int:
    return max((row.cells.columns.of_role[role] for role in row.identifiers), default=-1)


def _fill_holding(draft: Draft, asset: str) -> None:
    row, size = draft.row, _size_of(draft.row)
    if row.figure("short_quantity") and not row.cells.options.size:
        size = "quantity"
        row.take("short_quantity", "quantity")
    draft.fields["asset"] = asset or None
    for role in ("strike", "curve", "fixed_rate"):  # for the position's own check to refuse
        if row.has(role) and row.figure(role) != 0:
            draft.fields[role] = row.take(role)
    if sum(map(row.has, SIZES)) > 1 and not row.cells.options.size:
        draft.findings.add("size_chosen")
    if size == "value":
        _size_by_value(draft)
    elif size == "weight":
        draft.fields |= {"weight": row.take("weight"), "currency": _trading_currency(row)}
    elif size == "quantity":
        quantity = row.take("quantity") if row.has("quantity") else 0.0
        draft.fields |= {"quantity": quantity, "currency": _trading_currency(row)}
        if isinstance(draft.fields["quantity"], float):
            draft.fields["quantity"] -= abs(row.figure("short_quantity") or 0.0)
            draft.fields["quantity"] *= row.figure("multiplier") or 1.0
            _reconcile_holding(draft)


def _size_by_value(draft: Draft) -> None:
    row = draft.row
    if row.cells.options.size == "value" and row.has("reported_value"):
        draft.fields |= {
            "value": row.take("reported_value", "value"),
            "currency": row.currency_of("reported_value"),
        }
    else:
        draft.fields |= {"value": row.take("value"), "currency": _value_currency(row)}


def _value_currency(row: Row) -> str | None:
    stated = row.take("currency")
    is_told = stated or row.has("market_currency") or row.has("reported_value")
    own = row.currency_of("value")
    return own if own and (is_told or row.currency_in_cell("value")) else (stated and str(stated)) or None


def _trading_currency(row: Row) -> str | None:
    """The currency that the asset's price is quoted in, and so that of its series in a history."""
    in_cell = row.currency_in_cell("price")
    stated = (
        row.take("market_currency", "currency") or in_cell or row.take("currency") or _value_currency(row)
    )
    return None if stated is None else str(stated)


def _reconcile_holding(draft: Draft) -> None:
    """Check units times price against the value, and note the price for a history to be checked against."""
    row, quantity, currency = draft.row, draft.fields["quantity"], draft.fields["currency"]
    price, value, rate = row.figure("price"), row.figure("value"), row.figure("fx_rate")
    in_pence = currency in PENCE or row.currency_of("price") in PENCE
    is_local = (_value_currency(row) or (None if row.has("market_currency") else currency)) == currency
    if price and value is not None and quantity:
        rates = (1.0, rate, 1 / rate) if rate else (1.0,)
        scales = [
            scale for scale in (1.0, 0.01) for each in rates if _agrees(quantity, price, scale * each, value)
        ]
        if not scales and (is_local or (row.text("market_currency") == "" and in_pence) or rate):
            draft.findings.add("value_mismatch")
        elif scales[:1] == [0.01] and not row.cells.options.size and not in_pence:
            # In pence, or a bond's percent of par. The value is right whichever way a history quotes it.
            draft.fields["quantity"] = None
            draft.findings = draft.findings - {"size_chosen"} | {"sized_by_value"}
            return _size_by_value(draft)
        elif scales and not is_local and _agrees(quantity, price, 1.0, value) and row.has("market_currency"):
            price = price * rate if rate else None  # a fund gives prices in its own currency
    elif value and not quantity and not row.has("short_quantity"):
        draft.findings.add("value_mismatch")
    elif value and quantity and is_local:
        price = abs(value / quantity)
    if in_pence and price and not row.cells.options.size:
        pounds = "GBP" if currency else None
        draft.fields |= {"quantity": None, "value": round(quantity * price / 100, 6), "currency": pounds}
        draft.findings = draft.findings - {"size_chosen"} | {"sized_by_value"}
    elif price and price > 0:
        draft.fields["stated_price"] = price
        row.cells.used.setdefault(row.cells.columns.of_role.get("price", -1), "stated_price")
    return None


def _agrees(quantity: float, price: float, scale: float, value: float) -> bool:
    rounding = 0.005 * abs(quantity) * scale * (round(price, 2) == price) + 0.5
    return math.isclose(abs(quantity * price * scale), abs(value), rel_tol=_VALUE_TOLERANCE, abs_tol=rounding)


def _reconcile_option(draft: Draft) -> None:
    """Its last trade may be far from the mark that it is valued at, so only a wrong contract size shows."""
    price, value = draft.fields.get("price"), draft.row.figure("value")
    if isinstance(price, float) and value and not 0.3 < abs(draft.fields["quantity"] * price / value) < 3:
        draft.findings.add("value_mismatch")


def _apply_side(draft: Draft, *, short: bool) -> None:
    row = draft.row
    short |= bool(row.figure("short_quantity")) and "value" in draft.fields
    side = str(row.take("side") or ("short" if short else ""))
    if not side:
        value, quantity = row.figure("value"), draft.fields.get("quantity")
        is_holding = draft.fields["type"] in ("linear", "option") and (row.figure("price") or 1) > 0
        if is_holding and isinstance(quantity, float) and value and value < 0 < quantity:
            draft.fields["quantity"] = -quantity
            draft.findings.add("sign_from_value")
        return
    if (sign := sign_of(side)) is None:
        message = f"Line {row.line} has the side {quoted(side)}, which is neither long nor short."
        raise InputError(
            "invalid_position", f"{message} Set 'skip' to {quoted(side)} to leave such rows out."
        )
    for name in _AMOUNTS:
        if isinstance(amount := draft.fields.get(name), float):
            if amount < 0 < sign:
                raise InputError(
                    "invalid_position", f"Line {row.line} is {side}, but its {name} is negative."
                )
            draft.fields[name] = sign * abs(amount)


def _refusal(error: ValidationError, name: str, row: Row) -> InputError:
    fault, columns = error.errors()[0], row.cells.columns
    path = [str(part) for part in fault["loc"]]
    role = next((role for role in (".".join(path[:2]), *path[:1]) if row.text(role)), None)
    reason = fault["msg"].removeprefix("Value error, ")
    if fault["type"] == "missing":
        message = f"Line {row.line} has no '{'.'.join(path)}', which a {name} position needs."
    elif role is None:
        message = f"Line {row.line}: {reason}."
    else:
        reason = f"A {name} position has no such field" if fault["type"] == "extra_forbidden" else reason
        header = columns.label(columns.of_role[role])
        message = f"Line {row.line} has {quoted(row.text(role))} under '{header}'. {reason}."
    if label := row.label or row.text("type"):
        message += f" Correct the line, or set 'skip' to {quoted(label)} to leave it out."
    return InputError("invalid_position", message)
