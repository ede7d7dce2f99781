"""A book's daily closes, and the report on its day."""

from dataclasses import dataclass

from pydantic import Field

from copula_risk.limits.closes import RunningBacktest, running_backtest
from copula_risk.spec import IsoDate, Spec
from copula_risk_service.api.books import BookName
from copula_risk_service.books.closes import in_force, read_closes
from copula_risk_service.books.closing import CloseReceipt, CloseRequest, close_book
from copula_risk_service.books.log import Close
from copula_risk_service.books.records import BookRecords
from copula_risk_service.books.report.contents import DailyReport, daily_report
from copula_risk_service.core.access import Caller
from copula_risk_service.core.formats import Format, download
from copula_risk_service.core.problems import Reply
from copula_risk_service.core.routing import Router
from copula_risk_service.store.workspace import Workspace

router = Router("Limits")


@dataclass(frozen=True)
class CloseList:
    """`closes` has one a day, oldest first. `backtest` is of their `pnl`, and is null until there is one."""

    closes: tuple[Close, ...]
    superseded: tuple[Close, ...]
    backtest: RunningBacktest | None
    actual_backtest: RunningBacktest | None


class DayQuery(Spec):
    date: IsoDate | None = Field(None, description="A closed day; the book's own if absent.")
    live: bool = Field(False, description="Report on the book as it stands, with the trades since the close.")


@router.post("/v1/books/{name}/closes", role="admin")
def close_days(name: BookName, body: CloseRequest, caller: Caller, workspace: Workspace) -> CloseReceipt:
    """Close the book's day.

    In one step it takes the prices, sets the day's P&L against the VaR that stood, moves the model on, ages
    the positions and measures the limits. Missed days are caught up. The same request again changes nothing,
    and other prices for a closed day supersede its close.
    """
    return close_book(workspace, name, body, caller)


@router.get("/v1/books/{name}/closes")
def list_closes(name: BookName, workspace: Workspace) -> CloseList:
    """A book's closes, and their backtest."""
    records = BookRecords(workspace.store, name)
    made = read_closes(records, records.require(records.version()).head)
    closes = tuple(each.close for each in in_force(made.values()))
    superseded = tuple(
        made[number].close for number in sorted(made.keys() - {each.number for each in closes})
    )
    return CloseList(closes, superseded, running_backtest(closes), running_backtest(closes, actual=True))


@router.get("/v1/books/{name}/report", formats=("json", "html", "xlsx"))
def get_daily_report(
    name: BookName, query: DayQuery, format: Format, workspace: Workspace
) -> DailyReport | Reply:
    """The report on a book's day: as data, as a page to print, or as a workbook."""
    report = daily_report(workspace, name, query.date, live=query.live)
    if format == "json":
        return report
    # These import pandas and Jinja, which would slow the start of every process.
    from copula_risk_service.books.report.page import as_page
    from copula_risk_service.books.report.workbook import as_workbook

    content = as_page(report) if format == "html" else as_workbook(report)
    return download(format, content, f"{name}-{report.date or 'report'}")
