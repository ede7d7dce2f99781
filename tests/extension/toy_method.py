"""A method from one file and one registration: all factors repeat their largest past change."""

from dataclasses import dataclass, replace

import numpy as np

from copula_risk.codec import stored
from copula_risk.methods.base import FittedModel
from copula_risk.methods.registry import METHODS
from copula_risk.simulation.scenarios import Scenarios
from copula_risk.simulation.simulator import Listed


@stored("toy_largest_move_model")
@dataclass(frozen=True, eq=False)
class LargestMoveModel(FittedModel):
    summary = "All factors rise or fall together by their largest past change."

    largest: np.ndarray

    @classmethod
    def fit(cls, window, spec, start=None):
        return cls(spec, window, (), np.abs(window.sample.changes).max(axis=0))

    def advanced(self, window, new_days):
        return replace(self, window=window)

    def paths(self, horizon_days, simulation):
        changes = np.repeat([self.largest, -self.largest], 100, axis=0)
        return Listed(self.sample, Scenarios.given(self.sample, horizon_days * changes, horizon_days))


METHODS["largest_move"] = LargestMoveModel
