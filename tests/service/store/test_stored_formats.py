"""What each release stored must open whole, and give the same figures, in every later one."""

import json
import shutil
from pathlib import Path

import pytest

from copula_risk import load_model
from copula_risk_service.core.settings import Settings
from copula_risk_service.store import open_store
from copula_risk_service.store.workspace import Workspace
from tests.fixtures.stored_figures import RISK, SAVED_MODEL, stored_figures
from tests.support.redis_server import RedisServer

FORMATS = ["format-1", "format-2", "format-3"]
FIXTURES = Path(__file__).parents[2] / "fixtures"


@pytest.fixture(params=FORMATS)
def copied(request, tmp_path):
    return Path(shutil.copytree(FIXTURES / request.param, tmp_path / "copy"))


def assert_opens(folder, settings):
    contents, store = json.loads((folder / "contents.json").read_text()), open_store(settings)
    assert set(store.keys("")) <= set(contents["keys"])
    figures = stored_figures(Workspace(settings, store), contents["keys"], contents["cached_models"])
    # Scenarios are in single precision, and processors round them differently.
    assert figures == _loosely(contents["figures"])
    logged = {name: value for name, value in figures.items() if " logged " in name}
    assert logged
    assert {name: figures[name.replace("logged", "recomputed")] for name in logged} == _loosely(logged)


def _loosely(figures):
    return {
        name: pytest.approx(each, rel=1e-5) if isinstance(each, float) else each
        for name, each in figures.items()
    }


def test_the_sqlite_files(copied):
    assert_opens(copied, Settings(data_dir=copied))


def test_the_redis_dump(copied):
    (copied / "dump.rdb").rename(copied / "appendonly.aof")  # a dump is also a valid start of that file
    with RedisServer(copied) as redis:
        assert_opens(copied, Settings(redis_url=redis.url))


@pytest.mark.parametrize("name", FORMATS[1:])  # the first release saved no model to a file
def test_a_model_saved_by_the_library(name):
    contents = json.loads((FIXTURES / name / "contents.json").read_text())
    found = load_model(FIXTURES / name / SAVED_MODEL).value_at_risk(**RISK).var
    assert found == pytest.approx(contents["saved_model_var"], rel=1e-5)
