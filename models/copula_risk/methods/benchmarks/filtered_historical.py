"""Filtered historical simulation (Hull and White, 1998; Barone-Adesi, Giannopoulos and Vosper, 1999).

A scenario is tomorrow's mean + tomorrow's volatility × one past day's residuals.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.codec import stored
from copula_risk.errors import InputError, Notice, listed
from copula_risk.margins.estimation.fitting import fit_margin_set
from copula_risk.margins.margin import Margin
from copula_risk.margins.margin_set import MarginSet
from copula_risk.market.window import MarketWindow
from copula_risk.methods.base import FittedModel
from copula_risk.methods.choice import ModelChoice
from copula_risk.simulation.paths import PathRecursions, next_changes, volatility_warnings
from copula_risk.simulation.scenarios import Scenarios
from copula_risk.simulation.spec import SimulationSpec

_BLOCK_STATE_VALUES = 200_000
_NOTABLE_MAGNIFICATION = 5


@stored("filtered_historical_model")
@dataclass(frozen=True, eq=False)
class FilteredHistoricalModel(FittedModel):
    summary = "Filtered historical simulation: each past day's GARCH residuals, at today's volatility."
    options: ClassVar[Mapping[str, Any]] = {"margins": {"volatility": "gjr", "distribution": "empirical"}}

    margins: MarginSet
    residuals: FloatArray  # factors × the days of the window
    fitted_days: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "margins", MarginSet.of(self.margins))  # the first release stored a tuple

    @classmethod
    def fit(cls, window: MarketWindow, spec: ModelChoice, start: Self | None = None) -> Self:
        if any(spec.margins.for_series(name).distribution == "evt" for name in window.sample.names):
            message = (
                "Filtered historical simulation replays the residuals as they are, so it has no fitted "
                "tails. For those, use the method 'copula'."
            )
            raise InputError("option_not_applicable", message, "/model/margins/distribution")
        fit = fit_margin_set(window.sample, spec.margins, None if start is None else start.margins)
        resolved = spec.model_copy(update={"margins": fit.spec})
        return cls(resolved, window, fit.warnings, fit.margins, fit.residuals, window.sample.days)

    @property
    def fitted_margins(self) -> Sequence[Margin]:
        return self.margins

    @property
    def days_of_fit(self) -> int:
        return self.fitted_days

    def advanced(self, window: MarketWindow, new_days: int) -> Self:
        sample = window.sample
        margins, new_residuals = self.margins.advanced(sample.names, sample.changes[sample.days - new_days :])
        residuals = np.hstack([self.residuals, new_residuals])[:, -(self.spec.window or sample.days) :]
        return replace(self, window=window, margins=margins, residuals=residuals)

    def scenarios(self, horizon_days: int, simulation: SimulationSpec) -> Scenarios:
        tomorrow = next_changes(self.margins, self.residuals).T
        if horizon_days == 1:
            return replace(Scenarios.given(self.sample, tomorrow, 1), warnings=self._magnified(tomorrow))
        simulation.check_size(len(self.margins), horizon_days)
        generator, residuals = np.random.default_rng(simulation.seed), self.residuals.astype(np.float32)
        recursions = PathRecursions(self.margins, horizon_days)
        moves = np.empty((len(self.margins), simulation.paths), np.float32)
        capped_steps = np.zeros(len(moves), np.int64)
        size = max(_BLOCK_STATE_VALUES // recursions.state_size, 32)
        for part in np.split(moves, range(size, simulation.paths, size), axis=1):
            block = recursions.start(part.shape[1])
            for days in generator.integers(residuals.shape[1], size=(horizon_days, part.shape[1])):
                block.step(residuals.take(days, axis=1))
            part[:], capped_steps = block.totals(), capped_steps + block.capped_steps
        with np.errstate(over="ignore"):  # the measures refuse an infinite outcome
            np.expm1(moves, out=moves, where=~self.sample.absolute[:, None])
        warnings = volatility_warnings(self.sample.names, simulation.paths * horizon_days, capped_steps)
        return Scenarios(
            self.sample.names, moves, horizon_days, "pseudo", self._magnified(tomorrow) + warnings
        )

    def _magnified(self, tomorrow: FloatArray) -> tuple[Notice, ...]:
        far = np.abs(tomorrow).max(axis=0) > _NOTABLE_MAGNIFICATION * np.abs(self.sample.changes).max(axis=0)
        names = [self.sample.names[column] for column in np.flatnonzero(far)]
        message = (
            f"Replayed at today's volatility, a past day moves {listed(names)} over {_NOTABLE_MAGNIFICATION} "
            "times as far as any day of the window did. ES may rest on that one scenario: compare the "
            "default model."
        )
        return (Notice("scenario_magnified", message, tuple(names)),) if names else ()
