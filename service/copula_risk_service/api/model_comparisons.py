"""Comparisons of copulas."""

from pydantic import Field

from copula_risk import capacity
from copula_risk.analysis.model_comparison import ComparisonPlan, ComparisonRequest, ModelComparison
from copula_risk.market.window import market_window
from copula_risk.spec import Name
from copula_risk_service.api.sources import HistorySource
from copula_risk_service.core.routing import InParts, Router
from copula_risk_service.store.workspace import Workspace

router = Router("Models")


class ModelComparisonRequest(ComparisonRequest, HistorySource):
    series: tuple[Name, ...] | None = Field(
        None, min_length=1, max_length=capacity.MAX_SERIES, description="Those to fit; all if absent."
    )


@router.post("/v1/model-comparisons")
def compare_models(body: ModelComparisonRequest, workspace: Workspace) -> InParts[ModelComparison]:
    """Rank copulas, and test their fit on request.

    The margins are fitted once. Each copula gets its AIC, its BIC, and its distance to the empirical copula
    in the lower tail. Send a request with `goodness_of_fit` as a job: it may take minutes.
    """
    window = market_window(body.find_history(workspace), body.series, body.model.margins_only)
    found = workspace.fitted(window, body.model.margins_only)
    plan = ComparisonPlan(found.model, body)
    return InParts(
        len(plan.specs),
        plan.assess,
        lambda parts: ModelComparison(**found.report_fields(plan.assemble(parts))),
    )
