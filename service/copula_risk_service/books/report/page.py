"""A report as one page, which loads nothing and runs no script."""

from functools import cache, partial
from importlib.metadata import version

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from copula_risk.library.summaries import printable
from copula_risk_service.books.report import chart, tables
from copula_risk_service.books.report.contents import DailyReport
from copula_risk_service.books.report.tables import Cell, Figure

_MOST_SERIES = 8


def as_page(report: DailyReport) -> bytes:
    page = _template().render(
        report=report,
        tables=tables,
        Figure=Figure,
        sensitivities=tables.sensitivities(report, _MOST_SERIES),
        chart=chart.pnl_chart(report.days) if report.days else None,
        chart_size=(chart.WIDTH, chart.HEIGHT),
        shown=partial(_shown, money_decimals(report)),
        version=version("copula-risk"),
    )
    return page.encode()


def money_decimals(report: DailyReport) -> int:
    """Enough to give VaR four digits, even if the book is worth 1."""
    size = abs(report.var) or abs(report.value) or 1000.0
    return 0 if size >= 1000 else 2 if size >= 10 else 6


def _shown(decimals: int, cell: Cell) -> str:
    if not isinstance(cell, Figure):
        return printable(cell or "")
    value = cell.value
    formats = {
        "money": f"z,.{decimals}f",
        "share": "z,.1%",
        "multiple": "z,.2f",
        "number": "z,.4g",
        "count": ",.0f",
    }
    return format(value, formats[cell.style]).replace("-", "−", value < 0) + "×" * (cell.style == "multiple")


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader(__package__, ""),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("page.html")
