"""The description of the API, and what standard tools make of it."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from copula_risk_service.web.examples import FOLDER, examples
from tests.support import generated_client
from tests.support.service import Server, answer
from tests.support.service_bodies import SAMPLE_RISK

OPENAPI_YAML = Path(__file__).parents[3] / "openapi.yaml"
TOOLS = Path(sys.executable).parent

GENERATED_CLIENT_SCRIPT = """
import sys
from generated import Client
from generated.api.risk import compute_risk
from generated.models import LinearPosition, Portfolio, Problem, RiskRequest, SimulationSpec

client = Client(sys.argv[1], httpx_args={"trust_env": False})
positions = [LinearPosition(asset="USD", value=6e5), LinearPosition(asset="GBP", value=4e5)]
request = RiskRequest(Portfolio(positions), history_id="sample", simulation=SimulationSpec(paths=4096))
print(compute_risk.sync(client=client, body=request).risk[0].var)
request.confidence = [99]
refusal = compute_risk.sync(client=client, body=request)
print(isinstance(refusal, Problem) and refusal.errors[0].pointer)
"""


def run(*words, folder, given=None):
    env = os.environ | {"PATH": f"{TOOLS}{os.pathsep}{os.environ['PATH']}", "NO_PROXY": "*"}
    ended = subprocess.run(
        words, cwd=folder, env=env, input=given, capture_output=True, text=True, timeout=900
    )
    assert ended.returncode == 0, ended.stdout + ended.stderr
    return ended.stdout


def test_openapi_yaml_is_what_the_app_serves(client):
    committed = yaml.load(OPENAPI_YAML.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    in_step = committed == answer(client.get("/openapi.json"))  # pytest would take minutes over a diff
    assert in_step, "openapi.yaml has drifted: run `make openapi`"


@pytest.fixture(scope="module")
def generated(client, tmp_path_factory):
    """The folder of a client that openapi-python-client generated, with its own defaults."""
    folder = tmp_path_factory.mktemp("generated")
    (folder / "openapi.json").write_bytes(client.get("/openapi.json").content)
    (folder / "config.yaml").write_text("post_hooks: []")  # they only format the code
    options = ["--meta=none", "--output-path=generated", "--config=config.yaml", "--fail-on-warning"]
    run("openapi-python-client", "generate", "--path=openapi.json", *options, folder=folder)
    return folder


def test_every_example_runs_through_a_generated_client(server, generated):
    found = examples()
    assert len(found) == len(list(FOLDER.rglob("*.json"))), "an example is in a folder that names no route"
    listed = json.dumps([vars(each) | {"operation": each.operation.name} for each in found])
    assert (
        json.loads(
            run(sys.executable, "-P", generated_client.__file__, server.url, folder=generated, given=listed)
        )
        == {}
    )


def test_the_docs_page_needs_nothing_from_outside(client):
    page = client.get("/docs").text
    assert "://" not in page
    addresses = re.findall(r'(?:src|href)="([^"]+)"', page)
    assert len(addresses) == 3
    assert all(client.get(address).is_success for address in addresses)


def test_a_generated_client_builds_a_request_and_reads_a_refusal(server, client, generated):
    var, pointer = run(sys.executable, "-c", GENERATED_CLIENT_SCRIPT, server.url, folder=generated).split()
    assert float(var) == answer(client.post("/v1/risk", json=SAMPLE_RISK))["risk"][0]["var"]
    assert pointer == "/confidence/0"


def test_schemathesis_finds_no_500_and_no_answer_off_its_schema(tmp_path):
    checks = "status_code_conformance,content_type_conformance,response_schema_conformance"
    options = ["--seed=1", "--max-examples=6", "--phases=examples,fuzzing", "--mode=all", "--no-shrink"]
    options += ["--suppress-health-check=all", "--generation-database=none", "--request-timeout=300"]
    # It has its own server, since it rewrites books at random and may ask for an hour's work.
    with Server(tmp_path, request_seconds=20) as server:
        options += [f"--url={server.url}", f"--checks={checks}"]
        run("schemathesis", "run", OPENAPI_YAML, *options, folder=tmp_path)
    # A 504 is only this server's short time limit at work; any other 5xx is a fault.
    statuses = {line["status"] for line in server.events("request")}
    assert {200, 422} <= statuses
    assert {status for status in statuses if status >= 500} <= {504}
