"""The series that one file holds, and the account of how they were read."""

from collections import Counter
from dataclasses import dataclass, replace
from pathlib import PureWindowsPath
from typing import Any

import numpy as np

from copula_risk.arrays import BoolArray, DateArray, FloatArray
from copula_risk.errors import InputError, Notice, listed
from copula_risk.files.histories.account import FileAccount
from copula_risk.files.histories.adjustment import adjusted_prices, coded_returns
from copula_risk.files.histories.bars import find_bars
from copula_risk.files.histories.date_columns import read_dates
from copula_risk.files.histories.layouts import (
    Selection,
    choose_field,
    field_notice,
    select_columns,
    value_columns,
)
from copula_risk.files.histories.long_format import find_series_column, rows_by_series, rows_of_field
from copula_risk.files.histories.options import ReadOptions
from copula_risk.files.histories.tables import Table, find_tables
from copula_risk.files.histories.tenors import tenors_of
from copula_risk.files.tabular.grid import Grid, as_name
from copula_risk.files.tabular.numbers import Numbers
from copula_risk.files.tabular.options import option_error
from copula_risk.files.tabular.vocabulary import CLOSE_WORDS, FIELD_WORDS, RETURN_WORDS, word

# Numbers that data libraries write for a gap.
_GAP_CODES = (-99.99, -999.0, -999.99, -9999.0, -99999.0)


@dataclass(frozen=True, eq=False)
class Series:
    name: str
    values: FloatArray  # as written: 1.5 for 1.5%
    dates: DateArray | None
    percent: bool


@dataclass(frozen=True)
class FileSeries:
    series: list[Series]
    account: FileAccount
    warnings: list[Notice]


def read_series(grid: Grid, options: ReadOptions) -> FileSeries:
    warnings = list(grid.warnings)
    parts = [_read_table(table, options, warnings) for table in find_tables(grid, options, warnings)]
    series = [each for part, _ in parts for each in part]
    _check_repeats(series)
    series = [_without_gap_codes(each, warnings) for each in series]
    names = tuple(dict.fromkeys(each.name for each in series))
    facts = parts[0][1] | {
        "last_row": max(facts["last_row"] for _, facts in parts),
        "ignored_columns": tuple(name for _, facts in parts for name in facts["ignored_columns"]),
        "series": names,
        "tenors": tenors_of(names),
    }
    return FileSeries(series, FileAccount(**grid.origin.model_dump() | facts), list(dict.fromkeys(warnings)))


def _read_table(
    table: Table, options: ReadOptions, warnings: list[Notice]
) -> tuple[list[Series], dict[str, Any]]:
    body, header = table.body, table.header
    dates, date_format = None, None
    if table.dates is None:
        message = (
            "No dates were found, so the rows are taken to be oldest first. Reverse them if they are not."
        )
        warnings.append(Notice("no_dates", message, severity="warning"))
    else:
        dates, order = read_dates(body, table.dates, options)
        date_format = table.dates.coding or order
    others = [column for column in range(body.width) if table.dates is None or column != table.dates.column]
    numbers = Numbers(body, others, options, point_is_usual=_point_is_usual(table))
    columns = value_columns(table, numbers)
    key = None if dates is None else find_series_column(table, dates, numbers, options)
    if not (columns := [column for column in columns if column != key]):
        raise InputError("no_table", "No column of numbers was found in the file.")
    if dates is None or key is None:
        oldest_first = bool(dates is None or dates[0] <= dates[-1])
        bars = find_bars(numbers, columns, oldest_first=oldest_first, unnamed=not header.lines)
        selection = select_columns(
            table, columns, bars, table.title or _stem(body.origin.file), options, warnings
        )
        series = _wide_series(selection, numbers, dates, options)
        warnings += _order_warnings(table, dates)
    else:
        selection, series = _long_series(table, key, columns, numbers, dates, options, warnings)
    used = {key, *(column for _, column in selection.columns)}
    ignored = [
        column
        for column in others
        if column not in used and (header.names[column] or not numbers.is_empty(column))
    ]
    if selection.fields and not options.field and set(ignored) & set(columns):
        warnings.append(field_notice(selection.fields))
    if not options.series:
        warnings += _column_warnings(table, selection, ignored, numbers)
    return series, {
        "layout": selection.layout,
        "header_rows": header.lines,
        "first_row": int(body.lines[0]),
        "last_row": int(body.lines[-1]),
        "decimal": numbers.decimal,
        "date_column": table.date_name,
        "date_format": date_format,
        "series_column": None if key is None else header.names[key],
        "field": ", ".join(selection.fields) or None,
        "ignored_columns": tuple(header.label(column) for column in ignored),
    }


def _wide_series(
    selection: Selection, numbers: Numbers, dates: DateArray | None, options: ReadOptions
) -> list[Series]:
    names, wanted = _renamed([name for name, _ in selection.columns], options), set(options.series)
    return [
        _series(name, numbers.values(column, name), dates, numbers.percent(column))
        for name, (_, column) in zip(names, selection.columns, strict=True)
        if not wanted or name in wanted
    ]


