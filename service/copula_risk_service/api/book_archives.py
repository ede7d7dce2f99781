"""Taking the old part of a book's log out of the store."""

from typing import Annotated

from pydantic import Field

from copula_risk.spec import Integer, Spec
from copula_risk_service.api.books import LAST_PLACE, BookName
from copula_risk_service.books.archive import export, prune
from copula_risk_service.books.log import BookPrune
from copula_risk_service.books.records import BookRecords
from copula_risk_service.core.access import Caller
from copula_risk_service.core.formats import Format, download
from copula_risk_service.core.problems import Reply
from copula_risk_service.core.routing import Router
from copula_risk_service.store.workspace import Workspace

router = Router("Limits")

Sequence = Annotated[Integer, Field(ge=1, le=LAST_PLACE)]


class ExportQuery(Spec):
    after: Integer = Field(
        0, ge=0, le=LAST_PLACE, description="The `sequence` of the last entry to leave out."
    )
    through: Sequence | None = Field(None, description="That of the last to give; as many as fit if absent.")


class PruneRequest(Spec):
    """From the manifest of an export that began with the log's oldest entry."""

    through: Sequence
    digest: str = Field(pattern=r"^[0-9a-f]{64}$", description="The SHA-256 of the export's `log.jsonl`.")


@router.get("/v1/books/{name}/export", role="admin", formats=("zip",))
def export_book(name: BookName, query: ExportQuery, format: Format, workspace: Workspace) -> Reply:
    """A book's log as a zip, with the revisions and models that its entries rest on.

    A long log takes several exports: `manifest.json` says how far this one goes.
    """
    manifest, content = export(BookRecords(workspace.store, name), query.after, query.through)
    return download(format, content, f"{name}-{manifest.after + 1}-{manifest.through}")


@router.post("/v1/books/{name}/prunes", role="admin")
def prune_book(name: BookName, body: PruneRequest, caller: Caller, workspace: Workspace) -> BookPrune:
    """Remove what was exported.

    The entries go, with the revisions and models that nothing else needs. The book and its closes stay, and
    the prune is itself logged. A trade sent again with a pruned `Idempotency-Key` gets 409 and is not booked.
    """
    return prune(BookRecords(workspace.store, name), body.through, body.digest, caller)
