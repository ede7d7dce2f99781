"""How many paths to simulate, and from which numbers."""

from typing import Literal

from pydantic import Field

from copula_risk import capacity
from copula_risk.errors import InputError
from copula_risk.spec import Integer, Spec


class SimulationSpec(Spec):
    paths: Integer = Field(65_536, ge=100, le=capacity.MAX_PATHS)
    seed: Integer = Field(0, ge=0, lt=2**63)
    sampler: Literal["sobol", "pseudo"] = "sobol"

    def check_size(self, factors: int, horizon_days: int) -> None:
        for size, limit, what in (
            (factors, capacity.MAX_SCENARIO_CELLS, "paths × factors"),
            (factors * horizon_days, capacity.MAX_SIMULATION_STEPS, "paths × factors × days"),
        ):
            if self.paths * size > limit:
                message = (
                    f"{what.capitalize()} is {self.paths * size:,}; the limit is {limit:,}. "
                    f"Ask for at most {limit // size:,} paths."
                )
                raise InputError("limit_exceeded", message, "/simulation/paths")
