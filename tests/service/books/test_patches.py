import numpy as np
import pytest

from copula_risk.codec import StoredFormatError
from copula_risk_service.core.settings import Settings
from copula_risk_service.store import open_store
from copula_risk_service.store.base import Change
from copula_risk_service.store.patches import MAX_DEPTH, patched, read_original, read_whole


def windows(count, rows, columns):
    values = np.random.default_rng(0).standard_normal((rows + count, columns))
    return [values[day : day + rows].tobytes() for day in range(count)]


def chain(store, contents):
    sizes, base = [], None
    for day, content in enumerate(contents):
        record, base = patched(f"model/{day}", content, base)
        store.commit(Change(write={base.key: record}, flush=False))
        sizes.append(len(record))
    return sizes


@pytest.fixture
def store(tmp_path):
    return open_store(Settings(data_dir=tmp_path))


def test_a_large_window_that_moves_on_costs_a_small_share_of_its_size(store):
    contents = windows(3, 2000, 1000)
    assert max(chain(store, contents)[1:]) < len(contents[0]) / 250  # a year of patches is less than one copy
    assert read_whole(store, "model/2") == contents[2]


def test_a_chain_starts_afresh_before_it_grows_long(store):
    contents = windows(MAX_DEPTH + 3, 50, 4)
    chain(store, contents)
    found = [read_original(store, f"model/{day}") for day in range(len(contents))]
    assert [each.content for each in found] == contents
    assert [each.depth for each in found[-3:]] == [MAX_DEPTH, 0, 1]


@pytest.mark.parametrize("base", [None, bytes(1600)])
def test_a_missing_or_altered_base_is_an_error(store, base):
    chain(store, windows(2, 50, 4))
    store.commit(Change(write={"model/0": base}))
    with pytest.raises(StoredFormatError):
        read_whole(store, "model/1")
