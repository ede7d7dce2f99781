"""An allocation problem as the caller states it."""

from collections import Counter
from collections.abc import Sequence
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from copula_risk import capacity
from copula_risk.analysis.allocation.bounds import ROUNDING, Bounds
from copula_risk.analysis.explain.parts import position_names
from copula_risk.errors import InputError, json_pointer, listed
from copula_risk.measures.tail import check_paths
from copula_risk.portfolio.spec import Portfolio
from copula_risk.simulation.spec import SimulationSpec
from copula_risk.spec import ConfidenceLevels, Flag, HorizonDays, Name, Number, Spec

Objective = Literal["max_utility", "min_es"]
Weight = Annotated[Number, Field(ge=-capacity.MAX_WEIGHT, le=capacity.MAX_WEIGHT)]


class WeightBounds(Spec):
    min_weight: Weight | None = Field(None, description="A fraction of wealth: 0.1 is 10%.")
    max_weight: Weight | None = Field(None, description="A fraction of wealth: 0.1 is 10%.")


class AllocationRequest(WeightBounds):
    assets: tuple[Name, ...] | None = Field(
        None, min_length=1, max_length=capacity.MAX_SERIES, description="Price series to choose among."
    )
    portfolio: Portfolio | None = Field(
        None, description="In place of `assets`: its positions are the choices, whatever their sizes."
    )
    objective: Objective = Field(description="The highest expected CRRA utility, or the least ES.")
    risk_aversion: Number | None = Field(
        None, ge=0.01, le=1_000, description="For `max_utility`: γ in W^(1−γ)/(1−γ); 1 is log utility."
    )
    min_expected_return: Number | None = Field(
        None, description="For `min_es`: a floor on the mean simple return over the horizon, not over a year."
    )
    short_sales: Flag = Field(False, description="Allow negative weights.")
    bounds: dict[Name, WeightBounds] = Field(
        {}, max_length=capacity.MAX_SERIES, description="Overrides `min_weight` and `max_weight`, by asset."
    )
    confidence: ConfidenceLevels = Field((0.99,), description="Of the figures; `min_es` takes one level.")
    horizon_days: HorizonDays = 1
    simulation: SimulationSpec = SimulationSpec()

    @model_validator(mode="after")
    def _is_one_problem(self) -> Self:
        if (self.assets is None) == (self.portfolio is None):
            code = "missing" if self.assets is None else "conflicting_fields"
            raise InputError(code, "Give either 'assets' or 'portfolio'.", "/assets")
        idle = "risk_aversion" if self.objective == "min_es" else "min_expected_return"
        if getattr(self, idle) is not None:
            message = f"The objective '{self.objective}' does not use '{idle}'."
            raise InputError("option_not_applicable", message, f"/{idle}")
        if self.objective == "max_utility" and self.risk_aversion is None:
            raise InputError(
                "missing", "The objective 'max_utility' needs 'risk_aversion'.", "/risk_aversion"
            )
        if self.objective == "min_es" and len(self.confidence) > 1:
            raise InputError("conflicting_fields", "ES is minimised at one confidence level.", "/confidence")
        return self

    @property
    def choices(self) -> Portfolio:
        positions = [{"asset": name, "value": 1.0} for name in self.assets or ()]
        return self.portfolio or Portfolio.model_validate({"positions": positions})

    @property
    def seeks_return(self) -> bool:
        return self.objective == "max_utility" or self.min_expected_return is not None

    def pointed(self, error: InputError) -> InputError:
        """An error about `choices`, pointing at the field that the caller wrote."""
        if self.assets is None or not error.pointer.startswith("/portfolio/positions/"):
            return error
        return InputError(error.code, error.message, f"/assets/{error.pointer.split('/')[3]}")

    def check(self, factors: int) -> None:
        """Refuse what cannot be served, before any work."""
        check_paths(self.simulation.paths, self.confidence)
        self.simulation.check_size(factors, self.horizon_days)
        names = position_names(self.choices.positions)
        if len(names) > capacity.MAX_SERIES:
            message = f"An allocation chooses among at most {capacity.MAX_SERIES:,} positions."
            raise InputError("limit_exceeded", message, "/portfolio/positions")
        if len(names) * self.simulation.paths > capacity.MAX_ALLOCATION_CELLS:
            most = capacity.MAX_ALLOCATION_CELLS // len(names)
            message = f"An allocation among {len(names):,} assets allows at most {most:,} paths."
            raise InputError("limit_exceeded", message, "/simulation/paths")
        if repeated := [name for name, count in Counter(names).items() if count > 1]:
            message = f"{listed(repeated)} appears more than once, and each choice needs a name of its own."
            raise InputError("duplicate_asset", message, "/assets" if self.assets else "/portfolio/positions")
        self.allowed(names)

    def allowed(self, names: Sequence[str]) -> Bounds:
        """Where the caller sets no bound, the limit on a weight stands in."""
        for name in self.bounds:
            if name not in names:
                message = f"'{name}' is not among the choices, which are {listed(names)}."
                raise InputError("unknown_asset", message, json_pointer("bounds", name))
        bounds = Bounds(*np.array([self._bounds_of(name) for name in names]).T.copy())
        if bounds.room < -ROUNDING:
            side, total = (
                ("min", bounds.lower.sum()) if bounds.lower.sum() > 1 else ("max", bounds.upper.sum())
            )
            message = f"The weights must sum to 1, but their {side}imums sum to {total:.10g}."
            raise InputError(
                "infeasible_allocation", message, "/bounds" if self.bounds else f"/{side}_weight"
            )
        return bounds

    def stated_bounds(self, name: str) -> tuple[float | None, float | None]:
        own = self.bounds.get(name, self)
        return (
            self.min_weight if own.min_weight is None else own.min_weight,
            self.max_weight if own.max_weight is None else own.max_weight,
        )

    def _bounds_of(self, name: str) -> tuple[float, float]:
        lower, upper = self.stated_bounds(name)
        lower = -float(capacity.MAX_WEIGHT * self.short_sales) if lower is None else lower
        upper = float(capacity.MAX_WEIGHT) if upper is None else upper
        pointer = json_pointer("bounds", name) if name in self.bounds else "/min_weight"
        if lower < 0 and not self.short_sales:
            message = f"A weight of {lower:g} for '{name}' is a short sale. Set 'short_sales' to true."
            raise InputError("conflicting_fields", message, pointer)
        if lower > upper:
            message = f"The weight of '{name}' cannot be at least {lower:g} and at most {upper:g}."
            raise InputError("infeasible_allocation", message, pointer)
        return lower, upper
