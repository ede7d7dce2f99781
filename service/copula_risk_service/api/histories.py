"""Stored histories."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from pydantic import Field, TypeAdapter

from copula_risk.errors import InputError, Notice
from copula_risk.files.histories import FileAccount, HistoryReading, read_history
from copula_risk.market.history import History, HistorySpec, RowsSpec
from copula_risk.market.quality import HistoryQuality, history_quality
from copula_risk.spec import IsoDate, Spec
from copula_risk_service.api.uploads import UploadOptions, is_json, uploaded_files
from copula_risk_service.core.problems import ServiceError
from copula_risk_service.core.routing import Id, RawBody, Router
from copula_risk_service.core.validation import parse_json
from copula_risk_service.store.workspace import Workspace

router = Router("Histories")


@dataclass(frozen=True)
class HistorySummary:
    id: str
    rows: int
    first_date: str | None
    last_date: str | None
    series: tuple[str, ...]
    warnings: tuple[Notice, ...]


_SUMMARY = TypeAdapter(HistorySummary)


@dataclass(frozen=True)
class HistoryReceipt(HistorySummary):
    """`files` says how each file was read; it is empty for JSON."""

    files: tuple[FileAccount, ...]


@dataclass(frozen=True)
class StoredHistory(HistorySummary):
    history: HistorySpec


@dataclass(frozen=True)
class HistoryList:
    histories: tuple[HistorySummary, ...]


class QualityQuery(Spec):
    as_of: IsoDate | None = Field(None, description="Look at nothing after this date.")


@router.get("/v1/histories")
def list_histories(workspace: Workspace) -> HistoryList:
    """The stored histories, by id. The sample is not among them."""
    summaries = []
    for key in workspace.store.keys("history/"):
        with suppress(ServiceError):  # it was deleted meanwhile
            summaries.append(_remembered_summary(key.removeprefix("history/"), workspace))
    return HistoryList(tuple(summaries))


@router.post("/v1/histories", status=201, json_body=HistorySpec)
def store_history(body: RawBody, query: UploadOptions, workspace: Workspace) -> HistoryReceipt:
    """Store a history.

    The body is JSON, or a CSV, TSV, xlsx or Parquet file with its options in the query. Several files go as
    multipart, and are joined on date. The id is a hash of the content, so storing it again changes nothing.
    It stays until it is deleted.
    """
    with _pointing_at_body():
        if is_json(body, query):
            reading = HistoryReading(parse_json(HistorySpec, body.content).to_history(), (), ())
        else:
            reading = read_history(uploaded_files(body), query.for_reading())
    return _saved(reading, workspace)


@router.get("/v1/histories/{id}")
def get_history(id: Id, workspace: Workspace) -> StoredHistory:
    """A stored history, with its values."""
    history = workspace.history(id)
    return StoredHistory(**_summary(history), history=history.to_spec())


@router.get("/v1/histories/{id}/quality")
def check_history(id: Id, query: QualityQuery, workspace: Workspace) -> HistoryQuality:
    """Each series' coverage, and what looks wrong with it.

    It finds halts, splits, bad ticks, changes of unit or of spacing, and yields given as prices. Nothing is
    fitted, and nothing is altered.
    """
    return history_quality(workspace.history(id).as_of(query.as_of))


@router.delete("/v1/histories/{id}", status=204)
def delete_history(id: Id, workspace: Workspace) -> None:
    """Delete a history.

    Models that were fitted to it, and histories that were made by appending to it, are not affected.
    """
    workspace.delete_history(id)


@router.post("/v1/histories/{id}/rows", status=201, json_body=RowsSpec)
def append_rows(id: Id, body: RawBody, query: UploadOptions, workspace: Workspace) -> HistoryReceipt:
    """Append rows to a history.

    They come as JSON or as files. The longer history has a new id, and the old one stays as it was.
    """
    history = workspace.history(id)
    with _pointing_at_body():
        if is_json(body, query):
            reading = HistoryReading(history.appended(*parse_json(RowsSpec, body.content).table()), (), ())
        else:
            reading = read_history(uploaded_files(body), query.for_reading(), onto=history)
    return _saved(reading, workspace)


def _saved(reading: HistoryReading, workspace: Workspace) -> HistoryReceipt:
    workspace.save_history(reading.history)
    return HistoryReceipt(**_summary(reading.history, reading.warnings), files=reading.files)


def _summary(history: History, warnings: tuple[Notice, ...] = ()) -> dict[str, Any]:
    first, last = (None, None) if history.dates is None else map(str, history.dates[[0, -1]])
    return vars(HistorySummary(history.id, history.rows, first, last, history.names, warnings))


def _remembered_summary(history_id: str, workspace: Workspace) -> HistorySummary:
    """A history is far larger than its summary, which cannot go out of date since the id is a hash."""
    key, seconds = f"history-summary/{history_id}", workspace.settings.cache_seconds
    if (record := workspace.store.cached(key, seconds)) is None:
        summary = HistorySummary(**_summary(workspace.history(history_id)))
        record = _SUMMARY.dump_json(summary)
        workspace.store.cache(key, record, seconds)
    return _SUMMARY.validate_json(record)


@contextmanager
def _pointing_at_body() -> Iterator[None]:
    """Here the history is the whole body, not a field of it."""
    try:
        yield
    except InputError as error:
        raise error.moved("/history", "") from None
