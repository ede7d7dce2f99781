"""Which field of a position each column of a table fills."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, get_args

from copula_risk.errors import InputError, listed
from copula_risk.files.positions.options import PositionOptions, Size
from copula_risk.files.tabular.grid import Grid, as_name
from copula_risk.files.tabular.lines import HEADER_DEPTH
from copula_risk.files.tabular.numbers import is_number
from copula_risk.files.tabular.options import option_error
from copula_risk.files.tabular.vocabulary import word, words
from copula_risk.portfolio.instruments.registry import INSTRUMENTS

SIZES: tuple[Size, ...] = get_args(Size)

# In order of preference. 'Amount', 'Position' and 'Pricer' are absent: they may be units or money.
_SYNONYMS = {
    "asset": words(
        """asset assets ticker symbol series ric instrument security stock code isin wkn cusip name assetname
        securityname wertpapier titre valeur activo"""
    ),
    "quantity": words("quantity qty shares units numberofshares sharesheld stück anzahl quantité cantidad"),
    "value": words(
        "value marketvalue mktvalue mv currentvalue positionvalue exposure marktwert kurswert wert"
    ),
    "weight": words(
        "weight weights weighting allocation portfolioweight ofportfolio ofnav gewicht poids peso"
    ),
    "side": words("side direction longshort buysell"),
    "currency": words("currency ccy währung devise"),
}
_SCALED = re.compile(
    r"[(\[].*(000|(?<![a-z])(k|m|mn|mm|mio|bn|bps?|thousands?|millions?|billions?)\b)", re.IGNORECASE
)


@cache
def fields_of(position_type: str) -> Mapping[str, frozenset[str]]:
    """The JSON types of each field that a cell can fill. A nested one is spelt `volatility.model`."""
    schema = INSTRUMENTS[position_type].model_json_schema()

    def leaves(node: Mapping[str, Any], path: str) -> Iterator[tuple[str, str]]:
        node = schema["$defs"][node["$ref"].rpartition("/")[2]] if "$ref" in node else node
        for name, child in node.get("properties", {}).items():
            yield from leaves(child, f"{path}.{name}".lstrip("."))
        for choice in node.get("anyOf", ()):
            yield from leaves(choice, path)
        if node.get("type") in ("number", "integer", "string"):
            yield (
                path,
                "choice" if "enum" in node and node["type"] == "string" else node.get("format", node["type"]),
            )

    found = list(leaves(schema, ""))
    return {path: frozenset(kind for other, kind in found if other == path) for path, _ in found}


@dataclass(frozen=True)
class Columns:
    row: int | None  # of the header
    names: list[str]
    of_field: dict[str, int]

    @property
    def others(self) -> dict[int, str]:
        """The headers of the columns that fill no field."""
        used = set(self.of_field.values())
        return {column: name for column, name in enumerate(self.names) if name and column not in used}

    def label(self, column: int) -> str:
        return self.names[column] or f"column {column + 1}"


def find_columns(grid: Grid, options: PositionOptions) -> Columns:
    rows = [[as_name(cell) for cell in grid.row(row)] for row in range(min(grid.height, HEADER_DEPTH))]
    # Above the first line with a number in it there may be titles; the header is the line that says most.
    candidates = [
        row for row, cells in enumerate(rows) if sum(map(bool, cells)) > 1 and not any(map(is_number, cells))
    ]
    row = 0 if options.header_row else max(candidates, key=lambda row: len(_known(rows[row])), default=None)
    names = [""] * grid.width if row is None else rows[row]
    of_field = _known(names)
    below = grid.with_rows(slice(0 if row is None else row + 1, None))
    if not below.height:
        raise InputError("no_table", "The file has no rows of positions.")
    sample = list(zip(*below.sample(), strict=True))
    numeric = [
        column
        for column, cells in enumerate(sample)
        if 2 * sum(map(is_number, cells)) > sum(map(bool, cells))
    ]
    if options.asset_column:
        of_field["asset"] = _named(names, options.asset_column, "asset_column")
    _settle_size(names, of_field, [column for column in numeric if column not in of_field.values()], options)
    if "asset" not in of_field and "type" not in of_field:
        texts = [
            column
            for column, cells in enumerate(sample)
            if any(cells) and column not in (*numeric, *of_field.values())
        ]
        if len(texts) != 1:
            message = (
                f"None of {listed(filter(None, names))} is known to name the assets. Set 'asset_column'."
            )
            raise option_error("no_table", message, "asset_column")
        of_field["asset"] = texts[0]
    for field, column in of_field.items():
        if holds_numbers(field) and _SCALED.search(names[column]):
            message = f"Column '{names[column]}' is scaled. Write its numbers in full, under a plain header."
            raise InputError("scaled_column", message)
        if names[column] and names.count(names[column]) > 1:
            raise InputError("duplicate_column", f"Two columns are called '{names[column]}'. Rename one.")
    return Columns(row, names, of_field)


@cache
def _all_fields() -> Mapping[str, frozenset[str]]:
    return {path: kinds for name in INSTRUMENTS for path, kinds in fields_of(name).items()}


def holds_numbers(field: str) -> bool:
    return not _all_fields()[field].isdisjoint(("number", "integer", "date"))


def holds_dates(field: str) -> bool:
    return "date" in _all_fields()[field]


def _known(names: list[str]) -> dict[str, int]:
    labels = [word(name) for name in names]
    found = {}
    for field in _all_fields():
        if matches := [label for label in _SYNONYMS.get(field, (word(field),)) if label in labels]:
            found[field] = labels.index(matches[0])
    # 'Value (%)' is a share of the whole.
    if "value" in found and "%" in names[found["value"]]:
        found.setdefault("weight", found.pop("value"))
    return found


def _settle_size(
    names: list[str], of_field: dict[str, int], spare: list[int], options: PositionOptions
) -> None:
    """Leave in `of_field` only the sizes to read. `spare` are the columns of numbers that fill no field."""
    known = {size: of_field.pop(size) for size in SIZES if size in of_field}
    if options.size_column:
        column = _named(names, options.size_column, "size_column")
        known, spare = {size: place for size, place in known.items() if place == column}, [column]
    if options.size:
        if options.size not in known and (len(spare) != 1 or known) and not options.size_column:
            message = f"No column is known to hold each position's {options.size}. Set 'size_column'."
            raise option_error("no_table", message, "size_column")
        known = {options.size: known[options.size] if options.size in known else spare[0]}
    if not known and (options.size_column or "notional" not in of_field or "type" not in of_field):
        subject = (
            f"Column '{names[spare[0]] or spare[0] + 1}' may be" if spare else "No column is known to hold"
        )
        message = f"{subject} units, money or weights. Set 'size' to 'quantity', 'value' or 'weight'."
        raise option_error("no_table", message, "size")
    of_field.update(known.items())


def _named(names: list[str], wanted: str, option: str) -> int:
    labels = [name.casefold() for name in names]
    if wanted.casefold() not in labels:
        message = f"The file has no '{option}' {wanted!r}; it has {listed(filter(None, names))}."
        raise option_error("unknown_column", message, option)
    return labels.index(wanted.casefold())
