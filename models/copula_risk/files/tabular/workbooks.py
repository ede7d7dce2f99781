"""The cells of an xlsx workbook's sheets."""

import io
import re

import numpy as np
import pyarrow as pa
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from copula_risk.errors import listed
from copula_risk.files.tabular.account import TableAccount
from copula_risk.files.tabular.archives import damaged, zip_members
from copula_risk.files.tabular.grid import TEXT, Allowance, Grid, trimmed_cells
from copula_risk.files.tabular.options import option_error

# These only measure a sheet before the parser allocates it; they read no value.
_FILLED_CELL = re.compile(rb"""r\s*=\s*["']([A-Za-z]{1,9})(\d{1,12})["'][^<>/]*+>(?!</)""")
_ROW = re.compile(rb"[<:]row[\s>]")
_ROW_NUMBER = re.compile(rb"""\sr\s*=\s*["'](\d{1,12})["']""")
_CELL = re.compile(rb"<(?:\w+:)?c[\s>/]")
_SHARED_TEXT = re.compile(rb"""["']s["'][^<>]*+>\s*<(?:\w+:)?v>\s*(\d{1,9})""")


class Workbook:
    def __init__(self, content: bytes, allowance: Allowance) -> None:
        _check_expansion(zip_members(content, allowance), allowance)
        self._allowance = allowance
        try:
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        except CalamineError as error:
            raise damaged(error) from None

    def sheets(self, wanted: str | None) -> list[str]:
        """The sheet asked for, or else the visible ones."""
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        if wanted is None:
            return [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        if matching := [sheet.name for sheet in sheets if sheet.name.casefold() == wanted.casefold()]:
            return matching
        message = f"The workbook has no 'sheet' {wanted!r}; it has {listed(sheet.name for sheet in sheets)}."
        raise option_error("unknown_sheet", message, "sheet")

    def grid(self, name: str) -> Grid:
        try:
            sheet = self._book.get_sheet_by_name(name)
            self._allowance.spend_cells(sheet.height, sheet.width)
            rows = sheet.to_python()
        except (CalamineError, OverflowError) as error:
            raise damaged(error) from None
        top, left = sheet.start or (0, 0)
        cells = [cell for row in rows for cell in row]
        places = np.arange(len(cells)).reshape(len(rows), len(rows[0]) if rows else 0)
        budget = places.size
        for (first, column), (last, last_column) in sheet.merged_cell_ranges or ():
            # A date or a name that is merged down a column belongs to each of its rows.
            inside = 0 <= first - top < len(rows) and 0 <= column - left < places.shape[1]
            if inside and column == last_column and (budget := budget - abs(last - first)) >= 0:
                places[first - top : last - top + 1, column - left] = places[first - top, column - left]
        return Grid.of(
            trimmed_cells(
                [
                    pa.array(
                        [
                            str(cell).removesuffix(".0") if type(cell) is float else str(cell)
                            for cell in cells
                        ],
                        TEXT,
                    )
                ]
            ),
            places,
            np.arange(len(rows)) + top + 1,
            TableAccount(format="excel", sheet=name),
            typed=np.array([type(cell) in (float, int) for cell in cells], bool),
        )


def _check_expansion(parts: dict[str, bytes], allowance: Allowance) -> None:
    """The parser fills the rectangle around a sheet's cells, and copies a shared text to each of its uses."""
    shared = b"".join(xml for name, xml in parts.items() if name.lower().endswith("sharedstrings.xml"))
    allowance.check_count(shared.count(b"si>") // 2 + shared.count(b"si/"))
    lengths = [len(text) for text in re.split(rb"<(?:\w+:)?si[\s>/]", shared)[1:]]
    for xml in parts.values():
        if b"sheetData" not in xml:
            continue
        allowance.check_cells(xml.count(b"<row"), 1)  # counted first, because measuring is slower
        allowance.check_count(xml.count(b"<c"))
        allowance.check_cells(*_extent(xml))
        uses = (int(match[1]) for match in _SHARED_TEXT.finditer(xml))
        allowance.spend_bytes(sum(lengths[use] for use in uses if use < len(lengths)))


def _extent(xml: bytes) -> tuple[int, int]:
    """The rows and columns out to the last cell with content. Cells that are only formatted take no room."""
    rows = columns = 0
    for row in _ROW.split(xml)[1:]:
        places = _FILLED_CELL.findall(row)
        if places:
            letters, numbers = zip(*places, strict=True)
            rows = max(rows, *map(int, set(numbers)))
            longest = max(map(len, letters))
            columns = max(
                columns, _column_number(max(each.upper() for each in letters if len(each) == longest))
            )
        if row.count(b"v>") + row.count(b"is>") > 2 * len(places):  # cells may leave their place unsaid
            number = _ROW_NUMBER.search(b" " + row.partition(b">")[0])
            rows = max(rows + 1, int(number[1]) if number else 0)
            columns = max(columns, len(_CELL.findall(row)))
    return rows, columns


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))
