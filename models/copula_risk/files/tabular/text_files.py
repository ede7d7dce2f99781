"""The cells of a CSV or TSV file."""

import csv
import io
import re
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.csv as arrow_csv

from copula_risk.errors import InputError
from copula_risk.files.tabular.account import TableAccount
from copula_risk.files.tabular.dates import is_date
from copula_risk.files.tabular.encodings import decode
from copula_risk.files.tabular.grid import TEXT, Allowance, Grid, trimmed_cells
from copula_risk.files.tabular.numbers import is_number
from copula_risk.files.tabular.options import Separator, TableOptions, option_error

if TYPE_CHECKING:
    from _csv import Reader

# In order of preference: a comma or a space may also be part of a number.
_SEPARATORS: dict[Separator, str] = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}
_NOT_A_TABLE = re.compile(r'\s*(<(!doctype|html|\?xml|table)\b|%PDF|\{\s*"|\[\s*[\[{])', re.IGNORECASE)
_SAMPLE_LINES = 40
_SAMPLE_CHARACTERS = 400  # of each line
_BLOCK_BYTES = 1 << 23
_CELLS_PER_BATCH = 200_000
_END = "\0"  # no decoded text holds it, so it reaches a cell of its own unless a quote is left open


def text_grid(content: bytes, options: TableOptions, allowance: Allowance) -> Grid:
    text, encoding, warnings = decode(content, options.encoding)
    if _NOT_A_TABLE.match(text):
        message = "The file is HTML, XML, JSON or PDF, not a table. Save it as CSV, xlsx or Parquet."
        raise InputError("unsupported_format", message)
    separator = options.separator or _find_separator(text)
    mark = _SEPARATORS[separator]
    if separator == "space":
        text = re.sub(r"(?<! ) ++(?=[\r\n]|\Z)", "", text)
    if '"' in text:  # ="1.5" is how exporters keep Excel from reformatting a cell
        text = re.sub(rf'=(?<![^{mark}\r\n]=)(?=")', "", text)
    utf8 = text.rstrip("\r\n").encode()
    del text
    # Some may be inside quoted numbers, or pad a column. This keeps an endless line from being split at all.
    allowance.check_count(_count(utf8, mark) // 2)
    line_count = 1 + (_count(utf8, "\n") or _count(utf8, "\r"))
    allowance.check_cells(line_count, 1)
    origin = TableAccount(format="text", encoding=encoding, separator=separator)
    grid = _rectangular_grid(utf8, mark, line_count, origin, allowance)
    return replace(grid or _ragged_grid(utf8, mark, origin, allowance), warnings=warnings)


def _count(content: bytes, mark: str) -> int:
    return int(np.count_nonzero(np.frombuffer(content, np.uint8) == ord(mark)))


def _rectangular_grid(
    utf8: bytes, mark: str, line_count: int, origin: TableAccount, allowance: Allowance
) -> Grid | None:
    """By Arrow's parser, which is several times faster, if every line is one row of the same length."""
    if mark == " " or (b'"' in utf8 and b' "' in utf8):  # it takes no space before a quote
        return None
    first_line = re.match(rb"[^\r\n]{0,%d}" % csv.field_size_limit(), utf8)
    width = len(next(_reader([first_line[0].decode(errors="ignore") if first_line else ""], mark)))
    allowance.check_cells(line_count, width)
    names = [str(column) for column in range(width)]
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(utf8),
            arrow_csv.ReadOptions(use_threads=False, column_names=names, block_size=_BLOCK_BYTES),
            arrow_csv.ParseOptions(delimiter=mark, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, TEXT), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    if table.shape != (line_count, width):
        return None
    allowance.spend_cells(line_count, width)
    pieces = [column.combine_chunks() for column in table.columns]
    del table
    cells = trimmed_cells(pieces)
    places = np.arange(len(cells)).reshape(width, line_count).T
    return Grid.of(cells, places, np.arange(line_count) + 1, origin, widths=np.full(line_count, width))


def _reader(lines: io.TextIOBase | list[str], mark: str) -> "Reader":
    return csv.reader(lines, delimiter=mark, skipinitialspace=True)


def _ragged_grid(utf8: bytes, mark: str, origin: TableAccount, allowance: Allowance) -> Grid:
    """By the standard library's parser, which takes lines of any length and numbers them."""
    reader = _reader(io.TextIOWrapper(io.BytesIO(utf8 + f"\n{_END}".encode()), "utf-8", newline=""), mark)
    batches, batch, widths, lines, line, widest = [], [], [], [], 1, 1
    try:
        for row in reader:
            if reader.line_num > line:
                _check_quotes(row, mark, line)
            if row:
                batch += row
                widths.append(len(row))
                lines.append(line)
                widest = max(widest, len(row))
            line = reader.line_num + 1
            if len(batch) >= _CELLS_PER_BATCH:
                allowance.check_cells(len(lines), widest)
                batches.append(pa.array(batch, TEXT))
                batch = []
    except csv.Error:
        message = (
            f"Line {line} has a cell of more than {csv.field_size_limit():,} characters or an open quote."
        )
        raise InputError("malformed_file", message) from None
    allowance.spend_cells(len(lines) - 1, widest)
    cells = pa.concat_arrays([*batches, pa.array(batch, TEXT)])
    cells = trimmed_cells([cells[:-1], pa.array([""], TEXT)])  # the end mark becomes the padding
    counts, columns = np.array(widths[:-1], np.int64), np.arange(widest)
    starts = np.cumsum(counts) - counts
    places = np.where(columns < counts[:, None], starts[:, None] + columns, len(cells) - 1)
    return Grid.of(cells, places, np.array(lines[:-1], np.int64), origin, widths=counts)


def _check_quotes(row: list[str], mark: str, line: int) -> None:
    """A cell may span lines, but not swallow the rows after it."""
    for cell in row:
        swallowed = any(
            is_date(later.partition(mark)[0]) and mark in later for later in cell.splitlines()[1:]
        )
        if swallowed or cell.endswith(_END):
            raise InputError("malformed_file", f"Line {line} opens a quote and does not close it.")


def _find_separator(text: str) -> Separator:
    """The separator that leaves the fewest digits outside numbers and dates."""
    if declared := re.match(r'"?sep=([\t;|,])', text, re.IGNORECASE):
        return next(name for name, mark in _SEPARATORS.items() if mark == declared[1])
    head = [line for line in text[: 1 << 20].splitlines()[: 5 * _SAMPLE_LINES] if line.strip()]
    sample = [line[:_SAMPLE_CHARACTERS] for line in head[-_SAMPLE_LINES:]]
    scores: dict[Separator, tuple[int, int]] = {}
    for separator, mark in _SEPARATORS.items():
        rows = [next(_reader([line.rstrip(" ")], mark)) for line in sample]
        split = sum(len(row) > 1 for row in rows)
        if split > (len(rows) / 2 if separator == "space" else 0):
            stray = (cell for row in rows for cell in row if not (is_number(cell) or is_date(cell)))
            scores[separator] = (sum(letter.isdigit() for cell in stray for letter in cell), -split)
    best: Separator = min(scores, key=scores.__getitem__) if scores else "comma"
    return "semicolon" if _is_one_column(head, _SEPARATORS[best]) else best


def _is_one_column(lines: list[str], mark: str) -> bool:
    """Whether lines such as 12,5 are single numbers, which only their header can tell."""
    first = next((place for place, line in enumerate(lines) if is_number(line)), len(lines))
    split = [line for line in lines[first:] if mark in line]
    if not split or sum(map(is_number, split)) < 0.9 * len(split):
        return False
    if first == 0:
        message = (
            f"A line such as {split[0].strip()!r} is one number or two, and no header tells which. "
            "Set 'separator': 'semicolon' keeps it whole."
        )
        raise option_error("ambiguous_separator", message, "separator")
    return mark not in lines[first - 1].strip()
