"""The main question: a portfolio's VaR and ES under a fitted model."""

from dataclasses import dataclass

from copula_risk.errors import Notice
from copula_risk.measures.tail import RiskFigure, check_paths
from copula_risk.methods.base import FittedModel
from copula_risk.methods.spec import ModelSpec
from copula_risk.portfolio.pricing import price
from copula_risk.portfolio.spec import Portfolio
from copula_risk.simulation.spec import SimulationSpec
from copula_risk.spec import ConfidenceLevels, HorizonDays, Spec


class RiskQuestion(Spec):
    portfolio: Portfolio
    confidence: ConfidenceLevels = (0.99,)
    horizon_days: HorizonDays = 1
    simulation: SimulationSpec = SimulationSpec()

    def check(self, factors: int) -> None:
        """Refuse what cannot be served, before any work."""
        check_paths(self.simulation.paths, self.confidence)
        self.simulation.check_size(factors, self.horizon_days)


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


def assess_risk(model: FittedModel, question: RiskQuestion) -> RiskReport:
    question.check(len(model.factors.names))
    portfolio = price(question.portfolio, model.factors)
    portfolio.check_size(question.simulation.paths)
    views = portfolio.market_risks() or {"specific": portfolio}
    forecasts = model.forecast(list(views.values()), question.horizon_days, question.simulation)
    figures = {name: each.figures(question.confidence) for name, each in zip(views, forecasts, strict=True)}
    forecast = forecasts[list(views).index("specific")]
    return RiskReport(
        as_of=model.factors.as_of,
        model=model.spec,
        horizon_days=question.horizon_days,
        portfolio_value=portfolio.value,
        risk=figures["specific"],
        warnings=(
            *model.factors.warnings,
            *model.warnings,
            *portfolio.warnings,
            *forecast.notices(question.confidence),
        ),
        market_risk=MarketRisk(**figures) if len(views) > 1 else None,
    )
