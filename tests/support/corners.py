"""Requests at the corners of the size limits, and a server on which overrunning them shows."""

import json
from contextlib import contextmanager

import numpy as np
import psutil

from copula_risk.copulas.registry import DCC_FAMILIES, FAMILIES
from copula_risk.errors import InputError
from copula_risk.market.history import History
from copula_risk.methods.registry import METHODS
from copula_risk_service.api.registry import OPERATIONS
from copula_risk_service.core.validation import parse_json
from tests.support.service import Server, answer

MODELS = {
    "default": {},
    **{name: {"method": name} for name in METHODS if name != "copula"},
    **{name: {"copula": {"family": name}} for name in FAMILIES},
    **{f"dcc {name}": {"copula": {"family": name, "dynamics": "dcc"}} for name in DCC_FAMILIES},
}
MODELS["mixture"]["copula"]["components"] = [{"family": "gaussian"}, {"family": "clayton"}]


def returns(series, days=250):
    """By name, with one common factor."""
    draws = np.random.default_rng(0).standard_t(6, (series + 1, days))
    return {f"S{number}": 0.005 * (draws[-1] + draws[number]) for number in range(series)}


def stored_history(client, series, days=250):
    columns = {name: each.round(6).tolist() for name, each in returns(series, days).items()}
    return answer(client.post("/v1/histories", json={"kind": "log_returns", "series": columns}))["id"]


def risk_request(model, series, horizon_days, paths, history_id="any"):
    return {
        "history_id": history_id,
        "model": model,
        "portfolio": {"positions": [{"asset": f"S{number}", "value": 1} for number in range(series)]},
        "confidence": 0.95,
        "horizon_days": horizon_days,
        "simulation": {"paths": paths},
    }


class _FitReachedError(Exception):
    pass


class _WorkspaceThatNeverFits:
    def __init__(self, series):
        columns = returns(series)
        self._history = History.of(list(columns), np.column_stack(list(columns.values())), kind="log_returns")

    def history(self, *_):
        return self._history

    def fitted(self, *_):
        raise _FitReachedError


def passes_the_limits(request):
    """Whether the route gets as far as the fit."""
    route = OPERATIONS["compute_risk"]
    body = parse_json(route.parameters["body"], json.dumps(request).encode())
    others = {"format": "json"} if "format" in route.parameters else {}
    try:
        route.function(body=body, workspace=_WorkspaceThatNeverFits(len(body.portfolio.positions)), **others)
    except InputError:
        return False
    except _FitReachedError:
        return True
    raise AssertionError("the route answered without a model")


@contextmanager
def capped_server(folder, extra_bytes, seconds):
    """Its worker may map `extra_bytes` more than it does at rest. Beyond that, a request gets a 503."""
    with Server(folder, request_seconds=seconds) as server:
        (worker,) = server.workers()
        cap = worker.memory_info().vms + extra_bytes
        for process in (worker, psutil.Process(server.process.pid)):  # whose new workers inherit it
            process.rlimit(psutil.RLIMIT_AS, (cap, cap))
        yield server
