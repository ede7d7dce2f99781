"""Combinations of the size limits, under a cap on memory and time: refused before any work, or served."""

import sys

import pytest

from copula_risk import capacity
from tests.support.corners import MODELS, capped_server, risk_request, stored_history
from tests.support.service import answer, problem

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="capping another process needs prlimit")

PATHS, DAYS = capacity.MAX_PATHS, capacity.MAX_HORIZON_DAYS
WIDE = capacity.MAX_MATRIX_SERIES + 1


@pytest.fixture(scope="module")
def capped(tmp_path_factory):
    with capped_server(tmp_path_factory.mktemp("capped"), extra_bytes=2**30, seconds=120) as server:
        yield server


@pytest.fixture(scope="module")
def ask(capped):
    history_id = stored_history(capped.client, WIDE)
    return lambda model, *size: capped.client.post(
        "/v1/risk", json=risk_request(MODELS[model], *size, history_id)
    )


@pytest.mark.parametrize(
    ("model", "series", "horizon_days", "paths"),
    [
        ("default", WIDE, DAYS, PATHS),
        ("vine", 20, DAYS, 65_536),
        ("vine", 100, 1, 65_536),
        ("dcc student", 300, DAYS, 65_536),
        ("dcc gaussian", 300, DAYS, 65_536),
        ("dcc_garch", 300, DAYS, 65_536),
        ("bekk", 51, 1, 1024),
        ("bekk", 40, DAYS, 1_000_000),
        ("riskmetrics_multivariate", 300, DAYS, 65_536),
        *((model, WIDE, 1, 1024) for model in ("student", "gaussian", "dcc student", "dcc_garch", "vine")),
    ],
)
def test_what_cannot_be_served_is_refused_before_the_fit(capped, ask, model, series, horizon_days, paths):
    fits = len(capped.events("model_made"))
    problem(ask(model, series, horizon_days, paths), 422, "limit_exceeded")
    assert len(capped.events("model_made")) == fits


@pytest.mark.parametrize(
    ("model", "series", "horizon_days", "paths"),
    [
        ("default", 2, 1, PATHS),
        ("default", 2, DAYS, 16_384),
        ("default", WIDE, 1, 300_000),  # its scenarios alone would pass the cap
        ("student", 20, 2, 1_000_000),
        ("dcc student", 30, DAYS, 512),
        ("filtered_historical", WIDE, 10, 8192),
    ],
)
def test_what_is_let_in_is_served_within_the_caps(capped, ask, model, series, horizon_days, paths):
    (risk,) = answer(ask(model, series, horizon_days, paths))["risk"]
    assert 0 < risk["var"] < risk["es"] < series
    assert not capped.events("worker_replaced")
