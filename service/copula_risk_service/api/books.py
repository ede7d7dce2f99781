"""Stored books, the checks and trades on them, and their logs."""

import asyncio
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from copula_risk.errors import Notice, merged
from copula_risk.limits.book_state import BookState
from copula_risk.limits.limit import Limit
from copula_risk.limits.spec import BookPortfolio, Proposal
from copula_risk.limits.verdict import LimitUsage
from copula_risk.methods.spec import ModelSpec
from copula_risk.simulation.spec import SimulationSpec
from copula_risk.spec import Integer, Spec
from copula_risk_service.books.desk import Desk
from copula_risk_service.books.editing import BookRequest, remove_book, save_book
from copula_risk_service.books.log import (
    CheckDecision,
    DecisionPage,
    TradeDecision,
    as_json,
    read_page,
    today,
)
from copula_risk_service.books.measuring import TradeRequest
from copula_risk_service.books.memory import BookMemory
from copula_risk_service.books.records import BookRecords, BookRevision, Head, heads
from copula_risk_service.core.access import Caller
from copula_risk_service.core.problems import Reply, ServiceError
from copula_risk_service.core.routing import Router
from copula_risk_service.jobs.service import Service
from copula_risk_service.store.workspace import Workspace

router = Router("Limits")

BookName = Annotated[str, Field(pattern=r"^[A-Za-z0-9_-][A-Za-z0-9_.-]{0,63}$")]
LAST_PLACE = 2**53


@dataclass(frozen=True)
class BookSummary:
    name: str
    revision: int
    model_id: str
    as_of: str | None


@dataclass(frozen=True)
class BookList:
    books: tuple[BookSummary, ...]


@dataclass(frozen=True)
class BookReport(BookSummary):
    """`stale`: the model is too old, so every trade is rejected. `tags`: the values that trades may give."""

    stale: bool
    usage: tuple[LimitUsage, ...]
    portfolio_value: float
    portfolio: BookPortfolio
    limits: tuple[Limit, ...]
    horizon_days: int
    simulation: SimulationSpec
    max_model_age_days: int | None
    tags: dict[str, tuple[str, ...]]
    nav: float | None
    refit_every: int
    min_history_days: int | None
    report_exceedances_above: int | None
    report_breach_after_days: int | None
    model: ModelSpec
    warnings: tuple[Notice, ...]


class PageQuery(Spec):
    after: Integer = Field(
        0, ge=0, le=LAST_PLACE, description="The `sequence` of the last entry already read."
    )
    limit: Integer = Field(100, ge=1, le=1000, description="The most entries to give.")


@router.get("/v1/books")
async def list_books(service: Service) -> BookList:
    """The books, by name."""
    found = await asyncio.to_thread(heads, service.store)
    return BookList(tuple(_summary(name, head) for name, head in found.items()))


@router.put("/v1/books/{name}", role="admin")
def put_book(name: BookName, body: BookRequest, caller: Caller, workspace: Workspace) -> BookReport:
    """Create a book, or change it.

    What the body leaves out stays as it is, booked trades included. So `model_id` alone moves a book to the
    day's model, and `limits` alone changes its limits.
    """
    return _report(name, *save_book(workspace, name, body, caller))


@router.get("/v1/books/{name}", response=BookReport)
async def get_book(name: BookName, service: Service) -> Reply:
    """A book's positions, its limits, and how much of each is used."""
    memory = service.part(BookMemory)
    version, state = await memory.current(BookRecords(service.store, name))
    return Reply(200, await memory.in_thread(lambda: as_json(_report(name, version.head, state))))


@router.delete("/v1/books/{name}", role="admin", status=204)
def delete_book(name: BookName, caller: Caller, workspace: Workspace) -> None:
    """Delete a book.

    Its log and its revisions stay, and a new book of the same name carries them on.
    """
    remove_book(workspace, name, caller)


@router.post("/v1/books/{name}/checks", role="checker", response=CheckDecision)
async def check_trades(name: BookName, body: Proposal, caller: Caller, service: Service) -> Reply:
    """Check trades against a book's limits.

    The decision is logged. Nothing is booked or reserved.
    """
    return await service.part(Desk).check(name, body, caller)


@router.post("/v1/books/{name}/trades", role="trader", response=TradeDecision)
async def book_trades(
    name: BookName, body: TradeRequest, caller: Caller, idempotency_key: str | None, service: Service
) -> Reply:
    """Check trades and, unless they are rejected, book them in the same step.

    A rejection is also a 200: read `booked`. After an error or no answer, send the same request with the same
    `Idempotency-Key`: it is booked at most once.
    """
    return await service.part(Desk).trade(name, body, caller, idempotency_key)


@router.get("/v1/books/{name}/decisions", response=DecisionPage)
async def list_decisions(name: BookName, query: PageQuery, service: Service) -> Reply:
    """A page of a book's log: every decision and every change, with who asked."""
    records = BookRecords(service.store, name)
    page = await asyncio.to_thread(read_page, service.store, records.key, query.after, query.limit)
    if page is None:
        raise records.not_found()
    return Reply(200, page)


@router.get("/v1/books/{name}/revisions/{revision}")
def get_book_revision(
    name: BookName, revision: Annotated[int, Field(ge=1, le=LAST_PLACE)], workspace: Workspace
) -> BookRevision:
    """A book as it stood at a revision.

    Add a logged decision's `trades`, and `/v1/limit-checks` recomputes the decision.
    """
    if (found := BookRecords(workspace.store, name).at(revision)) is None:
        detail = f"There was no book '{name}' at revision {revision}, or that revision has been pruned."
        raise ServiceError(404, "revision_not_found", detail)
    return found.as_revision()


def _summary(name: str, head: Head) -> BookSummary:
    return BookSummary(name, head.revision, head.model_id, head.as_of)


def _report(name: str, head: Head, state: BookState, warnings: tuple[Notice, ...] = ()) -> BookReport:
    book, market = state.book, state.market
    stale = book.staleness(head.as_of, today())
    return BookReport(
        **vars(_summary(name, head)),
        **{name: value for name, value in book if name != "replays"},
        stale=stale is not None,
        usage=state.usage(),
        portfolio_value=state.value,
        model=market.model,
        warnings=merged([*filter(None, [stale]), *warnings, *state.warnings]),
    )
