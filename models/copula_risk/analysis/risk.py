"""The main request: a portfolio's VaR and ES under a fitted model."""

from dataclasses import dataclass

from pydantic import Field

from copula_risk.analysis.explain.explanation import explain
from copula_risk.analysis.explain.report import Explanation
from copula_risk.analysis.explain.spec import ExplainSpec
from copula_risk.errors import Notice
from copula_risk.measures.tail import RiskFigure, check_paths
from copula_risk.methods.base import FittedModel
from copula_risk.methods.spec import ModelSpec, echoed
from copula_risk.portfolio.pricing import price
from copula_risk.portfolio.spec import Portfolio
from copula_risk.simulation.spec import SimulationSpec
from copula_risk.spec import ConfidenceLevels, HorizonDays, Spec


class ForecastRequest(Spec):
    portfolio: Portfolio
    confidence: ConfidenceLevels = (0.99,)
    horizon_days: HorizonDays = 1
    simulation: SimulationSpec = SimulationSpec()

    def check(self, factors: int) -> None:
        """Refuse what cannot be served, before any work."""
        check_paths(self.simulation.paths, self.confidence)
        self.simulation.check_size(factors, self.horizon_days)


class RiskRequest(ForecastRequest):
    explain: ExplainSpec | None = Field(
        None, description="Contributions, a histogram and the worst scenarios; `{}` asks for all."
    )

    def check(self, factors: int) -> None:
        super().check(factors)
        if self.explain is not None:
            self.explain.check(self.portfolio.positions, len(self.confidence))


@dataclass(frozen=True)
class MarketRisk:
    general: tuple[RiskFigure, ...]  # of the portfolio's value, were it held in the numeraire
    specific: tuple[RiskFigure, ...]  # of the portfolio against the numeraire
    total: tuple[RiskFigure, ...]  # of the portfolio in the reporting currency


@dataclass(frozen=True)
class RiskReport:
    as_of: str | None
    model: ModelSpec
    horizon_days: int
    portfolio_value: float
    risk: tuple[RiskFigure, ...]
    warnings: tuple[Notice, ...]
    market_risk: MarketRisk | None = None  # under a numeraire
    explanation: Explanation | None = None  # on request


def assess_risk(model: FittedModel, request: RiskRequest) -> RiskReport:
    request.check(len(model.sample.names))
    portfolio = price(request.portfolio, model.snapshot)
    portfolio.check_size(request.simulation.paths)
    views = {"specific": portfolio} | portfolio.market_risks()
    task = list(views.values()), request.horizon_days, request.simulation
    forecasts, attribution = (
        (model.forecast(*task), None) if request.explain is None else model.attributed(*task)
    )
    figures = {name: each.figures(request.confidence) for name, each in zip(views, forecasts, strict=True)}
    forecast, risk = forecasts[0], figures["specific"]
    warnings = (
        *model.sample.warnings,
        *model.warnings,
        *portfolio.warnings,
        *forecast.warnings_at(request.confidence),
    )
    explanation = None
    if request.explain is not None:
        explanation, shortfalls = explain(
            request.explain, model.spec.method, request.portfolio, portfolio, forecast, risk, attribution
        )
        warnings += shortfalls
    return RiskReport(
        as_of=model.sample.as_of,
        model=echoed(model),
        horizon_days=request.horizon_days,
        portfolio_value=portfolio.value,
        risk=risk,
        warnings=warnings,
        market_risk=MarketRisk(**figures) if len(views) > 1 else None,
        explanation=explanation,
    )
