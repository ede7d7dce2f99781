"""Copulas of the form ψ(φ(u₁) + … + φ(u_d)), where φ is the inverse of the generator ψ.

A family supplies φ and the derivatives of ψ, all as logarithms: at strong dependence or in hundreds of
dimensions, the numbers themselves overflow. Its density, transform and sampler follow from those.
"""

import math
from abc import abstractmethod
from functools import cached_property

import numpy as np
from scipy import special

from copula_risk.arrays import FloatArray, SingleArray
from copula_risk.copulas.base import Copula
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.radial_sampler import RadialSampler, RadialTables
from copula_risk.numerics.even_tables import EvenTable
from copula_risk.numerics.logarithms import log_sum, scores_of_logs
from copula_risk.numerics.score_tables import SCORE_GRID, SCORE_LIMIT, read_cubic

_GRID = CopulaData(SCORE_GRID[None, ::-1].copy())  # along which φ rises
_STEP = 1 / 64  # in log φ
_REFINEMENT = 8  # knots interpolated for each one computed
_MOST_COMPUTED_KNOTS = 2**16  # reached only at strong dependence, where the radius varies slowly


class ArchimedeanCopula(Copula):
    mixable = True

    dimension: int

    @abstractmethod
    def inverse_generator(self, data: CopulaData) -> tuple[FloatArray, FloatArray]:
        """log φ(u) and log |φ'(u)|."""

    @abstractmethod
    def log_derivative(self, order: int, log_t: FloatArray) -> FloatArray:
        """log |ψ⁽ᵒʳᵈᵉʳ⁾(t)|, for an order from 1 to the dimension."""

    @property
    def independent(self) -> bool:
        """Whether the parameters stand where the family's formulas are only a limit."""
        return False

    def log_density(self, data: CopulaData) -> FloatArray:
        if self.independent:
            return np.zeros(data.days)
        log_t, log_jacobians = self.inverse_generator(data)
        return np.asarray(self.log_derivative(data.dimension, log_sum(log_t)) + log_jacobians.sum(axis=0))

    def rosenblatt(self, data: CopulaData) -> FloatArray:
        scores = data.normal_scores.copy()
        if not self.independent:
            sums = np.logaddexp.accumulate(self.inverse_generator(data)[0])
            for row in range(1, data.dimension):
                after, before = self.log_derivative(row, sums[row]), self.log_derivative(row, sums[row - 1])
                scores[row] = scores_of_logs(after - before)
        return scores

    @property
    def drivers(self) -> int:
        return self.dimension + 1

    def sample(self, normals: SingleArray) -> SingleArray:
        return normals[1:] if self.independent else self._sampler.sample(normals, normals[0])

    @property
    def radial_tables(self) -> RadialTables | None:
        return None if self.independent else self._tables

    @cached_property
    def _tables(self) -> RadialTables:
        return RadialTables(self._radius_table(), self.score_table)

    @cached_property
    def _sampler(self) -> RadialSampler:
        return RadialSampler(self._tables, self._tables)

    @cached_property
    def score_table(self) -> EvenTable:
        """The normal score of ψ(t), by log t."""
        return EvenTable.through(self.inverse_generator(_GRID)[0][0], _GRID.normal_scores[0], _STEP)

    def _radius_table(self) -> EvenTable:
        """The radius has a density in proportion to rᵈ⁻¹·|ψ⁽ᵈ⁾(r)|."""
        sharpness = math.sqrt(self.dimension / 2)
        low, high = self.score_table.low, self.score_table.high + math.log(self.dimension)
        knots = min(int((high - low) * sharpness / (_STEP * _REFINEMENT)), _MOST_COMPUTED_KNOTS)
        log_radius = np.linspace(low, high, knots + 1)
        log_density = self.dimension * log_radius + self.log_derivative(self.dimension, log_radius)
        fine = np.linspace(-SCORE_LIMIT, SCORE_LIMIT, knots * _REFINEMENT + 1)
        scores, kept = _cumulative_scores(read_cubic(log_density, fine))
        log_radius = low + (high - low) / (len(fine) - 1) * np.arange(kept.start, kept.stop)
        return EvenTable.through(scores, log_radius, 1 / (128 * math.ceil(sharpness / 2)))


def _cumulative_scores(log_density: FloatArray) -> tuple[FloatArray, slice]:
    """The scores of the distribution function at those knots that lie within the limits of a score."""
    density = np.exp(np.maximum(log_density - log_density.max(), -200))
    # Simpson's rule, with the midpoint read off the logarithms.
    middle = np.sqrt(density[1:] * density[:-1])
    middle[1:-1] *= (middle[1:-1] ** 2 / (density[:-3] * density[3:])) ** (1 / 16)
    masses = density[1:] + 4 * middle + density[:-1]
    # Each tail is summed from its own end, which keeps it precise.
    below, above = np.cumsum(masses[:-1]), np.cumsum(masses[:0:-1])[::-1]
    tails = np.minimum(below, above) / masses.sum()
    first, last = np.flatnonzero(tails > special.ndtr(-SCORE_LIMIT))[[0, -1]]
    kept = slice(first, last + 1)
    return np.copysign(special.ndtri(tails[kept]), below[kept] - above[kept]), slice(first + 1, last + 2)
