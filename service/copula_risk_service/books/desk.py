"""Deciding on trades. No decision is given out until the store has logged it."""

import asyncio
import itertools
import random
import time
from contextlib import suppress
from functools import partial

from copula_risk.errors import InputError
from copula_risk.limits.book_state import LimitCheck
from copula_risk.limits.spec import Proposal
from copula_risk_service.books.log import CheckDecision, TradeDecision, as_entry, as_json, signature, today
from copula_risk_service.books.measuring import (
    LoadedBook,
    TradeRequest,
    at_stake,
    check_in_worker,
    decide,
    decide_in_worker,
)
from copula_risk_service.books.memory import BookMemory
from copula_risk_service.books.records import BookRecords, Receipt, busy, digest
from copula_risk_service.core import metrics
from copula_risk_service.core.access import Caller
from copula_risk_service.core.admission import Gate
from copula_risk_service.core.problems import Reply, ServiceError, key_reused
from copula_risk_service.jobs.service import Service
from copula_risk_service.store.base import ConflictError

_FREE_ATTEMPTS = 3  # before a trade asks the other replicas to wait
_TURN_SECONDS = 2.0
_PATIENCE_SECONDS = 20.0
_LONGEST_PAUSE_SECONDS = 0.02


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
                    if (check := await self._check_here(known, proposal)) is not None:
                        return await self._logged(records, known, check, proposal, caller, confirmed=False)
            book = await self._memory.current(records)
            check = await self._check_here(book, proposal) or await self._memory.in_worker(
                check_in_worker, name, book.version, proposal
            )
            return await self._logged(records, book, check, proposal, caller, confirmed=True)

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

    async def _check_here(self, book: LoadedBook, proposal: Proposal) -> LimitCheck | None:
        check = partial(book.state.check, proposal, today())
        return await self._memory.if_light(
            check, book.state, proposal.trades, largest_size=proposal.largest_size
        )

    async def _logged(
        self,
        records: BookRecords,
        book: LoadedBook,
        check: LimitCheck,
        proposal: Proposal,
        caller: Caller,
        *,
        confirmed: bool,
    ) -> Reply:
        head = book.version.head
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
        change = records.noting(as_entry(answer), None if confirmed else book.version)
        if not self._store.commit_at_once(change):
            await asyncio.to_thread(self._store.commit, change)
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
        outcome = await self._memory.if_light(
            partial(decide, book, request),
            book.state,
            at_stake(book, request),
            largest_size=request.largest_size,
        ) or await self._memory.in_worker(decide_in_worker, records.name, book.version, request)
        check, booking = outcome
        after = LoadedBook.on(book.state.market, booking.version, booking.measures) if booking else None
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
                booked_trades=booking.trades if booking else (),
                idempotency_key=key,
            )
        )
        await asyncio.to_thread(
            records.commit,
            book.version,
            as_entry(answer),
            new=None if after is None else after.version,
            content=booking.content if booking else None,
            usage=after.state.usage() if after else None,
            receipts={key_digest: Receipt(request_digest, answer.decode())} if key_digest else None,
            has_turn=has_turn,
        )
        if after is not None:
            self._memory.keep(records.name, after)
        metrics.DECISIONS.labels("fill" if request.force else "trade", check.decision).inc()
        return Reply(200, answer)
