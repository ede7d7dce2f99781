"""Fitted models."""

from dataclasses import dataclass

from pydantic import Field

from copula_risk.analysis.model_report import ModelReport, ReportRequest, report_model
from copula_risk.errors import InputError, listed
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import roll_model, rolled_id
from copula_risk.methods.spec import ModelSpec
from copula_risk.spec import Name
from copula_risk_service.api.sources import HistorySource
from copula_risk_service.core.routing import Id, Router
from copula_risk_service.store.workspace import FoundModel, Workspace

router = Router("Models")


class ModelRequest(ReportRequest, HistorySource):
    model: ModelSpec = Field(ModelSpec(), description="What to fit; the default model if absent.")
    series: tuple[Name, ...] | None = Field(None, min_length=1, description="Those to fit; all if absent.")


class RollRequest(ReportRequest, HistorySource):
    """A history that holds the model's last day and goes on from there."""


@dataclass(frozen=True, kw_only=True)
class ModelResponse(ModelReport):
    id: str
    cached: bool


@router.post("/v1/models", status=201)
def create_model(body: ModelRequest, workspace: Workspace) -> ModelResponse:
    """Fit a model.

    Its id is a hash of the data and the settings. Other routes take it as `model_id`, for any portfolio of
    its series.
    """
    history = body.find_history(workspace)
    if unknown := sorted(set(body.series or ()).difference(history.names)):
        message = f"The history has no series {listed(unknown)}; it has {listed(history.names)}."
        raise InputError("unknown_series", message, "/series")
    window = market_window(history, body.series, body.model)
    return _described(workspace.fitted(window, body.model), body)


@router.get("/v1/models/{id}")
def get_model(id: Id, query: ReportRequest, workspace: Workspace) -> ModelResponse:
    """A fitted model's parameters, and diagnostics on request."""
    return _described(workspace.model(id), query)


@router.post("/v1/models/{id}/roll", status=201)
def roll_model_forward(id: Id, body: RollRequest, workspace: Workspace) -> ModelResponse:
    """Carry a model on to a longer history without refitting.

    The parameters stay; volatilities and correlations are filtered through the new days. The rolled model
    has a new id.
    """
    original = workspace.model(id)
    rolled = roll_model(original.model, body.find_history(workspace))
    return _described(workspace.cached_or_made(rolled_id(original.id, rolled), lambda: rolled), body)


def _described(found: FoundModel, request: ReportRequest) -> ModelResponse:
    return ModelResponse(
        **found.report_fields(report_model(found.model, request)), id=found.id, cached=found.cached
    )
