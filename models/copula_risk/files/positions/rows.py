"""From one row of a table to a position."""

from collections.abc import Collection
from typing import Any

from pydantic import ValidationError

from copula_risk import capacity
from copula_risk.errors import InputError
from copula_risk.files.positions.cells import Cell, Row
from copula_risk.files.positions.columns import SIZES, Columns, fields_of
from copula_risk.files.tabular.grid import quoted
from copula_risk.files.tabular.vocabulary import word, words
from copula_risk.portfolio.instruments.base import Position
from copula_risk.portfolio.instruments.registry import INSTRUMENTS

AMOUNTS = (*SIZES, "notional")
_TYPES = {word(name): name for name in INSTRUMENTS}
_SIGNS = dict.fromkeys(words("long l buy b"), 1) | dict.fromkeys(words("short s sell"), -1)
_DERIVATIVES = frozenset(words("call put option options swap future futures forward warrant cap floor"))
# What a listing shows beside a position, and may be passed over where its type has no such field.
_BESIDE_A_HOLDING = ("notional", "maturity", "coupon", "rate", "start", "dividend_yield")
_BESIDE_AN_INSTRUMENT = ("asset", *SIZES)


def position_of(row: Row, tags: dict[str, str], line: int, columns: Columns) -> Position:
    row = dict(row)
    stated = str(row.pop("type", "linear"))
    if (name := _TYPES.get(word(stated))) is None:
        _check_is_holding(stated, row, line)
        name, tags = "linear", tags | {"type": stated[: capacity.MAX_NAME_LENGTH]}
    fields = fields_of(name)
    for size in [size for size in SIZES if size in row and size in fields][1:]:
        del row[size]
    if "side" in row and "side" not in fields:
        _apply_side(row, line)
    if "asset" in row and "asset" not in fields:
        row.setdefault("id", row["asset"])
    beside = _BESIDE_A_HOLDING if name == "linear" else _BESIDE_AN_INSTRUMENT
    given: dict[str, Any] = {"type": name, "tags": tags}
    for field, cell in row.items():
        if field in fields or field not in beside:
            parent, _, leaf = field.rpartition(".")
            (given.setdefault(parent, {}) if parent else given)[leaf] = _as_json(cell, fields.get(field, ()))
    try:
        return INSTRUMENTS[name].model_validate(given)
    except ValidationError as error:
        raise _refusal(error, name, row, line, columns) from None


def _check_is_holding(stated: str, row: Row, line: int) -> None:
    """A broker's 'Equity' or 'ETF' is a plain holding; a derivative must not be taken for one."""
    is_derivative = row.keys() & {"strike", "notional"} or _DERIVATIVES & set(words(stated))
    if is_derivative or "asset" not in row:
        message = f"Line {line} has the type {quoted(stated)}; the types are {', '.join(INSTRUMENTS)}."
        raise InputError("unknown_type", message)


def _as_json(cell: Cell, kinds: Collection[str]) -> object:
    if isinstance(cell, float):
        return int(cell) if "integer" in kinds and cell.is_integer() else cell
    return cell.lower() if cell and "choice" in kinds else cell


def _apply_side(row: Row, line: int) -> None:
    side = str(row.pop("side"))
    if (sign := _SIGNS.get(word(side))) is None:
        raise InputError(
            "invalid_position", f"Line {line} has the side {quoted(side)}, which is neither long nor short."
        )
    for field in AMOUNTS:
        if isinstance(amount := row.get(field), float):
            if amount < 0 < sign:
                raise InputError("invalid_position", f"Line {line} is {side}, but its {field} is negative.")
            row[field] = sign * abs(amount)


def _refusal(error: ValidationError, name: str, row: Row, line: int, columns: Columns) -> InputError:
    fault = error.errors()[0]
    path = [str(part) for part in fault["loc"]]
    field = next((field for field in (".".join(path[:2]), *path[:1]) if field in columns.of_field), None)
    reason = fault["msg"].removeprefix("Value error, ")
    if fault["type"] == "missing":
        message = f"Line {line} has no '{'.'.join(path)}', which a {name} position needs."
    elif field is None:
        message = f"Line {line}: {reason}."
    else:
        reason = f"A {name} position has no such field" if fault["type"] == "extra_forbidden" else reason
        header = columns.label(columns.of_field[field])
        message = f"Line {line} has {quoted(str(row[field]))} under '{header}'. {reason}."
    return InputError("invalid_position", message)
