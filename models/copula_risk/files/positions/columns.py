"""What each column of a table says: a field of a position, or a fact such as the price on the statement."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import get_args

from copula_risk.errors import InputError, Notice, listed
from copula_risk.files.positions.fields import holds_numbers, kinds_by_field
from copula_risk.files.positions.options import PositionOptions, Size
from copula_risk.files.positions.vocabulary import (
    GROUPING_WORDS,
    IDENTIFIERS,
    LAST_WORDS,
    MAY_HOLD_SIDES,
    NAME_OR_VALUE,
    NOT_THE_HOLDING,
    SYNONYMS,
    USUAL_CONTRACT_SIZE,
    heading,
    looks_like_a_ticker,
    sign_of,
    words_in,
)
from copula_risk.files.tabular.grid import Grid
from copula_risk.files.tabular.numbers import CURRENCY_CODES, Numbers, is_number
from copula_risk.files.tabular.options import option_error
from copula_risk.files.tabular.vocabulary import word

SIZES: tuple[Size, ...] = get_args(Size)
_SCALED = re.compile(
    r"[(\[].*(000|(?<![a-z])(k|m|mn|mm|mio|bn|bps?|thousands?|millions?|billions?|lakhs?|crores?)\b)",
    re.IGNORECASE,
)
_HOLDING_PERIOD = re.compile(r"term|period|horizon|tax|duration", re.IGNORECASE)  # also long or short
_NOT_A_SIZE = re.compile(r"price|cost|gain|profit|p ?[&/]? ?l\b|change", re.IGNORECASE)
_PRODUCT_TOLERANCE = 0.005


@dataclass(frozen=True)
class Columns:
    names: list[str]
    of_role: dict[str, int]

    def label(self, column: int) -> str:
        return self.names[column] or f"column {column + 1}"

    def currency_of(self, role: str) -> str | None:
        """The currency in a column's header."""
        return heading(self.names[self.of_role[role]]).currency if role in self.of_role else None


def roles_of(names: Sequence[str]) -> dict[str, int]:
    """By role, the column whose header is known to mean it."""
    known, ranked = _known_words(tuple(kinds_by_field())), []
    for column, name in enumerate(names):
        label, currency = heading(name)
        if role_and_rank := known.get(label if label in known else word(name)):
            role, rank = role_and_rank
            role = "value" if label in NAME_OR_VALUE and currency else role
            # 'Value (%)' is a share of the whole.
            role, rank = ("weight", 100) if role == "value" and "%" in name else (role, rank)
            if "%" not in name or role not in ("price", "quantity"):
                ranked.append((role == "value" and currency is not None, rank, column, role))
    found: dict[str, int] = {}
    for is_converted, _, column, role in sorted(ranked):
        found.setdefault("reported_value" if is_converted and "value" in found else role, column)
    return _by_last_word(names, found.values()) | found


def _by_last_word(names: Sequence[str], taken: Collection[int]) -> dict[str, int]:
    """Only where a single header ends in the role's word."""
    columns: dict[str, list[int]] = {}
    for column, name in enumerate(names):
        role = LAST_WORDS.get(word(name.rpartition(" ")[2]))
        if role and column not in taken and not words_in(name) & NOT_THE_HOLDING:
            columns.setdefault(role, []).append(column)
    return {role: own[0] for role, own in columns.items() if len(own) == 1}


@cache
def _known_words(fields: tuple[str, ...]) -> Mapping[str, tuple[str, int]]:
    known = {word(field): (field, 0) for field in fields if field not in ("asset", "stated_price")}
    for role, synonyms in (IDENTIFIERS | SYNONYMS).items():
        known |= {synonym: (role, rank) for rank, synonym in enumerate(synonyms)}
    return known


