"""A report as a workbook with a sheet for each table. Figures are numbers, and text is never a formula."""

import io
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font

from copula_risk.library.summaries import printable
from copula_risk_service.books.report.contents import DailyReport
from copula_risk_service.books.report.page import money_decimals
from copula_risk_service.books.report.tables import Cell, Figure, Table, all_tables

_WIDTHS = (14, 90)  # of a column, in characters


def as_workbook(report: DailyReport) -> bytes:
    money = f"#,##0.{'0' * money_decimals(report)}".rstrip(".")
    formats = {"money": money, "share": "0.0%", "multiple": '0.00"×"', "number": "General", "count": "#,##0"}
    workbook, file = Workbook(), io.BytesIO()
    workbook.remove(workbook.worksheets[0])
    for table in all_tables(report):
        _fill(workbook.create_sheet(table.title), table, formats)
    workbook.save(file)
    return file.getvalue()


def _fill(sheet: Any, table: Table, formats: dict[str, str]) -> None:
    rows = [table.header, *table.rows] if table.header else table.rows
    for number, row in enumerate(rows, 1):
        for column, content in enumerate(row, 1):
            cell = _put(sheet.cell(number, column), content, formats)
            cell.alignment = Alignment(vertical="top", wrap_text=isinstance(content, str))
    for cell in sheet[1] if table.header else sheet["A"]:
        cell.font = Font(bold=True)
    for cells in sheet.columns:
        longest = max(len(cell.value) if isinstance(cell.value, str) else 0 for cell in cells)
        sheet.column_dimensions[cells[0].column_letter].width = min(max(longest + 2, _WIDTHS[0]), _WIDTHS[1])
    _put(sheet.cell(len(rows) + 2, 1), table.note, formats).font = Font(italic=True)
    sheet.freeze_panes = "A2" if table.header else None


def _put(cell: Any, content: Cell, formats: dict[str, str]) -> Any:
    if isinstance(content, Figure):
        cell.value, cell.number_format = content.value, formats[content.style]
    elif content:
        cell.value = printable(content)
        cell.data_type, cell.number_format = "s", "@"  # or a leading "=" would make it a formula
    return cell
