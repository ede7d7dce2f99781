"""The Student copula: C(u) = t_{ν,R}(t_ν⁻¹(u₁), …, t_ν⁻¹(u_d)), for a correlation matrix R.

With x = t_ν⁻¹(u), its density is in proportion to
|R|^(−1/2)·(1 + x′R⁻¹x/ν)^(−(ν + d)/2) / Π(1 + xᵢ²/ν)^(−(ν + 1)/2). See Demarta and McNeil (2005).
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from scipy import special

from copula_risk.arrays import FloatArray, SingleArray
from copula_risk.codec import stored
from copula_risk.copulas.base import (
    Copula,
    CopulaFit,
    CopulaSettings,
    Estimation,
    TailDependence,
    fixed_values,
)
from copula_risk.copulas.correlation import (
    independent_series,
    principal_loadings,
    scoring_step,
    valid_correlation,
    whitening,
)
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.domains import CORRELATIONS, Interval
from copula_risk.errors import Notice
from copula_risk.numerics.score_tables import read_cubic
from copula_risk.numerics.student_tables import StudentMixing, student_quantile_table

LOWEST_NU = 2.05  # the quantile tables end at 2
HIGHEST_NU = 200.0  # no sample tells this from the Gaussian copula
_MAX_ROUNDS = 100
_SETTLED_GAIN = 1e-4  # of log-likelihood, in one round
_PROBE, _SHORT_STEP = 1e-4, 5e-3  # in 1/nu

_NEARLY_GAUSSIAN = Notice(
    "parameter_at_bound",
    f"The Student copula's nu stopped at {HIGHEST_NU:g}: the Gaussian copula fits as well.",
    severity="info",
)
_HEAVIEST_TAILS = Notice(
    "parameter_at_bound",
    f"The Student copula's nu stopped at {LOWEST_NU:g}: joint extremes may be understated. Try 'empirical'.",
)
_INFLATED = Notice(
    "estimation_fallback",
    "The Student likelihood overstated the correlations, as it does when on many days no series moves; "
    "they are taken from Kendall's tau. Remove any days on which the markets were closed.",
    severity="info",
)


@stored("student_copula")
@dataclass(frozen=True, eq=False)
class StudentCopula(Copula):
    family = "student"
    summary = "A correlation for each pair, and joint extremes in both tails."
    parameter_names = ("correlation", "nu")
    fixable: ClassVar = {"correlation": CORRELATIONS, "nu": Interval(LOWEST_NU, HIGHEST_NU)}
    mixable = True

    correlation: FloatArray
    nu: float

    @classmethod
    def fit(
        cls, data: CopulaData, spec: CopulaSettings, estimation: Estimation, start: Self | None
    ) -> CopulaFit:
        fixed = fixed_values(spec, cls.fixable, data.dimension)
        held = fixed.get("correlation")
        if held is None and estimation == "inverse_tau":
            held = np.sin(np.pi / 2 * data.kendall)
        of_scores = data.score_correlation
        correlation, warnings = valid_correlation(of_scores if held is None else held)
        nu, fixed_nu = fixed.get("nu", 10.0 if start is None else start.nu), "nu" in fixed
        if not warnings:
            guess = correlation if held is not None or start is None else start.correlation
            correlation, nu = _maximise(
                data.normal_scores, guess, nu, fixed_correlation=held is not None, fixed_nu=fixed_nu
            )
            if held is None and _inflated(correlation, data):
                by_tau = cls.fit(data, spec, "inverse_tau", None)
                return replace(by_tau, warnings=(_INFLATED, *by_tau.warnings))
        elif not fixed_nu:
            # On a degenerate matrix the likelihood says nothing of nu, so a regular subset decides it.
            subset = independent_series(of_scores)[: data.days // 2]
            if len(subset) > 1:
                _, nu = _maximise(data.normal_scores[subset], of_scores[np.ix_(subset, subset)], nu)
        if nu in (LOWEST_NU, HIGHEST_NU) and not fixed_nu:
            warnings += (_NEARLY_GAUSSIAN if nu == HIGHEST_NU else _HEAVIEST_TAILS,)
        return CopulaFit.of(cls(correlation, nu), data, warnings)

    @property
    def parameters(self) -> Mapping[str, Any]:
        return {"correlation": self.correlation, "nu": self.nu}

    @property
    def parameter_count(self) -> int:
        return len(self.correlation) * (len(self.correlation) - 1) // 2 + 1

    def log_density(self, data: CopulaData) -> FloatArray:
        return _Variates(data.normal_scores, self.nu).log_density(*whitening(self.correlation))

    def tail_dependence(self) -> TailDependence:
        spread = np.maximum(1 - self.correlation, 0) / (1 + self.correlation)
        coefficients = 2 * special.stdtr(self.nu + 1, -np.sqrt((self.nu + 1) * spread))
        return TailDependence(coefficients, coefficients)

    def leading(self, count: int) -> Self:
        return replace(self, correlation=self.correlation[:count, :count])

    def reweighted(self, data: CopulaData, weights: FloatArray) -> Self:
        scatter = _Variates(data.normal_scores, self.nu).scatter(
            whitening(self.correlation)[0], weights / weights.mean()
        )
        return replace(self, correlation=scoring_step(self.correlation, scatter))

    def rosenblatt(self, data: CopulaData) -> FloatArray:
        variates = read_cubic(student_quantile_table(self.nu), data.normal_scores)
        return sequential_scores(whitening(self.correlation)[0] @ variates, self.nu)

    @property
    def drivers(self) -> int:
        return len(self.correlation) + 1

    def sample(self, normals: SingleArray) -> SingleArray:
        variates = self._loadings @ normals[1:]
        mixing = StudentMixing.of(self.nu)
        mixing.to_scores(variates, mixing.scale(normals[0]))
        return variates

    @cached_property
    def _loadings(self) -> SingleArray:
        return principal_loadings(self.correlation)


def sequential_scores(white: FloatArray, nu: float) -> FloatArray:
    """Given k uncorrelated t variates, the next has nu + k degrees of freedom, and is as wide as they."""
    freedom = nu + np.arange(len(white))[:, None]
    earlier = np.vstack([np.zeros(white.shape[1]), np.cumsum(np.square(white[:-1]), axis=0)])
    tails = special.stdtr(freedom, -np.abs(white) * np.sqrt(freedom / (nu + earlier)))
    return np.asarray(np.copysign(special.ndtri(tails), white))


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

    def scatter(self, whiten: FloatArray, weights: FloatArray | float = 1.0) -> FloatArray:
        """The scatter of the underlying normals, as the EM algorithm expects it."""
        weighted = self.values * np.sqrt(
            weights * (self.nu + len(whiten)) / (self.nu + self.distances(whiten))
        )
        return np.asarray(weighted @ weighted.T / weighted.shape[1])


def _inflated(correlation: FloatArray, data: CopulaData) -> bool:
    """Days at the very centre pull the likelihood toward a singular matrix, the more so the more series."""

    def exceeds(other: FloatArray) -> bool:
        return data.mean_of_pairs(np.abs(correlation) - np.abs(other)) > 0.05 + 2 / math.sqrt(data.days)

    return exceeds(data.score_correlation) and exceeds(np.sin(np.pi / 2 * data.kendall))


def _maximise(
    scores: FloatArray,
    correlation: FloatArray,
    nu: float,
    *,
    fixed_correlation: bool = False,
    fixed_nu: bool = False,
) -> tuple[FloatArray, float]:
    """Alternate an EM step in the correlations with a Newton step in 1/nu."""
    factor, previous, newton = whitening(correlation), -math.inf, _NewtonInNu(scores)
    for _ in range(_MAX_ROUNDS):
        variates = _Variates(scores, nu)
        if not fixed_correlation:
            correlation = scoring_step(correlation, variates.scatter(factor[0]))
            factor = whitening(correlation)
        value = variates.log_density(*factor).sum()
        nu, gain = (nu, 0.0) if fixed_nu else newton.step(factor, nu, value)
        if abs(value - previous) + gain < _SETTLED_GAIN:
            break
        previous = value + gain
    return correlation, nu


class _NewtonInNu:
    """Steps in 1/nu. Near the maximum the Hessian hardly changes, so it is kept, which saves a probe."""

    def __init__(self, scores: FloatArray) -> None:
        self._scores = scores
        self._kept_hessian: float | None = None

    def step(self, factor: tuple[FloatArray, float], nu: float, value: float) -> tuple[float, float]:
        """The next nu, and the gain that the step promises."""

        def gain(probe: float) -> float:
            return float(_Variates(self._scores, 1 / (1 / nu + probe)).log_density(*factor).sum()) - value

        above = gain(_PROBE)
        hessian = self._kept_hessian or (above + gain(-_PROBE)) / _PROBE**2
        gradient = above / _PROBE - hessian * _PROBE / 2
        step = min(max(-gradient / hessian if hessian < 0 else np.sign(gradient), -0.1), 0.1)
        self._kept_hessian = hessian if hessian < 0 and abs(step) < _SHORT_STEP else None
        stepped = float(min(max(1 / max(1 / nu + step, 1e-9), LOWEST_NU), HIGHEST_NU))
        return stepped, gradient * (1 / stepped - 1 / nu) / 2
