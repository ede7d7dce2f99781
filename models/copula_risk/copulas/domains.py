"""The values that a parameter may take, and the coordinates in which an optimiser moves it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.copulas.correlation import SMALLEST_EIGENVALUE, unit_diagonal

_LARGEST_COORDINATE = 10.0  # of a correlation matrix: for a pair, within 4e-9 of ±1
_ROUNDING = 1e-9


class Domain(ABC):
    @abstractmethod
    def to_free(self, value: Any) -> FloatArray: ...

    @abstractmethod
    def from_free(self, coordinates: FloatArray) -> Any: ...

    @property
    @abstractmethod
    def free_bounds(self) -> tuple[float, float]:
        """Of every coordinate."""

    def accepted(self, value: Any, dimension: int | None) -> Any:
        """A caller's value as a copula holds it. A ValueError says what it must be instead."""
        raise ValueError("is always estimated")


@dataclass(frozen=True)
class Interval(Domain):
    low: float
    high: float
    logarithmic: bool = False  # otherwise linear near zero and logarithmic far from it

    def to_free(self, value: Any) -> FloatArray:
        return np.array([np.log(value) if self.logarithmic else np.arcsinh(value)])

    def from_free(self, coordinates: FloatArray) -> float:
        # The ends come back exactly, so that a parameter at its bound is recognised.
        low, high = self.free_bounds
        if not low < coordinates[0] < high:
            return self.low if coordinates[0] <= low else self.high
        return float(np.exp(coordinates[0]) if self.logarithmic else np.sinh(coordinates[0]))

    @cached_property
    def free_bounds(self) -> tuple[float, float]:
        return self.to_free(self.low)[0], self.to_free(self.high)[0]

    def accepted(self, value: Any, dimension: int | None) -> float:
        if not isinstance(value, int | float) or not self.low <= value <= self.high:
            raise ValueError(f"must be a number from {self.low:g} to {self.high:g}")
        return float(value)


class _Correlations(Domain):
    """The coordinates are the rows of the Cholesky factor, each divided by its diagonal entry."""

    def to_free(self, value: FloatArray) -> FloatArray:
        lower = np.linalg.cholesky(value)
        return np.asarray(np.arcsinh(lower / np.diag(lower)[:, None])[np.tril_indices(len(value), -1)])

    def from_free(self, coordinates: FloatArray) -> FloatArray:
        lower = np.eye(int(np.sqrt(2 * len(coordinates))) + 1)
        lower[np.tril_indices(len(lower), -1)] = np.sinh(coordinates)
        return unit_diagonal(lower @ lower.T + SMALLEST_EIGENVALUE**1.5 * np.diag((lower**2).sum(axis=1)))

    @property
    def free_bounds(self) -> tuple[float, float]:
        return -_LARGEST_COORDINATE, _LARGEST_COORDINATE

    def accepted(self, value: Any, dimension: int | None) -> FloatArray:
        if isinstance(value, int | float):
            matrix = np.full((dimension or 2,) * 2, float(value))
            np.fill_diagonal(matrix, 1.0)
        elif len(value) > 1 and all(len(row) == len(value) for row in value):
            matrix = np.array(value, float)
        else:
            raise ValueError("must be one number for all pairs, or a square matrix of two rows or more")
        if dimension not in (None, len(matrix)):
            raise ValueError(f"must have a row for each of the {dimension} series that move")
        if max(np.abs(matrix - matrix.T).max(), np.abs(np.diag(matrix) - 1).max()) > _ROUNDING:
            raise ValueError("must be symmetric, with ones on its diagonal")
        if np.abs(matrix).max() > 1 + _ROUNDING:
            raise ValueError("must lie between -1 and 1")
        return unit_diagonal((matrix + matrix.T) / 2)


CORRELATIONS = _Correlations()
