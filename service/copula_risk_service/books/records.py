"""How books are stored. No record expires, and only a prune removes one.

book/NAME                    the head, which every change expects and replaces
book-revision/NAME/NUMBER    the whole book, or the trades that were added to the revision before
book-receipt/NAME/DIGEST     the answer to a trade that came with an Idempotency-Key
book-used-keys/NAME/PREFIX   eight bytes of each pruned key's digest, so that its trade is never booked again
book-close/NAME/NUMBER       one closed day, as JSON
book-history/NAME            the prices that the next close adds to
book-usage/NAME              each limit's utilisation at the last change, for the metrics
book-turn/NAME               present for a moment, while other writers give way to one that keeps losing races
the log book/NAME            JSON entries; it outlives the book
"""

import hashlib
import secrets
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

import orjson

from copula_risk.codec import StoredFormatError, decode, encode, stored
from copula_risk.limits.positions import netted
from copula_risk.limits.spec import Book
from copula_risk.limits.verdict import LimitUsage
from copula_risk.portfolio.spec import AnyPosition
from copula_risk.spec import Spec
from copula_risk_service.core.problems import ServiceError
from copula_risk_service.store.base import Change, ConflictError, Store, StoreUnavailableError

T = TypeVar("T")

_TURN_SECONDS = 10.0
_PATIENCE_SECONDS = 30.0
_PAUSE_SECONDS = 0.002
# Hex digits of a key's digest: the first choose one of 4,096 records, and the last are its mark there.
_PREFIX_DIGITS, _MARK_DIGITS = 3, 16


@stored("book_head")
@dataclass(frozen=True)
class Head:
    revision: int = 0  # it counts on through a deletion
    base: int = 0  # the latest revision that holds the whole book; 0 if there is no book
    stamp: str = ""  # random, since a store that is restored from a backup gives out its numbers again
    model_id: str = ""
    as_of: str | None = None
    stated: str = ""  # a digest of the portfolio that a caller last gave
    trades_since_stated: int = 0
    opening: int = 0  # the revision whose positions the day began with, unless there is a `last_close`
    closes: int = 0  # how many were ever recorded; it too counts on through a deletion
    earlier_closes: int = 0  # how many of those belong to deleted books of this name
    last_close: int = 0  # the number of the close of `as_of`; 0 if the book did not get there by a close
    days_closed: int = 0  # since a caller last gave the model
    exceedances_250: int | None = None

    def following(self, *, whole: bool) -> "Head":
        revision = self.revision + 1
        return replace(
            self, revision=revision, base=revision if whole else self.base, stamp=secrets.token_hex(8)
        )


class BookRevision(Book):
    """With `trades` added, this is a body for `/v1/limit-checks`."""

    model_id: str


@stored("book_snapshot")
@dataclass(frozen=True)
class Snapshot:
    model_id: str
    book: Book

    def as_revision(self) -> BookRevision:
        return BookRevision(**dict(self.book), model_id=self.model_id)


@stored("book_booking")
class Booking(Spec):
    base: int
    follows: str  # the stamp of the head that it was added to
    trades: tuple[AnyPosition, ...]


@stored("book_receipt")
@dataclass(frozen=True)
class Receipt:
    request: str  # a digest
    answer: str


class Version(NamedTuple):
    """A head, and the bytes by which the store knows it."""

    head: Head
    record: bytes | None

    @classmethod
    def read(cls, record: bytes | None) -> "Version":
        return cls(Head() if record is None else decode(record, Head), record)

    @classmethod
    def of(cls, head: Head) -> "Version":
        return cls(head, encode(head))


