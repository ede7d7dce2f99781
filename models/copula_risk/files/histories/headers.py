"""What the rows above a table's values call its columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from copula_risk.files.tabular.dates import is_date
from copula_risk.files.tabular.grid import Grid, as_name
from copula_risk.files.tabular.numbers import is_number
from copula_risk.files.tabular.vocabulary import FIELD_WORDS, PRICE_WORDS, SERIES_WORDS, names_dates, word

_NEIGHBOURS = (1, -1, 2, -2, -3)
_NAME_LABELS = frozenset(SERIES_WORDS) - {"currency"}


@dataclass(frozen=True)
class Header:
    names: Sequence[str]  # per column; "" if it has none
    fields: Sequence[str] | None = None  # per column, where a second row says which of an instrument's it is
    lines: tuple[int, ...] = ()

    def label(self, column: int) -> str:
        """What to call a column in a message."""
        field = "" if self.fields is None else self.fields[column]
        return f"{self.names[column]} {field}".strip() or f"column {column + 1}"


def read_header(above: Grid, columns: Sequence[int], label_column: int | None, field: str | None) -> Header:
    """Choose among titles, notes, units and names. `columns` have values; `label_column` has the dates."""
    rows = [[as_name(cell) for cell in above.row(row)] for row in range(above.height)]
    labels = [row[label_column] if label_column is not None else "" for row in rows]
    if (main := _main_row(rows, labels, columns)) is None:
        return Header([""] * above.width)

    def of_columns(row: Sequence[str]) -> list[str]:
        return [row[column] for column in columns]

    def lines(*used: int) -> tuple[int, ...]:
        return tuple(sorted(int(above.lines[row]) for row in used))

    # Where the main row repeats itself or holds only fields, a row near it tells its columns apart.
    near = [main + step for step in _NEIGHBOURS if 0 <= main + step < len(rows)]
    field_rows = [row for row in (main, *near) if are_fields(of_columns(rows[row]), field)]
    if field_rows and not _are_distinct(of_columns(rows[main])):
        near, main = [row for row in (main, *near) if row not in field_rows], field_rows[0]
    unique = _are_distinct([name for name in of_columns(rows[main]) if name])
    for partner in near:
        # A name that is merged across its columns stands only in the first.
        spread = _spread(rows[partner], label_column)
        pairs = list(zip(of_columns(spread), of_columns(rows[main]), strict=True))
        wanted = not unique or (main in field_rows and word(labels[partner]) in _NAME_LABELS)
        if wanted and all(name for name, _ in pairs) and _are_distinct(pairs):
            used = lines(main, partner)
            if main in field_rows:
                return Header(spread, rows[main], used)
            upper, lower = (spread, rows[main]) if partner < main else (rows[main], spread)
            return Header(
                [f"{one} {other}".strip() for one, other in zip(upper, lower, strict=True)], None, used
            )
    if field_rows and main not in field_rows and not is_instrument(of_columns(rows[main])):
        return Header(rows[main], rows[field_rows[0]], lines(main, field_rows[0]))
    return Header(rows[main], None, lines(main))


def _main_row(rows: list[list[str]], labels: list[str], columns: Sequence[int]) -> int | None:
    named = [
        place
        for place, row in enumerate(rows)
        if any(row[column] for column in columns) and not all(is_date(row[column]) for column in columns)
    ]
    if labelled := [place for place in named if names_dates(labels[place])]:
        return labelled[-1]
    named = [place for place in named if any(rows[place][1:])] or named  # a title stands in the first cell
    counts = {place: sum(bool(rows[place][column]) for column in columns) for place in named}
    fullest = [place for place in named if counts[place] == max(counts.values())]
    fullest = [place for place in fullest if not all(is_number(rows[place][c]) for c in columns)] or fullest
    if labelled := [place for place in fullest if word(labels[place]) in _NAME_LABELS]:
        return labelled[0]
    distinct = [place for place in fullest if _are_distinct([rows[place][column] for column in columns])]
    if not (candidates := distinct or fullest):
        return None
    # Notes as 'key, value' are as wide as a table of one series, and stand above its header. A
    # statistical office leaves the corner empty, and puts descriptions and units below the names.
    is_narrow = len(columns) == 1 and (labels[candidates[0]] or not any(labels))
    return candidates[-1 if is_narrow else 0]


def are_fields(cells: Sequence[str], field: str | None) -> bool:
    """Whether these are words such as Open and Close, with one among them that can be read."""
    words = [word(cell) for cell in cells if cell]
    if field is not None and word(field) in words:
        return True
    return any(each in PRICE_WORDS for each in words) and 2 * sum(
        each in FIELD_WORDS for each in words
    ) >= len(words)


def is_instrument(names: Sequence[str]) -> bool:
    """Whether these are one instrument's fields. LOW and OPEN are tickers too, so two among many are not."""
    known = {word(name) for name in names} & FIELD_WORDS
    return (
        not known.isdisjoint(PRICE_WORDS)
        and len(known) > 1
        and (len(known) >= 4 or 2 * len(known) >= len(names))
    )


def split_fields(names: Sequence[str]) -> list[tuple[str, str]] | None:
    """Names such as 'AAPL.Close' and 'Volume_AAPL' as instrument and field, if all of them are like that."""
    for at_end in (True, False):
        pairs = [pair for name in names if (pair := _split_field(name, at_end=at_end))]
        if len(pairs) == len(names) and is_instrument(list({field for _, field in pairs})):
            return pairs
    return None


def _split_field(name: str, *, at_end: bool) -> tuple[str, str] | None:
    splits = [(name[: gap.start()], name[gap.end() :]) for gap in re.finditer(r"[\s._:|,-]+", name[:200])]
    # The longest field comes first, so that 'AAPL Adj Close' is not the close of 'AAPL Adj'.
    for instrument, field in splits if at_end else [(right, left) for left, right in reversed(splits)]:
        if instrument and word(field) in FIELD_WORDS:
            return instrument.strip("()'"), field.strip("()'")
    return None


def _spread(row: list[str], label_column: int | None) -> list[str]:
    cells = ["" if column == label_column else cell for column, cell in enumerate(row)]
    for column in range(1, len(cells)):
        cells[column] = cells[column] or cells[column - 1]
    return cells


def _are_distinct(names: Sequence[object]) -> bool:
    return len(set(names)) == len(names) and "" not in names
