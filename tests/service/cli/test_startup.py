"""Starting in awkward places."""

import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import pytest

import copula_risk
import copula_risk_service
from copula_risk_service.core.cpus import usable_cpus
from tests.support.service import Server, answer, environment, problem
from tests.support.service_bodies import SAMPLE_RISK

COMMAND = (sys.executable, "-m", "copula_risk_service")


def test_a_read_only_install_with_no_home_compiles_once_into_its_data_directory(tmp_path):
    """It also lacks pyvinecopulib, as on Linux for ARM."""
    install = tmp_path / "install"
    for package in (copula_risk, copula_risk_service):
        shutil.copytree(Path(package.__file__).parent, install / package.__name__, ignore=_kernel_files)
    (install / "pyvinecopulib.py").write_text("raise ModuleNotFoundError(name='pyvinecopulib')")
    launcher = COMMAND
    if os.geteuid() == 0:  # root ignores permissions unless it gives that power up
        if not shutil.which("setpriv"):
            pytest.skip("as root, a read-only folder needs setpriv")
        launcher = ("setpriv", "--bounding-set=-dac_override", *COMMAND)
    env = {"PYTHONPATH": str(install), "HOME": str(install), "NUMBA_CACHE_DIR": None, "XDG_CACHE_HOME": None}
    subprocess.run(["chmod", "-R", "a-w", install], check=True)
    server = Server(tmp_path, launcher=launcher, env=env, workers=2)
    try:
        client = server.start(wait=False).client
        answer(client.get("/healthz"))
        problem(client.get("/readyz"), 503, "starting")
        server.wait_for_event("ready")
        assert answer(client.get("/readyz")) == {"status": "ready", "store": "sqlite", "workers": 2}
        assert answer(client.post("/v1/risk", json=SAMPLE_RISK))["risk"]
        assert answer(client.get("/v1/catalog"))
        vine = client.post("/v1/risk", json=SAMPLE_RISK | {"model": {"copula": {"family": "vine"}}})
        assert "pyvinecopulib" in problem(vine)["detail"]
    finally:
        server.kill()
        subprocess.run(["chmod", "-R", "u+w", install], check=True)
    assert len(server.events("kernels_compiled")) == 1
    assert not server.events("worker_replaced")
    assert list((tmp_path / "data" / "kernels").rglob("*.nbc"))
    assert not list(install.rglob("*.nbc"))


def _kernel_files(_, names):
    return [name for name in names if name.endswith((".nbi", ".nbc"))]


@pytest.mark.parametrize(
    ("membership", "files", "expected"),
    [
        ("0::/", {"cpu.max": "200000 100000"}, 2),
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/", {"cpu.max": "10000 100000"}, 1),
        ("0::/", {"cpu.max": "max 100000"}, 64),
        ("0::/pod/app", {"pod/cpu.max": "300000 100000", "pod/app/cpu.max": "max 100000"}, 3),
        ("4:cpu,cpuacct:/docker/x", {"cpu,cpuacct/cpu.cfs_quota_us": "200000"}, 2),
        ("4:cpu,cpuacct:/", {"cpu,cpuacct/cpu.cfs_quota_us": "-1"}, 64),
        ("", {}, 64),
    ],
)
def test_workers_follow_the_quota_on_a_64_core_host(tmp_path, monkeypatch, membership, files, expected):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(64)))
    for name, text in {"membership": membership, "cpu,cpuacct/cpu.cfs_period_us": "100000", **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n" * bool(text))
    assert usable_cpus(tmp_path, tmp_path / "membership") == expected


def test_a_worker_has_one_blas_thread(server):
    assert {worker.environ()["OPENBLAS_NUM_THREADS"] for worker in server.workers()} == {"1"}


@pytest.mark.parametrize(
    ("words", "settings", "message"),
    [
        (["serve", "--host", "0.0.0.0"], {}, "--allow-anonymous"),
        (["serve", "--workers", "0"], {}, "COPULA_RISK_WORKERS"),
        (["serve"], {"redis_url": "user:secret@127.0.0.1"}, "COPULA_RISK_REDIS_URL"),
        (["serve"], {"redis_url": "redis://user:secret/word@127.0.0.1"}, "COPULA_RISK_REDIS_URL"),
        (["serve"], {"api_keys": "secret"}, "NAME:ROLE:KEY"),
        (["serve"], {"data_dir": f"{__file__}/data"}, "COPULA_RISK_DATA_DIR"),
        (["serve"], {}, "Address already in use"),
        (["worker"], {}, "COPULA_RISK_REDIS_URL"),
    ],
)
def test_a_wrong_setting_ends_the_command_with_one_line(tmp_path, words, settings, message):
    with socket.create_server(("127.0.0.1", 0)) as taken:  # so that no case can really start to serve
        env = environment(**{"data_dir": tmp_path, "port": taken.getsockname()[1], **settings})
        ended = subprocess.run([*COMMAND, *words], env=env, capture_output=True, text=True, timeout=60)
    assert ended.returncode == 2
    (line,) = ended.stderr.splitlines()
    assert message in line
    assert "secret" not in line


def test_readiness_waits_for_all_that_a_default_request_needs_and_no_more():
    script = """
import gc, sys, copula_risk
from copula_risk.warmup import warm_up, warm_up_default

def loaded():
    return sum(len(each.signatures) for each in gc.get_objects() if hasattr(type(each), "cache_in"))

import copula_risk_service.web.server
assert not {"pandas", "pyarrow", "jinja2", "openpyxl", "QuantLib", "arch"} & sys.modules.keys()
warm_up_default()
print(loaded())
prices = copula_risk.sample_prices()
copula_risk.value_at_risk(prices, values=dict.fromkeys(list(prices)[:5], 1.0))
print(loaded())
warm_up()
print(loaded())
"""
    ready, answered, everything = map(int, subprocess.check_output([sys.executable, "-c", script]).split())
    assert 0 < ready == answered < everything
