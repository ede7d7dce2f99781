"""Tables with a row for each date and series."""

import re

import numpy as np
import pandas as pd

from copula_risk.arrays import BoolArray, DateArray, IntArray
from copula_risk.errors import InputError
from copula_risk.files.histories.headers import are_fields
from copula_risk.files.histories.layouts import choose_field
from copula_risk.files.histories.options import ReadOptions
from copula_risk.files.histories.tables import Table
from copula_risk.files.tabular.dates import is_date
from copula_risk.files.tabular.grid import as_name
from copula_risk.files.tabular.numbers import CURRENCY_CODES, Numbers
from copula_risk.files.tabular.options import option_error
from copula_risk.files.tabular.vocabulary import FIELD_WORDS, SERIES_WORDS, word
from copula_risk.market.history import check_size

_MOST_FIELDS = 50


def find_series_column(table: Table, dates: DateArray, numbers: Numbers, options: ReadOptions) -> int | None:
    """The column that names each row's series, if the table is in long format."""
    words = [word(name) for name in table.header.names]
    if options.series_column is not None:
        if word(options.series_column) not in words:
            message = f"The file has no 'series_column' {options.series_column!r}."
            raise option_error("unknown_column", message, "series_column")
        return words.index(word(options.series_column))
    day_of, days = pd.factorize(dates)
    numeric = [words[column] for column in numbers.columns if numbers.is_numeric(column)]
    has_fields = len(numeric) == 1 or not FIELD_WORDS.isdisjoint(numeric)
    ranked = []
    for column in numbers.columns:
        known = words[column] in SERIES_WORDS
        if (numbers.is_numeric(column) and not known) or table.body.filled[:, column].mean() < 0.9:
            continue
        texts, codes = table.body.distinct(column)
        if is_date(texts[0]) or re.match(r"\d\d?:\d\d", texts[0]) or _holds_fields(texts, options):
            continue
        pairs = len(pd.unique(day_of * len(texts) + codes))
        # Names have a known header, repeat from date to date, and part many rows of one date; notes do not.
        signs = known + (len(texts) <= len(dates) / 2) + (pairs >= 1.2 * len(days))
        separates = pairs > len(days) and signs >= 2
        is_unit = words[column] == "currency" and (len(texts) > 1 or texts[0] in CURRENCY_CODES)
        is_label = not is_unit and (len(texts) == 1 or not numbers.is_numeric(column))
        numbers_the_rows = len(texts) == len(dates) and numbers.counts_rows(column)
        if (separates and not numbers_the_rows) or (known and has_fields and is_label):
            rank = SERIES_WORDS.index(words[column]) if known else len(SERIES_WORDS)
            ranked.append((-pairs, len(texts) > len(dates) / 2, rank, column))
    return min(ranked)[-1] if ranked else None


def rows_of_field(table: Table, numbers: Numbers, options: ReadOptions) -> tuple[BoolArray, str] | None:
    """Where a column says which field each row holds: the rows of the field to read, and its name."""
    for column in numbers.columns:
        if not numbers.is_numeric(column):
            texts, codes = table.body.distinct(column)
            if _holds_fields(texts, options):
                chosen = choose_field(texts, options)
                return codes == chosen, texts[chosen]
    return None


def _holds_fields(texts: list[str], options: ReadOptions) -> bool:
    return len(texts) <= _MOST_FIELDS and are_fields(texts, options.field)


def rows_by_series(table: Table, column: int, rows: BoolArray, options: ReadOptions) -> dict[str, IntArray]:
    """Each series' rows among `rows`, in order of first appearance."""
    texts, codes = table.body.distinct(column)
    for row in np.flatnonzero(rows & ~table.body.filled[:, column])[:1]:
        message = (
            f"Line {table.body.lines[row]} has a value, but nothing under '{table.header.names[column]}'."
        )
        raise InputError("missing_series_name", message)
    if not options.series:
        check_size(1, len(texts))
    kept = np.flatnonzero(rows)
    kept = kept[np.argsort(codes[kept], kind="stable")]
    present, starts = np.unique(codes[kept], return_index=True)
    groups: dict[str, IntArray] = {}
    for code, start, stop in zip(present, starts, [*starts[1:], len(kept)], strict=False):
        name = as_name(texts[code])
        if not options.series or name in options.series:
            groups[name] = np.concatenate([groups.get(name, kept[:0]), kept[start:stop]])
    return groups
