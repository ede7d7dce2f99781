"""Numbers as people and spreadsheets write them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from copula_risk.arrays import BoolArray, FloatArray
from copula_risk.errors import InputError
from copula_risk.files.tabular.grid import TEXT, Grid, mask, quoted
from copula_risk.files.tabular.options import DecimalMark, TableOptions, option_error

# Anything that starts with '#', as a spreadsheet's errors do, is missing too.
MISSING_MARKS = frozenset(
    r"|.|..|...|-|--|---|–|—|−|:|?|*|na|n/a|n.a.|n.a|nan|-nan|nat|null|none|nil|nd|n.d.|n/d|nc|nv|n.v.|k.a."  # noqa: SIM905
    r"|<na>|\n|missing|holiday|closed|n/a n/a|no data|not available|bank holiday".split("|")
)

CURRENCY_CODES = tuple(
    """USD EUR GBP GBX GBp JPY CHF CAD AUD NZD SEK NOK DKK PLN CZK HUF RON TRY RUB CNY CNH HKD SGD TWD KRW INR
    IDR THB MYR PHP BRL MXN CLP ZAR ILS AED SAR QAR KWD EGP COP ISK""".split()  # noqa: SIM905
)
_CURRENCY = r"[A-Z]{0,2}[$€£¥₹₩₽₺₪₫₴₦฿￥]|kr\.?|Fr\.|zł|Kč|Ft|円|元|" + "|".join(CURRENCY_CODES)
_SPACES, _MINUSES = " \u00a0\u2009\u202f", "-−–"
_EXPONENT = r"(?:[eE][-+]?[0-9]{1,3})?"
# Both Python and Arrow's RE2 read these patterns.
_DECORATED = (
    rf"^'?(?P<before>[{_MINUSES}+(]?)[{_SPACES}]*(?P<prefix>{_CURRENCY}|%|)[{_SPACES}]*"
    rf"(?P<inner>[{_MINUSES}+(]?)[{_SPACES}]*(?P<digits>(?:[0-9][0-9.,'’{_SPACES}]*[0-9]|[.,]?[0-9]+)\.?{_EXPONENT})"
    rf"(?P<close>[)]?)[{_SPACES}]*(?P<suffix>{_CURRENCY}|%|)(?P<after>[{_MINUSES})]?)$"
)
_SIGNS = {"": "", "+": "", "()": "-", **dict.fromkeys(_MINUSES, "-")}


def _spelling(decimal: str, thousands: str) -> str:
    # India groups the digits above the thousands in twos.
    by_mark = rf"(?:[{thousands}][0-9]{{2,3}})*[{thousands}][0-9]{{3}}"
    grouped = rf"[1-9][0-9]{{0,2}}(?:{by_mark}|(?:['’{_SPACES}][0-9]{{3}})+)"
    return rf"^-?(?:(?:[0-9]+|{grouped})(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+){_EXPONENT}$"


_SPELLINGS: dict[DecimalMark, str] = {"point": _spelling(".", ","), "comma": _spelling(",", ".")}
_MATCH_DECORATED = re.compile(_DECORATED).match
_MATCH_POINT, _MATCH_COMMA = (re.compile(pattern).match for pattern in _SPELLINGS.values())
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，－＋％", "0123456789.,-+%")
_LONGEST_NUMBER = 100
_CELLS_GLANCED_AT = 20


def is_number(text: str) -> bool:
    if text.isascii() and text.replace(".", "", 1).isdigit():
        return True
    parts = _MATCH_DECORATED(text.strip().translate(_FULL_WIDTH)) if len(text) <= _LONGEST_NUMBER else None
    return bool(parts and (_MATCH_POINT(parts["digits"]) or _MATCH_COMMA(parts["digits"])))


def is_missing(text: str, marks: Iterable[str] = ()) -> bool:
    return text.lower() in MISSING_MARKS or text.startswith("#") or text in marks


def hundredths(values: FloatArray) -> FloatArray:
    """What the same digits give with the point moved, which 0.07 / 100 does not."""
    return np.array([float(Decimal(repr(value)).scaleb(-2)) for value in values.tolist()])


@dataclass(frozen=True, eq=False)
class _Column:
    """A column read both ways. A reading is NaN where the cell is missing, or is no number in that way."""

    present: BoolArray
    point: FloatArray
    comma: FloatArray
    percent: BoolArray
    currencies: frozenset[str] = frozenset()

    @cached_property
    def is_numeric(self) -> bool:
        count = int((~np.isnan(np.fmin(self.point, self.comma))).sum())
        return count > 0 and 2 * count >= self.present.sum()

    @property
    def proven(self) -> DecimalMark | None:
        """The decimal mark that more of the cells require."""
        lead = int(np.isnan(self.comma).sum() - np.isnan(self.point).sum())
        return "point" if lead > 0 else "comma" if lead < 0 else None


class Numbers:
    """The numbers in a table's rows. A column that leaves its decimal mark open follows the others."""

    def __init__(self, body: Grid, columns: Sequence[int], options: TableOptions, *, point_is_usual: bool):
        self._body, self._stated, self._point_is_usual = body, options.decimal, point_is_usual
        self._columns = {column: _read_column(body, column, options.missing) for column in columns}
        self._proven = {self._columns[column].proven for column in columns if self.is_numeric(column)} - {
            None
        }
        self.columns = columns
        self.decimal: DecimalMark | None = None  # of the last column read that had one

    def is_empty(self, column: int) -> bool:
        return not self._columns[column].present.any()

    def is_numeric(self, column: int) -> bool:
        return self._columns[column].is_numeric

    def counts_rows(self, column: int) -> bool:
        """Whether the column counts up from 0 or 1, perhaps anew for each series."""
        values = self._columns[column].point
        steps_of_one = (np.abs(np.diff(values)) == 1).sum()
        return bool(
            values.min() in (0, 1)
            and 2 * steps_of_one >= len(values) - 1
            and (values == values.round()).all()
        )

    def percent(self, column: int) -> BoolArray:
        """Which cells carry a percent sign. `values` leaves them as written."""
        return self._columns[column].percent

    def values(
        self, column: int, name: str, rows: BoolArray | None = None, *, one_currency: bool = True
    ) -> FloatArray:
        """NaN where missing. Any other cell among `rows`, or in the whole column, must be a number."""
        read = self._columns[column]
        mark = self._mark(column, name)
        self.decimal = mark or self.decimal
        values = (read.comma if mark == "comma" else read.point).copy()
        for row in np.flatnonzero((read.present if rows is None else rows) & ~np.isfinite(values))[:1]:
            if np.isfinite(np.fmin(read.point[row], read.comma[row])):
                message = f"{self._where(row, column, name)}, but the column has a decimal {mark}."
                raise InputError("mixed_decimal_marks", message + " Correct the cell, or check 'decimal'.")
            message = f"{self._where(row, column, name)}, which is not a finite number."
            raise InputError("invalid_number", message + " If it marks a gap, add it to 'missing'.")
        if one_currency and len(read.currencies) > 1:
            message = (
                f"Column '{name}' mixes {' and '.join(sorted(read.currencies))}. Convert it to one currency."
            )
            raise InputError("mixed_currencies", message)
        return values

    def lenient(self, column: int) -> FloatArray:
        """NaN wherever `values` would refuse: for figures that are only looked at."""
        read = self._columns[column]
        try:
            return read.comma if self._mark(column, "") == "comma" else read.point
        except InputError:
            return np.where(read.point == read.comma, read.point, np.nan)

    def missing(self, column: int) -> BoolArray:
        return ~self._columns[column].present

    def _mark(self, column: int, name: str) -> DecimalMark | None:
        read = self._columns[column]
        if mark := self._stated or read.proven:
            return mark
        open_rows = np.flatnonzero((read.point < read.comma) | (read.point > read.comma))
        if not len(open_rows):
            return None
        if len(self._proven) == 1:
            return next(iter(self._proven))
        if self._point_is_usual and (np.abs(read.point) < np.abs(read.comma))[open_rows].all():
            return "point"
        row = open_rows[0]
        message = (
            f"{self._where(row, column, name)}, which is {read.point[row]:.12g} with a decimal point and "
            f"{read.comma[row]:.12g} with a decimal comma. Set 'decimal' to 'point' or 'comma'."
        )
        raise option_error("ambiguous_decimal_mark", message, "decimal")

    def _where(self, row: int, column: int, name: str) -> str:
        return f"Line {self._body.lines[row]} has {quoted(self._body.cell(row, column))} under '{name}'"


