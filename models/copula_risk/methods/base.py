"""What every fitted model offers, whatever its method."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Self

from copula_risk import capacity
from copula_risk.arrays import FloatArray
from copula_risk.codec import stored_as
from copula_risk.copulas.base import CopulaFit
from copula_risk.errors import InputError, Notice
from copula_risk.margins.margin import Margin
from copula_risk.market.sample import EstimationSample
from copula_risk.market.snapshot import MarketSnapshot
from copula_risk.market.window import MarketWindow
from copula_risk.measures.forecast import PnlForecast, SampledPnl
from copula_risk.methods.attribution import Attribution, SampledAttribution
from copula_risk.methods.attribution_stream import HELD_CELLS, StreamedAttribution
from copula_risk.methods.choice import ModelChoice
from copula_risk.methods.hedges.spread import Spread
from copula_risk.methods.revaluation import Revaluation
from copula_risk.portfolio.pricing import PricedPortfolio
from copula_risk.simulation.scenarios import Scenarios
from copula_risk.simulation.simulator import Shifted, Simulator
from copula_risk.simulation.spec import SimulationSpec

# Normal changes with one covariance matrix for all days.
CONSTANT_NORMAL: Mapping[str, Any] = {
    "margins": {"mean": "zero", "volatility": "constant", "distribution": "normal"},
    "copula": {"family": "gaussian", "dynamics": "static"},
}


@dataclass(frozen=True, eq=False)
class FittedModel(ABC):
    summary: ClassVar[str]
    # The fields of ModelSpec that the method reads, besides `window`, and their defaults. A default that
    # is a dictionary also fills the gaps in an object that the caller gives.
    options: ClassVar[Mapping[str, Any]] = {}
    # Whether a forecast is nothing but the portfolio revalued on the model's scenarios.
    revalues_in_full: ClassVar[bool] = True
    holds_a_matrix: ClassVar[bool] = False  # of series by series, which limits their number
    driftless: ClassVar[bool] = False  # whether it takes every expected change to be zero, whatever the data

    spec: ModelChoice  # fully resolved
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
    def fit(cls, window: MarketWindow, spec: ModelChoice, start: Self | None = None) -> Self:
        """Fit to the window's sample. `start`, a fit of the same `spec` to a nearby window, saves time."""

    @abstractmethod
    def advanced(self, window: MarketWindow, new_days: int) -> Self:
        """Keep the parameters, and filter the last `new_days` changes of `window` into the state."""

    @abstractmethod
    def paths(self, horizon_days: int, simulation: SimulationSpec) -> Simulator:
        """The method's own outcomes over the horizon. Callers use `simulator` or `scenarios`."""

    def simulator(self, horizon_days: int, simulation: SimulationSpec) -> Simulator:
        """The method's paths, with the move that closed markets have yet to make."""
        paths, pending = self.paths(horizon_days, simulation), self.window.pending
        return paths if pending is None else Shifted(paths, pending.added_to)

    def scenarios(self, horizon_days: int, simulation: SimulationSpec) -> Scenarios:
        return self.simulator(horizon_days, simulation).scenarios()

    @classmethod
    def check(
        cls, spec: ModelChoice, series: int, days: int, paths: int | None = None, horizon_days: int = 1
    ) -> None:
        """Refuse, before any fitting, a size that the method cannot serve. `days` are those to be fitted."""
        if cls.holds_a_matrix and series > capacity.MAX_MATRIX_SERIES:
            message = (
                f"The method '{spec.method}' holds a matrix of series by series, and serves up to "
                f"{capacity.MAX_MATRIX_SERIES:,} of them, not {series:,}. Use the default model, "
                "'filtered_historical' or 'historical'."
            )
            raise InputError("limit_exceeded", message, "/model/method")

    @classmethod
    def without_memory(cls, spec: ModelChoice) -> Mapping[str, Any]:
        """The fields of the nearest model in which all days count alike, for a stressed window."""
        fields = spec.model_dump(exclude={"window"})
        if "margins" in cls.options:
            margins = spec.margins
            fields["margins"] = {
                "mean": margins.mean if margins.mean in ("zero", "shrunk") else "constant",
                "volatility": "constant",
                "distribution": margins.distribution,
                "overrides": {
                    name: {"distribution": margins.for_series(name).distribution}
                    for name in margins.overrides or {}
                }
                or None,
            }
        if "copula" in cls.options:
            fields["copula"]["dynamics"] = "static"
        return fields

    @property
    def fitted_margins(self) -> Sequence[Margin]:
        """One for each series, or none if the method has no margins."""
        return ()

    @property
    def modelled_changes(self) -> FloatArray:
        """Days × series, as the margins see them."""
        return self.sample.changes

    @property
    def fitted_copula(self) -> CopulaFit | None:
        """Of the series that are not riskless, if the method has a copula."""
        return None

    @property
    def spreads(self) -> Sequence[Spread]:
        """The series that the model takes as combinations of others, plus a small remainder."""
        return ()

    @property
    def days_of_fit(self) -> int | None:
        """How many days the parameters were estimated from, if the method estimates any."""
        return None

    @property
    def parameters(self) -> Mapping[str, Any]:
        """Numbers or arrays for the model's report, other than those of margins and a copula."""
        return {}

    def forecast(
        self, portfolios: Sequence[PricedPortfolio], horizon_days: int, simulation: SimulationSpec
    ) -> list[PnlForecast]:
        """Each portfolio's P&L, all from one set of scenarios. A method with a closed form needs none."""
        return [*Revaluation(self.simulator(horizon_days, simulation), portfolios).forecasts()]

    def attributed(
        self, portfolios: Sequence[PricedPortfolio], horizon_days: int, simulation: SimulationSpec
    ) -> tuple[Sequence[PnlForecast], Attribution | None]:
        """What `forecast` gives, and the first portfolio's P&L as a sum over positions if it is one."""
        if not self.revalues_in_full:
            return self.forecast(portfolios, horizon_days, simulation), None
        simulator = self.simulator(horizon_days, simulation)
        if simulator.paths * len(self.sample.names) > HELD_CELLS:
            streamed = Revaluation(simulator, portfolios).forecasts()
            return streamed, StreamedAttribution.of(simulator, streamed[0].pnl)
        scenarios = simulator.scenarios()
        sampled = [revalued(each, scenarios) for each in portfolios]
        return sampled, SampledAttribution(scenarios, PricedPortfolio.pnl_by_group, sampled[0].pnl)

    def with_scaled_covariance(self, scale: Callable[[FloatArray], FloatArray]) -> Self | None:
        """The model under stress, if one covariance matrix is all that it is."""
        return None


def revalued(portfolio: PricedPortfolio, scenarios: Scenarios) -> SampledPnl:
    pnl, warnings = portfolio.revalue(scenarios)
    return SampledPnl(pnl, scenarios.sampling, scenarios.warnings + warnings)
