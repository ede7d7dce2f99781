import os
import shutil
import subprocess
import sys
from pathlib import Path

from copula_risk.numerics import compiled

CALLER = """
from copula_risk.callee import answer
from copula_risk.numerics.compiled import kernel

@kernel
def call():
    return answer()

print(call(), sum(call.stats.cache_hits.values()))
"""
CALLEE = """
from copula_risk.numerics.compiled import kernel

@kernel
def answer():
    return {}
"""


def test_a_change_to_a_called_kernel_reaches_its_cached_callers(tmp_path):
    package = tmp_path / "copula_risk"
    (package / "numerics").mkdir(parents=True)
    shutil.copy(Path(compiled.__file__), package / "numerics")
    (package / "__init__.py").touch()
    (package / "caller.py").write_text(CALLER)

    def answer_and_cache_hits(value):
        (package / "callee.py").write_text(CALLEE.format(value))
        command = [sys.executable, "-B", "-m", "copula_risk.caller"]
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "kernels")}
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).strip()

    assert [answer_and_cache_hits(value) for value in (1, 1, 2)] == ["1 0", "1 1", "2 0"]
