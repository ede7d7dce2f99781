"""The values in a table of positions: names, numbers, percentages and dates."""

import math
import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from copula_risk import capacity
from copula_risk.arrays import BoolArray
from copula_risk.errors import Notice
from copula_risk.files.positions.columns import Columns
from copula_risk.files.positions.fields import Cell, holds_dates, holds_numbers
from copula_risk.files.positions.options import PositionOptions
from copula_risk.files.positions.vocabulary import IDENTIFIERS
from copula_risk.files.tabular.dates import Stamp, choose_order, parse_coded_date, parse_date
from copula_risk.files.tabular.grid import Grid, as_name, quoted
from copula_risk.files.tabular.numbers import CURRENCY_CODES, Numbers, hundredths, is_missing, is_number
from copula_risk.files.tabular.options import option_error

_FRACTIONS = (
    *("weight", "rate", "fixed_rate", "coupon", "fixing", "dividend_yield", "foreign_rate"),
    *("spread", "margin"),
)
_NO_NAME = ("", "-", "--", "—", "#N/A", "N/A", "n/a")  # NA and NULL are tickers
_CURRENCY_CODE = re.compile("|".join(CURRENCY_CODES))
_SIGNED_CURRENCIES = {"$": "USD", "US$": "USD", "€": "EUR", "£": "GBP"}
_SIGNED_CURRENCIES |= {"C$": "CAD", "CA$": "CAD", "A$": "AUD", "HK$": "HKD"}
_CURRENCY_SIGN = re.compile(rf"(?<![A-Z])({'|'.join(map(re.escape, _SIGNED_CURRENCIES))})")


class Cells:
    """A column is read when it is first needed, so that one which no position uses cannot refuse the file."""

    def __init__(
        self, body: Grid, columns: Columns, numbers: Numbers, options: PositionOptions, warnings: list[Notice]
    ) -> None:
        self.body, self.columns, self.numbers, self.options = body, columns, numbers, options
        self.used: dict[int, str] = {}  # by column, the field that it filled
        self._warnings = warnings
        self._texts: dict[int, list[str]] = {}
        self._values: dict[str, list[Cell]] = {}
        self._figures: dict[int, list[float]] = {}

    def rows(self) -> list["Row"]:
        return [Row(self, place, line) for place, line in enumerate(self.body.lines.tolist())]

    def texts(self, column: int) -> list[str]:
        if column not in self._texts:
            self._texts[column] = [
                "" if text in _NO_NAME or text in self.options.missing else as_name(text)
                for text in self.body.column(column).to_pylist()
            ]
        return self._texts[column]

    def figures(self, column: int) -> list[float]:
        """As written, and NaN wherever there is doubt. They are for checking, and never refuse."""
        if column not in self._figures:
            self._figures[column] = self.numbers.lenient(column).tolist()
        return self._figures[column]

    def values(self, role: str) -> list[Cell]:
        if role not in self._values:
            column = self.columns.of_role[role]
            is_amount = holds_numbers(role) or role == "reported_value"
            self._values[role] = self._amounts(role) if is_amount else [t or None for t in self.texts(column)]
        return self._values[role]

    @cached_property
    def mixes_signs(self) -> bool:
        """One sign throughout says little, since many currencies are written '$'. Several tell rows apart."""
        roles = self.columns.of_role
        texts = (text for role in ("price", "value") if role in roles for text in self.texts(roles[role]))
        return len({sign[0] for sign in map(_CURRENCY_SIGN.search, texts) if sign}) > 1

    @cached_property
    def tag_columns(self) -> list[int]:
        """The columns of text that fill no field. One place is left for a broker's type."""
        numbers, roles = self.numbers, self.columns.of_role
        described = ("asset_class", "exchange", *IDENTIFIERS)
        labels = {roles[role] for role in IDENTIFIERS if role in roles}
        filling = {column for role, column in roles.items() if role not in described}
        return [
            column
            for column, name in enumerate(self.columns.names)
            if 0 < len(name) <= capacity.MAX_NAME_LENGTH
            and column not in filling
            and not numbers.is_empty(column)
            and (column in labels or not numbers.is_numeric(column))
        ][: capacity.MAX_TAGS - 1]

    def _amounts(self, role: str) -> list[Cell]:
        """A column of numbers or dates. Other text is kept, for the position's own check to refuse."""
        column = self.columns.of_role[role]
        texts = [
            None if is_missing(text, self.options.missing) else text
            for text in self.body.column(column).to_pylist()
        ]
        numeric = np.array([text is not None and is_number(text) for text in texts])
        has_codes = all(_CURRENCY_CODE.search(text) for text in texts if text)  # which `Row` reads
        values = self.numbers.values(
            column, self.columns.label(column), rows=numeric, one_currency=not has_codes
        )
        percent = self.numbers.percent(column)
        if (bare := numeric & ~percent).any() and self._is_in_percent(role, column, bare):
            percent = numeric
        if role == "price":  # a bond's is quoted as 99.5%
            percent = np.zeros_like(numeric)
        values[percent] = hundredths(values[percent])
        cells: list[Cell] = [
            value if is_one else text
            for value, is_one, text in zip(values.tolist(), numeric, texts, strict=True)
        ]
        dated = [
            (row, stamp)
            for row, text in enumerate(texts)
            if text and holds_dates(role) and (stamp := _date(text))
        ]
        if dated:

            def where(place: int) -> str:
                return f"{self.body.lines[dated[place][0]]} has {quoted(str(texts[dated[place][0]]))}"

            order = choose_order([stamp for _, stamp in dated], self.options.date_order, where, daily=False)
            for row, stamp in dated:
                cells[row] = stamp.date(order).isoformat()
        return cells

    def _is_in_percent(self, role: str, column: int, bare: BoolArray) -> bool:
        name, unit = self.columns.names[column], self.options.unit
        if "%" not in name and "percent" not in name.lower():
            return unit == "percent" and role.rpartition(".")[2] in _FRACTIONS
        if unit is None and self.body.typed[self.body.places[bare, column]].any():
            message = (
                f"Column '{name}' holds 5% as 5 or, if its cells are formatted as percentages, as 0.05. "
                "Set 'unit' to 'percent' or 'decimal'."
            )
            raise option_error("ambiguous_unit", message, "unit")
        if unit is None:
            message = f"Column '{name}' was divided by 100 for its header; 'unit' 'decimal' prevents that."
            self._warnings.append(Notice("percent_converted", message, severity="info"))
        return unit != "decimal"


