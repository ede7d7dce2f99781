"""Creating, changing and deleting a book, while trades may be arriving. This runs in a worker."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from pydantic import Field

from copula_risk.codec import decode, encode
from copula_risk.errors import InputError, Notice, merged
from copula_risk.limits.book_state import BookState
from copula_risk.limits.ceilings import check_nav
from copula_risk.limits.limit import Limits
from copula_risk.limits.market import Market, market_for, market_key
from copula_risk.limits.positions import hold_the_same
from copula_risk.limits.revision import carried_on, settled
from copula_risk.limits.spec import (
    Book,
    BookPortfolio,
    Days,
    LeastHistory,
    ModelAge,
    Nav,
    ReportedBreach,
    ReportedExceedances,
    TagValues,
)
from copula_risk.limits.stress import with_replays
from copula_risk.simulation.spec import SimulationSpec
from copula_risk.spec import HorizonDays, Integer, Spec
from copula_risk_service.books.keeping import ModelKeeper
from copula_risk_service.books.log import BookChange, BookDeletion, as_entry, as_json, signature, today
from copula_risk_service.books.records import BookRecords, Head, Snapshot, Version, digest
from copula_risk_service.core.access import Caller
from copula_risk_service.core.problems import ServiceError
from copula_risk_service.core.routing import Id
from copula_risk_service.store.base import Change, Priority
from copula_risk_service.store.workspace import FoundModel, Workspace

# A null removes these. For the other fields it is as good as leaving them out.
_REMOVABLE = {
    "max_model_age_days",
    "nav",
    "min_history_days",
    "report_exceedances_above",
    "report_breach_after_days",
}


class BookRequest(Spec):
    """A new book needs `model_id`, `portfolio` and `limits`. In one that exists, what is left out stays."""

    model_id: Id | None = Field(None, description="A fitted model. The book keeps it for good.")
    portfolio: BookPortfolio | None = Field(None, description="Replaces the positions.")
    limits: Limits | None = Field(None, description="Replaces the limits.")
    horizon_days: HorizonDays | None = Field(
        None, description="Of each limit without its own; 1 in a new book."
    )
    simulation: SimulationSpec | None = Field(None, description="As for `/v1/risk`.")
    max_model_age_days: ModelAge = None
    tags: TagValues | None = Field(None, description="Further values that trades may give the limits' tags.")
    nav: Nav = None
    refit_every: Days | None = Field(None, description="Closes from one fit to the next; 20 in a new book.")
    min_history_days: LeastHistory = None
    report_exceedances_above: ReportedExceedances = None
    report_breach_after_days: ReportedBreach = None
    history_id: Id | None = Field(
        None, description="A stored history, for a limit that replays a period outside the model's window."
    )
    revision: Integer | None = Field(
        None,
        ge=0,
        description="Change the book only if it is at this revision; 0 stands for no book. "
        "It is needed to replace positions that trades have changed.",
    )


class Edited(NamedTuple):
    head: Head
    state: BookState
    warnings: tuple[Notice, ...]


def save_book(workspace: Workspace, name: str, request: BookRequest, caller: Caller) -> Edited:
    records = BookRecords(workspace.store, name)
    return records.against_trades(_Edit(workspace, records, request, caller).attempt)


def remove_book(workspace: Workspace, name: str, caller: Caller) -> None:
    records = BookRecords(workspace.store, name)

    def attempt(has_turn: bool) -> None:
        seen = records.require(records.version())
        closes = seen.head.closes
        head = Head(revision=seen.head.revision, closes=closes, earlier_closes=closes).following(whole=False)
        gone = Change(write={records.history_key: None, records.usage_key: None}, priority=Priority.ALWAYS)
        entry = as_entry(as_json(BookDeletion(**signature(caller), revision=head.revision)))
        records.commit(seen, entry, new=Version.of(head), also=gone, has_turn=has_turn)

    records.against_trades(attempt)


@dataclass
class _Edit:
    workspace: Workspace
    records: BookRecords
    request: BookRequest
    caller: Caller
    # Kept from one attempt to the next, which trades have to wait for.
    models: dict[str, FoundModel] = field(default_factory=dict)
    markets: dict[object, Market] = field(default_factory=dict)

    def attempt(self, has_turn: bool) -> Edited:
        keeper, seen = ModelKeeper(self.workspace.store), self.records.version()
        head, old = seen.head, self.records.at(seen.head.revision)
        self._check_request(head, old)
        found = self._model(self.request.model_id or head.model_id)
        as_of, restated = found.model.sample.as_of, self._restated(head)
        try:
            book, of_revising = self._revised(head, old, found, restated)
            state = self._measured(book, found)
        except InputError as error:
            if restated or not error.pointer.startswith("/portfolio"):
                raise
            message = f"The book holds what this model cannot price. {error.message}"
            raise InputError(error.code, message, "/model_id") from None
        if restated and old is not None:
            self._check_replacement(head, old.book, book)
        if self.request.limits or restated or "nav" in self.request.model_fields_set:
            check_nav(book, state.value)
        warnings = (*of_revising, *state.warnings)

        changed = [name for name, value in book if old is None or value != getattr(old.book, name)]
        if found.id != head.model_id:
            changed.insert(0, "model_id")
        if not changed:
            return Edited(head, state, warnings)
        head = _moved_on(head, found, restated=bool(restated), same_currency=_same_currency(old, book))
        if restated:
            head = replace(head, stated=restated, trades_since_stated=0)
        change = BookChange(
            **signature(self.caller),
            revision=head.revision,
            changed=tuple(changed),
            model_id=found.id,
            as_of=as_of,
            book=book,
            warnings=merged(warnings),
        )
        also = Change()
        if "model_id" in changed:
            keeper.keep(found.id, encode(found.model))
            also = keeper.change({self.records.history_key: None})
        self.records.commit(
            seen,
            as_entry(as_json(change)),
            new=Version.of(head),
            content=Snapshot(found.id, book),
            usage=state.usage(),
            also=also,
            has_turn=has_turn,
        )
        return Edited(head, state, warnings)

    def _check_request(self, head: Head, old: Snapshot | None) -> None:
        actual = 0 if old is None else head.revision
        if self.request.revision not in (None, actual):
            detail = f"The book is at revision {actual}, not {self.request.revision}. Read it again."
            raise ServiceError.at("/revision", 409, "revision_conflict", detail)
        for name in ("model_id", "portfolio", "limits"):
            if old is None and getattr(self.request, name) is None:
                message = f"No book is named '{self.records.name}', and a new one needs '{name}'."
                raise InputError("missing", message, f"/{name}")

    def _restated(self, head: Head) -> str | None:
        """The digest of the portfolio that is to replace the positions, if one is."""
        if self.request.portfolio is None:
            return None
        stated = digest(self.request.portfolio)
        # A retry, or an old document with a new limit, says nothing against the trades booked meanwhile.
        return None if stated == head.stated and self._may_not_know_of_trades(head) else stated

    def _may_not_know_of_trades(self, head: Head) -> bool:
        return head.trades_since_stated > 0 and self.request.revision is None

    def _revised(
        self, head: Head, old: Snapshot | None, found: FoundModel, restated: str | None
    ) -> tuple[Book, list[Notice]]:
        given = {
            name: value for name, value in self.request if name in Book.model_fields and value is not None
        }
        given |= {name: getattr(self.request, name) for name in _REMOVABLE & self.request.model_fields_set}
        warnings = []
        if not restated and given.pop("portfolio", None):
            message = (
                f"The portfolio is the one that was last given, so the {head.trades_since_stated:,} bookings "
                "since then are kept. To undo them, give 'revision' too."
            )
            warnings.append(Notice("trades_kept", message, severity="info"))
        book = Book(**given) if old is None else old.book.model_copy(update=given)
        snapshot = found.model.snapshot
        if not restated and found.id != head.model_id:
            book, of_ageing = carried_on(book, head.as_of, snapshot.as_of)
            warnings += of_ageing
        book, of_settling = settled(book, snapshot)
        history_id = self.request.history_id
        history = None if history_id is None else self.workspace.history(history_id, "/history_id")
        book, of_replays = with_replays(book, found.model, history)
        warnings += [*of_settling, *of_replays, *filter(None, [book.staleness(snapshot.as_of, today())])]
        return decode(encode(book), Book), warnings  # a book that could not be read back is never stored

    def _check_replacement(self, head: Head, old: Book, new: Book) -> None:
        if self.request.limits is None and old.portfolio.currency != new.portfolio.currency:
            message = "Limits are in the portfolio's currency, so a change of currency needs them too."
            raise InputError("missing", message, "/limits")
        if self._may_not_know_of_trades(head) and not hold_the_same(old.portfolio, new.portfolio):
            detail = (
                f"This portfolio would replace {head.trades_since_stated:,} bookings. To keep them, leave "
                f"it out. If it includes them, give the book's 'revision', which is now {head.revision}."
            )
            raise ServiceError.at("/portfolio", 409, "trades_would_be_lost", detail)

    def _model(self, model_id: str) -> FoundModel:
        if model_id not in self.models:
            self.models[model_id] = self.workspace.model(model_id, "/model_id")
        return self.models[model_id]

    def _measured(self, book: Book, found: FoundModel) -> BookState:
        key = found.id, market_key(book)
        if key not in self.markets:
            self.markets[key] = market_for(found.model, book)
        state, allowed = BookState.of(book, self.markets[key]), self.workspace.settings.scenario_bytes
        if (needed := state.market.bytes + state.own_bytes) > allowed:
            message = (
                f"The book would take {needed:,} bytes of memory, and COPULA_RISK_SCENARIO_BYTES allows "
                f"{allowed:,}. Ask for fewer paths."
            )
            raise InputError("limit_exceeded", message, "/simulation/paths")
        return state


def _same_currency(old: Snapshot | None, book: Book) -> bool:
    return old is not None and old.book.portfolio.currency == book.portfolio.currency


def _moved_on(head: Head, found: FoundModel, *, restated: bool, same_currency: bool) -> Head:
    """The last close's forecast stands for as long as the book stays on that day, and in that currency."""
    as_of = found.model.window.as_of
    new = replace(head.following(whole=True), model_id=found.id, as_of=as_of)
    if found.id != head.model_id or not same_currency:
        new = replace(new, days_closed=0)
    if as_of != head.as_of or not same_currency:
        new = replace(new, last_close=0)
    return replace(new, opening=new.revision) if restated or found.id != head.model_id else new
