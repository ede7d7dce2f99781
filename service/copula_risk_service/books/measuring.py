"""Measuring a stored book, and deciding on trades. It runs in the API or, if heavy, in a worker."""

from contextlib import suppress
from dataclasses import fields, replace
from typing import Any, NamedTuple

from pydantic import Field

from copula_risk.errors import InputError, merged
from copula_risk.limits.book_state import BookState, LimitCheck
from copula_risk.limits.market import Market, market_key, market_of
from copula_risk.limits.spec import Proposal
from copula_risk.portfolio.instruments.base import Position
from copula_risk.spec import Flag
from copula_risk_service.books.log import today
from copula_risk_service.books.records import Booking, BookRecords, Snapshot, Version
from copula_risk_service.store.workspace import Workspace

# A book state without its market, which is large, and which the process that asked has already.
Measures = dict[str, Any]

# After this many bookings the whole book is stored again, so that loading it never replays more.
BOOKINGS_BETWEEN_SNAPSHOTS = 1_000


class TradeRequest(Proposal):
    force: Flag = Field(False, description="For a fill that has happened: book it whatever the decision.")


class LoadedBook(NamedTuple):
    version: Version
    state: BookState

    @classmethod
    def on(cls, market: Market, version: Version, measures: Measures) -> "LoadedBook":
        return cls(version, BookState(market=market, **measures))


class NewBooking(NamedTuple):
    trades: tuple[Position, ...]
    version: Version
    content: Snapshot | Booking
    measures: Measures


class Outcome(NamedTuple):
    check: LimitCheck
    booking: NewBooking | None


def decide(book: LoadedBook, request: TradeRequest) -> Outcome:
    check = book.state.check(request, today())
    if check.decision == "reject" and not request.force:
        return Outcome(check, None)
    trades, warnings = book.state.as_kept(request.trades)
    check = replace(check, warnings=merged((*check.warnings, *warnings)))
    state, head = book.state.with_trades([trades]), book.version.head
    content: Snapshot | Booking = Booking(base=head.base, follows=head.stamp, trades=trades)
    if _is_due_a_snapshot(book):
        # A book that has grown too large to be priced in one go still takes the trades that would shrink it.
        with suppress(InputError):
            whole = state.book
            state, content = BookState.of(whole, state.market), Snapshot(head.model_id, whole)
    head = replace(head, trades_since_stated=head.trades_since_stated + 1, opening=head.opening or head.base)
    version = Version.of(head.following(whole=isinstance(content, Snapshot)))
    return Outcome(check, NewBooking(trades, version, content, _measures(state)))


def at_stake(book: LoadedBook, request: TradeRequest) -> tuple[Position, ...]:
    """The positions that `decide` may reprice."""
    return (*request.trades, *(book.state.lines.values() if _is_due_a_snapshot(book) else ()))


def load_in_worker(workspace: Workspace, name: str, version: Version) -> LoadedBook:
    _last_heavy.clear()
    return _loaded(workspace, name, version)


def measure_in_worker(workspace: Workspace, name: str, version: Version) -> Measures:
    return _measures(_loaded(workspace, name, version).state)


def check_in_worker(workspace: Workspace, name: str, version: Version, proposal: Proposal) -> LimitCheck:
    return _kept_for_the_next(workspace, name, version).state.check(proposal, today())


def decide_in_worker(workspace: Workspace, name: str, version: Version, request: TradeRequest) -> Outcome:
    return decide(_kept_for_the_next(workspace, name, version), request)


_last_heavy: dict[str, LoadedBook] = {}  # in a worker: at most one book


def _kept_for_the_next(workspace: Workspace, name: str, version: Version) -> LoadedBook:
    book, settings = _loaded(workspace, name, version), workspace.settings
    if (book.state.market.bytes + book.state.own_bytes) * settings.workers <= settings.scenario_bytes:
        _last_heavy[name] = book
    return book


def _loaded(workspace: Workspace, name: str, version: Version) -> LoadedBook:
    known = _last_heavy.get(name)
    if known is not None and known.version == version:
        return known
    _last_heavy.clear()
    records, head = BookRecords(workspace.store, name), version.head
    model_id, book = (snapshot := records.snapshot(head.base)).model_id, snapshot.book
    if known and (known.version.head.model_id, market_key(known.state.opening)) == (
        model_id,
        market_key(book),
    ):
        market = known.state.market
    else:
        market = market_of(workspace.model(model_id).model, book)
    bookings = records.bookings(head.base, head.revision)
    return LoadedBook(version, BookState.of(book, market).with_trades(each.trades for each in bookings))


def _measures(state: BookState) -> Measures:
    return {each.name: getattr(state, each.name) for each in fields(state) if each.name != "market"}


def _is_due_a_snapshot(book: LoadedBook) -> bool:
    return book.version.head.revision - book.version.head.base >= BOOKINGS_BETWEEN_SNAPSHOTS
