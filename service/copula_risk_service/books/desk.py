"""Deciding on trades. No decision is given out until the store has logged it."""

import asyncio
import datetime
import itertools
import random
import time
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from pydantic import Field

from copula_risk.errors import InputError
from copula_risk.limits.book_state import BookState, LimitCheck
from copula_risk.limits.spec import Proposal
from copula_risk.portfolio.instruments.base import Position
from copula_risk.spec import Flag
from copula_risk_service.books.log import CheckDecision, TradeDecision, as_entry, as_json, signature
from copula_risk_service.books.memory import BookMemory, LoadedBook, is_brief
from copula_risk_service.books.records import Booking, BookRecords, Receipt, Snapshot, Version, busy, digest
from copula_risk_service.core import metrics
from copula_risk_service.core.access import Caller
from copula_risk_service.core.admission import Gate
from copula_risk_service.core.problems import Reply, ServiceError, key_reused
from copula_risk_service.jobs.service import Service
from copula_risk_service.store.base import ConflictError

# After this many bookings the whole book is stored again, so that loading it never replays more.
BOOKINGS_BETWEEN_SNAPSHOTS = 1_000
_FREE_ATTEMPTS = 3  # before a trade asks the other replicas to wait
_TURN_SECONDS = 2.0
_PATIENCE_SECONDS = 20.0
_LONGEST_PAUSE_SECONDS = 0.02


class TradeRequest(Proposal):
    force: Flag = Field(False, description="For a fill that has happened: book it whatever the decision.")


class _Outcome(NamedTuple):
    check: LimitCheck
    # If the trades are to be booked:
    trades: tuple[Position, ...] = ()
    book: LoadedBook | None = None
    content: Snapshot | Booking | None = None


def today() -> datetime.date:
    return datetime.datetime.now(datetime.UTC).date()


class Desk:
    def __init__(self, service: Service) -> None:
        self._store, self._memory = service.store, service.part(BookMemory)
        self._gate = Gate("book_requests", service.settings.max_book_requests)

    async def check(self, name: str, proposal: Proposal, caller: Caller) -> Reply:
        records = BookRecords(self._store, name)
        with self._gate.admitting():
            # Nearly always the copy in memory is current, and one call both proves that and logs the check.
            if (known := self._memory.last_seen(name)) is not None:
                with suppress(ConflictError, InputError):
                    return await self._check(records, known, proposal, caller, confirmed=False)
            current = await self._memory.current(records)
            return await self._check(records, current, proposal, caller, confirmed=True)

    async def trade(self, name: str, request: TradeRequest, caller: Caller, key: str | None) -> Reply:
        records, has_turn = BookRecords(self._store, name), False
        with self._gate.admitting():
            # Only the store keeps trades apart. The lock spares this process races with itself.
            async with self._memory.lock("trade", name):
                deadline = time.monotonic() + _PATIENCE_SECONDS
                for attempt in itertools.count(1):
                    try:
                        return await self._trade(records, request, caller, key, has_turn)
                    except ConflictError:
                        if time.monotonic() > deadline:
                            break
                    except (InputError, ServiceError):
                        if has_turn:
                            await asyncio.to_thread(records.give_up_turn)
                        raise
                    if attempt >= _FREE_ATTEMPTS and not has_turn:
                        has_turn = await asyncio.to_thread(records.take_turn, _TURN_SECONDS)
                        longest = 0.0 if has_turn else min(attempt / 1000, _LONGEST_PAUSE_SECONDS)
                        await asyncio.sleep(random.uniform(0, longest))
        raise busy(name)

    async def _check(
        self, records: BookRecords, book: LoadedBook, proposal: Proposal, caller: Caller, *, confirmed: bool
    ) -> Reply:
        head = book.version.head
        check = await self._memory.compute(_is_brief(book, proposal), book.state.check, proposal, today())
        answer = as_json(
            CheckDecision(
                **vars(check),
                **signature(caller),
                revision=head.revision,
                model_id=head.model_id,
                trades=proposal.trades,
            )
        )
        # A version read during this request needs no second proof, so trades cannot starve a check.
        await asyncio.to_thread(records.note, as_entry(answer), None if confirmed else book.version)
        metrics.DECISIONS.labels("check", check.decision).inc()
        return Reply(200, answer)

    async def _trade(
        self, records: BookRecords, request: TradeRequest, caller: Caller, key: str | None, has_turn: bool
    ) -> Reply:
        key_digest = key and digest([caller.name, key])
        request_digest = digest(request) if key_digest else ""
        version, receipt = await asyncio.to_thread(records.version_and_receipt, key_digest)
        if receipt is not None:
            if receipt.request != request_digest:
                raise key_reused()
            if has_turn:
                await asyncio.to_thread(records.give_up_turn)
            return Reply(200, receipt.answer.encode(), {"Idempotent-Replayed": "true"})

        book = await self._memory.at(records, version)
        brief = _is_brief(book, request) and not _is_due_a_snapshot(book)
        check, trades, after, content = await self._memory.compute(brief, _outcome, book, request)
        head = book.version.head
        answer = as_json(
            TradeDecision(
                **vars(check),
                **signature(caller),
                revision=head.revision,
                model_id=head.model_id,
                trades=request.trades,
                booked=after is not None,
                forced=request.force,
                booked_trades=trades,
                idempotency_key=key,
            )
        )
        await asyncio.to_thread(
            records.commit,
            book.version,
            as_entry(answer),
            new=None if after is None else after.version,
            content=content,
            receipts={key_digest: Receipt(request_digest, answer.decode())} if key_digest else None,
            has_turn=has_turn,
        )
        if after is not None:
            self._memory.keep(records.name, after)
        metrics.DECISIONS.labels("fill" if request.force else "trade", check.decision).inc()
        return Reply(200, answer)


def _outcome(book: LoadedBook, request: TradeRequest) -> _Outcome:
    check = book.state.check(request, today())
    if check.decision == "reject" and not request.force:
        return _Outcome(check)
    trades, warnings = book.state.in_units(request.trades)
    check = replace(check, warnings=(*check.warnings, *warnings))
    state, head = book.state.with_trades([trades]), book.version.head
    content: Snapshot | Booking = Booking(base=head.base, follows=head.stamp, trades=trades)
    if _is_due_a_snapshot(book):
        # A book that has grown too large to be priced in one go still takes the trades that would shrink it.
        with suppress(InputError):
            whole = state.book
            state, content = BookState.of(whole, state.market), Snapshot(head.model_id, whole)
    head = replace(head, trades_since_stated=head.trades_since_stated + 1)
    version = Version.of(head.following(whole=isinstance(content, Snapshot)))
    return _Outcome(check, trades, LoadedBook(version, state), content)


def _is_brief(book: LoadedBook, proposal: Proposal) -> bool:
    return not proposal.largest_size and is_brief(book.state, proposal.trades)


def _is_due_a_snapshot(book: LoadedBook) -> bool:
    return book.version.head.revision - book.version.head.base >= BOOKINGS_BETWEEN_SNAPSHOTS