def _long_series(
    table: Table,
    key: int,
    columns: list[int],
    numbers: Numbers,
    dates: DateArray,
    options: ReadOptions,
    warnings: list[Notice],
) -> tuple[Selection, list[Series]]:
    columns = [column for column in columns if table.header.names[column]] or columns
    labels = [table.header.label(column) for column in columns]
    by_row = rows_of_field(table, numbers, options)
    place = choose_field(labels, options.model_copy(update={"field": None}) if by_row else options)
    rows, field = by_row or (np.ones(len(dates), bool), labels[place])
    column, percent = columns[place], numbers.percent(columns[place])
    if word(field) in RETURN_WORDS:
        values = coded_returns(table.body, numbers, column, field)
    else:
        values = numbers.values(column, labels[place])
    if word(field) == "prc":  # CRSP marks the midpoint of a day without trades by a minus sign
        values = np.abs(values)
    groups = rows_by_series(table, key, rows & ~np.isnan(values), options)
    returns = next((each for each in columns if word(table.header.names[each]) in RETURN_WORDS), None)
    if returns is not None and options.field is None and word(field) in CLOSE_WORDS:
        earned, adjusted = numbers.lenient(returns), []
        for name, own in groups.items():
            if (prices := adjusted_prices(values[own], earned[own], dates[own])) is not None:
                values[own] = prices
                adjusted.append(name)
        warnings += [_adjustment_notice(adjusted, field, table.header.names[returns])] if adjusted else []
    series = [
        _series(name, values[own], dates[own], percent[own])
        for name, own in zip(_renamed(list(groups), options), groups.values(), strict=True)
    ]
    return Selection("long", [(field, columns[place])], (field,)), series


def _adjustment_notice(names: list[str], prices: str, returns: str) -> Notice:
    message = (
        f"'{prices}' is not adjusted for a split of {listed(names)}, so the earlier prices were rebuilt from "
        f"the returns in '{returns}'. To read those instead, set 'kind' to 'simple_returns'."
    )
    return Notice("prices_adjusted", message, series=tuple(names), severity="info")


def _renamed(names: list[str], options: ReadOptions) -> list[str]:
    if options.name is not None and len(names) > 1:
        message = f"'name' is for a file of one series, and this has {listed(names)}."
        raise option_error("several_series", message, "name")
    return [options.name or name for name in names]


def _series(name: str, values: FloatArray, dates: DateArray | None, percent: BoolArray) -> Series:
    if percent.any() and (bare := ~percent & (np.abs(values) > 0)).any():
        row = int(bare.argmax())
        place = f"row {row + 1}" if dates is None else dates[row]
        message = f"Series '{name}' has % signs, but not on {place}, where it is {values[row]:.12g}."
        raise InputError("mixed_units", message + " Write all of its values in the same way.")
    return Series(name, values, dates, bool(percent.any()))


def _point_is_usual(table: Table) -> bool:
    """Whether nothing hints at a locale in which 1.234 is a thousand: a semicolon, or dates with dots."""
    dotted = table.dates is not None and table.body.cell(0, table.dates.column).count(".") >= 2
    separator = table.body.origin.separator
    return separator != "semicolon" and (separator == "comma" or not dotted)


def _stem(file_name: str | None) -> str | None:
    return file_name and as_name(PureWindowsPath(file_name).stem)  # which takes both kinds of slash


def _column_warnings(
    table: Table, selection: Selection, ignored: list[int], numbers: Numbers
) -> list[Notice]:
    """An instrument's other fields are no loss, but a series that is left out is."""
    header = table.header
    if header.fields is not None:
        read = {name for name, _ in selection.columns}
        ignored = [column for column in ignored if header.names[column] not in read]
    elif selection.layout in ("ohlc", "long"):
        ignored = [column for column in ignored if word(header.names[column]) not in ("", *FIELD_WORDS)]
    empty = [header.label(column) for column in ignored if numbers.is_empty(column)]
    other = [header.label(column) for column in ignored if not numbers.is_empty(column)]
    return [
        Notice(code, f"{reason}: {listed(labels)}.", severity="info")
        for code, reason, labels in (
            ("empty_columns", "Left out for having no values", empty),
            ("columns_ignored", "Not read as series", other),
        )
        if labels
    ]


def _order_warnings(table: Table, dates: DateArray | None) -> list[Notice]:
    steps = np.zeros(0) if dates is None else np.sign(np.diff(dates).astype(np.int64))
    against = np.flatnonzero(steps == (-1 if steps.sum() >= 0 else 1))
    if not len(against):
        return []
    message = (
        f"The dates are out of order, first at line {table.body.lines[against[0] + 1]}, and were sorted."
    )
    return [Notice("dates_unordered", message, severity="info")]


def _check_repeats(series: list[Series]) -> None:
    first = {each.name: each for each in reversed(series)}
    counts = Counter(each.name for each in series)
    for each in series:
        if counts[each.name] > 1 and not np.array_equal(each.values, first[each.name].values, equal_nan=True):
            raise InputError("duplicate_series", f"Two columns are called '{each.name}'. Rename one.")


def _without_gap_codes(series: Series, warnings: list[Notice]) -> Series:
    """Take out a code such as -99.99, unless the series really does go that low."""
    if not (series.values <= max(_GAP_CODES)).any():
        return series
    coded = np.isin(series.values, _GAP_CODES)
    if not coded.any() or (series.values[~coded] < series.values[coded].max() / 2).any():
        return series
    message = f"Series '{series.name}' is {series.values[coded][0]:g} on {coded.sum()} row(s), read as gaps."
    warnings.append(Notice("gap_codes", message, series=(series.name,), severity="info"))
    return replace(series, values=np.where(coded, np.nan, series.values))