def find_columns(
    names: list[str],
    body: Grid,
    numbers: Numbers,
    options: PositionOptions,
    series: Collection[str],
    warnings: list[Notice],
) -> Columns:
    """`series` are the history's names, if one is at hand."""
    roles, sample = roles_of(names), list(zip(*body.sample(), strict=True))
    numeric = [
        column
        for column, cells in enumerate(sample)
        if 2 * sum(map(is_number, cells)) > sum(cell not in ("", "-", "--") for cell in cells)
    ]
    _settle_values(names, roles, numeric, sample)
    _settle_by_cells(names, roles, sample)
    if options.asset_column:
        column = _named(names, options.asset_column, "asset_column")
        roles = {role: own for role, own in roles.items() if own != column} | {"ticker": column}
    spare = [column for column in numeric if column not in roles.values()]
    if not options.size_column:
        _settle_by_product(names, roles, spare, numbers)
    _settle_size(names, roles, [column for column in spare if column not in roles.values()], options)
    if not any(role in roles for role in (*IDENTIFIERS, "type", "underlying_symbol")):
        texts = [column for column, cells in enumerate(sample) if any(cells) and column not in numeric]
        texts = [column for column in texts if column not in roles.values()]
        roles["ticker"] = _unknown_asset_column(names, texts, sample, series, warnings)
    for role, column in roles.items():
        is_read = role not in SIZES or role == next(size for size in (options.size, *SIZES) if size in roles)
        if is_read and role != "price" and holds_numbers(role) and _SCALED.search(names[column]):
            message = f"Column '{names[column]}' is scaled. Write its numbers in full, under a plain header."
            raise InputError("scaled_column", message)
        if names[column] and names.count(names[column]) > 1 and role in ("ticker", *SIZES):
            raise InputError("duplicate_column", f"Two columns are called '{names[column]}'. Rename one.")
    scaled = [size for size in SIZES if size in roles and _SCALED.search(names[roles[size]])]
    return Columns(names, {role: column for role, column in roles.items() if role not in scaled})


def _settle_values(
    names: list[str], roles: dict[str, int], numeric: list[int], sample: list[tuple[str, ...]]
) -> None:
    """Tell money from names by the cells, and pair amounts with the currencies that stand beside them."""

    def holds_currencies(column: int) -> bool:
        cells = [cell for cell in sample[column] if cell] if column < len(sample) else []
        return bool(cells) and all(cell in CURRENCY_CODES for cell in cells)

    for column, name in enumerate(names):
        beside_unnamed = holds_currencies(column) and names[column + 1 : column + 2] == [""]
        if word(name) in NAME_OR_VALUE and "quantity" in roles and (column in numeric or beside_unnamed):
            for role in [role for role in IDENTIFIERS if roles.get(role) == column]:
                del roles[role]
                roles.setdefault("value", column)
    if (value := roles.get("value")) is not None and holds_currencies(value) and value + 1 in numeric:
        roles["currency"], roles["value"] = value, value + 1  # one header over a currency and an amount
    elif "currency" in roles and names.count(names[roles["currency"]]) > 1:
        for amount, role in (("value", "currency"), ("price", "market_currency")):
            if amount in roles and holds_currencies(roles[amount] + 1):
                roles[role] = roles[amount] + 1


def _settle_by_cells(names: list[str], roles: dict[str, int], sample: list[tuple[str, ...]]) -> None:
    """Sides and currencies show what they are under any header, and must not be passed over."""
    beside = {roles.get("value"): "currency", roles.get("price"): "market_currency"}
    for column, texts in enumerate(sample):
        cells = set(texts) - {"", "-", "--"}
        if cells and "side" not in roles and word(names[column]) in MAY_HOLD_SIDES and _are_sides(cells):
            if roles.get("type") == column:
                del roles["type"]
            roles["side"] = column
        if not cells or column in roles.values():
            continue
        if {cell.lower() for cell in cells} <= {"long", "short"} and not _HOLDING_PERIOD.search(
            names[column]
        ):
            roles.setdefault("side", column)
        elif (
            cells <= set(CURRENCY_CODES)
            and column - 1 in beside
            and any(role in roles for role in IDENTIFIERS)
        ):
            roles.setdefault(beside[column - 1], column)


def _are_sides(cells: Collection[str]) -> bool:
    """A log of trades also has entries such as dividends, which must not pass for purchases."""
    return all(map(sign_of, cells)) or {
        sign_of(cell) for cell in cells if word(cell) not in ("long", "short")
    } >= {1, -1}


