"""Historical simulation."""

from dataclasses import dataclass, replace
from typing import Self

from copula_risk.codec import stored
from copula_risk.errors import InputError, Notice
from copula_risk.market.window import MarketWindow
from copula_risk.methods.base import FittedModel
from copula_risk.methods.choice import ModelChoice
from copula_risk.methods.riskless import still_warnings
from copula_risk.simulation.scenarios import Scenarios
from copula_risk.simulation.simulator import Listed, Simulator
from copula_risk.simulation.spec import SimulationSpec


@dataclass(frozen=True, eq=False)
class WindowModel(FittedModel):
    """A method with nothing to estimate: its window is its whole state."""

    @classmethod
    def fit(cls, window: MarketWindow, spec: ModelChoice, start: Self | None = None) -> Self:
        return cls(spec, window, still_warnings(window.sample))

    def advanced(self, window: MarketWindow, new_days: int) -> Self:
        first = max(window.sample.days - (self.spec.window or window.sample.days), 0)
        return self.fit(window.between(first, window.sample.days), self.spec)


@stored("historical_model")
@dataclass(frozen=True, eq=False)
class HistoricalModel(WindowModel):
    summary = "Historical simulation: each stretch of the window, replayed on today's market."

    def paths(self, horizon_days: int, simulation: SimulationSpec) -> Simulator:
        changes, days = self.sample.changes, self.sample.days
        if horizon_days == 1:
            return Listed(self.sample, Scenarios.given(self.sample, changes, 1))
        if days < 2 * horizon_days:
            message = (
                f"Historical simulation over {horizon_days} days needs a window of at least "
                f"{2 * horizon_days}; this one has {days}."
            )
            raise InputError("too_few_observations", message, "/horizon_days")
        scenarios = Scenarios.observed(self.sample, changes, horizon_days)
        message = (
            f"The scenarios are overlapping stretches of {horizon_days} days, so the tail rests on up to "
            f"{horizon_days} times fewer events than their number suggests. Use a method that simulates."
        )
        warning = Notice("overlapping_scenarios", message)
        return Listed(self.sample, replace(scenarios, warnings=(warning,)))
