"""The Gaussian copula: C(u) = Φ_R(Φ⁻¹(u₁), …, Φ⁻¹(u_d)), for a correlation matrix R.

With x = Φ⁻¹(u), its density is |R|^(−1/2)·exp(−x′(R⁻¹ − I)x / 2). See Song (2000).
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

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
    principal_loadings,
    scoring_step,
    valid_correlation,
    whitening,
)
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.domains import CORRELATIONS

_MAX_STEPS = 50
_SETTLED = 1e-6


@stored("gaussian_copula")
@dataclass(frozen=True, eq=False)
class GaussianCopula(Copula):
    family = "gaussian"
    summary = "A correlation for each pair, and no tail dependence."
    parameter_names = ("correlation",)
    fixable: ClassVar = {"correlation": CORRELATIONS}
    mixable = True

    correlation: FloatArray

    @classmethod
    def fit(
        cls, data: CopulaData, spec: CopulaSettings, estimation: Estimation, start: Self | None
    ) -> CopulaFit:
        if fixed := fixed_values(spec, cls.fixable, data.dimension):
            correlation, warnings = valid_correlation(fixed["correlation"])
        elif estimation == "inverse_tau":
            correlation, warnings = valid_correlation(np.sin(np.pi / 2 * data.kendall))
        else:
            scatter = data.normal_scores @ data.normal_scores.T / data.days
            correlation, warnings = valid_correlation(data.score_correlation)
            for _ in range(0 if warnings else _MAX_STEPS):
                previous, correlation = correlation, scoring_step(correlation, scatter)
                if np.abs(correlation - previous).max() < _SETTLED:
                    break
        return CopulaFit.of(cls(correlation), data, warnings)

    @property
    def parameters(self) -> Mapping[str, Any]:
        return {"correlation": self.correlation}

    @property
    def parameter_count(self) -> int:
        return len(self.correlation) * (len(self.correlation) - 1) // 2

    def log_density(self, data: CopulaData) -> FloatArray:
        whiten, log_determinant = whitening(self.correlation)
        excess = np.square(whiten @ data.normal_scores).sum(axis=0) - np.square(data.normal_scores).sum(
            axis=0
        )
        return np.asarray(-0.5 * (log_determinant + excess))

    def tail_dependence(self) -> TailDependence:
        return TailDependence.of_all_pairs(len(self.correlation), 0.0, 0.0)

    def leading(self, count: int) -> Self:
        return replace(self, correlation=self.correlation[:count, :count])

    def reweighted(self, data: CopulaData, weights: FloatArray) -> Self:
        scatter = (data.normal_scores * weights) @ data.normal_scores.T / weights.sum()
        return replace(self, correlation=scoring_step(self.correlation, scatter))

    def rosenblatt(self, data: CopulaData) -> FloatArray:
        return whitening(self.correlation)[0] @ data.normal_scores

    @property
    def drivers(self) -> int:
        return len(self.correlation)

    def sample(self, normals: SingleArray) -> SingleArray:
        return self._loadings @ normals

    @cached_property
    def _loadings(self) -> SingleArray:
        return principal_loadings(self.correlation)