@dataclass(frozen=True)
class BookRecords:
    """Its methods block, as the store's do."""

    store: Store
    name: str

    @property
    def key(self) -> str:
        """Of the head, and the name of the log."""
        return f"book/{self.name}"

    @property
    def history_key(self) -> str:
        return f"book-history/{self.name}"

    @property
    def usage_key(self) -> str:
        return f"book-usage/{self.name}"

    def close_key(self, number: int) -> str:
        return f"book-close/{self.name}/{number}"

    def version(self) -> Version:
        return Version.read(self.store.read(self.key))

    def require(self, version: Version) -> Version:
        if not version.head.base:
            raise self.not_found()
        return version

    def not_found(self) -> ServiceError:
        return ServiceError(404, "book_not_found", f"No book is named '{self.name}'.")

    def version_and_receipt(self, key: str | None) -> tuple[Version, Receipt | None]:
        """Refuses a key whose receipt has been pruned."""
        if not key:
            return self.version(), None
        head, receipt, marks = self.store.read_many([self.key, self.receipt_key(key), self._marks_key(key)])
        if receipt is None and marks is not None and _mark(key) in marks:
            detail = (
                "A trade with this Idempotency-Key was decided earlier, and its entry has been pruned. "
                "Nothing was booked now. The exported log has the decision."
            )
            raise ServiceError(409, "idempotency_key_pruned", detail)
        return Version.read(head), None if receipt is None else decode(receipt, Receipt)

    def marking_as_used(self, keys: Iterable[str]) -> dict[str, bytes]:
        """The records that remember these keys once their receipts are gone."""
        added: dict[str, bytes] = defaultdict(bytes)
        for key in keys:
            added[self._marks_key(key)] += _mark(key)
        known = zip(added, self.store.read_many(list(added)), strict=True)
        return {name: (marks or b"") + added[name] for name, marks in known}

    def snapshot(self, revision: int) -> Snapshot:
        return decode(self._revisions(revision - 1, revision)[0], Snapshot)

    def bookings(self, after: int, last: int) -> list[Booking]:
        return [decode(record, Booking) for record in self._revisions(after, last)]

    def at(self, revision: int) -> Snapshot | None:
        """The book as it stood at a revision; None if there is no such revision, or it was a deletion."""
        if (record := self.store.read(self.revision_key(revision))) is None:
            return None
        if isinstance(found := decode(record, object), Snapshot):
            return found
        base = decode(record, Booking).base
        opening = self.snapshot(base)
        trades = [trade for booking in self.bookings(base, revision) for trade in booking.trades]
        portfolio = opening.book.portfolio
        lines = netted(portfolio.with_positions([*portfolio.positions, *trades]))
        return replace(opening, book=opening.book.holding(lines.values()))

    def noting(self, entry: bytes, unless_moved_from: Version | None = None) -> Change:
        """The change that logs a check."""
        expect = {} if unless_moved_from is None else {self.key: unless_moved_from.record}
        return Change(expect=expect, append=(self.key, entry), flush=False)

    def commit(
        self,
        seen: Version,
        entry: bytes,
        *,
        new: Version | None = None,
        content: Snapshot | Booking | None = None,
        receipts: Mapping[str, Receipt] | None = None,
        usage: Iterable[LimitUsage] | None = None,
        also: Change | None = None,
        has_turn: bool = False,
    ) -> None:
        """Log an entry and make its change in one step, or raise `ConflictError` if the book has moved on."""
        also = also or Change()
        expect, write = {**also.expect, self.key: seen.record}, dict(also.write)
        if usage is not None:
            write[self.usage_key] = orjson.dumps({each.name: each.utilisation for each in usage})
        (write if has_turn else expect)[self._turn_key] = None
        if new is not None:
            write[self.key] = new.record
            if content is not None:
                write[self.revision_key(new.head.revision)] = encode(content)
        for key, receipt in (receipts or {}).items():
            expect[self.receipt_key(key)], write[self.receipt_key(key)] = None, encode(receipt)
        self.store.commit(replace(also, expect=expect, write=write, append=(self.key, entry)))

    def take_turn(self, seconds: float) -> bool:
        """Make other writers wait. This is for fairness alone: the head is what keeps them correct."""
        key = self._turn_key
        try:
            self.store.commit(
                Change(expect={key: None}, write={key: b"1"}, expire={key: seconds}, flush=False)
            )
        except ConflictError:
            return False
        return True

    def against_trades(self, attempt: Callable[[bool], T]) -> T:
        """An edit is slow beside a trade, and would lose every race. After the first, trades wait for it."""
        has_turn, deadline = False, time.monotonic() + _PATIENCE_SECONDS
        try:
            while True:
                try:
                    return attempt(has_turn)
                except ConflictError:
                    has_turn = False
                while not has_turn:
                    if time.monotonic() > deadline:
                        raise busy(self.name)
                    if not (has_turn := self.take_turn(_TURN_SECONDS)):
                        time.sleep(_PAUSE_SECONDS)
        finally:
            if has_turn:
                self.give_up_turn()

    def give_up_turn(self) -> None:
        with suppress(StoreUnavailableError):
            self.store.commit(Change(write={self._turn_key: None}, flush=False))

    @property
    def _turn_key(self) -> str:
        return f"book-turn/{self.name}"

    def revision_key(self, revision: int) -> str:
        return f"book-revision/{self.name}/{revision}"

    def receipt_key(self, key: str) -> str:
        return f"book-receipt/{self.name}/{key}"

    def _marks_key(self, key: str) -> str:
        return f"book-used-keys/{self.name}/{key[:_PREFIX_DIGITS]}"

    def _revisions(self, after: int, last: int) -> list[bytes]:
        records = self.store.read_many([self.revision_key(each) for each in range(after + 1, last + 1)])
        if None in records:
            raise StoredFormatError(f"a revision of the book '{self.name}' is missing from the store")
        return list(filter(None, records))


def _mark(key: str) -> bytes:
    return bytes.fromhex(key[-_MARK_DIGITS:])


def heads(store: Store) -> dict[str, Head]:
    """Of the books that exist, by name."""
    keys = store.keys("book/")
    found = zip(keys, map(Version.read, store.read_many(keys)), strict=True)
    return {key.removeprefix("book/"): version.head for key, version in found if version.head.base}


def busy(name: str) -> ServiceError:
    return ServiceError(
        503, "book_busy", f"Others keep changing the book '{name}'. Nothing was done; try again."
    )


def digest(value: object) -> str:
    """Equal for a request and its retry, however the JSON is laid out."""
    plain = value.model_dump(mode="json", exclude_defaults=True) if isinstance(value, Spec) else value
    return hashlib.sha256(orjson.dumps(plain, option=orjson.OPT_SORT_KEYS)).hexdigest()[:32]
