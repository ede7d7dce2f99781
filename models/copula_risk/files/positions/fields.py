"""The fields of each type of position that a cell can fill, taken from the types' own schemas."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

from copula_risk.files.tabular.vocabulary import word
from copula_risk.portfolio.instruments.registry import INSTRUMENTS

Cell = str | float | None
_TRUTHS = {
    "true": True,
    "yes": True,
    "y": True,
    "1": True,
    "false": False,
    "no": False,
    "n": False,
    "0": False,
}


class FieldType(NamedTuple):
    kinds: frozenset[str]  # JSON types, and "date"
    choices: frozenset[str]

    def as_json(self, cell: Cell) -> object:
        if isinstance(cell, float):
            return int(cell) if "integer" in self.kinds and cell.is_integer() else cell
        if cell is None or cell in self.choices:
            return cell
        if "boolean" in self.kinds:
            return _TRUTHS.get(cell.lower(), cell)
        return next((choice for choice in sorted(self.choices) if word(choice) == word(cell)), cell)


@cache
def fields_of(position_type: str) -> Mapping[str, FieldType]:
    """A nested field is spelt `volatility.model`."""
    schema = INSTRUMENTS[position_type].model_json_schema()

    def leaves(node: Mapping[str, Any], path: str) -> Iterator[tuple[str, Mapping[str, Any]]]:
        node = schema["$defs"][node["$ref"].rpartition("/")[2]] if "$ref" in node else node
        for name, child in node.get("properties", {}).items():
            yield from leaves(child, f"{path}.{name}".lstrip("."))
        for choice in node.get("anyOf", ()):
            yield from leaves(choice, path)
        if node.get("type") in ("number", "integer", "string", "boolean"):
            yield path, node

    found: dict[str, FieldType] = {}
    for path, node in leaves(schema, ""):
        kinds, choices = found.get(path, (frozenset(), frozenset()))
        own = frozenset(choice for choice in node.get("enum", ()) if isinstance(choice, str))
        found[path] = FieldType(kinds | {node.get("format", node["type"])}, choices | own)
    return found


def kinds_by_field() -> Mapping[str, frozenset[str]]:
    """What each field holds, in any type of position that has it."""
    return _kinds_by_field(tuple(INSTRUMENTS))


@cache
def _kinds_by_field(position_types: tuple[str, ...]) -> Mapping[str, frozenset[str]]:
    kinds: dict[str, frozenset[str]] = {}
    for name in position_types:
        for path, field in fields_of(name).items():
            kinds[path] = kinds.get(path, frozenset()) | field.kinds
    return kinds


def holds_numbers(field: str) -> bool:
    return field == "fx_rate" or not kinds_by_field().get(field, frozenset()).isdisjoint(
        ("number", "integer", "date")
    )


def holds_dates(field: str) -> bool:
    return "date" in kinds_by_field().get(field, ())


def type_named(text: str) -> str | None:
    return next((name for name in INSTRUMENTS if word(name) == word(text)), None) if text else None
