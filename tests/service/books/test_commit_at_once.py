"""A check is logged on the event loop only if that cannot make the loop wait."""

import pytest

from copula_risk_service.core.file_locks import exclusively
from copula_risk_service.core.settings import Settings
from copula_risk_service.store import open_store
from copula_risk_service.store.base import Change, ConflictError, StoreFullError

ENTRY = Change(append=("log", b"{}"), flush=False)


def test_it_commits_as_usual_or_not_at_all(tmp_path):
    store = open_store(Settings(data_dir=tmp_path))
    store.ping()
    done = [store.commit_at_once(ENTRY) for _ in range(250)]
    assert 240 < store.log_length("log") == sum(done) < 250
    assert not store.commit_at_once(Change(append=("log", b"{}")))  # a flush waits for the disk
    with exclusively(tmp_path / "records.lock", 1):
        assert not store.commit_at_once(ENTRY)
    with pytest.raises(ConflictError):
        store.commit_at_once(Change(expect={"head": b"1"}, append=("log", b"{}"), flush=False))
    assert store.log_length("log") == sum(done)


def test_it_never_passes_the_capacity(tmp_path):
    store, entry = open_store(Settings(data_dir=tmp_path, store_bytes=10**7)), b"x" * 60_000

    def fill():
        for _ in range(300):
            if not store.commit_at_once(change := Change(append=("log", entry), flush=False)):
                store.commit(change)

    with pytest.raises(StoreFullError):
        fill()
    assert 0.98e7 < store.usage().used < 1.001e7
