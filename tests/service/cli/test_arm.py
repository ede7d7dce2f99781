"""On Linux for ARM, pyvinecopulib has no wheel. test_startup.py runs the service without it."""

import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement


@pytest.mark.parametrize(("machine", "left_out"), [("x86_64", []), ("aarch64", ["pyvinecopulib"])])
def test_only_the_vine_engine_is_left_out(machine, left_out):
    project = tomllib.loads((Path(__file__).parents[3] / "pyproject.toml").read_text())["project"]
    platform = {"sys_platform": "linux", "platform_machine": machine}
    needs = map(Requirement, project["dependencies"])
    assert [each.name for each in needs if each.marker and not each.marker.evaluate(platform)] == left_out
