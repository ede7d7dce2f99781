"""The stored closes of a book."""

from collections.abc import Iterable
from dataclasses import dataclass

from copula_risk.codec import StoredFormatError
from copula_risk.limits.revision import carried_on
from copula_risk.limits.spec import Book
from copula_risk_service.books.log import Close, from_json
from copula_risk_service.books.records import BookRecords, Head
from copula_risk_service.core.problems import ServiceError


@dataclass(frozen=True)
class Held:
    """Where to find a day's positions: a revision, and the day to which they had aged in it."""

    revision: int
    as_of: str | None

    def on(self, date: str | None, records: BookRecords) -> Book:
        if (found := records.at(self.revision)) is None:
            detail = f"That needs revision {self.revision} of the book, which has been pruned."
            raise ServiceError(409, "revision_pruned", detail)
        return found.book if date == self.as_of else carried_on(found.book, self.as_of, date)[0]


@dataclass(frozen=True)
class Start:
    """Where a day's close starts from."""

    date: str  # the day before
    model_id: str
    held: Held
    close: int  # the number of the close that gave the forecast; 0 if none did
    days_closed: int  # since a caller gave the model


@dataclass(frozen=True)
class CloseRecord:
    """A close, and what it takes to make it again on corrected prices."""

    close: Close
    start: Start
    held: Held
    nav: float | None  # as the book had it that evening
    made_revision: int

    def book(self, records: BookRecords) -> Book:
        return self.held.on(self.close.date, records).model_copy(update={"nav": self.nav})


def read_closes(
    records: BookRecords, head: Head, *, of_deleted_books: bool = False
) -> dict[int, CloseRecord]:
    """By number, in the order in which they were made."""
    numbers = range(1 if of_deleted_books else head.earlier_closes + 1, head.closes + 1)
    found = records.store.read_many([records.close_key(number) for number in numbers])
    if None in found:
        raise StoredFormatError(f"a close of the book '{records.name}' is missing from the store")
    return {number: from_json(CloseRecord, each or b"") for number, each in zip(numbers, found, strict=True)}


def in_force(closes: Iterable[CloseRecord]) -> list[CloseRecord]:
    """The last close of each day, the oldest day first."""
    latest = {each.close.date: each for each in closes}
    return [latest[date] for date in sorted(latest)]
