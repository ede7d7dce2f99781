"""On Linux for ARM, pyvinecopulib has no wheel. Everything but vine copulas must work without it."""

import os
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from tests.support.service import Server, answer, problem
from tests.support.service_bodies import SAMPLE_RISK


@pytest.mark.parametrize(("machine", "left_out"), [("x86_64", []), ("aarch64", ["pyvinecopulib"])])
def test_only_the_vine_engine_is_left_out(machine, left_out):
    project = tomllib.loads((Path(__file__).parents[3] / "pyproject.toml").read_text())["project"]
    platform = {"sys_platform": "linux", "platform_machine": machine}
    needs = map(Requirement, project["dependencies"])
    assert [each.name for each in needs if each.marker and not each.marker.evaluate(platform)] == left_out


def test_the_service_runs_without_it_and_refuses_a_vine_by_name(tmp_path):
    (tmp_path / "pyvinecopulib.py").write_text("raise ModuleNotFoundError(name='pyvinecopulib')")
    path = os.pathsep.join([str(tmp_path), *filter(None, [os.environ.get("PYTHONPATH")])])
    with Server(tmp_path / "server", env={"PYTHONPATH": path}) as server:
        assert answer(server.client.post("/v1/risk", json=SAMPLE_RISK))["risk"]
        assert answer(server.client.get("/v1/catalog"))
        vine = server.client.post("/v1/risk", json=SAMPLE_RISK | {"model": {"copula": {"family": "vine"}}})
        assert "pyvinecopulib" in problem(vine)["detail"]
