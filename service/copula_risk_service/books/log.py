"""A book's log. An entry is stored as the JSON that a reader gets, less its `sequence`."""

import datetime
import secrets
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, Literal, TypedDict, TypeVar, cast

from pydantic import Field, TypeAdapter

from copula_risk.errors import Notice
from copula_risk.limits.book_state import LimitCheck
from copula_risk.limits.closes import ClosedDay
from copula_risk.limits.spec import Book
from copula_risk.portfolio.spec import AnyPosition
from copula_risk_service.core.access import Caller
from copula_risk_service.core.logs import request_id
from copula_risk_service.store.base import Store

T = TypeVar("T")

FORMAT = 1
_PAGE_BYTES = 8 * 2**20  # a page ends early once it has this much, since a change holds a whole book
_READ_AT_ONCE = 25


class Signature(TypedDict):
    id: str
    time: datetime.datetime
    caller: str
    request_id: str | None


def today() -> datetime.date:
    return datetime.datetime.now(datetime.UTC).date()


def signature(caller: Caller) -> Signature:
    now = datetime.datetime.now(datetime.UTC)
    return {"id": secrets.token_hex(12), "time": now, "caller": caller.name, "request_id": request_id.get()}


@dataclass(frozen=True, kw_only=True)
class _Entry:
    id: str
    time: datetime.datetime
    caller: str
    request_id: str | None
    revision: int


@dataclass(frozen=True, kw_only=True)
class _Decision(_Entry, LimitCheck):
    model_id: str
    trades: tuple[AnyPosition, ...]


@dataclass(frozen=True, kw_only=True)
class CheckDecision(_Decision):
    """`revision` is that of the book which the trades were checked against."""

    kind: Literal["check"] = "check"


@dataclass(frozen=True, kw_only=True)
class TradeDecision(_Decision):
    """`revision` is that of the book which the trades were checked against; booking them makes the next.

    `booked_trades` are the trades as the book holds them, in units. `forced` marks a recorded fill.
    """

    kind: Literal["trade"] = "trade"
    booked: bool
    forced: bool
    booked_trades: tuple[AnyPosition, ...]
    idempotency_key: str | None


@dataclass(frozen=True, kw_only=True)
class BookChange(_Entry):
    """`book` is the whole of the new revision, and `changed` names the fields that differ from the last."""

    kind: Literal["change"] = "change"
    changed: tuple[str, ...]
    model_id: str
    as_of: str | None
    book: Book
    warnings: tuple[Notice, ...]


@dataclass(frozen=True, kw_only=True)
class BookDeletion(_Entry):
    kind: Literal["delete"] = "delete"


@dataclass(frozen=True, kw_only=True)
class Close(ClosedDay):
    """One closed day. `forecast_var` is the one-day 99% VaR that stood before it, and `var` the next one.

    `pnl` is the change in value of the positions that the forecast was made for. `revision` is that of the
    positions that were closed, and `supersedes` the `number` of an earlier close of the same day.
    """

    number: int
    supersedes: int | None
    model_id: str
    revision: int
    time: datetime.datetime
    caller: str


@dataclass(frozen=True, kw_only=True)
class BookClosing(_Entry):
    """`revision` is the new one, in which the positions have aged to `as_of`."""

    kind: Literal["close"] = "close"
    model_id: str
    as_of: str
    closes: tuple[Close, ...]


@dataclass(frozen=True, kw_only=True)
class BookPrune(_Entry):
    """The log's entries up to `through`, whose export has this `digest`, are gone, with these records."""

    kind: Literal["prune"] = "prune"
    through: int
    digest: str
    entries: int
    revisions: int
    idempotency_keys: int
    models: int


@dataclass(frozen=True, kw_only=True)
class _Logged:
    sequence: int
    format: int


@dataclass(frozen=True, kw_only=True)
class LoggedCheck(_Logged, CheckDecision):
    pass


@dataclass(frozen=True, kw_only=True)
class LoggedTrade(_Logged, TradeDecision):
    pass


@dataclass(frozen=True, kw_only=True)
class LoggedChange(_Logged, BookChange):
    pass


@dataclass(frozen=True, kw_only=True)
class LoggedDeletion(_Logged, BookDeletion):
    pass


@dataclass(frozen=True, kw_only=True)
class LoggedClosing(_Logged, BookClosing):
    pass


@dataclass(frozen=True, kw_only=True)
class LoggedPrune(_Logged, BookPrune):
    pass


_AnyEntry = LoggedCheck | LoggedTrade | LoggedChange | LoggedDeletion | LoggedClosing | LoggedPrune


@dataclass(frozen=True)
class DecisionPage:
    """Oldest first. `next_after` asks for the next page, and is null on the last.

    `total` counts the `pruned` entries too, which can no longer be read here.
    """

    decisions: tuple[Annotated[_AnyEntry, Field(discriminator="kind")], ...]
    total: int
    next_after: int | None
    pruned: int


def as_json(value: Any) -> bytes:
    return _adapter(value.__class__).dump_json(value)


def as_entry(json: bytes) -> bytes:
    return b'{"format":%d,%s' % (FORMAT, json[1:])


def from_json(kind: type[T], json: bytes) -> T:
    value: T = _adapter(cast(Any, kind)).validate_json(json)
    return value


def read_entries(store: Store, log: str, after: int, last: int) -> Iterator[bytes]:
    """As a reader gets them, with their `sequence`."""
    while after < last and (found := store.read_log(log, after, min(last - after, _READ_AT_ONCE))):
        yield from (b'{"sequence":%d,%s' % (place, each[1:]) for place, each in enumerate(found, after + 1))
        after += len(found)


def read_page(store: Store, log: str, after: int, limit: int) -> bytes | None:
    """A `DecisionPage` as JSON; None if there is no such log."""
    if not (total := store.log_length(log)):
        return None
    entries, size, after = list[bytes](), 0, max(after, pruned := store.log_start(log))
    for entry in read_entries(store, log, after, min(after + limit, total)):
        entries.append(entry)
        if (size := size + len(entry)) >= _PAGE_BYTES:
            break
    next_after = b"%d" % (after + len(entries)) if after + len(entries) < total else b"null"
    page = b'{"decisions":[%s],"total":%d,"next_after":%s,"pruned":%d}'
    return page % (b",".join(entries), total, next_after, pruned)


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)
