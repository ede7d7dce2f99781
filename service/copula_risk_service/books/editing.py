"""Creating, changing and deleting a book, while trades may be arriving. This runs in a worker."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeVar

from pydantic import Field

from copula_risk.codec import decode, encode
from copula_risk.errors import InputError, Notice
from copula_risk.limits.book_state import BookState
from copula_risk.limits.limit_check import market_for
from copula_risk.limits.parts import Market
from copula_risk.limits.positions import hold_the_same
from copula_risk.limits.revision import carried_on, settled
from copula_risk.limits.spec import Book, BookPortfolio, Limits, ModelAge, TagValues
from copula_risk.simulation.spec import SimulationSpec
from copula_risk.spec import HorizonDays, Integer, Spec
from copula_risk_service.books.desk import today
from copula_risk_service.books.log import BookChange, BookDeletion, as_entry, as_json, signature
from copula_risk_service.books.records import BookRecords, Head, Snapshot, Version, busy, digest
from copula_risk_service.core.access import Caller
from copula_risk_service.core.problems import ServiceError
from copula_risk_service.core.routing import Id
from copula_risk_service.store.base import ConflictError
from copula_risk_service.store.workspace import FoundModel, Workspace

T = TypeVar("T")

_TURN_SECONDS = 10.0
_PATIENCE_SECONDS = 30.0
_PAUSE_SECONDS = 0.002


class BookRequest(Spec):
    """A new book needs `model_id`, `portfolio` and `limits`. In one that exists, what is left out stays."""

    model_id: Id | None = Field(None, description="A fitted model. The book keeps it for good.")
    portfolio: BookPortfolio | None = Field(None, description="Replaces the positions.")
    limits: Limits | None = Field(None, description="Replaces the limits.")
    horizon_days: HorizonDays | None = Field(None, description="Of every VaR and ES limit; 1 in a new book.")
    simulation: SimulationSpec | None = Field(None, description="As for `/v1/risk`.")
    max_model_age_days: ModelAge = None
    tags: TagValues | None = Field(None, description="Further values that trades may give the limits' tags.")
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
    return _against_trades(records, _Edit(workspace, records, request, caller).attempt)


def remove_book(workspace: Workspace, name: str, caller: Caller) -> None:
    records = BookRecords(workspace.store, name)

    def attempt(has_turn: bool) -> None:
        seen = records.require(records.version())
        head = Head(revision=seen.head.revision).following(whole=False)
        entry = as_entry(as_json(BookDeletion(**signature(caller), revision=head.revision)))
        records.commit(seen, entry, new=Version.of(head), has_turn=has_turn)

    _against_trades(records, attempt)


def _against_trades(records: BookRecords, attempt: Callable[[bool], T]) -> T:
    """An edit is slow beside a trade, and so would lose every race. After the first, trades wait for it."""
    has_turn, deadline = False, time.monotonic() + _PATIENCE_SECONDS
    try:
        while True:
            try:
                return attempt(has_turn)
            except ConflictError:
                has_turn = False
            while not has_turn:
                if time.monotonic() > deadline:
                    raise busy(records.name)
                if not (has_turn := records.take_turn(_TURN_SECONDS)):
                    time.sleep(_PAUSE_SECONDS)
    finally:
        if has_turn:
            records.give_up_turn()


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
        seen = self.records.version()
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
        warnings = (*of_revising, *state.warnings)

        changed = [name for name, value in book if old is None or value != getattr(old.book, name)]
        if found.id != head.model_id:
            changed.insert(0, "model_id")
        if not changed:
            return Edited(head, state, warnings)
        head = replace(head.following(whole=True), model_id=found.id, as_of=as_of)
        if restated:
            head = replace(head, stated=restated, trades_since_stated=0)
        change = BookChange(
            **signature(self.caller),
            revision=head.revision,
            changed=tuple(changed),
            model_id=found.id,
            as_of=as_of,
            book=book,
            warnings=warnings,
        )
        if "model_id" in changed:
            self.workspace.pin_model(found)
        entry, content = as_entry(as_json(change)), Snapshot(found.id, book)
        self.records.commit(seen, entry, new=Version.of(head), content=content, has_turn=has_turn)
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
        if "max_model_age_days" in self.request.model_fields_set:
            given["max_model_age_days"] = self.request.max_model_age_days
        warnings = []
        if not restated and given.pop("portfolio", None):
            message = (
                f"The portfolio is the one that was last given, so the {head.trades_since_stated:,} bookings "
                "since then are kept. To undo them, give 'revision' too."
            )
            warnings.append(Notice("trades_kept", message))
        book = Book(**given) if old is None else old.book.model_copy(update=given)
        snapshot = found.model.snapshot
        if not restated and found.id != head.model_id:
            book, of_ageing = carried_on(book, head.as_of, snapshot.as_of)
            warnings += of_ageing
        book, of_settling = settled(book, snapshot)
        warnings += [*of_settling, *filter(None, [book.staleness(snapshot.as_of, today())])]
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
        key = found.id, book.horizon_days, book.simulation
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
