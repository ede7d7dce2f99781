"""Which of a table's columns are series: each of them, or one field of each instrument."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from copula_risk.errors import InputError, Notice, listed
from copula_risk.files.histories.account import Layout
from copula_risk.files.histories.headers import are_fields, is_instrument, split_fields
from copula_risk.files.histories.options import ReadOptions
from copula_risk.files.histories.tables import Table
from copula_risk.files.tabular.numbers import Numbers
from copula_risk.files.tabular.options import option_error
from copula_risk.files.tabular.vocabulary import (
    ADJUSTED_CLOSE_WORDS,
    CALENDAR_WORDS,
    COUNTER_WORDS,
    FIELD_WORDS,
    PRICE_WORDS,
    RETURN_WORDS,
    VALUE_WORDS,
    word,
)


@dataclass(frozen=True)
class Selection:
    layout: Layout
    columns: list[tuple[str, int]]  # each series' name and column
    fields: tuple[str, ...] = ()  # those chosen, where there was a choice


def value_columns(table: Table, numbers: Numbers) -> list[int]:
    """The columns of numbers, less those that count rows or restate the date."""
    kept = []
    for column in filter(numbers.is_numeric, numbers.columns):
        label = word(table.header.names[column]) if table.header.names[column].isascii() else None
        restates_date = table.dates is not None and label in CALENDAR_WORDS
        if not restates_date and not (label in COUNTER_WORDS and numbers.counts_rows(column)):
            kept.append(column)
    return kept


def select_columns(
    table: Table,
    columns: list[int],
    bars: Mapping[int, str],
    instrument: str | None,
    options: ReadOptions,
    warnings: list[Notice],
) -> Selection:
    """`instrument` is what to call a series that the table names only by its field, or not at all.

    `bars` are the columns that behave as open, high, low and close.
    """
    header = table.header
    named = [column for column in columns if header.names[column]]
    if bars and not named:
        pairs = [(instrument or "", bars.get(column, f"column {column + 1}")) for column in columns]
        return _one_field_each("ohlc", pairs, columns, options)
    if not named:
        return _unnamed(columns, instrument, warnings)
    names = [header.names[column] for column in named]
    if header.fields is not None:
        pairs = [(header.names[column], header.fields[column]) for column in named]
        return _one_field_each("multi_header", pairs, named, options)
    if not (options.series and set(options.series) <= set(names)):
        if split := split_fields(names):
            return _one_field_each("ohlc", split, named, options)
        if is_instrument(names) or (options.field and are_fields(names, options.field)):
            return _one_field_each("ohlc", [(instrument or "", name) for name in names], named, options)
        if bars and (options.field is None or options.field in names) and set(bars) <= set(named):
            close = options.field or header.names[next(c for c, name in bars.items() if name == "Close")]
            return Selection("ohlc", [(instrument or close, named[names.index(close)])], (close,))
        if len(names) == 1 and instrument and word(names[0]) in PRICE_WORDS + VALUE_WORDS + RETURN_WORDS:
            return Selection("wide", [(instrument, named[0])], (names[0],))
    if options.field:
        raise _unknown_field(options.field, names)
    return Selection(
        "multi_header" if len(header.lines) > 1 else "wide", list(zip(names, named, strict=True))
    )


def _unnamed(columns: list[int], instrument: str | None, warnings: list[Notice]) -> Selection:
    names = [f"{instrument or 'column'} {column + 1}" for column in columns]
    names = [instrument] if instrument and len(columns) == 1 else names
    message = (
        f"No header was found, so the series are called {listed(names)}. If there is one, set 'header_row'."
    )
    warnings.append(Notice("no_header", message, severity="info"))
    return Selection("wide", list(zip(names, columns, strict=True)))


def _one_field_each(
    layout: Layout, pairs: Sequence[tuple[str, str]], columns: list[int], options: ReadOptions
) -> Selection:
    offered: dict[str, list[tuple[str, int]]] = {}
    for (name, field), column in zip(pairs, columns, strict=True):
        offered.setdefault(name, []).append((field, column))
    chosen, fields = [], []
    for name, own in offered.items():
        if options.series and name and name not in options.series and len(offered) > 1:
            continue
        best = own[choose_field([field for field, _ in own], options)][0]
        chosen += [(name or field, column) for field, column in own if field == best]
        fields.append(best)
    return Selection(layout, chosen, tuple(dict.fromkeys(fields)))


def choose_field(fields: Sequence[str], options: ReadOptions) -> int:
    """The place of the field asked for, or else of the adjusted close, the close or the only value."""
    words = [word(field) for field in fields]
    if options.field is not None:
        if options.field in fields:
            return fields.index(options.field)
        if word(options.field) not in words:
            raise _unknown_field(options.field, fields)
        return words.index(word(options.field))
    preferred = PRICE_WORDS + VALUE_WORDS + RETURN_WORDS
    if options.kind in ("log_returns", "simple_returns"):
        preferred = RETURN_WORDS + VALUE_WORDS + PRICE_WORDS
    elif options.kind == "rates":
        preferred = VALUE_WORDS + PRICE_WORDS
    if (best := next((each for each in preferred if each in words), None)) is not None:
        return words.index(best)
    if len(fields) == 1 and words[0] not in FIELD_WORDS:
        return 0
    message = f"None of {listed(fields)} is known as a closing price. Set 'field' to the one to read."
    raise option_error("ambiguous_field", message, "field")


def field_notice(fields: Sequence[str]) -> Notice:
    adjusted = all(word(field) in ADJUSTED_CLOSE_WORDS for field in fields)
    caution = "" if adjusted else " Prices that are not adjusted show splits and dividends as losses."
    return Notice(
        "field_chosen",
        f"{listed(fields)} was read; set 'field' to read another column.{caution}",
        severity="info",
    )


def _unknown_field(field: str, offered: Sequence[str]) -> InputError:
    message = f"No 'field' {field!r} holds numbers; the file has {listed(np.unique(offered))}."
    return option_error("unknown_column", message, "field")
