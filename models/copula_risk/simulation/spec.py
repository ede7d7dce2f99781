"""How many paths to simulate, and from which numbers."""

from typing import Literal

from pydantic import Field

from copula_risk import capacity
from copula_risk.errors import InputError
from copula_risk.spec import Integer, Number, Spec

DEFAULT_PATHS = 65_536


class SimulationSpec(Spec):
    paths: Integer = Field(DEFAULT_PATHS, ge=100, le=capacity.MAX_PATHS)
    seed: Integer = Field(0, ge=0, lt=2**63)
    sampler: Literal["sobol", "pseudo"] = "sobol"
    relative_error: Number | None = Field(
        None,
        gt=0,
        lt=1,
        exclude_if=lambda value: value is None,
        description="For /v1/risk: draw paths until the standard error of every VaR and ES is within this "
        "fraction of it, such as 0.005. `paths`, if given, is then the most that may be drawn.",
    )

    def with_paths(self, paths: int) -> "SimulationSpec":
        return SimulationSpec(paths=paths, seed=self.seed, sampler=self.sampler)

    def check_size(self, factors: int, horizon_days: int) -> None:
        if self.relative_error is not None:
            message = (
                "This request uses one number of paths for many figures. Ask for 'relative_error' in a "
                "request for VaR, and give here the 'paths' that it reports."
            )
            raise InputError("option_not_applicable", message, "/simulation/relative_error")
        if self.paths > (most := most_paths(factors, horizon_days)):
            message = (
                f"Paths × factors × days is {self.paths * factors * horizon_days:,}; the limit is "
                f"{capacity.MAX_SIMULATION_STEPS:,}. Ask for at most {most:,} paths."
            )
            raise InputError("limit_exceeded", message, "/simulation/paths")


def most_paths(factors: int, horizon_days: int) -> int:
    return min(capacity.MAX_SIMULATION_STEPS // max(factors * horizon_days, 1), capacity.MAX_PATHS)
