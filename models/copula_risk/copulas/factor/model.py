"""Normal scores as common factors plus own risk, with loadings that follow the latest days.

    x = loadings · f + own_scale · e

The factors f are the principal components, scaled to unit variance, and the loadings give each its
cross-validated variance. Few series on many days keep all their components and have no own risk.

Engle's (2002) recursion runs on the second moments of f, of e with f, and of each e alone. With all the
components kept, that is the whole of DCC; otherwise it leaves out the moves of the correlations between own
risks, and needs no matrix of series by series.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from copula_risk.arrays import FloatArray, IntArray, SingleArray
from copula_risk.codec import stored
from copula_risk.copulas.dynamic.dcc_process import DccProcess
from copula_risk.copulas.factor.own_risk import OwnRisk
from copula_risk.copulas.factor.spectrum import ROUNDING, Spectrum

# Up to this size, shrinking the whole spectrum moves no variance far enough to loosen a hedge.
_MOST_SERIES_IN_FULL, _DAYS_A_SERIES_IN_FULL = 64, 10
_OWN_VARIANCE_LEEWAY = 1.25


class Exposures(NamedTuple):
    """Scaled so that each series has unit variance."""

    loadings: FloatArray  # series × factors
    own_scales: FloatArray

    @classmethod
    def of(cls, loadings: FloatArray, own_variances: FloatArray) -> "Exposures":
        deviations = np.sqrt(np.square(loadings).sum(axis=1) + own_variances)
        return cls(loadings / deviations[:, None], np.sqrt(own_variances) / deviations)


@stored("factor_model")
@dataclass(frozen=True, eq=False)
class FactorModel:
    weights: FloatArray  # factors × series: from a new day to its factors
    loadings: FloatArray  # series × factors, in the long run
    own_scales: FloatArray
    factors: FloatArray  # factors × days
    own: OwnRisk | None
    process: DccProcess  # of the factors, whose target is the identity
    cross_state: FloatArray  # series × factors: DCC's moments of the own risks with the factors
    own_state: FloatArray  # and of each own risk with itself

    @classmethod
    def fit(cls, scores: FloatArray, budget: FloatArray, a: float, b: float) -> Self:
        """To series × days of unit mean square, given DCC's weights."""
        series, days = scores.shape
        whole = series <= max(min(_MOST_SERIES_IN_FULL, days // _DAYS_A_SERIES_IN_FULL), 2)
        spectrum = Spectrum.whole(scores) if whole else Spectrum.leading(scores, budget)
        factors = _whitened(spectrum.weights @ scores)
        if whole:
            own, exposures = None, Exposures.of(spectrum.loadings, np.zeros(series))
        else:
            own, exposures = _with_own_risk(scores, spectrum, factors)
        identity = np.eye(len(factors))
        at_rest = DccProcess(a, b, identity, identity), np.zeros(spectrum.loadings.shape), np.ones(series)
        model = cls(spectrum.weights, *exposures, factors, own, *at_rest)
        return model._filtered(factors, None if own is None else own.days)

    @property
    def long_run(self) -> Exposures:
        return Exposures(self.loadings, self.own_scales)

    @cached_property
    def today(self) -> Exposures:
        """The symmetric root of the factors' state moves the days least, and no series leads in it."""
        variances, axes = np.linalg.eigh(self.process.state)
        deviations = np.sqrt(np.maximum(variances, ROUNDING))
        explained = self.cross_state @ ((axes / deviations) @ axes.T)
        loadings = self.loadings @ ((axes * deviations) @ axes.T) + self.own_scales[:, None] * explained
        left = np.maximum(self.own_state - np.square(explained).sum(axis=1), 0)
        return Exposures.of(loadings, np.square(self.own_scales) * left)

    def advanced(self, scores: FloatArray) -> Self:
        """After more days, given as series × days."""
        factors, own = self.weights @ scores, None
        if self.own is not None:
            own = (scores - self.loadings @ factors) / np.sqrt(np.square(self.own_scales) + ROUNDING)[:, None]
        return self._filtered(factors, own)

    def correlation_with(self, rows: IntArray, exposures: Exposures) -> FloatArray:
        """Of all series with some."""
        loadings, own_scales = exposures
        correlation = loadings @ loadings[rows].T
        if self.own is not None:
            correlation += np.outer(own_scales, own_scales[rows]) * self.own.correlation_with(rows)
        correlation[rows, np.arange(len(rows))] = 1.0
        return np.asarray(np.clip(correlation, -1, 1))

    def mean_correlation(self, exposures: Exposures) -> float:
        """Over all pairs."""
        series, (loadings, own_scales) = len(self.loadings), exposures
        total = np.square(loadings.sum(axis=0)).sum() + (self.own.variance_of(own_scales) if self.own else 0)
        return float(total - series) / (series * (series - 1))

    def _filtered(self, factors: FloatArray, own: FloatArray | SingleArray | None) -> Self:
        process, days = self.process, factors.shape[1]
        if own is None:
            return replace(self, process=process.advanced(factors))
        weights = process.a * process.b ** np.arange(days - 1, -1, -1)
        of_state, of_target = process.inherited_shares(days)
        return replace(
            self,
            process=process.advanced(factors),
            cross_state=of_state * self.cross_state + own @ (factors * weights).T,
            own_state=of_state * self.own_state + of_target + np.square(own) @ weights,
        )


def _whitened(components: FloatArray) -> FloatArray:
    """Uncorrelated and of unit mean square in the sample, each changed only by those before it."""
    basis, triangle = np.linalg.qr(components.T)
    return np.asarray((basis * np.copysign(np.sqrt(len(basis)), np.diag(triangle))).T, order="C")


def _with_own_risk(scores: FloatArray, spectrum: Spectrum, factors: FloatArray) -> tuple[OwnRisk, Exposures]:
    left = scores - (scores @ factors.T / scores.shape[1]) @ factors
    in_sample = np.square(left).mean(axis=1) + ROUNDING
    own = OwnRisk.fit((left / np.sqrt(in_sample)[:, None]).astype(np.float32), len(factors))
    # Own risks that are reversed at random no longer cancel in the components, and supply some of each.
    supplied = (1 - own.kept_share) * (np.square(spectrum.weights) @ in_sample)
    loadings = spectrum.loadings * np.sqrt(np.maximum(1 - supplied, 0))
    # Each takes what its loadings leave, unless that is far from what it was seen to have.
    rest = 1 - np.square(loadings).sum(axis=1)
    seen = in_sample * max(rest.sum() / in_sample.sum(), 1)
    return own, Exposures.of(
        loadings, np.clip(rest, seen / _OWN_VARIANCE_LEEWAY, seen * _OWN_VARIANCE_LEEWAY)
    )
