"""What every fitted model offers, whatever its method."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, Self

from copula_risk.codec import stored_as
from copula_risk.errors import Notice
from copula_risk.market.sample import EstimationSample
from copula_risk.market.snapshot import MarketSnapshot
from copula_risk.market.window import MarketWindow
from copula_risk.measures.forecast import PnlForecast, SampledPnl
from copula_risk.portfolio.pricing import PricedPortfolio
from copula_risk.simulation.scenarios import Scenarios
from copula_risk.simulation.spec import SimulationSpec

if TYPE_CHECKING:
    from copula_risk.methods.spec import ModelSpec


@dataclass(frozen=True, eq=False)
class FittedModel(ABC):
    summary: ClassVar[str]
    # The fields of ModelSpec that the method reads, besides `window`, and their defaults. A default that
    # is a dictionary also fills the gaps in an object that the caller gives.
    options: ClassVar[Mapping[str, Any]] = {}
    # Whether a forecast is nothing but the portfolio revalued on the model's scenarios.
    revalues_in_full: ClassVar[bool] = True

    spec: "ModelSpec"  # fully resolved
    window: MarketWindow = field(metadata=stored_as("factors"))  # it ends where the next forecast starts
    warnings: tuple[Notice, ...]  # of the fit; those of the history are in `sample`

    @property
    def sample(self) -> EstimationSample:
        return self.window.sample

    @property
    def snapshot(self) -> MarketSnapshot:
        """The market to price a portfolio in. The model itself never reads it."""
        return self.window.snapshot

    @classmethod
    @abstractmethod
    def fit(cls, window: MarketWindow, spec: "ModelSpec", start: Self | None = None) -> Self:
        """Fit to the window's sample. `start`, a fit of the same `spec` to a nearby window, saves time."""

    @abstractmethod
    def advanced(self, window: MarketWindow, new_days: int) -> Self:
        """Keep the parameters, and filter the last `new_days` changes of `window` into the state."""

    @abstractmethod
    def scenarios(self, horizon_days: int, simulation: SimulationSpec) -> Scenarios: ...

    @property
    def parameters(self) -> Mapping[str, Any]:
        """Numbers or arrays for the model's report, other than those of margins and a copula."""
        return {}

    def forecast(
        self, portfolios: Sequence[PricedPortfolio], horizon_days: int, simulation: SimulationSpec
    ) -> list[PnlForecast]:
        """Each portfolio's P&L, all from one set of scenarios. A method with a closed form needs none."""
        scenarios = self.scenarios(horizon_days, simulation)
        return [revalued(each, scenarios) for each in portfolios]


def revalued(portfolio: PricedPortfolio, scenarios: Scenarios) -> SampledPnl:
    pnl, warnings = portfolio.revalue(scenarios)
    return SampledPnl(pnl, scenarios.sampling, scenarios.warnings + warnings)