def _read_column(body: Grid, column: int, marks: tuple[str, ...]) -> _Column:
    cells, typed = body.column(column), body.typed[body.places[:, column]]
    if not marks and (plain := _plain_column(cells, body.filled[:, column], typed)):
        return plain
    all_marks = pa.array([*MISSING_MARKS, *(mark.lower() for mark in marks)], TEXT)
    present = ~mask(pc.or_(pc.is_in(pc.utf8_lower(cells), all_marks), pc.starts_with(cells, "#")))
    cells, typed = pc.if_else(present, cells, None), typed & present
    # Names repeat down a long table, and so do prices of two decimals: each text is read once.
    encoded = cells.dictionary_encode(null_encoding="encode")
    texts, codes = encoded.dictionary, encoded.indices.to_numpy()
    digits, percent, currencies = texts, np.zeros(len(texts), bool), frozenset[str]()
    if not pc.all(pc.match_substring_regex(texts, r"^-?[0-9.,]+$")).as_py():
        digits, percent, currencies = _undecorated(texts)
    stored = _floats(pc.if_else(typed, cells, None))
    point, comma = (np.where(typed, stored, _spelled(digits, mark)[codes]) for mark in _SPELLINGS)
    return _Column(present, point, comma, percent[codes], currencies)


def _plain_column(cells: pa.Array, filled: BoolArray, typed: BoolArray) -> _Column | None:
    """The short way, for numbers that are stored as such, or bare and with a first few that show the mark."""
    first = cells[int(filled.argmax()) :][:_CELLS_GLANCED_AT].to_pylist()
    fits = {(bool(_MATCH_POINT(text)), bool(_MATCH_COMMA(text))) for text in first}
    stored, point, comma = bool(typed[filled].all()), (True, False) in fits, (False, True) in fits
    if not stored and (typed.any() or point == comma):
        return None
    if comma:
        if pc.any(pc.match_substring(cells, ".")).as_py():
            return None
        cells = pc.replace_substring(cells, ",", ".")
    try:
        values = _floats(cells if filled.all() else pc.if_else(filled, cells, None))
    except pa.ArrowInvalid:
        return None
    other = values if stored else np.broadcast_to(np.nan, len(values))
    as_point, as_comma = (other, values) if comma else (values, other)
    return _Column(~np.isnan(values), as_point, as_comma, np.zeros(len(values), bool))


