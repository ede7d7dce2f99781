"""The empirical copula with a cross-validated spectrum: the observed days, moved to the factor model.

    variate = exp(h/2 · z) · (√(1 − h²) · one day + h · another day),      h = 1.06 · n^(−1/5)

The second day smooths the first, as a normal kernel does in the plain empirical copula. It has the model's
correlation without a matrix product, so a draw costs the same for each series however many there are.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy import special

from copula_risk import capacity
from copula_risk.arrays import FloatArray, IntArray, SingleArray
from copula_risk.codec import stored
from copula_risk.copulas.base import Copula, CopulaFit, CopulaSettings, Estimation, MoreNormals
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.empirical.smoothing import smoothing
from copula_risk.copulas.factor.draws import Words, mixed_days, ranked_days
from copula_risk.copulas.factor.model import Exposures, FactorModel
from copula_risk.copulas.factor.weights import TYPICAL_A, dcc_weights
from copula_risk.errors import InputError, Notice
from copula_risk.numerics.ranks import plotting_scores, rank_scores
from copula_risk.numerics.score_tables import read_linear

WITH_MOMENTUM = "cross_validated_momentum"

_LOTS = 8
_DAY, _RADIUS, _OTHER_DAY, _REVERSALS, _FADE = range(5)  # the drivers

_SINGULAR = Notice(
    "correlation_repaired",
    "The correlation matrix is singular, as with a duplicated series. Such series move exactly together.",
    severity="info",
)


@stored("factor_copula")
@dataclass(frozen=True, eq=False)
class FactorCopula(Copula):
    family = "empirical"
    parameter_names = ("correlation", "bandwidth")
    has_density = False
    by_tau = False
    needs_matrix = False
    reads_only_ranks = True

    model: FactorModel

    @classmethod
    def fit(
        cls, data: CopulaData, spec: CopulaSettings, estimation: Estimation, start: Self | None
    ) -> CopulaFit:
        scores = _untied(rank_scores(data.normal_scores)) / plotting_scores(data.days).std()
        a = b = 0.0
        if spec.dynamics == "dcc":
            near = None if start is None else start.model.process
            a, b = dcc_weights(scores, near, anchor=bool(spec.option("dcc_weights")))
        budget = np.ones((data.dimension, 1), np.float32) if data.budget is None else data.budget
        changes = data.changes if spec.option("shrinkage") == WITH_MOMENTUM else None
        model = FactorModel.fit(
            scores, np.broadcast_to(budget, (data.dimension, data.days + 1)), a, b, changes
        )
        if a and data.leverage is not None:  # correlations that hardly move have little of it
            model = model.with_leverage(data.leverage, min(a / TYPICAL_A, 1.0))
        singular = model.own is None and len(model.factors) < data.dimension
        return CopulaFit(cls(model), None, (_SINGULAR,) if singular else ())

    @property
    def days(self) -> int:
        return int(self.model.factors.shape[1])

    @property
    def parameters(self) -> Mapping[str, Any]:
        model = self.model
        values = self._correlation("correlation", model.today)
        if self.dynamic:
            values |= self._correlation("long_run_correlation", model.long_run)
            values |= {"dcc_a": model.process.a, "dcc_b": model.process.b}
        if model.leverage:
            values["leverage"] = abs(model.leverage.weight)
        return {**values, "bandwidth": smoothing(self.days).width}

    @property
    def parameter_count(self) -> int:
        return 2 if self.dynamic else 0

    def structure(self, names: Sequence[str]) -> Mapping[str, Any] | None:
        if (own := self.model.own) is None:
            return None
        return {
            "factors": len(self.model.factors),
            "own_correlation_kept": own.kept_share,
            "groups": [[names[row] for row in rows] for rows in own.members],
        }

    def log_density(self, data: CopulaData) -> FloatArray:
        raise InputError("no_density", "The empirical copula has no likelihood.", "/model/copula/family")

    @property
    def drivers(self) -> int:
        return _FADE + 1

    def sample(self, normals: SingleArray) -> SingleArray:
        return self._draw(normals, self._todays_days, 0)

    def walk(
        self, days: Iterable[SingleArray], horizon_days: int, more: MoreNormals
    ) -> Iterator[SingleArray]:
        """Later days fade from today's correlation to the long-run one, as DCC expects them to."""
        if horizon_days == 1 or not self.dynamic:
            yield from map(self.sample, days)
            return
        for day, normals in enumerate(days):
            faded = normals[_FADE] > special.ndtri((self.model.process.a + self.model.process.b) ** day)
            yield self._draw(normals, self._todays_and_long_run_days, faded * np.uint32(self.days))

    @property
    def dynamic(self) -> bool:
        return self.model.process.a > 0

    def advanced(self, new_days: CopulaData) -> Self:
        # The model was fitted to ranks, so no new day may count for more than the most extreme rank.
        ranks = plotting_scores(self.days)
        scores = np.clip(new_days.normal_scores, ranks[0], ranks[-1]) / ranks.std()
        return replace(self, model=self.model.advanced(scores))

    def observed_days(self) -> SingleArray:
        """Series × days at today's correlation, each day once, with own risks reversed by lot."""
        columns = np.tile(np.arange(self.days, dtype=np.uint32), (2, 1))
        keys = np.random.default_rng(0).integers(2**32, size=self.days, dtype=np.uint32)
        weights = np.repeat([[1.0], [0.0]], self.days, axis=1)
        return mixed_days(self._todays_days, self.model, columns, keys, weights)

    def _draw(self, normals: SingleArray, days: Words, offsets: Any) -> SingleArray:
        tables = smoothing(self.days)
        places = read_linear(tables.day_table, normals[[_DAY, _OTHER_DAY]]).astype(np.uint32)
        columns = np.minimum(places, np.uint32(self.days - 1)) + offsets
        weights = read_linear(tables.factor_table, np.ascontiguousarray(normals[_RADIUS])) * self._day_weights
        keys = np.ascontiguousarray(normals[_REVERSALS]).view(np.uint32)
        variates = mixed_days(days, self.model, columns, keys, weights)
        return read_linear(tables.score_table, variates, out=variates)

    def _correlation(self, name: str, exposures: Exposures) -> dict[str, Any]:
        if (series := len(exposures.loadings)) > capacity.MAX_MATRIX_SERIES:
            return {f"mean_{name}": self.model.mean_correlation(exposures)}
        matrix = self.model.correlation_with(np.arange(series), exposures)
        return {name: (matrix + matrix.T) / 2}

    @cached_property
    def _day_weights(self) -> SingleArray:
        """The second day has the unit variance of the normal that it stands for."""
        tables = smoothing(self.days)
        return np.array([[tables.shrinkage], [tables.width / plotting_scores(self.days).std()]], np.float32)

    @cached_property
    def _order(self) -> IntArray:
        """The days by their common move, so that even draws cover it evenly."""
        return np.argsort(self.model.factors[0])

    @cached_property
    def _todays_days(self) -> Words:
        return ranked_days(self.model, self.model.today, self._order)

    @cached_property
    def _todays_and_long_run_days(self) -> Words:
        return np.hstack([self._todays_days, ranked_days(self.model, self.model.long_run, self._order)])


def _untied(scores: FloatArray) -> FloatArray:
    """Ties broken by lots that are sums of other days, and so are correlated like the series."""
    ranks = plotting_scores(scores.shape[1])
    tied = np.flatnonzero(np.abs(np.einsum("it,it->i", scores, scores) - ranks @ ranks) > 1e-9)
    if len(tied):
        rows, generator = scores[tied], np.random.default_rng(0)
        lots = 1e-3 * generator.standard_normal(len(ranks))
        for weights in generator.standard_normal((_LOTS, len(ranks))):
            lots = lots + weights * rows[:, generator.permutation(len(ranks))]
        np.put_along_axis(rows, np.argsort(rows + 1e-9 * lots, axis=1), ranks, axis=1)
        scores[tied] = rows
    return scores
