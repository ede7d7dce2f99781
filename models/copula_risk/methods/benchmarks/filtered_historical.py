"""Filtered historical simulation (Hull and White, 1998; Barone-Adesi, Giannopoulos and Vosper, 1999).

A scenario is tomorrow's mean + tomorrow's volatility × one past day's residuals.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from copula_risk import capacity
from copula_risk.arrays import FloatArray, IntArray
from copula_risk.codec import stored
from copula_risk.errors import InputError, Notice, listed
from copula_risk.margins.estimation.fitting import fit_margin_set
from copula_risk.margins.margin import Margin
from copula_risk.margins.margin_set import MarginSet
from copula_risk.market.window import MarketWindow
from copula_risk.methods.base import FittedModel
from copula_risk.methods.choice import ModelChoice
from copula_risk.simulation.paths import PathRecursions, next_changes, volatility_warnings
from copula_risk.simulation.scenarios import Scenarios, as_moves
from copula_risk.simulation.simulator import Listed, Simulator, Step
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
        margins, new_residuals = self.margins.advanced(
            sample.names, sample.changes[sample.days - new_days :], sample.dates
        )
        residuals = np.hstack([self.residuals, new_residuals])[:, -(self.spec.window or sample.days) :]
        return replace(self, window=window, margins=margins, residuals=residuals)

    def paths(self, horizon_days: int, simulation: SimulationSpec) -> Simulator:
        tomorrow = next_changes(self.margins, self.residuals).T
        warnings = self._magnified(tomorrow)
        if horizon_days == 1:
            return Listed(self.sample, replace(Scenarios.given(self.sample, tomorrow, 1), warnings=warnings))
        return _Bootstrap(self, horizon_days, simulation, warnings)

    def _magnified(self, tomorrow: FloatArray) -> tuple[Notice, ...]:
        far = np.abs(tomorrow).max(axis=0) > _NOTABLE_MAGNIFICATION * np.abs(self.sample.changes).max(axis=0)
        names = [self.sample.names[column] for column in np.flatnonzero(far)]
        message = (
            f"Replayed at today's volatility, a past day moves {listed(names)} over {_NOTABLE_MAGNIFICATION} "
            "times as far as any day of the window did. ES may rest on that one scenario: compare the "
            "default model."
        )
        return (Notice("scenario_magnified", message, tuple(names)),) if names else ()


class _Bootstrap(Simulator):
    """Each day of a path takes all the residuals of one past day, drawn with replacement."""

    def __init__(
        self,
        model: FilteredHistoricalModel,
        horizon_days: int,
        simulation: SimulationSpec,
        warnings: tuple[Notice, ...],
    ) -> None:
        simulation.check_size(len(model.margins), horizon_days)
        super().__init__(model.sample, horizon_days, simulation.paths, "pseudo")
        self._residuals, self._seed, self._warnings = (
            model.residuals.astype(np.float32),
            simulation.seed,
            warnings,
        )
        self._recursions = PathRecursions(model.margins, horizon_days)

    @property
    def block_paths(self) -> int:
        shortest = 32 if len(self._residuals) <= capacity.MAX_MATRIX_SERIES else 256
        return max(_BLOCK_STATE_VALUES // self._recursions.state_size, shortest)

    def steps(self, paths: range, days: Sequence[int], capped_steps: IntArray) -> Iterator[Step]:
        generator = np.random.default_rng(self._seed)
        for first in range(0, paths.stop, self.block_paths):
            count = min(self.block_paths, paths.stop - first)
            drawn = generator.integers(self._residuals.shape[1], size=(self.horizon_days, count))
            if first < paths.start:  # drawn only so that later blocks are the same wherever a run starts
                continue
            block = self._recursions.start(count)
            for day, past_days in enumerate(drawn, 1):
                block.step(self._residuals.take(past_days, axis=1))
                if day == self.horizon_days:
                    capped_steps += block.capped_steps
                if day in days:
                    yield slice(first, first + count), day, as_moves(block.totals(), self.factors)

    def warnings(self, capped_steps: IntArray) -> tuple[Notice, ...]:
        steps = self.paths * self.horizon_days
        return self._warnings + volatility_warnings(self.factors.names, steps, capped_steps)