def _undecorated(cells: pa.Array) -> tuple[pa.Array, BoolArray, frozenset[str]]:
    """Signed digits, which cells are percentages, and the currencies seen."""
    if pc.any(pc.match_substring_regex(cells, "[０-９]")).as_py():
        for wide, narrow in _FULL_WIDTH.items():
            cells = pc.replace_substring(cells, chr(wide), chr(narrow))
    parts = pc.extract_regex(cells, _DECORATED)
    before, prefix, inner, digits, close, suffix, after = parts.flatten()
    signs = _joined(before, inner, close, after)
    sign = pa.array(list(_SIGNS.values()), TEXT).take(pc.index_in(signs, pa.array(list(_SIGNS), TEXT)))
    units = _joined(prefix, suffix)
    currencies = frozenset(unit for unit in units.unique().to_pylist() if unit and "%" not in unit)
    sign = pc.if_else(pc.match_substring_regex(units, ".%|%."), None, sign)
    return _joined(sign, digits), mask(pc.equal(units, "%")), currencies


def _joined(*parts: pa.Array) -> pa.Array:
    return pc.binary_join_element_wise(*parts, pa.scalar("", TEXT))


def _spelled(digits: pa.Array, mark: DecimalMark) -> FloatArray:
    valid = pc.if_else(pc.match_substring_regex(digits, _SPELLINGS[mark]), digits, None)
    grouping = f"[{',' if mark == 'point' else '.'}'’{_SPACES}]"
    if pc.any(pc.match_substring_regex(valid, grouping)).as_py():
        valid = pc.replace_substring_regex(valid, grouping, "")
    return _floats(pc.replace_substring(valid, ",", "."))


def _floats(cells: pa.Array) -> FloatArray:
    """Correctly rounded, so that a float written in full comes back exactly."""
    return np.asarray(cells.cast(pa.float64()).to_numpy(zero_copy_only=False), dtype=np.float64)
