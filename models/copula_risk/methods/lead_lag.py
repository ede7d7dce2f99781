"""Lead and lag between series, such as markets that close at different hours, carried over a horizon.

If Γ₀ is the covariance of one day's shocks and Γ₁ that with the day before's, their sum over h days has the
covariance h·Γ₀ + (h − 1)·(Γ₁ + Γ₁′). The simulation draws independent days, which gives only the first term.

The maximum autocorrelation factors of Switzer and Green (1984) are the portfolios on which both matrices are
diagonal. Each one whose autocorrelation ρ is beyond chance has its simulated total scaled to Lo and
MacKinlay's (1988) variance ratio, 1 + 2ρ·(h − 1)/h. Each series is then scaled to its own ratio, which is
one unless it takes part in such a relation, or its own autocorrelation is beyond chance too.

Only the first lag decides which portfolios and series are scaled. For those, the variance ratio that the
window shows over ten days then corrects the first-order one, as far as the number of days allows.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from scipy import linalg

from copula_risk import capacity
from copula_risk.arrays import FloatArray, SingleArray
from copula_risk.codec import stored
from copula_risk.methods.autocorrelation import (
    CLEAR,
    REVERSING,
    evened,
    first_autocorrelations,
    held_in,
    moving_average_weights,
    variance_ratio,
)
from copula_risk.numerics.principal_axes import principal_axes

# Many series lead and lag by region, which their first components show. More would bring only noise.
_MOST_SERIES_IN_FULL, _COMPONENTS, _MOST_SINGLED_OUT = 16, 8, 8
_EMPTY = 1e-6  # a component's variance, with a duplicated series
_PERSISTENCE = 0.98  # of a typical daily variance; it only sets the units in which series are mixed
_INVOLVED = 0.1  # of a series' variance, in portfolios that clearly lead or lag
_SPAN = 10  # days
_LATER_LAGS_SPREAD = 0.2  # of the logarithm of their effect on a variance ratio, before any data


class HorizonMap(NamedTuple):
    """From series × paths sums of independent days to sums of related ones."""

    to_portfolios: SingleArray
    to_series: SingleArray  # what each portfolio's scaling adds to each series
    scales: SingleArray
    means: SingleArray

    def applied(self, totals: SingleArray) -> SingleArray:
        """It overwrites them."""
        totals -= self.means
        if len(self.to_portfolios):
            totals += self.to_series @ (self.to_portfolios @ totals)
        totals *= self.scales
        totals += self.means
        return totals


@stored("lead_lag")
@dataclass(frozen=True, eq=False)
class LeadLag:
    deviations: FloatArray  # of each series' daily shocks over the window
    own_autocorrelations: FloatArray  # by series; zero unless beyond chance
    weights: FloatArray  # portfolios × series, on shocks of unit variance
    loadings: FloatArray  # series × portfolios
    autocorrelations: FloatArray  # by portfolio
    # The logarithm of what later lags multiply a ten-day variance ratio by.
    own_later_lags: FloatArray
    later_lags: FloatArray

    @classmethod
    def fit(cls, shocks: FloatArray, *, weighted: bool) -> Self | None:
        """To series × days of changes less their expected values. None if nothing is beyond chance.

        If `weighted`, wild quarters count by their variance. What lags is the common move, which is the
        larger part of a series then, so quarters that count alike understate the lag.
        """
        series, days = shocks.shape
        rows = held_in(shocks) if weighted else evened(shocks)
        own, own_errors = first_autocorrelations(rows)
        believed = _phased_in(np.abs(own) / own_errors - max(math.sqrt(2 * math.log(series)) + 0.5, CLEAR))
        weights, loadings, (found, later) = np.empty((0, series)), np.empty((series, 0)), np.empty((2, 0))
        related = np.zeros(series)
        # A series that reverses by itself would only gain noise from being mixed.
        if (mixed := believed * own >= REVERSING).sum() > 1:
            of_mixed = _autocorrelation_factors(rows[mixed])
            portfolios, count = of_mixed @ rows[mixed], len(of_mixed)
            all_found, errors = first_autocorrelations(portfolios)
            # By chance they fill Wigner's semicircle, and those beyond it are overstated in the same way.
            clear = _phased_in(np.abs(all_found) / errors - math.sqrt(2 * count) - 0.5)
            all_found *= clear.max() * _beyond(all_found, math.sqrt(2 * (count - 1) / days)) ** 0.5
            kept = all_found != 0
            weights, found = np.zeros((kept.sum(), series)), _refined(portfolios[kept], all_found[kept])
            weights[:, mixed] = of_mixed[kept]
            later = clear.max() * _later_lags(portfolios[kept], found)
            loadings = mixed[:, None] * (rows @ portfolios[kept].T) / days
            # Once a series is known to lead or to lag, its own autocorrelation is part of that relation.
            related = clear.max() * np.minimum(np.square(loadings) @ clear[kept] / _INVOLVED, 1)
        believed = np.maximum(believed, related)
        if not (believed.any() or len(found)):
            return None
        own = _refined(rows, believed * own)
        return cls(
            shocks.std(axis=1), own, weights, loadings, found, believed * _later_lags(rows, own), later
        )

    def parameters(self, names: Sequence[str]) -> dict[str, Any]:
        own = np.flatnonzero(self.own_autocorrelations)
        return {
            "lead_lag_autocorrelations": self.autocorrelations,
            "autocorrelated_series": [names[row] for row in own.tolist()],
            "series_autocorrelations": self.own_autocorrelations[own],
        }

    def over(self, horizon_days: int, means: FloatArray, volatilities: FloatArray) -> HorizonMap:
        """`means` are those of the sums over the horizon, and `volatilities` those of the next day."""
        lasting = (1 - _PERSISTENCE**horizon_days) / (horizon_days * (1 - _PERSISTENCE))
        units = np.sqrt(lasting * np.square(volatilities) + (1 - lasting) * np.square(self.deviations))
        reached = min(max((horizon_days - 2) / (_SPAN - 2), 0), 1)
        ratios = variance_ratio(self.autocorrelations, horizon_days) * np.exp(reached * self.later_lags)
        own_ratios = variance_ratio(self.own_autocorrelations, horizon_days) * np.exp(
            reached * self.own_later_lags
        )
        scales = np.sqrt(own_ratios / (1 + np.square(self.loadings) @ (ratios - 1)))
        to_series = units[:, None] * self.loadings * (np.sqrt(ratios) - 1)
        parts = self.weights / units, to_series, scales[:, None], means[:, None]
        return HorizonMap(*(part.astype(np.float32) for part in parts))


def _autocorrelation_factors(rows: FloatArray) -> FloatArray:
    series, days = rows.shape
    span = np.eye(series) if series <= _MOST_SERIES_IN_FULL else _likely_directions(rows)
    axes = span @ principal_axes(span.T @ rows, span.shape[1])
    components = axes.T @ rows
    real = np.square(components).mean(axis=1) > _EMPTY
    components = components[real]
    lagged = components[:, 1:] @ components[:, :-1].T
    return np.asarray((axes[:, real] @ linalg.eigh(lagged + lagged.T, components @ components.T / days)[1]).T)


def _likely_directions(rows: FloatArray) -> FloatArray:
    """Orthonormal: the first components, and the few series that most clearly lead or follow another."""
    (series, days), axes = rows.shape, principal_axes(rows, _COMPONENTS)
    if series > capacity.MAX_MATRIX_SERIES:
        return axes
    lagged = np.abs(rows[:, 1:] @ rows[:, :-1].T) / math.sqrt(days)  # in standard errors
    clearest = np.maximum(lagged.max(axis=0), lagged.max(axis=1))
    chosen = np.argsort(-clearest)[:_MOST_SINGLED_OUT]
    chosen = chosen[clearest[chosen] > 2 * math.sqrt(math.log(series)) + 1]
    return np.asarray(linalg.orth(np.hstack([axes, np.arange(series)[:, None] == chosen])))


def _phased_in(excess: FloatArray) -> FloatArray:
    """From 0 to 1 over one standard error past a threshold, so that a new day moves no figure by a jump."""
    return np.clip(excess, 0, 1)


def _beyond(values: FloatArray, noise: float | FloatArray) -> FloatArray:
    """The share of each square that the noise does not account for."""
    return np.asarray(np.maximum(1 - np.square(noise) / (np.square(values) + 1e-12), 0))


def _later_lags(rows: FloatArray, autocorrelations: FloatArray) -> FloatArray:
    """Shrunk by Lo and MacKinlay's variance of a ratio of overlapping sums."""
    days, totals = rows.shape[1], np.cumulative_sum(rows, axis=1, include_initial=True)
    sums = totals[:, _SPAN:] - totals[:, :-_SPAN]
    observed = np.square(sums).mean(axis=1) / (_SPAN * (1 - _SPAN / days))
    noise = 2 * (2 * _SPAN - 1) * (_SPAN - 1) / (3 * _SPAN * days)
    share = _LATER_LAGS_SPREAD**2 / (_LATER_LAGS_SPREAD**2 + noise)
    return np.asarray(share * np.log((observed + _EMPTY) / variance_ratio(autocorrelations, _SPAN)))


def _refined(rows: FloatArray, autocorrelations: FloatArray) -> FloatArray:
    found = autocorrelations.copy()
    if (reversing := found < REVERSING).any():
        weights = moving_average_weights(rows[reversing])
        found[reversing] = weights / (1 + np.square(weights))
    return np.asarray(found)
