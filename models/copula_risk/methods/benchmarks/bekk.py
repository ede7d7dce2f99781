"""BEKK(1,1) (Engle and Kroner, 1995), with a constant mean and normal shocks e.

H[t+1] = CC' + A'·e[t]·e[t]'·A + B'·H[t]·B
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from copula_risk import capacity
from copula_risk.arrays import FloatArray, IntArray
from copula_risk.codec import stored
from copula_risk.copulas.correlation import independent_series, unit_diagonal
from copula_risk.errors import InputError, Notice, listed
from copula_risk.market.window import MarketWindow
from copula_risk.methods.base import CONSTANT_NORMAL, FittedModel
from copula_risk.methods.benchmarks.bekk_fit import BekkFit, fit_bekk
from copula_risk.methods.benchmarks.normal_paths import (
    CovarianceRecursion,
    RecursionSimulator,
    check_recursion_size,
)
from copula_risk.methods.choice import ModelChoice
from copula_risk.methods.riskless import refuse_woken_series, still, still_warnings
from copula_risk.simulation.simulator import Simulator
from copula_risk.simulation.spec import SimulationSpec

_BROKEN_TIE = 0.01  # of a standard deviation


@stored("bekk_model")
@dataclass(frozen=True, eq=False)
class BekkModel(FittedModel):
    """The recursion covers the `leaders`, at unit variance. Any other series is a combination of them."""

    summary = "BEKK(1,1) with normal shocks: full for two series, diagonal for more."

    mean: FloatArray
    leaders: IntArray
    loadings: FloatArray  # factors × leaders
    recursion: CovarianceRecursion
    log_likelihood: float

    @classmethod
    def fit(cls, window: MarketWindow, spec: ModelChoice, start: Self | None = None) -> Self:
        _check_size(len(window.sample.names), window.sample.days)
        mean, moving = window.sample.changes.mean(axis=0), ~still(window.sample.changes)
        centred = (window.sample.changes - mean) * moving
        covariance = centred.T @ centred / window.sample.days
        leaders, warnings = np.flatnonzero(moving), still_warnings(window.sample)
        if not len(leaders):
            return cls(spec, window, warnings, mean, leaders, centred.T[:, :0], _NOTHING_MOVES, 0.0)
        leaders = leaders[independent_series(unit_diagonal(covariance[np.ix_(leaders, leaders)]))]
        deviations = np.sqrt(np.diag(covariance)[leaders])
        shocks = np.ascontiguousarray(centred[:, leaders] / deviations)
        loadings = np.linalg.solve(shocks.T @ shocks, shocks.T @ centred).T
        near = start.recursion if start is not None and np.array_equal(start.leaders, leaders) else None
        fit = fit_bekk(shocks, near)
        constant = float(np.log(math.sqrt(2 * math.pi) * deviations).sum())
        followers = [
            name for row, name in enumerate(window.sample.names) if moving[row] and row not in leaders
        ]
        warnings += _warnings(fit, followers)
        log_likelihood = -window.sample.days * (fit.negative_log_likelihood + constant)
        return cls(
            spec, window, warnings, mean, leaders, loadings, fit.recursion.advanced(shocks), log_likelihood
        )

    @classmethod
    def without_memory(cls, spec: ModelChoice) -> Mapping[str, Any]:
        return CONSTANT_NORMAL

    @classmethod
    def check(
        cls, spec: ModelChoice, series: int, days: int, paths: int | None = None, horizon_days: int = 1
    ) -> None:
        _check_size(series, days)
        if paths is not None:
            check_recursion_size(series, horizon_days, paths)

    def advanced(self, window: MarketWindow, new_days: int) -> Self:
        centred = window.sample.changes[window.sample.days - new_days :] - self.mean
        shocks = centred[:, self.leaders] / self._deviations
        unexplained = np.abs(centred - shocks @ self.loadings.T).max(axis=0, initial=0.0)
        allowed = _BROKEN_TIE * np.linalg.norm(self.loadings, axis=1) + 1e-6 * np.abs(self.mean) + 1e-12
        refuse_woken_series(window.sample.names, unexplained > allowed)
        return replace(self, window=window, recursion=self.recursion.advanced(shocks))

    @property
    def parameters(self) -> Mapping[str, Any]:
        """In the units of the changes, for H = intercept + A'xx'A + B'HB."""
        deviations = self._deviations
        units, ratios = np.outer(deviations, deviations), np.outer(1 / deviations, deviations)
        return {
            "series": [self.sample.names[row] for row in self.leaders],
            "mu": self.mean[self.leaders],
            "intercept": self.recursion.intercept * units,
            "a": self.recursion.a * ratios,
            "b": self.recursion.b * ratios,
            "covariance": self.recursion.covariance * units,
            "log_likelihood": self.log_likelihood,
        }

    def paths(self, horizon_days: int, simulation: SimulationSpec) -> Simulator:
        return RecursionSimulator(
            self.sample, self.recursion, horizon_days, simulation, (self.mean, self.loadings)
        )

    @property
    def _deviations(self) -> FloatArray:
        return np.diag(self.loadings[self.leaders])


_NOTHING_MOVES = CovarianceRecursion(*np.empty((4, 0, 0)))


def _check_size(series: int, days: int) -> None:
    limit = capacity.MAX_BEKK_WORK
    if series > capacity.MAX_BEKK_SERIES:
        message = f"BEKK serves up to {capacity.MAX_BEKK_SERIES} series, not {series}. Use 'dcc_garch'."
        raise InputError("limit_exceeded", message, "/model/method")
    if days * series**3 > limit:
        message = f"For {series} series, BEKK's window may be at most {limit // series**3:,} days."
        raise InputError("limit_exceeded", message, "/model/window")


def _warnings(fit: BekkFit, followers: list[str]) -> tuple[Notice, ...]:
    a, b = fit.recursion.a, fit.recursion.b
    warnings = []
    if followers:
        message = f"Series {listed(followers)} is a combination of the others, and is simulated as that."
        warnings.append(Notice("dependent_series", message, tuple(followers), "info"))
    if not fit.converged:
        warnings.append(
            Notice(
                "bekk_not_converged",
                "The BEKK fit stopped short of the likelihood's maximum. Compare 'dcc_garch'.",
            )
        )
    if len(a) == 2 and np.abs(np.linalg.eigvals(np.kron(a, a) + np.kron(b, b))).max() >= 1:
        message = (
            "The fitted BEKK has no long-run covariance, so its variance grows with the horizon. Beyond a "
            "few days, use 'dcc_garch'."
        )
        warnings.append(Notice("bekk_not_stationary", message))
    return tuple(warnings)
