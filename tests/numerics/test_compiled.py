import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from copula_risk.numerics import compiled

CALLER = """
from copula_risk.callee import answer
from copula_risk.numerics.compiled import kernel

@kernel
def call():
    return answer()

import resource, sys
if sys.argv[1:]:
    resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))
print(call(), sum(call.stats.cache_hits.values()))
"""
CALLEE = """
from copula_risk.numerics.compiled import kernel

@kernel
def answer():
    return {}
"""


class Install:
    """A tiny library around the real `kernel`, with a cache of its own."""

    def __init__(self, folder):
        self.folder, self.package, self.cache = folder, folder / "copula_risk", folder / "cache"
        (self.package / "numerics").mkdir(parents=True)
        shutil.copy(Path(compiled.__file__), self.package / "numerics")
        (self.package / "__init__.py").touch()
        (self.package / "caller.py").write_text(CALLER)

    def start(self, value, *options):
        (self.package / "callee.py").write_text(CALLEE.format(value))
        command = [sys.executable, "-B", "-m", "copula_risk.caller", *options]
        environment = {"NUMBA_CACHE_DIR": str(self.cache)}
        return subprocess.Popen(command, cwd=self.folder, env=environment, text=True, stdout=subprocess.PIPE)

    def answer_and_cache_hits(self, value, *options):
        return self.start(value, *options).communicate()[0].strip()


@pytest.fixture
def install(tmp_path):
    return Install(tmp_path)


def test_a_change_to_a_called_kernel_reaches_its_cached_callers(install):
    assert [install.answer_and_cache_hits(value) for value in (1, 1, 2)] == ["1 0", "1 1", "2 0"]
    assert len(list(install.cache.rglob("caller.*.nbc"))) == 1  # the old version's is gone


def test_an_upgrade_whose_write_fails_never_runs_the_old_kernel(install):
    assert install.answer_and_cache_hits(1) == "1 0"
    assert install.answer_and_cache_hits(2, "room-for-the-index-alone") == "2 0"
    assert [install.answer_and_cache_hits(2) for _ in range(2)] == ["2 0", "2 1"]


def test_a_damaged_cache_is_rebuilt(install):
    install.answer_and_cache_hits(1)
    for pattern, damage in (
        ("*.nbi", lambda _: b""),
        ("*.nbc", lambda old: old[:999] + bytes(99) + old[1098:]),
    ):
        (file,) = install.cache.rglob(f"caller.{pattern}")
        file.write_bytes(damage(file.read_bytes()))
        assert install.answer_and_cache_hits(1) == "1 0"
    assert install.answer_and_cache_hits(1) == "1 1"


def test_of_processes_that_start_together_one_compiles(install):
    first = install.start(1)
    second = subprocess.Popen(
        first.args,
        cwd=install.folder,
        env={"NUMBA_CACHE_DIR": str(install.cache)},
        text=True,
        stdout=subprocess.PIPE,
    )
    assert sorted(each.communicate()[0].strip() for each in (first, second)) == ["1 0", "1 1"]
