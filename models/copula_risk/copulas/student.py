"""The Student copula."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from copula_risk.arrays import FloatArray, SingleArray
from copula_risk.codec import stored
from copula_risk.copulas.base import Copula, CopulaFit, Estimation
from copula_risk.copulas.correlation import (
    independent_series,
    likelier_correlation,
    principal_loadings,
    unit_diagonal,
    valid_correlation,
    whitening,
)
from copula_risk.copulas.data import CopulaData
from copula_risk.errors import Notice
from copula_risk.numerics.octave_tables import OCTAVE_GRID, read_odd
from copula_risk.numerics.score_tables import SCORE_GRID, read_cubic, read_linear
from copula_risk.numerics.student_tables import student_quantile_table, student_scale_table

if TYPE_CHECKING:
    from copula_risk.copulas.spec import CopulaSpec

LOWEST_NU = 2.05  # the quantile tables end at 2
HIGHEST_NU = 200.0  # no sample tells this from the Gaussian copula
_MAX_ROUNDS = 100
_SETTLED_GAIN = 1e-4  # of log-likelihood, in one round
_PROBE = 1e-4  # in 1/nu


@stored("student_copula")
@dataclass(frozen=True, eq=False)
class StudentCopula(Copula):
    family = "student"
    summary = "A correlation for each pair, and joint extremes in both tails."

    correlation: FloatArray
    nu: float

    @classmethod
    def fit(
        cls, data: CopulaData, spec: "CopulaSpec", estimation: Estimation, start: Self | None
    ) -> CopulaFit:
        by_tau = estimation == "inverse_tau"
        of_scores = unit_diagonal(data.scores @ data.scores.T)
        correlation, warnings = valid_correlation(np.sin(np.pi / 2 * data.kendall) if by_tau else of_scores)
        nu = 10.0 if start is None else start.nu
        if not warnings:
            guess = correlation if by_tau or start is None else start.correlation
            correlation, nu = _maximise(data.scores, guess, nu, fixed_correlation=by_tau)
        else:
            # On a degenerate matrix the likelihood says nothing of nu, so a regular subset decides it.
            subset = independent_series(of_scores)[: data.days // 2]
            if len(subset) > 1:
                _, nu = _maximise(data.scores[subset], of_scores[np.ix_(subset, subset)], nu)
        if nu in (LOWEST_NU, HIGHEST_NU):
            hint = (
                "the Gaussian copula fits as well"
                if nu == HIGHEST_NU
                else "joint extremes may be understated"
            )
            warnings += (Notice("parameter_at_bound", f"The Student copula's nu stopped at {nu:g}: {hint}."),)
        copula = cls(correlation, nu)
        return CopulaFit(copula, float(copula.log_density(data).sum()), warnings)

    @property
    def parameters(self) -> Mapping[str, Any]:
        return {"correlation": self.correlation, "nu": self.nu}

    @property
    def parameter_count(self) -> int:
        return len(self.correlation) * (len(self.correlation) - 1) // 2 + 1

    def log_density(self, data: CopulaData) -> FloatArray:
        return _Variates(data.scores, self.nu).log_density(*whitening(self.correlation))

    @property
    def drivers(self) -> int:
        return len(self.correlation) + 1

    def sample(self, normals: SingleArray) -> SingleArray:
        variates = self._loadings @ normals[1:]
        read_odd(self._score_table, variates, read_linear(self._scale_table, normals[0]))
        return variates

    @cached_property
    def _loadings(self) -> SingleArray:
        return principal_loadings(self.correlation)

    @cached_property
    def _scale_table(self) -> SingleArray:
        return student_scale_table(self.nu).astype(np.float32)

    @cached_property
    def _score_table(self) -> SingleArray:
        return np.asarray(np.interp(OCTAVE_GRID, student_quantile_table(self.nu), SCORE_GRID), np.float32)


class _Variates:
    """Scores as t variates, with the part of the log-density that no correlation changes."""

    def __init__(self, scores: FloatArray, nu: float) -> None:
        dimension = len(scores)
        self.nu = nu
        self.values = read_cubic(student_quantile_table(nu), scores)
        constant = (
            math.lgamma((nu + dimension) / 2)
            + (dimension - 1) * math.lgamma(nu / 2)
            - dimension * math.lgamma((nu + 1) / 2)
        )
        self._fixed_part = constant + (nu + 1) / 2 * np.log1p(np.square(self.values) / nu).sum(axis=0)

    def distances(self, whiten: FloatArray) -> FloatArray:
        white = whiten @ self.values
        return np.asarray(np.einsum("ij,ij->j", white, white))

    def log_density(self, whiten: FloatArray, log_determinant: float) -> FloatArray:
        joint = (self.nu + len(whiten)) * np.log1p(self.distances(whiten) / self.nu)
        return np.asarray(self._fixed_part - 0.5 * (log_determinant + joint))

    def scatter(self, whiten: FloatArray) -> FloatArray:
        """The scatter of the underlying normals, as the EM algorithm expects it."""
        weighted = self.values * np.sqrt((self.nu + len(whiten)) / (self.nu + self.distances(whiten)))
        return np.asarray(weighted @ weighted.T / weighted.shape[1])


def _maximise(
    scores: FloatArray, correlation: FloatArray, nu: float, *, fixed_correlation: bool = False
) -> tuple[FloatArray, float]:
    """Alternate an EM step in the correlations with a Newton step in 1/nu."""
    factor, previous = whitening(correlation), -math.inf
    for _ in range(_MAX_ROUNDS):
        variates = _Variates(scores, nu)
        if not fixed_correlation:
            correlation = likelier_correlation(correlation, variates.scatter(factor[0]))
            factor = whitening(correlation)
        value = variates.log_density(*factor).sum()
        below, above = (
            _Variates(scores, 1 / (1 / nu + h)).log_density(*factor).sum() for h in (-_PROBE, _PROBE)
        )
        slope, curvature = (above - below) / (2 * _PROBE), (above - 2 * value + below) / _PROBE**2
        step = np.clip(-slope / curvature if curvature < 0 else np.sign(slope), -0.1, 0.1)
        nu = float(np.clip(1 / max(1 / nu + step, 1e-9), LOWEST_NU, HIGHEST_NU))
        if abs(value - previous) < _SETTLED_GAIN:
            break
        previous = value
    return correlation, nu
