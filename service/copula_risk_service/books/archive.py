"""Exporting the oldest part of a book's log, and pruning what was exported. These run in a worker."""

import hashlib
import io
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import orjson

from copula_risk.codec import decode
from copula_risk.errors import InputError
from copula_risk_service.books.closes import read_closes
from copula_risk_service.books.keeping import KEPT, MODELS, PRUNED, new_stamp
from copula_risk_service.books.log import BookPrune, as_entry, as_json, read_entries, signature
from copula_risk_service.books.records import Booking, BookRecords, Head, busy, digest
from copula_risk_service.core.access import Caller
from copula_risk_service.core.problems import ServiceError
from copula_risk_service.store.base import Change, ConflictError, Priority, Store
from copula_risk_service.store.patches import base_of, read_whole

MOST_ENTRIES = 50_000
_MOST_BYTES = 256 * 2**20  # an export ends with the entry that takes it past this
_LATE_ENTRIES = 1_000  # a slow check is logged after later revisions were made
_REVISIONS = "book-revision/"
_ATTEMPTS = 5


@dataclass(frozen=True)
class Manifest:
    book: str
    after: int
    through: int
    total: int
    digest: str  # SHA-256 of log.jsonl


def export(records: BookRecords, after: int, through: int | None) -> tuple[Manifest, bytes]:
    """A zip of entries, and of the revisions and the models that it takes to recompute them."""
    store = records.store
    if not (total := store.log_length(records.key)):
        raise records.not_found()
    after = max(after, store.log_start(records.key))
    lines, size, written, file = list[bytes](), 0, set[str](), io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for line in read_entries(
            store, records.key, after, min(through or total, total, after + MOST_ENTRIES)
        ):
            lines.append(line + b"\n")
            size += len(line)
            for name, content in _files_for(records, orjson.loads(line), written):
                archive.writestr(name, content)
                size += len(content)
            if size > _MOST_BYTES:
                break
        manifest = Manifest(records.name, after, after + len(lines), total, _digest_of(lines))
        archive.writestr("log.jsonl", b"".join(lines))
        archive.writestr("manifest.json", as_json(manifest))
    return manifest, file.getvalue()


def prune(records: BookRecords, through: int, exported: str, caller: Caller) -> BookPrune:
    """No trade waits for it: it takes only what no later revision needs."""
    for _ in range(_ATTEMPTS):
        with suppress(ConflictError):
            return _pruned(records, through, exported, caller)
    raise busy(records.name)


def _files_for(records: BookRecords, entry: dict[str, Any], written: set[str]) -> Iterator[tuple[str, bytes]]:
    if (revision := str(entry["revision"])) not in written:
        written.add(revision)
        base = _base(records, entry["revision"])
        if base and (name := f"revisions/{base}.json") not in written:
            written.add(name)
            yield name, records.snapshot(base).as_revision().model_dump_json().encode()
    for model_id in (each["model_id"] for each in (entry, *entry.get("closes", ())) if "model_id" in each):
        if (name := f"models/{model_id}.crsk") not in written:
            written.add(name)
            if (content := read_whole(records.store, MODELS + model_id)) is not None:
                yield name, content


def _pruned(records: BookRecords, through: int, exported: str, caller: Caller) -> BookPrune:
    store = records.store
    stamps = dict(zip((KEPT, PRUNED), store.read_many([KEPT, PRUNED]), strict=True))
    head, start = records.version().head, store.log_start(records.key)
    entries = _exported_entries(records, start, through, exported)
    revisions = _revisions_by_book(store)
    own = revisions.get(records.name, set())
    oldest = _oldest_needed(records, head, entries[-1]["revision"], through)
    dropped = [records.revision_key(each) for each in own if each < oldest]
    revisions[records.name] = {each for each in own if each >= oldest}
    models = sorted(set(store.keys(MODELS)) - _models_in_use(store, revisions)) if dropped else []
    keys = [digest([each["caller"], each["idempotency_key"]]) for each in entries if each["idempotency_key"]]
    done = BookPrune(
        **signature(caller),
        revision=head.revision,
        through=through,
        digest=exported,
        entries=len(entries),
        revisions=len(dropped),
        idempotency_keys=len(keys),
        models=len(models),
    )
    removed = dict.fromkeys([*dropped, *models, *map(records.receipt_key, keys)])
    store.commit(
        Change(
            expect=stamps,
            write={**removed, **records.marking_as_used(keys), PRUNED: new_stamp()},
            append=(records.key, as_entry(as_json(done))),
            trim=(records.key, through),
            priority=Priority.ALWAYS,
        )
    )
    return done


def _exported_entries(records: BookRecords, start: int, through: int, exported: str) -> list[dict[str, Any]]:
    if not records.store.log_length(records.key):
        raise records.not_found()
    if through <= start:
        raise ServiceError.at("/through", 409, "already_pruned", f"The log is pruned through {start}.")
    lines = list(read_entries(records.store, records.key, start, min(through, start + MOST_ENTRIES)))
    if len(lines) != through - start or _digest_of(line + b"\n" for line in lines) != exported:
        message = (
            f"That is not the digest of the entries {start + 1} to {through}. Export the log from its start, "
            "keep the file, and send the 'through' and 'digest' of its manifest."
        )
        raise InputError("not_exported", message, "/digest")
    wanted = ("revision", "caller", "idempotency_key")
    return [{name: entry.get(name) for name in wanted} for entry in map(orjson.loads, lines)]


def _oldest_needed(records: BookRecords, head: Head, last_pruned: int, through: int) -> int:
    """By the entries that stay, by the next close, and by a correction of the last."""
    later = read_entries(records.store, records.key, through, through + _LATE_ENTRIES)
    needed = [last_pruned, *(orjson.loads(line)["revision"] for line in later)]
    if head.last_close:
        last = read_closes(records, head)[head.last_close]
        needed += [last.held.revision, last.start.held.revision]
    elif head.base:
        needed.append(head.opening or head.base)
    return int(_base(records, min(needed)) or min(needed))


def _base(records: BookRecords, revision: int) -> int:
    """The whole book that a revision builds on; 0 for a deletion."""
    if (record := records.store.read(records.revision_key(revision))) is None:
        return 0
    return found.base if isinstance(found := decode(record, object), Booking) else revision


def _revisions_by_book(store: Store) -> dict[str, set[int]]:
    found: dict[str, set[int]] = {}
    for key in store.keys(_REVISIONS):
        _, name, number = key.split("/")
        found.setdefault(name, set()).add(int(number))
    return found


def _models_in_use(store: Store, revisions: dict[str, set[int]]) -> set[str]:
    """The keys of the models of these revisions and of the closes that made them, and of their bases."""
    ids = set()
    for name, numbers in revisions.items():
        records, below = BookRecords(store, name), 2**63
        for number in sorted(numbers, reverse=True):
            if number < below:
                ids.add(records.snapshot(below := _base(records, number)).model_id)
        for each in read_closes(records, records.version().head, of_deleted_books=True).values():
            if each.made_revision in numbers:
                ids.update((each.close.model_id, each.start.model_id))
    keys, waiting = set(), [MODELS + each for each in ids]
    while waiting:
        if (key := waiting.pop()) not in keys:
            keys.add(key)
            waiting += filter(None, [base_of(store.read(key) or b"")])
    return keys


def _digest_of(lines: Iterable[bytes]) -> str:
    total = hashlib.sha256()
    for line in lines:
        total.update(line)
    return total.hexdigest()
