"""Closing a book's day. This runs in a worker, and holds trades up only while it commits.

The positions are taken as they stand when the close begins. Trades that arrive meanwhile belong to the next
day, and are carried over to it in the commit that records all the closed days.
"""

import datetime
import hashlib
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from copula_risk import capacity
from copula_risk.codec import decode, encode
from copula_risk.errors import InputError, Notice, merged
from copula_risk.limits.book_history import (
    Update,
    check_covers,
    dates_of,
    history_of,
    rows_as_history,
    updated,
    worth_keeping,
)
from copula_risk.limits.closing import Opening, close_day, next_day
from copula_risk.limits.spec import Book, Nav
from copula_risk.market.history import History, RowsSpec, Unit
from copula_risk.methods.base import FittedModel
from copula_risk.spec import Number, Spec
from copula_risk_service.books.closes import CloseRecord, Held, Start, in_force, read_closes
from copula_risk_service.books.keeping import ModelKeeper
from copula_risk_service.books.log import BookClosing, Close, as_entry, as_json, signature, today
from copula_risk_service.books.records import BookRecords, Head, Snapshot, Version, busy
from copula_risk_service.core.access import Caller
from copula_risk_service.core.routing import Id
from copula_risk_service.store.workspace import Workspace, decode_model

_ATTEMPTS = 5


class CloseRequest(Spec):
    """The prices of one or more days, as `history_id` or as `rows`."""

    history_id: Id | None = Field(
        None, description="A stored history. Each day that the book lacks is closed."
    )
    rows: RowsSpec | None = Field(None, description="Dated prices. Series that the model lacks are ignored.")
    unit: Unit | None = Field(
        None, description="Of the rates and returns in `rows`; that of the model's history if absent."
    )
    actual_pnl: Number | None = Field(None, description="Of the last day given; negative for a loss.")
    nav: Nav = Field(None, description="At the end of the last day given. The book keeps it.")

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.history_id is None and self.rows is None:
            raise InputError("missing", "Give the day's 'rows', or a 'history_id'.", "/rows")
        if self.history_id is not None and (self.rows is not None or self.unit is not None):
            message = "A stored history has its own prices and unit: drop 'rows' and 'unit', or 'history_id'."
            raise InputError("conflicting_fields", message, "/history_id")
        return self


@dataclass(frozen=True, kw_only=True)
class CloseReceipt(Close):
    """The close of the last day, and those of any `earlier` days. If `repeated`, nothing was changed."""

    earlier: tuple[Close, ...]
    repeated: bool


class _OvertakenError(Exception):
    """Another close, another model or a prune came first."""


def close_book(workspace: Workspace, name: str, request: CloseRequest, caller: Caller) -> CloseReceipt:
    for _ in range(_ATTEMPTS):
        try:
            return _Closing(workspace, name, request, caller).run()
        except _OvertakenError:
            continue
        except InputError as error:
            if not error.pointer.startswith("/history") or error.pointer == "/history_id":
                raise
            raise InputError(error.code, error.message, "/rows" if request.rows else "/history_id") from None
    raise busy(name)


