"""What a route can ask of the service: other formats than JSON, and all the idle workers."""

import io
import os
import sys
from pathlib import Path

import pandas as pd
import pytest

from copula_risk_service.core.formats import csv_bytes, negotiate, parquet_bytes
from tests.support.service import ASYNC, Server, answer, finished_job, metric, problem

BROWSER = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"


@pytest.fixture(scope="module")
def probed(tmp_path_factory):
    path = os.pathsep.join([str(Path(__file__).parents[3]), *filter(None, [os.environ.get("PYTHONPATH")])])
    launcher = (sys.executable, "-m", "tests.support.probe_routes")
    with Server(
        tmp_path_factory.mktemp("probed"), launcher=launcher, env={"PYTHONPATH": path}, workers=2
    ) as server:
        yield server


def test_interactive_parts_run_on_both_request_workers_in_rounds(probed):
    done = answer(probed.client.post("/probe/parts", json={"parts": 6, "rounds": 2}))
    assert done["squares"] == [0, 1, 4, 9, 16, 25] * 2
    assert done["processes"] == sorted(worker.pid for worker in probed.workers())


def test_the_error_is_that_of_the_first_part_to_fail(probed):
    refusal = problem(probed.client.post("/probe/parts", json={"parts": 6, "failing": [2, 3]}))
    assert refusal["detail"] == "Part 2 failed."
    assert metric(probed.client, "copula_risk_worker_replacements_total") == 0


def test_in_a_job_they_run_in_one_process(probed):
    accepted = probed.client.post("/probe/parts", json={"parts": 3, "rounds": 2}, headers=ASYNC)
    done = finished_job(probed.client, accepted.headers["location"])["result"]
    assert (done["squares"], len(done["processes"])) == ([0, 1, 4] * 2, 1)


@pytest.mark.parametrize(
    ("query", "accept", "chosen"),
    [
        ("", "", "json"),
        ("", "*/*", "json"),
        ("", "application/pdf", "json"),
        ("", "TEXT/CSV; charset=utf-8", "csv"),
        ("", "text/csv, */*", "csv"),
        ("", "text/csv;q=0.5, application/json", "json"),
        ("", "application/json;q=0, */*", "csv"),
        ("", BROWSER, "html"),
        ("format=csv", BROWSER, "csv"),
    ],
)
def test_the_format_follows_the_query_and_then_the_accept_header(query, accept, chosen):
    assert negotiate(("json", "csv", "html"), query, accept) == (chosen, "")


def test_a_route_answers_in_the_chosen_format(probed):
    def ask(query="", **headers):
        return probed.client.post(f"/probe/formats{query}", json={"parts": 1}, headers=headers)

    assert answer(ask())["parts"] == 1
    table = ask(Accept="text/csv")
    assert (table.text, table.headers["content-type"], table.headers["vary"]) == (
        "csv",
        "text/csv; charset=utf-8",
        "Accept",
    )
    assert table.headers["content-disposition"] == 'attachment; filename="a__name__.csv"'
    assert "default-src 'none'" in ask("?format=html").headers["content-security-policy"]
    problem(ask("?format=pdf"), 422, "unknown_format", "/options/format")
    problem(ask("?format=csv&other=1"), 422, pointer="/options/other")
    problem(ask("?format=csv", **ASYNC), 422, "format_not_for_jobs")


def test_the_description_lists_the_formats(probed):
    entry = answer(probed.client.get("/openapi.json"))["paths"]["/probe/formats"]["post"]
    assert list(entry["responses"]["200"]["content"]) == ["application/json", "text/csv", "text/html"]
    assert entry["parameters"][-1]["schema"]["enum"] == ["json", "csv", "html"]


def test_tables_keep_their_numbers_and_text_stays_text():
    frame = pd.DataFrame({"=name": ["=1+1", "plain"], "pnl": [-0.1 - 0.2, 1e-300]})
    assert csv_bytes(frame) == b"'=name,pnl\r\n'=1+1,-0.30000000000000004\r\nplain,1e-300\r\n"
    assert pd.read_parquet(io.BytesIO(parquet_bytes(frame))).equals(frame)
