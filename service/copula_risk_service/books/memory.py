"""The books that this process has measured, within a bound on their memory.

A copy here is never trusted to be current: whoever uses one has it confirmed by the store.
"""

import asyncio
from collections import OrderedDict
from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache, partial
from typing import TypeVar, TypeVarTuple
from weakref import WeakValueDictionary

from copula_risk.errors import InputError
from copula_risk.limits.book_state import BookState
from copula_risk.limits.cost import linear_work, work
from copula_risk.limits.market import Market, market_key
from copula_risk.portfolio.instruments.base import Position
from copula_risk.portfolio.warmup import warm_up_revaluation
from copula_risk_service.books.measuring import LoadedBook, load_in_worker, measure_in_worker
from copula_risk_service.books.records import BookRecords, Version
from copula_risk_service.core import metrics
from copula_risk_service.core.admission import Gate
from copula_risk_service.jobs.service import Service
from copula_risk_service.store.workspace import Workspace

Given = TypeVarTuple("Given")
T = TypeVar("T")

# In the units of `limits.cost`. A thread cannot be stopped, so anything more goes to a worker, which can.
_ON_THE_LOOP = 5e6  # a few milliseconds
_IN_A_THREAD = 2e8  # a fraction of a second
_SPARE_THREADS = 2


class BookMemory:
    def __init__(self, service: Service) -> None:
        self._service = service
        self._books: OrderedDict[str, LoadedBook] = OrderedDict()  # the least recently used first
        self._markets: WeakValueDictionary[Hashable, Market] = WeakValueDictionary()  # books share them
        self._locks: WeakValueDictionary[Hashable, asyncio.Lock] = WeakValueDictionary()
        # Apart from the threads that call the store, so that long pricing cannot hold those up.
        self._threads = ThreadPoolExecutor(service.settings.workers + _SPARE_THREADS)
        self._heavy_gate = Gate("heavy_checks", service.settings.workers + service.settings.max_queue)
        self._heavy_turns = asyncio.Semaphore(max(service.settings.workers - 1, 1))  # one stays for the rest

    def lock(self, *subject: Hashable) -> asyncio.Lock:
        return self._locks.setdefault(subject, asyncio.Lock())

    def last_seen(self, name: str) -> LoadedBook | None:
        if name in self._books:
            self._books.move_to_end(name)
        return self._books.get(name)

    async def current(self, records: BookRecords) -> LoadedBook:
        return await self.at(records, await asyncio.to_thread(records.version))

    async def at(self, records: BookRecords, version: Version) -> LoadedBook:
        """The book at a version that was just read."""
        name = records.name
        if not version.head.base:
            self.forget(name)
            raise records.not_found()
        if (known := self.last_seen(name)) is not None and known.version == version:
            return known
        async with self.lock("load", name):
            if (known := self.last_seen(name)) is not None and known.version != version:
                # While this waited, the copy may have moved past `version`. It must not be set back.
                version = records.require(await asyncio.to_thread(records.version))
            if known is None or known.version != version:
                known = await self._caught_up(records, known, version)
                known = known or await self._loaded(records, version)
                self.keep(name, known)
            return known

    def keep(self, name: str, book: LoadedBook) -> None:
        self._books[name] = book
        self._books.move_to_end(name)
        # The last one stays, even if it is too large: it was let in under a larger setting, or has grown.
        while (used := self._bytes_used()) > self._service.settings.scenario_bytes and len(self._books) > 1:
            self._books.popitem(last=False)
        metrics.SCENARIO_BYTES.set(used)

    def forget(self, name: str) -> None:
        if self._books.pop(name, None) is not None:
            metrics.SCENARIO_BYTES.set(self._bytes_used())

    async def in_thread(self, task: Callable[[], T]) -> T:
        return await asyncio.get_running_loop().run_in_executor(self._threads, task)

    async def if_light(
        self,
        task: Callable[[], T],
        state: BookState,
        trades: Sequence[Position],
        *,
        largest_size: bool = False,
    ) -> T | None:
        """Do a task that reprices the trades, unless that is too much for this process."""
        if linear_work(state, trades, largest_size=largest_size) <= _ON_THE_LOOP:
            return task()  # which costs less than handing it to a thread
        return await self.in_thread(
            lambda: task() if work(state, trades, largest_size=largest_size) <= _IN_A_THREAD else None
        )

    async def in_worker(self, task: Callable[[Workspace, *Given], T], *given: *Given) -> T:
        with self._heavy_gate.admitting():
            async with self._heavy_turns:
                return await self._service.pool.run(task, *given)

    async def _caught_up(
        self, records: BookRecords, known: LoadedBook | None, to: Version
    ) -> LoadedBook | None:
        """The known copy with the trades that others have booked since, if they are all that has changed."""
        if known is None:
            return None
        old, new = known.version.head, to.head
        if old.base != new.base or old.revision >= new.revision:
            return None
        bookings = await asyncio.to_thread(records.bookings, old.revision, new.revision)
        if bookings[0].follows != old.stamp:
            return None
        trades = [booking.trades for booking in bookings]
        with suppress(InputError):  # too many to price together
            add = partial(known.state.with_trades, trades)
            if state := await self.if_light(add, known.state, [trade for each in trades for trade in each]):
                return LoadedBook(to, state)
        return None

    async def _loaded(self, records: BookRecords, version: Version) -> LoadedBook:
        snapshot = await asyncio.to_thread(records.snapshot, version.head.base)
        key, pool = (snapshot.model_id, market_key(snapshot.book)), self._service.pool
        async with self.lock("market", key):
            if (market := self._markets.get(key)) is None:
                self.forget(records.name)  # so that yesterday's scenarios make room for today's
                book = await pool.run(load_in_worker, records.name, version)
                self._markets[key] = book.state.market
                await self.in_thread(_load_kernels)
                return book
        return LoadedBook.on(market, version, await pool.run(measure_in_worker, records.name, version))

    def _bytes_used(self) -> int:
        states = [book.state for book in self._books.values()]
        markets = {each.market for each in states}
        return sum(market.bytes for market in markets) + sum(each.own_bytes for each in states)


@cache
def _load_kernels() -> None:
    """Those of brief work, which must never wait on the event loop for a compiler."""
    warm_up_revaluation(derivatives=False)
