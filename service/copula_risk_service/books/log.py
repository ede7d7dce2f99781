"""A book's log. An entry is stored as the JSON that a reader gets, less its `sequence`."""

import datetime
import secrets
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, Literal, TypedDict

from pydantic import Field, TypeAdapter

from copula_risk.errors import Notice
from copula_risk.limits.book_state import LimitCheck
from copula_risk.limits.spec import Book
from copula_risk.portfolio.spec import AnyPosition
from copula_risk_service.core.access import Caller
from copula_risk_service.core.logs import request_id
from copula_risk_service.store.base import Store

FORMAT = 1
_PAGE_BYTES = 8 * 2**20  # a page ends early once it has this much, since a change holds a whole book
_READ_AT_ONCE = 25


class Signature(TypedDict):
    id: str
    time: datetime.datetime
    caller: str
    request_id: str | None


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


@dataclass(frozen=True)
class DecisionPage:
    """Oldest first. `next_after` asks for the next page, and is null on the last."""

    decisions: tuple[
        Annotated[LoggedCheck | LoggedTrade | LoggedChange | LoggedDeletion, Field(discriminator="kind")], ...
    ]
    total: int
    next_after: int | None


def as_json(value: Any) -> bytes:
    return _adapter(value.__class__).dump_json(value)


def as_entry(json: bytes) -> bytes:
    return b'{"format":%d,%s' % (FORMAT, json[1:])


def read_page(store: Store, log: str, after: int, limit: int) -> bytes | None:
    """A `DecisionPage` as JSON; None if there is no such log."""
    if not (total := store.log_length(log)):
        return None
    entries, size, last = list[bytes](), 0, min(after + limit, total)
    while after < last and size < _PAGE_BYTES:
        if not (found := store.read_log(log, after, min(last - after, _READ_AT_ONCE))):
            break
        entries += [b'{"sequence":%d,%s' % (place, each[1:]) for place, each in enumerate(found, after + 1)]
        after, size = after + len(found), size + sum(map(len, found))
    next_after = b"%d" % after if after < total else b"null"
    return b'{"decisions":[%s],"total":%d,"next_after":%s}' % (b",".join(entries), total, next_after)


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)