class _Closing:
    def __init__(self, workspace: Workspace, name: str, request: CloseRequest, caller: Caller) -> None:
        self.workspace, self.request, self.signature = workspace, request, signature(caller)
        self.records, self.keeper = BookRecords(workspace.store, name), ModelKeeper(workspace.store)
        version, self.kept_history = workspace.store.read_many([self.records.key, self.records.history_key])
        self.head = head = self.records.require(Version.read(version)).head
        self.closes = read_closes(self.records, head)
        self.in_force = in_force(self.closes.values())
        # The days that this model's line has closed. Only those can be closed again.
        past = [each for each in self.in_force if each.close.date <= str(head.as_of)]
        self.open_to_correction = past[len(past) - head.days_closed :]

    def run(self) -> CloseReceipt:
        base = self.keeper.stored(self.head.model_id)
        model = decode_model(base.content)
        update = self._update(model)
        if (start := self._start(update)) is None:
            return self._repeated(update)
        if start.model_id != self.head.model_id:
            model = decode_model((base := self.keeper.stored(start.model_id)).content)
        recorded = self.closes[start.close].close if start.close else None
        opening = Opening(model, start.held.on(start.date, self.records).portfolio, recorded)
        days, made = (
            [each.close for each in self.in_force if each.close.date <= start.date],
            list[CloseRecord](),
        )
        for date in self._dates(update.history, start.date):
            held, book, actual_pnl = self._inputs(date, start.date, update.last_date)
            history, day = update.history.through(np.datetime64(date)), start.days_closed + 1
            try:
                step = next_day(opening.model, history, day, book.refit_every)
                refitted, content = step.model is not step.rolled, encode(step.model)
                model_id = hashlib.sha256(content).hexdigest()[:32]
                base = self.keeper.keep(model_id, content, base)
                # As it will be read back, so that every later use of it rounds alike.
                step = step._replace(model=decode_model(content))
                result, opening = close_day(opening, book, step, history, days, actual_pnl, refitted=refitted)
            except InputError as error:
                raise InputError(error.code, f"In the close of {date}: {error}", error.pointer) from None
            warnings = (
                *result.warnings,
                *self._of_request(book, update if date == update.last_date else None),
            )
            close = Close(
                **vars(replace(result, warnings=merged(warnings))),
                number=self.head.closes + len(made) + 1,
                supersedes=next(
                    (each.close.number for each in self.in_force if each.close.date == date), None
                ),
                model_id=model_id,
                revision=held.revision,
                time=self.signature["time"],
                caller=self.signature["caller"],
            )
            days.append(close)
            made.append(CloseRecord(close, start, held, book.nav, 0))
            start = Start(date, model_id, held, close.number, day)
        history = worth_keeping(update.history, opening.model.window, opening.model.spec.window)
        self.records.against_trades(lambda has_turn: self._commit(made, encode(history), update, has_turn))
        return CloseReceipt(
            **vars(made[-1].close), earlier=tuple(each.close for each in made[:-1]), repeated=False
        )

    def _update(self, model: FittedModel) -> Update:
        request = self.request
        given = self.workspace.history(request.history_id, "/history_id") if request.history_id else None
        if self.kept_history is None:
            known = history_of(model.window, given.unit if given else request.unit)
        else:
            known = decode(self.kept_history, History)
        if given is not None:
            check_covers(given, model.window)
        elif request.rows is not None:
            given = rows_as_history(request.rows, known, request.unit)
        assert given is not None
        first = self.open_to_correction[0].start.date if self.open_to_correction else str(self.head.as_of)
        return updated(known, given, first, whole=request.rows is None)

    def _start(self, update: Update) -> Start | None:
        """Before the first day that is new, or is to be closed again; None if there is no such day."""
        head, again = self.head, [update.first_corrected]
        for each in self.open_to_correction:
            if each.close.date == update.last_date and self._amends(each):
                again.append(each.close.date)
        if update.revised and update.last_date <= str(head.as_of) and self.open_to_correction:
            again.append(head.as_of)  # so that the model takes the revision in
        if first := min(filter(None, again), default=None):
            return next(each.start for each in self.open_to_correction if each.close.date >= first)
        if update.last_date <= str(head.as_of):
            return None
        held = (
            self.closes[head.last_close].held
            if head.last_close
            else Held(head.opening or head.base, head.as_of)
        )
        return Start(str(head.as_of), head.model_id, held, head.last_close, head.days_closed)

    def _amends(self, old: CloseRecord) -> bool:
        request = self.request
        return request.actual_pnl not in (None, old.close.actual_pnl) or request.nav not in (None, old.nav)

    def _repeated(self, update: Update) -> CloseReceipt:
        old = next((each for each in self.in_force if each.close.date == update.last_date), None)
        if old is not None and not update.revised and not self._amends(old):
            return CloseReceipt(**vars(old.close), earlier=(), repeated=True)
        message = (
            f"The prices end on {update.last_date}, and the book is at {self.head.as_of}. To correct a day "
            "that its present model did not close, give the book a model that ends before that day."
        )
        raise InputError("nothing_to_close", message, "/history")

    def _dates(self, history: History, after: str) -> list[str]:
        dates = dates_of(history, "")
        dates = dates[dates > np.datetime64(after)]
        if len(dates) > capacity.MAX_CLOSED_DAYS:
            message = f"That is {len(dates):,} days; one close takes at most {capacity.MAX_CLOSED_DAYS:,}."
            raise InputError("limit_exceeded", message, "/history")
        return [str(date) for date in dates]

    def _inputs(self, date: str, before: str, last_given: str) -> tuple[Held, Book, float | None]:
        """A day that is closed again keeps its positions, and whatever the request does not change."""
        held, old = Held(self.head.revision, self.head.as_of), None
        if date <= str(self.head.as_of):
            # A day that had been left out has the positions of the day before it.
            earlier = [each for each in self.open_to_correction if each.close.date <= date]
            old = earlier[-1] if earlier else self.open_to_correction[0]
            held = old.held
        book = held.on(before, self.records)
        nav = book.nav if old is None else old.nav
        actual_pnl = old.close.actual_pnl if old and old.close.date == date else None
        if date == last_given:
            nav = self.request.nav or nav
            actual_pnl = actual_pnl if self.request.actual_pnl is None else self.request.actual_pnl
        if book.max_model_age_days is not None and date > str(today() + datetime.timedelta(1)):
            raise InputError("date_in_future", f"{date} has not come yet. Check the dates.", "/history")
        return held, book.model_copy(update={"nav": nav}), actual_pnl

    def _of_request(self, book: Book, update: Update | None) -> list[Notice]:
        if update is None:
            return []
        warnings = update.warnings()
        if self.request.nav is None and book.nav and any(limit.reads_nav for limit in book.limits):
            message = f"The limits still use a 'nav' of {book.nav:,.2f}. Give the day's with each close."
            warnings.append(Notice("nav_not_updated", message, severity="info"))
        return warnings

    def _commit(self, made: list[CloseRecord], history: bytes, update: Update, has_turn: bool) -> None:
        seen = self.records.require(self.records.version())
        if _line_of(seen.head) != _line_of(self.head) or self.keeper.overtaken:
            raise _OvertakenError
        last, present = made[-1], Held(seen.head.revision, seen.head.as_of)
        book = present.on(last.close.date, self.records)
        if self.request.nav is not None and update.last_date == last.close.date:
            book = book.model_copy(update={"nav": self.request.nav})
        head = replace(
            seen.head.following(whole=True),
            model_id=last.close.model_id,
            as_of=last.close.date,
            closes=last.close.number,
            last_close=last.close.number,
            days_closed=last.start.days_closed + 1,
            exceedances_250=last.close.exceedances_250,
        )
        write = {
            self.records.close_key(each.close.number): as_json(replace(each, made_revision=head.revision))
            for each in made
        }
        entry = BookClosing(
            **self.signature,
            revision=head.revision,
            model_id=head.model_id,
            as_of=last.close.date,
            closes=tuple(each.close for each in made),
        )
        self.records.commit(
            seen,
            as_entry(as_json(entry)),
            new=Version.of(head),
            content=Snapshot(head.model_id, book),
            usage=last.close.limits,
            also=self.keeper.change({**write, self.records.history_key: history}),
            has_turn=has_turn,
        )


def _line_of(head: Head) -> tuple[object, ...]:
    """What no trade changes, and a close relies on."""
    return head.model_id, head.closes, head.earlier_closes, head.last_close, head.days_closed
