"""The copula-GARCH model of Patton (2006) and Jondeau and Rockinger (2006).

Each series' change is its mean plus its volatility times an innovation, and a copula C joins the
innovations: F(z₁, …, z_d) = C(F₁(z₁), …, F_d(z_d)).
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self

from copula_risk.arrays import DateArray, FloatArray, SingleArray
from copula_risk.codec import stored, stored_as
from copula_risk.copulas.base import CopulaFit
from copula_risk.copulas.inference.fitting import check_copula_request
from copula_risk.margins.innovations.base import Innovation
from copula_risk.margins.margin_set import MarginSet
from copula_risk.market.window import MarketWindow
from copula_risk.methods.accrual import CalendarAccrual
from copula_risk.methods.base import FittedModel
from copula_risk.methods.choice import ModelChoice
from copula_risk.methods.defaults import DEFAULT_COPULA, DEFAULT_MARGINS
from copula_risk.methods.full_likelihood import in_steps
from copula_risk.methods.hedges.model import SpreadModel
from copula_risk.methods.hedges.spread import Spread
from copula_risk.methods.joint import JointModel
from copula_risk.methods.lead_lag import HorizonMap, LeadLag
from copula_risk.methods.riskless import still
from copula_risk.simulation.engine import CopulaSimulator
from copula_risk.simulation.simulator import Simulator
from copula_risk.simulation.spec import SimulationSpec


@stored("copula_garch_model")
@dataclass(frozen=True, eq=False)
class CopulaGarchModel(FittedModel):
    summary = "A volatility model for each series, and a copula of their innovations."
    options: ClassVar[Mapping[str, Any]] = {
        "margins": DEFAULT_MARGINS,
        "copula": DEFAULT_COPULA,
        "estimation": "ifm",
    }

    # The fields of the series' own JointModel, kept flat because they are stored so.
    margins: MarginSet
    dependence: CopulaFit
    fitted_days: int
    rank_distributions: tuple[Innovation, ...] = field(default=(), metadata=stored_as("rank_laws"))
    lead_lag: LeadLag | None = None
    spread_model: SpreadModel | None = None  # simulated in its place, if some series are nearly spanned
    accrual: CalendarAccrual | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "margins", MarginSet.of(self.margins))  # a stored model may hold a tuple

    @classmethod
    def check(
        cls, spec: ModelChoice, series: int, days: int, paths: int | None = None, horizon_days: int = 1
    ) -> None:
        super().check(spec, series, days, paths, horizon_days)
        check_copula_request(spec.copula, series, in_steps(spec.estimation), paths or 0, horizon_days)

    @classmethod
    def fit(cls, window: MarketWindow, spec: ModelChoice, start: Self | None = None) -> Self:
        accrual = CalendarAccrual.fit(window.sample, spec.margins)
        sample = accrual.evened(window.sample) if accrual else window.sample
        check_copula_request(spec.copula, int((~still(sample.changes)).sum()), in_steps(spec.estimation))
        joint, spec, warnings = JointModel.fit(sample, spec, None if start is None else start._joint)
        spread_model = None
        if spec.copula.hedges:
            near = None if start is None else start.spread_model
            spread_model = SpreadModel.fit(sample, spec, ~joint.margins.riskless, near)
            warnings += (spread_model.warning(sample.names),) if spread_model else ()
        parts = {"spread_model": spread_model, "accrual": accrual, **vars(joint)}
        return cls(spec, window, warnings, fitted_days=sample.days, **parts)

    def advanced(self, window: MarketWindow, new_days: int) -> Self:
        accrual = self.accrual.advanced(window.sample, new_days) if self.accrual else None
        sample = accrual.evened(window.sample) if accrual else window.sample
        joint = self._joint.advanced(sample, sample.changes[sample.days - new_days :])
        spread_model = self.spread_model.advanced(sample, new_days) if self.spread_model else None
        return replace(self, window=window, spread_model=spread_model, accrual=accrual, **vars(joint))

    @property
    def modelled_changes(self) -> FloatArray:
        return (self.accrual.evened(self.sample) if self.accrual else self.sample).changes

    @property
    def fitted_margins(self) -> MarginSet:
        return self.margins

    @property
    def fitted_copula(self) -> CopulaFit:
        return self.dependence

    @property
    def days_of_fit(self) -> int:
        return self.fitted_days

    @property
    def spreads(self) -> Sequence[Spread]:
        return self.spread_model.spreads if self.spread_model else ()

    @property
    def parameters(self) -> Mapping[str, Any]:
        values = self.spread_model.parameters(self.sample.names) if self.spread_model else {}
        if lead_lag := self._simulated.lead_lag:
            names = [
                name
                for name, flag in zip(self.sample.names, self._simulated.margins.riskless, strict=True)
                if not flag
            ]
            values |= lead_lag.parameters(names)
        return values | (self.accrual.parameters(self.sample.names) if self.accrual else {})

    def paths(self, horizon_days: int, simulation: SimulationSpec) -> Simulator:
        joint, adjustment = self._simulated, None
        if self.spread_model or self.accrual or (joint.lead_lag and horizon_days > 1):
            adjustment = _Adjustment(joint, self.spread_model, self.accrual, self.sample.dates)
        copula = joint.dependence.copula
        return CopulaSimulator(self.sample, joint.margins, copula, horizon_days, simulation, adjustment)

    @property
    def _joint(self) -> JointModel:
        return JointModel(self.margins, self.dependence, self.rank_distributions, self.lead_lag)

    @property
    def _simulated(self) -> JointModel:
        return self.spread_model.joint if self.spread_model else self._joint


@dataclass(frozen=True, eq=False)
class _Adjustment:
    """What is done to each block of simulated totals: lead and lag, spreads to series, and the calendar."""

    joint: JointModel
    spread_model: SpreadModel | None
    accrual: CalendarAccrual | None
    dates: DateArray | None
    _maps: dict[int, HorizonMap] = field(default_factory=dict)  # by the days summed

    @property
    def daily_rows(self) -> Sequence[int]:
        return self.spread_model.daily_rows if self.spread_model else ()

    def __call__(self, changes: SingleArray, running: Sequence[SingleArray], days: int) -> None:
        if self.joint.lead_lag and days > 1:
            margins = self.joint.margins
            if days not in self._maps:
                means, volatilities = margins.risky.expected_changes(days), margins.risky.forecast[1]
                self._maps[days] = self.joint.lead_lag.over(days, means, volatilities)
            risky = ~margins.riskless if margins.riskless.any() else slice(None)
            changes[risky] = self._maps[days].applied(changes[risky])
        if self.spread_model:
            self.spread_model.rebuild(changes, running, days)
        if self.accrual:
            changes[self.accrual.rows] += self.accrual.extras_ahead(self.dates, days, changes.shape[1])
