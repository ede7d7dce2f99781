"""Normal scores as common factors plus own risk, with factors whose covariance follows the latest days.

    x = loadings · f + own_scale · e

The factors f are the principal components, scaled to unit variance, and the loadings give each its
cross-validated variance. Few series on many days keep all their components and have no own risk.

Engle's (2002) recursion runs on the factors. With all the components kept, that is the whole of DCC.
Otherwise it also runs on the mean square of all own risks together. The loadings stay as they are, because
each would follow a few noisy days, which an optimiser exploits.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from copula_risk.arrays import FloatArray, IntArray, SingleArray
from copula_risk.codec import stored
from copula_risk.copulas.dynamic.dcc_process import DccProcess
from copula_risk.copulas.factor.leverage import Leverage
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
    own_state: float  # the variance of the own risks for the next day, as a multiple of the long-run one
    leverage: Leverage | None = None

    @classmethod
    def fit(
        cls, scores: FloatArray, budget: SingleArray, a: float, b: float, changes: FloatArray | None = None
    ) -> Self:
        """To series × days of unit mean square, given DCC's weights. `Spectrum.leading` reads the rest."""
        series, days = scores.shape
        whole = series <= max(min(_MOST_SERIES_IN_FULL, days // _DAYS_A_SERIES_IN_FULL), 2)
        spectrum = Spectrum.whole(scores) if whole else Spectrum.leading(scores, budget, changes)
        factors = _whitened(spectrum.weights @ scores)
        if whole:
            own, exposures = None, Exposures.of(spectrum.loadings, np.zeros(series))
        else:
            own, exposures = _with_own_risk(scores, spectrum, factors)
        identity = np.eye(len(factors))
        model = cls(spectrum.weights, *exposures, factors, own, DccProcess(a, b, identity, identity), 1.0)
        return model._filtered(factors, None if own is None else own.days * exposures.own_scales[:, None])

    def with_leverage(self, of_volatilities: FloatArray, share: float) -> Self:
        leverage = Leverage.of(self.loadings[:, 0], of_volatilities, share)
        return replace(self, leverage=leverage.advanced(self.factors[0]))

    @property
    def long_run(self) -> Exposures:
        return Exposures(self.loadings, self.own_scales)

    @cached_property
    def today(self) -> Exposures:
        """The symmetric root of the factors' state moves the days least, and no series leads in it."""
        variances, axes = np.linalg.eigh(self.process.state)
        root = (axes * np.sqrt(np.maximum(variances, 0))) @ axes.T
        if self.leverage:
            root[0] *= self.leverage.scale
        return Exposures.of(self.loadings @ root, np.square(self.own_scales) * self.own_state)

    def advanced(self, scores: FloatArray) -> Self:
        """After more days, given as series × days."""
        factors = self.weights @ scores
        return self._filtered(factors, None if self.own is None else scores - self.loadings @ factors)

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

    def _filtered(self, factors: FloatArray, own: FloatArray | None) -> Self:
        process, days, own_state = self.process, factors.shape[1], self.own_state
        if own is not None:
            squares = np.einsum("it,it->t", own, own) / (self.own_scales @ self.own_scales)
            of_state, of_target = process.inherited_shares(days)
            news = process.a * process.b ** np.arange(days - 1, -1, -1) @ squares
            own_state = of_state * own_state + of_target + float(news)
        leverage = self.leverage and self.leverage.advanced(factors[0])
        return replace(self, process=process.advanced(factors), own_state=own_state, leverage=leverage)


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
