"""A copula's estimated parameters as one vector within a box, and its maximum-likelihood value."""

from collections.abc import Collection
from typing import Generic, TypeVar

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.copulas.base import Copula
from copula_risk.copulas.data import CopulaData
from copula_risk.numerics.optimiser import maximise

C = TypeVar("C", bound=Copula)


class FreeParameters(Generic[C]):
    def __init__(self, copula: C, fixed: Collection[str] = ()) -> None:
        self._copula = copula
        self._domains = {name: domain for name, domain in copula.domains.items() if name not in fixed}
        self.places: dict[str, slice] = {}
        coordinates: list[float] = []
        bounds: list[tuple[float, float]] = []
        for name, domain in self._domains.items():
            own = domain.to_free(copula.parameters[name])
            self.places[name] = slice(len(coordinates), len(coordinates) + len(own))
            coordinates.extend(own)
            bounds += [domain.free_bounds] * len(own)
        self.bounds: FloatArray = np.array(bounds).reshape(-1, 2).T  # the lows, then the highs
        self.vector: FloatArray = np.clip(coordinates, self.bounds[0], self.bounds[1])

    def copula(self, vector: FloatArray) -> C:
        values = {name: domain.from_free(vector[self.places[name]]) for name, domain in self._domains.items()}
        return self._copula.with_parameters(values)


def maximum_likelihood(start: C, data: CopulaData, fixed: Collection[str] = ()) -> tuple[C, float]:
    """The copula at the maximum of the likelihood nearest to `start`, and its log-likelihood."""
    free = FreeParameters(start, fixed)
    vector, value = maximise(lambda at: free.copula(at).log_density(data), free.vector, free.bounds)
    return free.copula(vector), value
