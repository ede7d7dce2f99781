"""The smoothed empirical copula: the observed days' ranks, as they were or moved to today's correlation.

Before smoothing it is Deheuvels's (1979): C(u) is the share of days whose ranks / (n + 1) are all at most u.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy import special
from scipy.linalg import solve_triangular

from copula_risk.arrays import FloatArray, SingleArray
from copula_risk.codec import stored, stored_as
from copula_risk.copulas.base import Copula, CopulaFit, CopulaSettings, Estimation, MoreNormals
from copula_risk.copulas.correlation import unit_diagonal, valid_correlation
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.dynamic.dcc_fit import fit_dcc
from copula_risk.copulas.dynamic.dcc_process import DccProcess
from copula_risk.copulas.empirical.smoothing import Smoothing, smoothing
from copula_risk.copulas.factor.copula import WITH_MOMENTUM, FactorCopula
from copula_risk.copulas.options import Option
from copula_risk.errors import InputError
from copula_risk.numerics.compiled import kernel
from copula_risk.numerics.ranks import plotting_scores, rank_scores
from copula_risk.numerics.score_tables import read_linear


@stored("empirical_copula")
@dataclass(frozen=True, eq=False)
class EmpiricalCopula(Copula):
    family = "empirical"
    summary = "The observed days themselves, smoothed: any asymmetry and any joint extremes in the data."
    parameter_names = ("correlation", "bandwidth")
    has_density = False
    by_tau = False
    own_options = (
        Option(
            "shrinkage",
            ": with `cross_validated` the days are moved to a correlation that holds out of sample, so that "
            "optimised weights get their true risk, at a cost that is linear in the series. "
            f"`{WITH_MOMENTUM}` also serves weights that chase the window's mean returns. None if absent.",
            choices=("cross_validated", WITH_MOMENTUM),
        ),
        Option(
            "dcc_weights",
            " with `shrinkage` and `dcc`: with `anchored` the two weights are typical ones, "
            "unless the data tell them apart; as estimated if absent.",
            choices=("anchored",),
            label="",
        ),
        Option(
            "leverage",
            " with `shrinkage` and `dcc`: with `common_factor` correlations rise after the market has "
            "fallen, as far as the series' volatilities do; rises and falls count alike if absent.",
            choices=("common_factor",),
            label="",
        ),
    )

    # Series × days, by rank and without ties, the days in order of their common move.
    normal_scores: SingleArray = field(metadata=stored_as("scores"))
    process: DccProcess  # a and b are zero if the correlation is static

    @classmethod
    def variant(cls, spec: CopulaSettings) -> type[Copula]:
        return FactorCopula if spec.option("shrinkage") else cls

    @classmethod
    def fit(
        cls, data: CopulaData, spec: CopulaSettings, estimation: Estimation, start: Self | None
    ) -> CopulaFit:
        scores = rank_scores(data.normal_scores)
        if spec.dynamics == "dcc":
            near = None if start is None else (start.process, math.inf)
            process, _, warnings = fit_dcc(scores, {"nu": math.inf}, near)
        else:
            correlation, warnings = valid_correlation(unit_diagonal(scores @ scores.T))
            process = DccProcess(0.0, 0.0, correlation, correlation)
        return CopulaFit(cls(_untied_in_order(scores, process.target), process), None, warnings)

    @property
    def parameters(self) -> Mapping[str, Any]:
        correlations = self.process.parameters if self.dynamic else {"correlation": self.process.target}
        return {**correlations, "bandwidth": self._smoothing.width}

    @property
    def parameter_count(self) -> int:
        return 2 if self.dynamic else 0

    def log_density(self, data: CopulaData) -> FloatArray:
        raise InputError("no_density", "The empirical copula has no likelihood.", "/model/copula/family")

    @property
    def drivers(self) -> int:
        return len(self.normal_scores) + 2

    def sample(self, normals: SingleArray) -> SingleArray:
        centres, root = self.centres_and_root
        return self._draw(normals, centres, root, 0)

    def walk(
        self, days: Iterable[SingleArray], horizon_days: int, more: MoreNormals
    ) -> Iterator[SingleArray]:
        """Later days fade from today's correlation to the days as they were, as DCC expects them to."""
        centres, today_root = self.centres_and_root
        for day, normals in enumerate(days):
            if day == 0 or not self.dynamic:
                yield self.sample(normals)
                continue
            share = (self.process.a + self.process.b) ** day
            faded = more(1, normals.shape[1])[0] > special.ndtri(share)
            root = _unit_rows(share * today_root + (1 - share) * self._long_run_root)
            yield self._draw(normals, centres, root, faded * np.uint32(self.normal_scores.shape[1]))

    @property
    def dynamic(self) -> bool:
        return self.process.a > 0

    def advanced(self, new_days: CopulaData) -> Self:
        # The process was fitted to ranks, so no new day may count for more than the most extreme rank.
        largest = plotting_scores(self.normal_scores.shape[1])[-1]
        return replace(
            self, process=self.process.advanced(np.clip(new_days.normal_scores, -largest, largest))
        )

    def _draw(
        self, normals: SingleArray, centres: SingleArray, root: SingleArray, offsets: Any
    ) -> SingleArray:
        tables = self._smoothing
        places = read_linear(tables.day_table, normals[0]).astype(np.uint32)
        columns = np.minimum(places, np.uint32(self.normal_scores.shape[1] - 1)) + offsets
        variates: SingleArray = root @ normals[2:]
        factors = read_linear(tables.factor_table, normals[1])
        _scatter_about(centres, columns, tables.shrinkage, tables.width, factors, variates)
        return read_linear(tables.score_table, variates, out=variates)

    @property
    def _smoothing(self) -> Smoothing:
        return smoothing(self.normal_scores.shape[1])

    @cached_property
    def _long_run_root(self) -> SingleArray:
        return np.linalg.cholesky(self.process.target).astype(np.float32)

    @cached_property
    def centres_and_root(self) -> tuple[SingleArray, SingleArray]:
        """The days moved to today's correlation, then the days as they were; and that correlation's root.

        The move is the symmetric one in whitened coordinates, so the order of the series plays no part.
        """
        if not self.dynamic:
            return self.normal_scores, self._long_run_root
        lower = np.linalg.cholesky(self.process.target)
        whiten = solve_triangular(lower, np.eye(len(lower)), lower=True, check_finite=False)
        variances, axes = np.linalg.eigh(whiten @ self.process.state @ whiten.T)
        root = lower @ (axes * np.sqrt(np.maximum(variances, 0))) @ axes.T
        moved = _as_ranked((root @ whiten) @ self.normal_scores)
        return np.hstack([moved, self.normal_scores]), _unit_rows(root.astype(np.float32))


