"""The books that this process has measured, within a bound on their memory.

A copy here is never trusted to be current: whoever uses one has it confirmed by the store.
"""

import asyncio
from collections import OrderedDict
from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import NamedTuple, TypeVar, TypeVarTuple
from weakref import WeakValueDictionary

from copula_risk.limits.book_state import BookState
from copula_risk.limits.limit_check import market_of
from copula_risk.limits.parts import Market
from copula_risk.portfolio.instruments.base import Position
from copula_risk.portfolio.warmup import warm_up_revaluation
from copula_risk.simulation.spec import SimulationSpec
from copula_risk_service.books.records import BookRecords, Snapshot, Version
from copula_risk_service.core import metrics
from copula_risk_service.jobs.service import Service
from copula_risk_service.store.workspace import Workspace

Given = TypeVarTuple("Given")
T = TypeVar("T")

_BRIEF_CELLS = 1_000_000  # paths × (trades + limits): a few milliseconds at most
_BRIEF_TRADES = 50
_SPARE_THREADS = 2


class LoadedBook(NamedTuple):
    version: Version
    state: BookState


class BookMemory:
    def __init__(self, service: Service) -> None:
        self._service = service
        self._books: OrderedDict[str, LoadedBook] = OrderedDict()  # the least recently used first
        self._markets: WeakValueDictionary[Hashable, Market] = WeakValueDictionary()  # books share them
        self._locks: WeakValueDictionary[Hashable, asyncio.Lock] = WeakValueDictionary()
        # Apart from the threads that call the store, so that long pricing cannot hold those up.
        self._threads = ThreadPoolExecutor(service.settings.workers + _SPARE_THREADS)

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
                state = await self._caught_up(records, known, version) or await self._loaded(records, version)
                self.keep(name, known := LoadedBook(version, state))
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

    async def compute(self, brief: bool, work: Callable[[*Given], T], *given: *Given) -> T:
        """Brief work costs less on the event loop than handing it to a thread would."""
        if brief:
            return work(*given)
        return await asyncio.get_running_loop().run_in_executor(self._threads, work, *given)

    async def _caught_up(
        self, records: BookRecords, known: LoadedBook | None, to: Version
    ) -> BookState | None:
        """The known copy with the trades that others have booked since, if nothing else has changed."""
        if known is None:
            return None
        old, new = known.version.head, to.head
        if old.base != new.base or old.revision >= new.revision:
            return None
        bookings = await asyncio.to_thread(records.bookings, old.revision, new.revision)
        if bookings[0].follows != old.stamp:
            return None
        trades = [booking.trades for booking in bookings]
        brief = is_brief(known.state, [trade for each in trades for trade in each])
        return await self.compute(brief, known.state.with_trades, trades)

    async def _loaded(self, records: BookRecords, version: Version) -> BookState:
        head = version.head
        snapshot = await asyncio.to_thread(records.snapshot, head.base)
        bookings = await asyncio.to_thread(records.bookings, head.base, head.revision)
        market = await self._market(snapshot)

        def measure() -> BookState:
            _load_kernels()
            return BookState.of(snapshot.book, market).with_trades(booking.trades for booking in bookings)

        return await self.compute(False, measure)

    async def _market(self, snapshot: Snapshot) -> Market:
        key = snapshot.model_id, snapshot.book.horizon_days, snapshot.book.simulation
        async with self.lock("market", key):
            if (market := self._markets.get(key)) is None:
                market = self._markets[key] = await self._service.pool.run(simulate_market, *key)
            return market

    def _bytes_used(self) -> int:
        states = [book.state for book in self._books.values()]
        markets = {each.market for each in states}
        return sum(market.bytes for market in markets) + sum(each.own_bytes for each in states)


def simulate_market(
    workspace: Workspace, model_id: str, horizon_days: int, simulation: SimulationSpec
) -> Market:
    return market_of(workspace.model(model_id).model, horizon_days, simulation)


def is_brief(state: BookState, trades: Sequence[Position]) -> bool:
    """Other types of position cost more, and may have a kernel to compile first."""
    scenarios = state.market.scenarios
    return (
        scenarios is not None
        and len(trades) <= _BRIEF_TRADES
        and scenarios.paths * (len(trades) + len(state.opening.limits)) <= _BRIEF_CELLS
        and all(trade.type == "linear" for trade in trades)
    )


@cache
def _load_kernels() -> None:
    """Those of brief work, which must never wait on the event loop for a compiler."""
    warm_up_revaluation(derivatives=False)
