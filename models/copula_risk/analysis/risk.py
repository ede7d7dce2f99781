"""A portfolio's VaR and ES under a fitted model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from pydantic import Field

from copula_risk.analysis.explain.explanation import explain
from copula_risk.analysis.explain.report import Explanation
from copula_risk.analysis.explain.spec import ExplainSpec
from copula_risk.analysis.precision import first_paths, next_paths, precision_warnings
from copula_risk.errors import InputError, Notice, merged
from copula_risk.market.filled import FilledData, filled_risk
from copula_risk.measures.forecast import PnlForecast
from copula_risk.measures.tail import RiskFigure, check_paths
from copula_risk.methods.attribution import Attribution
from copula_risk.methods.base import FittedModel
from copula_risk.methods.revaluation import Revaluation
from copula_risk.methods.spec import ModelSpec, echoed
from copula_risk.portfolio.pricing import PricedPortfolio, price
from copula_risk.portfolio.spec import Portfolio
from copula_risk.portfolio.vega_risk import fixed_volatility_warnings
from copula_risk.simulation.spec import SimulationSpec, most_paths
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
        first = self.first_simulation(factors)
        check_paths(first.paths, self.confidence)
        first.check_size(factors, self.horizon_days)
        if self.explain is not None:
            self.explain.check(self.portfolio.positions, len(self.confidence))

    def first_simulation(self, factors: int) -> SimulationSpec:
        if self.simulation.relative_error is None:
            return self.simulation
        return self.simulation.with_paths(first_paths(self.confidence, self.most_paths(factors)))

    def most_paths(self, factors: int) -> int:
        """That a wanted precision may call for."""
        most = most_paths(factors, self.horizon_days)
        return min(most, self.simulation.paths) if "paths" in self.simulation.model_fields_set else most


@dataclass(frozen=True)
class MarketRisk:
    general: tuple[RiskFigure, ...]  # of the portfolio's value, were it held in the numeraire
    specific: tuple[RiskFigure, ...]  # of the portfolio against the numeraire
    total: tuple[RiskFigure, ...]  # of the portfolio in the reporting currency


@dataclass(frozen=True)
class RiskReport:
    """`simulation` has the paths that were used, and is null if nothing was simulated."""

    as_of: str | None
    model: ModelSpec
    horizon_days: int
    portfolio_value: float
    risk: tuple[RiskFigure, ...]
    warnings: tuple[Notice, ...]
    simulation: SimulationSpec | None = None
    filled: FilledData | None = None  # if the history had gaps
    market_risk: MarketRisk | None = None  # under a numeraire
    explanation: Explanation | None = None  # on request


def assess_risk(model: FittedModel, request: RiskRequest) -> RiskReport:
    outcome: RiskRound | RiskReport = RiskRound.first(model, request)
    while isinstance(outcome, RiskRound):
        outcome = outcome.run()
    return outcome


@dataclass(frozen=True, eq=False)
class RiskRound:
    """One simulation. It ends in the report, or in a larger round if the caller wants more precision."""

    model: FittedModel
    request: RiskRequest
    portfolio: PricedPortfolio
    simulation: SimulationSpec

    @classmethod
    def first(cls, model: FittedModel, request: RiskRequest) -> "RiskRound":
        request.check(factors := len(model.sample.names))
        portfolio, simulation = price(request.portfolio, model.snapshot), request.first_simulation(factors)
        portfolio.check_size(simulation.paths)
        return cls(model, request, portfolio, simulation)

    @cached_property
    def revaluation(self) -> Revaluation | None:
        """The round's work, if it is of a kind that workers can share. `concluded` takes its forecasts."""
        if self.request.explain is not None or not self.model.revalues_in_full:
            return None
        simulator = self.model.simulator(self.request.horizon_days, self.simulation)
        return Revaluation(simulator, list(self._views.values()))

    def run(self) -> "RiskRound | RiskReport":
        if self.revaluation is not None:
            return self.concluded(self.revaluation.forecasts())
        task = list(self._views.values()), self.request.horizon_days, self.simulation
        if self.request.explain is None:
            return self.concluded(self.model.forecast(*task))
        return self.concluded(*self.model.attributed(*task))

    def concluded(
        self, forecasts: Sequence[PnlForecast], attribution: Attribution | None = None
    ) -> "RiskRound | RiskReport":
        model, request, portfolio = self.model, self.request, self.portfolio
        figures = {
            name: each.figures(request.confidence) for name, each in zip(self._views, forecasts, strict=True)
        }
        forecast, risk = forecasts[0], figures["specific"]
        if (larger := self._larger_round(risk)) is not None:
            return larger
        filled, of_filling = None, tuple[Notice, ...]()
        if model.window.filled is not None:
            filled, of_filling = filled_risk(model.window, portfolio.delta, request.horizon_days)
        warnings = (
            *of_filling,
            *model.sample.warnings,
            *model.warnings,
            *portfolio.warnings,
            *forecast.warnings_at(request.confidence),
            *fixed_volatility_warnings(portfolio, risk[0].var, risk[0].confidence, request.horizon_days),
            *precision_warnings(risk, request.simulation.relative_error, self.simulation.paths),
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
            warnings=merged(warnings),
            simulation=None if risk[0].var_se is None else self.simulation,
            filled=filled,
            market_risk=MarketRisk(**figures) if len(figures) > 1 else None,
            explanation=explanation,
        )

    def _larger_round(self, risk: Sequence[RiskFigure]) -> "RiskRound | None":
        """Each round starts afresh, so that asking for the paths reported gives the same figures."""
        if (wanted := self.request.simulation.relative_error) is None:
            return None
        model, sample = self.model, self.model.sample
        paths = next_paths(risk, wanted, self.simulation.paths, self.request.most_paths(len(sample.names)))
        while paths is not None and paths > self.simulation.paths:
            try:
                self.portfolio.check_size(paths)
                model.check(model.spec, len(sample.names), sample.days, paths, self.request.horizon_days)
            except InputError:  # the portfolio or the model has a lower limit of its own
                paths //= 2
            else:
                return replace(self, simulation=self.simulation.with_paths(paths))
        return None

    @cached_property
    def _views(self) -> dict[str, PricedPortfolio]:
        return {"specific": self.portfolio} | self.portfolio.market_risks()
