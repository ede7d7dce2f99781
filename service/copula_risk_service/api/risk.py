"""VaR and ES."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from copula_risk.analysis import risk
from copula_risk.analysis.risk import RiskReport, RiskRound
from copula_risk.methods.revaluation import Revaluation, RevaluedPart
from copula_risk.portfolio.pricing import required_series
from copula_risk_service.api.sources import ModelSource
from copula_risk_service.core.routing import InParts, Router
from copula_risk_service.store.workspace import FoundModel, Workspace

router = Router("Risk")


class RiskRequest(risk.RiskRequest, ModelSource):
    pass


@dataclass(frozen=True, kw_only=True)
class RiskResponse(RiskReport):
    """`cached` says whether the model had been fitted before."""

    model_id: str
    cached: bool


@router.post("/v1/risk")
def compute_risk(body: RiskRequest, workspace: Workspace) -> RiskResponse | InParts[RiskResponse]:
    """Value-at-Risk and Expected Shortfall of a portfolio.

    Fits the model to the series that the portfolio depends on, unless that fit is cached.
    """
    found = body.find_model(workspace, partial(required_series, body.portfolio), body.check)
    # Parts are sent to other workers, which have no use for an inline history.
    return _answered(found, RiskRound.first(found.model, body.model_copy(update={"history": None})))


def _answered(found: FoundModel, outcome: RiskRound | RiskReport) -> RiskResponse | InParts[RiskResponse]:
    while isinstance(outcome, RiskRound):
        if (work := outcome.revaluation) is not None and len(work.parts) > 1:
            assemble = partial(_assembled, found, outcome, work)
            return InParts(len(work.parts), work.run_part, assemble, interactive=True)
        outcome = outcome.run()
    return RiskResponse(**found.report_fields(outcome), model_id=found.id, cached=found.cached)


def _assembled(
    found: FoundModel, this_round: RiskRound, work: Revaluation, parts: Sequence[RevaluedPart]
) -> RiskResponse | InParts[RiskResponse]:
    return _answered(found, this_round.concluded(work.assembled(parts)))