def _untied_in_order(scores: FloatArray, correlation: FloatArray) -> SingleArray:
    """Sort the days by their common move, so that even draws cover it evenly, and break ties by lot."""
    weights = np.linspace(1, 2, len(scores))
    for _ in range(8):  # toward the first principal component
        weights = correlation @ weights / np.abs(weights).max()
    # The lots are correlated like the series, so two copies of a series stay copies.
    lots = np.linalg.cholesky(correlation) @ np.random.default_rng(0).standard_normal(scores.shape)
    return _as_ranked(scores[:, np.argsort(weights @ scores)] + 1e-9 * lots)


def _as_ranked(rows: FloatArray) -> SingleArray:
    ranked = np.empty(rows.shape, np.float32)
    np.put_along_axis(ranked, np.argsort(rows, axis=1), plotting_scores(rows.shape[1]), axis=1)
    return ranked


def _unit_rows(root: SingleArray) -> SingleArray:
    return np.asarray(root / np.sqrt(np.einsum("ij,ij->i", root, root))[:, None], np.float32)


@kernel
def _scatter_about(
    centres: SingleArray,
    columns: np.ndarray,
    shrinkage: float,
    width: float,
    factors: SingleArray,
    noise: SingleArray,
) -> None:
    for row in range(len(noise)):
        days, values = centres[row], noise[row]
        for j in range(len(values)):
            values[j] = factors[j] * (
                np.float32(shrinkage) * days[columns[j]] + np.float32(width) * values[j]
            )
