"""Finding the book and the model that a report is about. This runs in a worker."""

import datetime
from dataclasses import dataclass, replace

from copula_risk.errors import InputError
from copula_risk.limits.daily_report import BookFindings, findings
from copula_risk_service.books.closes import Held, in_force, read_closes
from copula_risk_service.books.log import Close, today
from copula_risk_service.books.records import BookRecords
from copula_risk_service.core.problems import ServiceError
from copula_risk_service.store.workspace import Workspace


@dataclass(frozen=True, kw_only=True)
class DailyReport(BookFindings):
    """`var` and `es` are of one day. If `closed`, they and `limits` are as `close` recorded them.

    `contributions` has the ten largest, and `days` the last 250 closes.
    """

    book: str
    revision: int
    model_id: str
    close: Close | None


def daily_report(workspace: Workspace, name: str, date: datetime.date | None, *, live: bool) -> DailyReport:
    records = BookRecords(workspace.store, name)
    head = records.require(records.version()).head
    if live and date is not None:
        raise InputError(
            "conflicting_fields", "A live report is of today, so it takes no 'date'.", "/options/date"
        )
    day = head.as_of if date is None else str(date)
    past = [each for each in in_force(read_closes(records, head).values()) if each.close.date <= str(day)]
    if date is not None and (not past or past[-1].close.date != day):
        raise ServiceError.at("/options/date", 404, "close_not_found", f"The book has no close of {day}.")
    if date is not None or (head.last_close and not live):
        close, book = past[-1].close, past[-1].book(records)
        revision, model_id, stale = close.revision, close.model_id, None
    else:
        close, book = None, Held(head.revision, day).on(day, records)
        revision, model_id, stale = head.revision, head.model_id, book.staleness(day, today())
    found = findings(
        book, workspace.model(model_id).model, [each.close for each in past], closed=close is not None
    )
    warnings = (*filter(None, [stale]), *found.warnings)
    return DailyReport(
        **vars(replace(found, warnings=warnings)),
        book=name,
        revision=revision,
        model_id=model_id,
        close=close,
    )
