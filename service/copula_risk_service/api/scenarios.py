"""Scenarios and P&L vectors, to download."""

from dataclasses import dataclass
from functools import partial

from copula_risk.analysis import scenario_tables
from copula_risk.analysis.scenario_tables import PathTable, pnl_table, scenario_table
from copula_risk.errors import InputError, listed
from copula_risk.market.history import History
from copula_risk.portfolio.pricing import required_series
from copula_risk_service.api.sources import ModelSource
from copula_risk_service.core.formats import Format, csv_bytes, download, parquet_bytes
from copula_risk_service.core.problems import Reply
from copula_risk_service.core.routing import Router
from copula_risk_service.store.workspace import Workspace

router = Router("Risk")

_FORMATS: tuple[Format, ...] = ("json", "csv", "parquet")
_MOST_JSON_CELLS = 2_000_000  # as Python objects on the way, each takes several times its text


class ScenarioRequest(scenario_tables.ScenarioRequest, ModelSource):
    def wanted_series(self, history: History) -> tuple[str, ...]:
        if unknown := sorted(set(self.series or ()).difference(history.names)):
            raise InputError("unknown_series", f"The history has no series {listed(unknown)}.", "/series")
        return self.series or history.names


class PnlRequest(scenario_tables.PnlRequest, ModelSource):
    pass


@dataclass(frozen=True)
class Paths:
    """Equally likely outcomes: a row for each path, with a value for each of `columns`."""

    columns: tuple[str, ...]
    rows: list[list[float]]


@router.post("/v1/scenarios", formats=_FORMATS)
def download_scenarios(body: ScenarioRequest, format: Format, workspace: Workspace) -> Paths | Reply:
    """The model's scenarios over the horizon.

    A price moves by its simple return. A rate, as a decimal, and an absolute price move by a difference.
    """
    found = body.find_model(workspace, body.wanted_series, body.check)
    return _in_format(scenario_table(found.model, body), format, "scenarios")


@router.post("/v1/pnl", formats=_FORMATS)
def download_pnl(body: PnlRequest, format: Format, workspace: Workspace) -> Paths | Reply:
    """A portfolio's P&L on each path: the very outcomes whose tail `/v1/risk` measures."""
    found = body.find_model(workspace, partial(required_series, body.portfolio), body.check)
    return _in_format(pnl_table(found.model, body), format, "pnl")


def _in_format(table: PathTable, format: Format, name: str) -> Paths | Reply:
    if format == "json":
        if table.values.size > _MOST_JSON_CELLS:
            message = f"JSON holds up to {_MOST_JSON_CELLS:,} values. Ask for '?format=parquet' or 'csv'."
            raise InputError("limit_exceeded", message, "/simulation/paths")
        return Paths(table.columns, table.values.tolist())
    import pandas as pd  # slow to load, and a plain VaR does not need it

    frame = pd.DataFrame(table.values, columns=list(table.columns))
    return download(format, csv_bytes(frame) if format == "csv" else parquet_bytes(frame), name)