@dataclass(frozen=True, eq=False)
class Row:
    cells: Cells
    place: int
    line: int
    symbol: str = ""  # in place of its own ticker, if it stands under another row's

    def text(self, role: str) -> str:
        if role == "ticker" and self.symbol:
            return self.symbol
        column = self.cells.columns.of_role.get(role)
        return "" if column is None else self.cells.texts(column)[self.place]

    def has(self, role: str) -> bool:
        return not is_missing(self.text(role))

    def figure(self, role: str) -> float | None:
        """A number to check against, if the row plainly has one."""
        column = self.cells.columns.of_role.get(role)
        figure = math.nan if column is None else self.cells.figures(column)[self.place]
        return figure if math.isfinite(figure) else None

    def take(self, role: str, field: str | None = None) -> Cell:
        """The cell, to fill a field of a position."""
        if not self.text(role):
            return None
        self.cells.used.setdefault(self.cells.columns.of_role[role], field or role)
        return self.cells.values(role)[self.place]

    def currency_of(self, role: str) -> str | None:
        """The currency that an amount's own cell or header states."""
        return self.currency_in_cell(role) or self.cells.columns.currency_of(role)

    def currency_in_cell(self, role: str) -> str | None:
        if code := _CURRENCY_CODE.search(self.text(role)):
            return code[0]
        sign = _CURRENCY_SIGN.search(self.text(role))
        return _SIGNED_CURRENCIES[sign[0]] if sign and self.cells.mixes_signs else None

    @cached_property
    def identifiers(self) -> dict[str, str]:
        return {role: text for role in IDENTIFIERS if (text := self.text(role))}

    @property
    def label(self) -> str:
        """What the row calls its asset: the ticker, or failing that the next best name."""
        return next(iter(self.identifiers.values()), "")

    def all_texts(self) -> list[str]:
        return [self.cells.texts(column)[self.place] for column in range(self.cells.body.width)]


def _date(text: str) -> Stamp | None:
    """No time in years is as large as a serial or as 20300615."""
    return (
        parse_date(text, future=True)
        or parse_coded_date(text, "ymd")
        or parse_coded_date(text, "excel_serial")
    )
