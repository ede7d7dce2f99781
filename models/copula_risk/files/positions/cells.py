"""The values in a table of positions: numbers, percentages and dates."""

import numpy as np

from copula_risk import capacity
from copula_risk.arrays import BoolArray
from copula_risk.errors import Notice
from copula_risk.files.positions.columns import Columns, holds_dates, holds_numbers
from copula_risk.files.positions.options import PositionOptions
from copula_risk.files.tabular.dates import Stamp, choose_order, parse_coded_date, parse_date
from copula_risk.files.tabular.grid import Grid, as_name, quoted
from copula_risk.files.tabular.numbers import Numbers, hundredths, is_missing, is_number
from copula_risk.files.tabular.options import option_error

Cell = str | float | None
Row = dict[str, Cell]
_FRACTIONS = ("weight", "rate", "fixed_rate", "coupon", "fixing", "dividend_yield", "foreign_rate")
_NO_NAME = ("", "-", "--", "#N/A")  # NA and NULL are tickers


class Cells:
    def __init__(self, body: Grid, columns: Columns, options: PositionOptions, notices: list[Notice]) -> None:
        self._body, self._columns, self._options, self._warnings = body, columns, options, notices
        usual = body.origin.separator != "semicolon"
        self.numbers = Numbers(body, range(body.width), options, point_is_usual=usual)

    def rows(self) -> list[Row]:
        """For each row, the fields that it fills."""
        by_field = {
            field: self._amounts(field) if holds_numbers(field) else self._texts(column)
            for field, column in self._columns.of_field.items()
        }
        return [
            {field: cell for field, cell in zip(by_field, row, strict=True) if cell is not None}
            for row in zip(*by_field.values(), strict=True)
        ]

    def tags(self) -> dict[str, list[str]]:
        """By header, the other columns of text. One place is left for a broker's type."""
        numbers, longest = self.numbers, capacity.MAX_NAME_LENGTH
        worded = [
            (name, column)
            for column, name in self._columns.others.items()
            if not (numbers.is_numeric(column) or numbers.is_empty(column)) and len(name) <= longest
        ]
        return {
            name: [(text or "")[:longest] for text in self._texts(column)]
            for name, column in worded[: capacity.MAX_TAGS - 1]
        }

    def _texts(self, column: int) -> list[str | None]:
        texts = self._body.column(column).to_pylist()
        return [
            None if text in _NO_NAME or text in self._options.missing else as_name(text) for text in texts
        ]

    def _amounts(self, field: str) -> list[Cell]:
        """A column of numbers or dates. Other text is kept, for the position's own check to refuse."""
        column = self._columns.of_field[field]
        texts = [
            None if is_missing(text, self._options.missing) else text
            for text in self._body.column(column).to_pylist()
        ]
        numeric = np.array([text is not None and is_number(text) for text in texts])
        values = self.numbers.values(column, self._columns.names[column], rows=numeric)
        percent = self.numbers.percent(column)
        if (bare := numeric & ~percent).any() and self._is_in_percent(field, column, bare):
            percent = numeric
        values[percent] = hundredths(values[percent])
        cells: list[Cell] = [
            value if is_one else text
            for value, is_one, text in zip(values.tolist(), numeric, texts, strict=True)
        ]
        dated = [
            (row, stamp)
            for row, text in enumerate(texts)
            if text and (stamp := _as_date(text, takes_dates=holds_dates(field)))
        ]
        if dated:

            def where(place: int) -> str:
                return f"{self._body.lines[dated[place][0]]} has {quoted(str(texts[dated[place][0]]))}"

            order = choose_order([stamp for _, stamp in dated], self._options.date_order, where, daily=False)
            for row, stamp in dated:
                cells[row] = stamp.date(order).isoformat()
        return cells

    def _is_in_percent(self, field: str, column: int, bare: BoolArray) -> bool:
        name, unit = self._columns.names[column], self._options.unit
        if "%" not in name:
            return unit == "percent" and field in _FRACTIONS
        if unit is None and self._body.typed[self._body.places[bare, column]].any():
            message = (
                f"Column '{name}' holds 5% as 5 or, if its cells are formatted as percentages, as 0.05. "
                "Set 'unit' to 'percent' or 'decimal'."
            )
            raise option_error("ambiguous_unit", message, "unit")
        if unit is None:
            message = f"Column '{name}' was divided by 100 for its header; 'unit' 'decimal' prevents that."
            self._warnings.append(Notice("percent_converted", message))
        return unit != "decimal"


def _as_date(text: str, *, takes_dates: bool) -> Stamp | None:
    """No time in years is as large as a serial or as 20300615."""
    if not takes_dates:
        return None
    return (
        parse_date(text, future=True)
        or parse_coded_date(text, "ymd")
        or parse_coded_date(text, "excel_serial")
    )
