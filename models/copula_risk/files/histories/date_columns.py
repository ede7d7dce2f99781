"""A column of dates: finding it, and reading all of its cells by one rule."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np

from copula_risk import capacity
from copula_risk.arrays import DateArray, IntArray
from copula_risk.errors import InputError
from copula_risk.files.histories.options import ReadOptions
from copula_risk.files.tabular.dates import Coding, Stamp, choose_order, is_date, parse_coded_date, parse_date
from copula_risk.files.tabular.grid import Grid, quoted
from copula_risk.files.tabular.lines import HEADER_DEPTH
from copula_risk.files.tabular.numbers import is_number
from copula_risk.files.tabular.options import DateOrder, option_error
from copula_risk.files.tabular.vocabulary import DATE_WORDS, word
from copula_risk.market.history import as_days

_ROWS_TO_PROVE_A_CODING = 5
_MOST_DISTINCT_STAMPS = 4 * capacity.MAX_ROWS
_CODINGS: tuple[Coding, ...] = ("ymd", "year_month", "excel_serial", "unix_time")
_FRIDAY, _SATURDAY, _SUNDAY = 4, 5, 6


@dataclass(frozen=True)
class DateColumn:
    column: int
    coding: Coding | None = None  # None if the dates are spelled out

    def stamps(self, grid: Grid) -> tuple[list[Stamp | None], IntArray]:
        """The column's distinct cells, parsed, and which of them each row holds."""
        texts, codes = grid.distinct(self.column)
        if len(texts) > _MOST_DISTINCT_STAMPS:
            message = f"The file has {len(texts):,} dates; the limit is {capacity.MAX_ROWS:,}."
            raise InputError("limit_exceeded", message)
        # A sheet in which only some cells are formatted as dates holds the rest as serials.
        coding = self.coding or ("excel_serial" if grid.origin.format == "excel" else None)
        return [
            parse_date(text) or (parse_coded_date(text, coding) if coding else None) for text in texts
        ], codes


def find_date_columns(grid: Grid, wanted: str | None) -> list[DateColumn]:
    """The columns that hold dates, the likeliest to date the values first."""
    rows = grid.sample()
    rows_with_numbers = sum(any(map(is_number, row)) for row in rows)
    top = grid.with_rows(slice(HEADER_DEPTH))
    found = []
    for column, cells in enumerate(zip(*rows, strict=True)):
        dates = [cell for cell in cells if is_date(cell)]
        numbers = [cell for cell in cells if is_number(cell)]
        if not dates and not any(
            parse_coded_date(text, coding) for text in numbers[-2:] for coding in _CODINGS
        ):
            continue
        labels = [word(text) for text in top.column(column).to_pylist() if not text[:1].isdigit()]
        ranks = [DATE_WORDS.index(label) for label in labels if label in DATE_WORDS]
        if wanted is not None and word(wanted) not in labels:
            continue
        coding = None
        if len(dates) <= len(numbers) or 4 * len(dates) < rows_with_numbers:
            if not (coding := _coding(grid, column, numbers, named=bool(ranks or wanted))):
                continue
            dates = numbers
        # A column of one repeated date says when the file was made.
        found.append(
            ((len(set(dates)) == 1, min(ranks, default=len(DATE_WORDS)), bool(coding)), column, coding)
        )
    if wanted is not None and not found:
        raise option_error("unknown_column", f"No 'date_column' {wanted!r} holds dates.", "date_column")
    return [DateColumn(column, coding) for _, column, coding in sorted(found, key=lambda each: each[:2])]


def _coding(grid: Grid, column: int, numbers: list[str], *, named: bool) -> Coding | None:
    """How numbers stand for dates. Without a header that says they do, they must also step like dates."""
    if not numbers or (not named and grid.filled[:, :column].any()):
        return None
    for coding in _CODINGS:
        if sum(parse_coded_date(text, coding) is not None for text in numbers) < 0.8 * len(numbers):
            continue
        if named or coding == "ymd":
            return coding
        texts = grid.with_rows(slice(4 * HEADER_DEPTH)).distinct(column)[0]
        stamps = [stamp for text in texts if (stamp := parse_coded_date(text, coding))]
        steps = np.diff([stamp.readings["ymd"].toordinal() for stamp in stamps])
        regular = len({stamp.time for stamp in stamps}) <= 2 and abs(np.sign(steps).sum()) == len(steps)
        if len(stamps) >= _ROWS_TO_PROVE_A_CODING and regular and np.median(np.abs(steps)) <= 31:
            return coding
    return None


def read_dates(body: Grid, dates: DateColumn, options: ReadOptions) -> tuple[DateArray, DateOrder]:
    """The date of each row, and the order in which its parts are written. Every row has a date."""
    parsed, codes = dates.stamps(body)
    stamps = [stamp for stamp in parsed if stamp]

    def where(place: int) -> str:
        row = int((codes == place).argmax())
        return f"{body.lines[row]} has {quoted(body.cell(row, dates.column))}"

    order = choose_order(stamps, options.date_order, where)
    days = [stamp.date(order) for stamp in stamps]
    _check_swaps(days, stamps, where)
    if options.timezone:
        days = _in_zone(days, stamps, options.timezone)
    elif _are_midnights_further_east(days, stamps):
        message = (
            f"Line {where(0)}, and the dates run from Sunday to Thursday: they look like the midnights of a "
            "market further east. Set 'timezone' to that market's, such as Europe/Berlin, or to UTC."
        )
        raise option_error("ambiguous_timezone", message, "timezone")
    return as_days(days)[codes], order


def _check_swaps(days: list[dt.date], stamps: list[Stamp], where: Callable[[int], str]) -> None:
    """Excel turns 02/01/2024 into a date by its own locale's order, and leaves 15/01/2024 as text."""
    plain = [place for place, stamp in enumerate(stamps) if stamp.is_plain]
    if not 0 < len(plain) < len(stamps) or any(days[place].day > 12 for place in plain):
        return
    if days not in (sorted(days), sorted(days, reverse=True)):
        message = (
            f"Line {where(plain[0])}, other dates are spelt differently, and they are out of order: a "
            "spreadsheet has probably swapped day and month in some. Import the original's dates as text."
        )
        raise InputError("swapped_dates", message)


def _in_zone(days: list[dt.date], stamps: list[Stamp], name: str) -> list[dt.date]:
    try:
        zone = ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        message = f"There is no 'timezone' called {name!r}; examples are UTC and America/New_York."
        raise option_error("unknown_timezone", message, "timezone") from None
    return [
        dt.datetime.combine(day, stamp.time).astimezone(zone).date()
        if stamp.time and stamp.time.tzinfo
        else day
        for day, stamp in zip(days, stamps, strict=True)
    ]


def _are_midnights_further_east(days: list[dt.date], stamps: list[Stamp]) -> bool:
    weekdays = {day.weekday() for day in days}
    return (
        _SUNDAY in weekdays
        and not weekdays & {_FRIDAY, _SATURDAY}
        and all(
            stamp.time and stamp.time.tzinfo and stamp.time.hour >= 11 and not stamp.time.utcoffset()
            for stamp in stamps
        )
    )