def _settle_by_product(names: list[str], roles: dict[str, int], spare: list[int], numbers: Numbers) -> None:
    """'Amount' and 'Position' may be units or money. Units times the price make the value, which tells."""
    lacking = [role for role in ("quantity", "value") if role not in roles]
    if "price" not in roles or len(lacking) != 1:
        return
    for column in (column for column in spare if not _NOT_A_SIZE.search(names[column])):
        trial = roles | {lacking[0]: column}
        quantity, price, value = (numbers.lenient(trial[role]) for role in ("quantity", "price", "value"))
        fits = [
            any(
                math.isclose(abs(units * each * scale), abs(worth), rel_tol=_PRODUCT_TOLERANCE)
                for scale in (1, 0.01, USUAL_CONTRACT_SIZE)
            )
            for units, each, worth in zip(quantity.tolist(), price.tolist(), value.tolist(), strict=True)
            if math.isfinite(units * each * worth) and each != 1 and worth
        ]
        if names[column] and 2 * sum(fits) >= len(fits) > 0:
            roles[lacking[0]] = column
            return


def _settle_size(names: list[str], roles: dict[str, int], spare: list[int], options: PositionOptions) -> None:
    """`spare` are the columns of numbers that have no role."""
    if options.size_column:
        column = _named(names, options.size_column, "size_column")
        size = options.size or next((size for size in SIZES if roles.get(size) == column), None)
        if size is None and roles.get("reported_value") == column:
            size = "value"
        for role in [role for role, own in roles.items() if own == column or role in SIZES]:
            del roles[role]
        spare = [column]
        if size:
            roles[size] = column
    elif options.size and options.size not in roles:
        if len(spare) != 1 or any(size in roles for size in SIZES):
            message = (
                f"No column is known to hold each position's {options.size}. Set 'size_column' to one of "
                f"{listed(names[column] for column in spare or range(len(names)) if names[column])}."
            )
            raise option_error("no_table", message, "size_column")
        roles[options.size] = spare[0]
    has_terms = "type" in roles and any(role.endswith(("notional", ".amount")) for role in roles)
    if any(size in roles for size in SIZES) or (has_terms and not options.size_column):
        return
    choices = "'size' to 'quantity', 'value' or 'weight'"
    if len(spare) == 1:
        message = f"Column '{names[spare[0]] or spare[0] + 1}' may be units, money or weights. Set {choices}."
    elif spare:
        offered = listed(names[column] for column in spare)
        message = (
            f"No column is known to hold the sizes. Set 'size_column' to one of {offered}, and {choices}."
        )
    else:
        raise InputError("no_table", "No column of numbers was found, so the positions have no sizes.")
    raise option_error("no_table", message, "size")


def _unknown_asset_column(
    names: list[str],
    texts: list[int],
    sample: list[tuple[str, ...]],
    series: Collection[str],
    warnings: list[Notice],
) -> int:
    """A column under an unknown header names the assets only if its cells show that it does."""

    def names_assets(column: int) -> bool:
        cells = [cell for cell in sample[column] if cell]
        if word(names[column]) in GROUPING_WORDS:
            return False
        return 2 * sum(cell in series if series else looks_like_a_ticker(cell) for cell in cells) >= len(
            cells
        )

    if len(texts) == 1 and not names[texts[0]]:
        return texts[0]
    if len(likely := [column for column in texts if names_assets(column)]) != 1:
        offered = listed(names[column] for column in texts or range(len(names)) if names[column])
        message = f"No column is known to name the assets. Set 'asset_column' if one of {offered} does."
        raise option_error("no_table", message, "asset_column")
    message = f"Column '{names[likely[0]]}' was taken to name the assets; 'asset_column' chooses another."
    warnings.append(Notice("asset_column_chosen", message, severity="info"))
    return likely[0]


def _named(names: list[str], wanted: str, option: str) -> int:
    labels = [name.casefold() for name in names]
    if wanted.casefold() not in labels:
        message = f"The file has no '{option}' {wanted!r}; it has {listed(filter(None, names))}."
        raise option_error("unknown_column", message, option)
    return labels.index(wanted.casefold())
