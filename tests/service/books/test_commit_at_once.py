"""A check is logged on the event loop only if that cannot make the loop wait."""

import pytest

from copula_risk_service.core.file_locks import exclusively
from copula_risk_service.core.settings import Settings
from copula_risk_service.store import open_store
from copula_risk_service.store.base import Change, ConflictError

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
