"""The copula of Azzalini and Capitanio's (2003) skewed t, skewed along its first principal component.

That component is δ·|Z₀| + √(1 − δ²)·Z₁, so one number skews any number of series, each in proportion to its
loading, and every correlation matrix is admissible. A negative δ makes them fall together more than rise.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from scipy import linalg, special

from copula_risk.arrays import FloatArray, SingleArray
from copula_risk.codec import stored
from copula_risk.copulas.base import Copula, CopulaFit, CopulaSettings, Estimation
from copula_risk.copulas.correlation import REPAIRED, principal_loadings, scoring_step, whitening
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.domains import CORRELATIONS, Domain, Interval
from copula_risk.copulas.elliptical.student import HIGHEST_NU, LOWEST_NU, StudentCopula
from copula_risk.errors import Notice
from copula_risk.numerics.optimiser import maximise
from copula_risk.numerics.score_tables import SCORE_GRID, read_cubic, read_linear
from copula_risk.numerics.skew_student_tables import skewed_scores, symmetric_scores
from copula_risk.numerics.student_tables import StudentMixing, student_quantile_table

LARGEST_SKEW = 0.98  # beyond it the light tail is too thin for the tables
_MOMENT_ROUNDS = 3
_SCATTER_ROUNDS = 2


@stored("skew_student_copula")
@dataclass(frozen=True, eq=False)
class SkewStudentCopula(Copula):
    family = "skew_student"
    summary = "The Student copula with a skew: series may fall together more than they rise together."
    parameter_names = ("correlation", "nu", "skew")
    fixable: ClassVar[Mapping[str, Domain]] = {
        "correlation": CORRELATIONS,
        "nu": Interval(LOWEST_NU, HIGHEST_NU, logarithmic=True),
        "skew": Interval(-LARGEST_SKEW, LARGEST_SKEW),
    }
    by_tau = False
    relative_cost = 30
    candidate_dimensions = range(2, 51)

    correlation: FloatArray  # of the symmetric t that is skewed; above the series' own
    nu: float
    skew: float

    @classmethod
    def fit(
        cls, data: CopulaData, spec: CopulaSettings, estimation: Estimation, start: Self | None
    ) -> CopulaFit:
        """Search nu and the skew, with the correlations following each trial from the Student copula's."""
        shared = {name: value for name, value in spec.fixed.items() if name != "skew"}
        symmetric = StudentCopula.fit(data, spec.changed(parameters=shared), estimation, None)
        student = symmetric.copula
        assert isinstance(student, StudentCopula)
        if REPAIRED in symmetric.warnings:
            copula = cls(student.correlation, student.nu, 0.0).fixed_by(spec, data.dimension)
            message = (
                "A singular correlation matrix says nothing of the skew, so none is estimated. Use 'student'."
            )
            return CopulaFit.of(copula, data, (REPAIRED, Notice("skew_not_estimated", message)))

        def trial(x: FloatArray) -> SkewStudentCopula:
            copula = cls(student.correlation, math.exp(x[0]), math.tanh(x[1])).fixed_by(spec, data.dimension)
            return copula if "correlation" in shared else copula._with_fitted_correlation(data)

        def daily(x: FloatArray) -> FloatArray:
            return trial(x).log_density(data)

        lower = np.array([math.log(LOWEST_NU), -math.atanh(LARGEST_SKEW)])
        upper = np.array([math.log(HIGHEST_NU), math.atanh(LARGEST_SKEW)])
        starts = [(student.nu, -0.6), (student.nu, 0.6)] if start is None else [(start.nu, start.skew)]
        first = max(
            (np.array([math.log(nu), math.atanh(skew)]) for nu, skew in starts), key=lambda x: daily(x).sum()
        )
        fixed = np.array([name in spec.fixed for name in ("nu", "skew")])
        best, _ = maximise(daily, first, np.array([lower, np.where(fixed, lower, upper)]), composite=True)
        warnings = tuple(
            Notice(
                "parameter_at_bound",
                f"The skewed Student copula's {name} stopped at its bound; another family may fit better.",
            )
            for name in np.array(["nu", "skew"])[~fixed & ((best <= lower) | (best >= upper))]
        )
        return CopulaFit.of(trial(best), data, warnings)

    @property
    def parameters(self) -> Mapping[str, Any]:
        return {"correlation": self.correlation, "nu": self.nu, "skew": self.skew}

    @property
    def parameter_count(self) -> int:
        return len(self.correlation) * (len(self.correlation) - 1) // 2 + 2

    def log_density(self, data: CopulaData) -> FloatArray:
        """The symmetric t copula's at the same variates, times the ratio of joint to marginal skewing."""
        nu, dimension, scores = self.nu, data.dimension, self._symmetric_scores(data)
        variates = read_cubic(student_quantile_table(nu), scores)
        skews, loadings = self.skew * self._first_loadings[:, None], self._first_loadings
        distances = np.square(whitening(self.correlation)[0] @ variates).sum(axis=0)
        component = loadings @ variates / (loadings @ loadings)
        joint = _log_skewing(self.skew, component, distances, nu, dimension)
        marginal = _log_skewing(skews, variates, np.square(variates), nu, 1).sum(axis=0)
        return np.asarray(
            StudentCopula(self.correlation, nu).log_density(CopulaData(scores)) + joint - marginal
        )

    @property
    def drivers(self) -> int:
        return len(self.correlation) + 2

    def sample(self, normals: SingleArray) -> SingleArray:
        mixing, skew = StudentMixing.of(self.nu), np.float32(self.skew)
        # The half-normal rises with its driver, which keeps Sobol points even in it.
        normals[2] = skew * read_linear(_HALF_NORMAL, normals[1]) + np.sqrt(1 - skew * skew) * normals[2]
        variates = self._loadings @ normals[2:]
        mixing.to_scores(variates, mixing.scale(normals[0]))
        return read_linear(self._fine_tables, variates, out=variates)

    def _with_fitted_correlation(self, data: CopulaData) -> Self:
        """From the series' own correlations. A fixed count of rounds keeps the result smooth in the rest.

        Skewing leaves the expectation of any even function alone, so the symmetric t's scatter still applies.
        """
        copula, own, nu = self, self.correlation, self.nu
        for _ in range(_MOMENT_ROUNDS):
            means = math.sqrt(2 / math.pi) * self.skew * copula._first_loadings
            deviations = np.sqrt(1 - means**2)
            matched = own * np.outer(deviations, deviations) + np.outer(means, means)
            copula = type(self)(matched, nu, self.skew)
        for _ in range(_SCATTER_ROUNDS):
            variates = read_cubic(student_quantile_table(nu), copula._symmetric_scores(data))
            distances = np.square(whitening(copula.correlation)[0] @ variates).sum(axis=0)
            weighted = variates * np.sqrt((nu + data.dimension) / (nu + distances) / data.days)
            copula = type(self)(scoring_step(copula.correlation, weighted @ weighted.T), nu, self.skew)
        return copula

    def _symmetric_scores(self, data: CopulaData) -> FloatArray:
        return np.array(list(map(symmetric_scores, self._tables, data.normal_scores)))

    @cached_property
    def _first_loadings(self) -> FloatArray:
        last = len(self.correlation) - 1
        (variance,), axis = linalg.eigh(self.correlation, subset_by_index=(last, last))
        # The sign that `principal_loadings` gives it.
        sign = -1 if np.linspace(1, 2, last + 1) @ axis[:, 0] < 0 else 1
        return np.asarray(sign * math.sqrt(variance) * axis[:, 0])

    @cached_property
    def _loadings(self) -> SingleArray:
        """The first component as the density has it, even where the largest eigenvalue is repeated."""
        first = self._first_loadings
        rest = principal_loadings(self.correlation - np.outer(first, first))
        return np.ascontiguousarray(np.column_stack([first, rest[:, :-1]]), np.float32)

    @cached_property
    def _tables(self) -> FloatArray:
        return skewed_scores(self.nu, self.skew * self._first_loadings)

    @cached_property
    def _fine_tables(self) -> SingleArray:
        return np.array([read_cubic(table, SCORE_GRID) for table in self._tables], np.float32)


_HALF_NORMAL = np.asarray(-special.ndtri(special.ndtr(-SCORE_GRID) / 2), np.float32)


def _log_skewing(
    skew: Any, variates: FloatArray, distances: FloatArray, nu: float, dimension: int
) -> FloatArray:
    """The log of the factor, between 0 and 2, that skews a t density."""
    slants = skew / np.sqrt(1 - skew * skew) * variates * np.sqrt((nu + dimension) / (nu + distances))
    return np.asarray(np.log(np.maximum(2 * special.stdtr(nu + dimension, slants), 1e-300)))
