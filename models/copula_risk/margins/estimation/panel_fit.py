"""Estimating the margins of many series together, by Fisher scoring with shrinkage.

A group of peers is first given one set of parameters. Each member's own then maximise its likelihood times a
normal prior about those, as in Efron and Morris (1975): a parameter that a series' days say little about
stays near its peers'. A series without peers has only a weak prior about typical values, which settles the
cases where the likelihood is flat or has several maxima. No start is taken from an earlier fit, so a
refit in a backtest is exactly the fit that a request of that day would get.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from copula_risk.arrays import BoolArray, FloatArray, IntArray
from copula_risk.margins.estimation.panel_likelihood import Evaluation
from copula_risk.margins.estimation.panel_series import PanelSeries
from copula_risk.margins.estimation.peers import FEWEST_PEERS, peer_groups
from copula_risk.margins.innovations.residual_distributions import ResidualDistributions
from copula_risk.margins.panel import Panel
from copula_risk.margins.paths.bounds import INNOVATION_BOUND
from copula_risk.margins.spec import MarginSpec
from copula_risk.margins.volatility.shared_gjr import (
    ASYMMETRY,
    INVERSE_NU,
    OMEGA,
    PARAMETERS,
    SHARED,
)
from copula_risk.numerics.anchoring import anchor_share

# Omega, weight, asymmetry, persistence, shared and 1 / nu, for shocks of about unit variance.
_TYPICAL = np.array([0.02, 0.06, 0.0, 0.98, 0.05, 1 / 6])
_ANCHOR = np.array([0.015, 0.033, 0.5, 0.99, 0.1])  # of stocks that share their news; nu has none
_BOUNDS = np.array([[1e-10, 0.0, -1.0, 0.5, 0.0, 1 / 200], [10.0, 0.45, 1.0, 0.9995, 0.25, 1 / 2.3]])
_WEAK_PRECISION = np.array([1.0, 0.1, 1.0, 0.05, 0.1, 0.15]) ** -2
_POOLED_PRECISION = np.array([0.3, 0.01, 0.2, 0.009, 0.012, 0.025]) ** -2  # of omega, relative to its size
_SMALL_OMEGA = 1e-3
_NORMAL = 1e-5  # as 1 / nu

# Many series without peers are pooled too, if they differ by no more than χ² with five degrees of freedom.
_FEWEST_UNRELATED, _LARGEST_STATISTIC, _LARGEST_MEDIAN = 10, 15.0, 6.0

_COMMON_ROUNDS = 2  # the panel's news depends a little on its parameters
_COMMON_TOLERANCE, _TOLERANCE = 0.05, 0.005  # of the log-likelihood that the next step promises a series
_MAX_STEPS = 60
_FEWEST_ONE_SIDED = 10  # fewer moves of a peg say nothing of the next one's direction

Objective = Callable[[FloatArray, BoolArray], Evaluation]


class PanelFit(NamedTuple):
    panel: Panel
    residuals: FloatArray  # series × days


def fit_panels(changes: FloatArray, rows: IntArray, absolute: BoolArray, spec: MarginSpec) -> list[PanelFit]:
    """A panel for each group of peers among the columns `rows`, and one for the rest."""
    series = PanelSeries.of(changes, rows, absolute, spec)
    groups: list[IntArray] = []
    if len(rows) >= FEWEST_PEERS and (spec.shared_news or spec.pooling):
        alone = np.tile(np.clip(_TYPICAL, *_bounds(spec, shared=False)), (len(rows), 1))
        residuals = series.shocks / np.sqrt(series.filtered(alone)[0][:-1])
        for kind in map(np.flatnonzero, (~series.absolute, series.absolute)):  # rates are no peers of prices
            if len(kind) >= FEWEST_PEERS:
                groups += [kind[group] for group in peer_groups(residuals[:, kind])]
    rest = np.ones(len(rows), bool)
    fits = []
    for group in groups:
        rest[group] = False
        fits += _fit(series.only(group), pooled=bool(spec.pooling), shared=bool(spec.shared_news))
    if spec.pooling and rest.sum() >= _FEWEST_UNRELATED:
        unrelated = np.flatnonzero(rest)
        if len(alike := unrelated[_indistinguishable(series.only(unrelated))]) >= _FEWEST_UNRELATED:
            rest[alike] = False
            fits += _fit(series.only(alike), pooled=True, shared=False)
    return fits + _fit(series.only(np.flatnonzero(rest)), pooled=False, shared=False)


def _fit(series: PanelSeries, *, pooled: bool, shared: bool) -> list[PanelFit]:
    spec, count = series.spec, len(series.rows)
    if not count:
        return []
    bounds = _bounds(spec, shared=shared)
    typical = np.clip(_TYPICAL, *bounds)
    start, news = typical, np.zeros((len(series.shocks), 2))
    if shared:
        first_news = _news_under(series, np.clip(typical, *_bounds(spec, shared=False)))
        series = replace(series, usual_fall=float(np.square(first_news[:, 1]).mean()))
    if shared and spec.anchoring:
        start, news = _anchored_parameters(series, typical, bounds)
    elif pooled or shared:
        start, news = _common_parameters(series, typical, bounds)
    centre, precision = typical, _WEAK_PRECISION
    if pooled:
        centre, precision = start, _POOLED_PRECISION.copy()
        precision[OMEGA] /= max(start[OMEGA], _SMALL_OMEGA) ** 2

    def posterior(theta: FloatArray, chosen: BoolArray) -> Evaluation:
        return _with_prior(series.likelihood(news, theta, chosen), theta, centre, precision)

    theta, found = _maximise(posterior, np.tile(start, (count, 1)), bounds, _TOLERANCE)
    variances, _ = series.filtered(theta)
    residuals = np.divide(series.shocks.T, np.sqrt(variances[:-1]).T, order="C")
    # The break of a peg may be thousands of deviations. It can recur at its own size, but not magnified by
    # the volatility that it has itself caused.
    largest_shocks = np.abs(series.shocks).max(axis=0)
    limits = np.maximum(largest_shocks / np.sqrt(variances[-1]), INNOVATION_BOUND)[:, None]
    np.clip(residuals, -limits, limits, out=residuals)
    distributions = _distributions(series, residuals, 1 / theta[:, INVERSE_NU], pooled=pooled)
    interior = (theta > bounds[0]) & (theta < bounds[1])
    days = np.count_nonzero(series.shocks, axis=0) if spec.pegs else len(series.shocks)
    log_prior = -0.5 * np.square(theta - centre) @ precision
    panel = Panel(
        spec=spec,
        rows=series.rows,
        absolute=series.absolute,
        units=series.units,
        theta=theta.T.copy(),
        usual_fall=series.usual_fall,
        covariances=(np.linalg.inv(_among(found.information, interior)) * interior[:, None]).astype(
            np.float32
        ),
        log_likelihoods=found.value - log_prior - days * np.log(series.units),
        distributions=distributions,
        first_drift=series.first_drift,
        drift=series.drift,
        unchanged=series.unchanged,
        variances=variances[-1].copy(),
        highest_variances=variances.max(axis=0),
        largest_shocks=largest_shocks,
    )
    residuals /= panel.deviations[:, None]
    return [PanelFit(panel, residuals)]


def _indistinguishable(series: PanelSeries) -> BoolArray:
    """Those whose days cannot tell their parameters from common ones, by Rao's (1948) score test."""
    bounds = _bounds(series.spec, shared=False)
    common, news = _common_parameters(series, np.clip(_TYPICAL, *bounds), bounds)
    theta = np.tile(common, (len(series.rows), 1))
    found = _with_prior(series.likelihood(news, theta), theta, common, _WEAK_PRECISION)
    statistics = _score_statistics(found, theta, bounds)
    return np.asarray((statistics < _LARGEST_STATISTIC) & (np.median(statistics) < _LARGEST_MEDIAN))


def _bounds(spec: MarginSpec, *, shared: bool) -> FloatArray:
    bounds = _BOUNDS.copy()
    if spec.volatility == "garch":
        bounds[:, ASYMMETRY] = 0.0
    if not shared:
        bounds[:, SHARED] = 0.0
    if spec.distribution == "normal":
        bounds[:, INVERSE_NU] = _NORMAL
    return bounds


def _common_parameters(
    series: PanelSeries, typical: FloatArray, bounds: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The one set of parameters that suits the group best, and the group's news under it."""
    theta, news = typical[None], _news_under(series, typical)
    for _ in range(_COMMON_ROUNDS if bounds[1, SHARED] else 1):
        theta, _ = _maximise(_mean_posterior(series, news, typical), theta, bounds, _COMMON_TOLERANCE)
        news = _news_under(series, theta[0])
    return theta[0], news


def _anchored_parameters(
    series: PanelSeries, typical: FloatArray, bounds: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The same, or the anchor if the group's days do not tell them apart, by Rao's score test."""
    days, only_nu = len(series.shocks), bounds.copy()
    only_nu[:, :INVERSE_NU] = np.clip(_ANCHOR, *bounds[:, :INVERSE_NU])
    start = np.clip(typical, *only_nu)
    news = _news_under(series, start)
    theta, found = _maximise(_mean_posterior(series, news, typical), start[None], only_nu, _COMMON_TOLERANCE)
    if (share := anchor_share(_score_statistics(found, theta, bounds).item() / 2, days)) == 1:
        return theta[0], news
    moved = share * theta[0] + (1 - share) * _common_parameters(series, typical, bounds)[0]
    return moved, _news_under(series, moved)


def _news_under(series: PanelSeries, common: FloatArray) -> FloatArray:
    return series.filtered(np.tile(common, (len(series.rows), 1)))[1]


def _mean_posterior(series: PanelSeries, news: FloatArray, typical: FloatArray) -> Objective:
    """Of one set of parameters for all the series."""
    count = len(series.rows)

    def objective(common: FloatArray, _chosen: BoolArray) -> Evaluation:
        each = series.likelihood(news, common.repeat(count, axis=0))
        mean = Evaluation(*(part.sum(axis=0, keepdims=True) / count for part in each))
        return _with_prior(mean, common, typical, _WEAK_PRECISION / count**0.5)

    return objective


def _with_prior(
    found: Evaluation, theta: FloatArray, centre: FloatArray, precision: FloatArray
) -> Evaluation:
    pull = (theta - centre) * precision
    value = found.value - 0.5 * np.vecdot(pull, theta - centre)
    return Evaluation(value, found.gradient - pull, found.information + np.diag(precision))


def _maximise(
    objective: Objective, theta: FloatArray, bounds: FloatArray, tolerance: float
) -> tuple[FloatArray, Evaluation]:
    """Each row of `theta` by itself. A step that does not gain is tried again shorter."""
    theta, lengths = theta.copy(), np.ones(len(theta))
    best = objective(theta, np.ones(len(theta), bool))
    for _ in range(_MAX_STEPS):
        steps = _scoring_steps(best, theta <= bounds[0], theta >= bounds[1]) * lengths[:, None]
        if not (moving := np.vecdot(steps, best.gradient) > 2 * tolerance).any():
            break
        trial = np.clip(theta + steps, *bounds)[moving]
        found = objective(trial, moving)
        gained = found.value > best.value[moving]
        better = np.flatnonzero(moving)[gained]
        for kept, new in zip((theta, *best), (trial, *found), strict=True):
            kept[better] = new[gained]
        lengths[moving] = np.minimum(lengths[moving] * np.where(gained, 2, 0.3), 1)
    return theta, best


def _scoring_steps(found: Evaluation, at_low: BoolArray, at_high: BoolArray) -> FloatArray:
    """Among the parameters that neither the gradient nor the step presses against a bound."""
    free = ~((at_low & (found.gradient <= 0)) | (at_high & (found.gradient >= 0)))
    while True:
        steps = np.linalg.solve(_among(found.information, free), (found.gradient * free)[..., None])[..., 0]
        if not (blocked := free & ((at_low & (steps < 0)) | (at_high & (steps > 0)))).any():
            return np.asarray(steps * free)
        free &= ~blocked


def _score_statistics(found: Evaluation, theta: FloatArray, bounds: FloatArray) -> FloatArray:
    """Rao's, for each row of `theta`: twice the log-likelihood that a scoring step promises."""
    steps = _scoring_steps(found, theta <= bounds[0], theta >= bounds[1])
    return np.asarray(np.vecdot(steps, found.gradient))


def _among(information: FloatArray, free: BoolArray) -> FloatArray:
    """With the rows and columns of the identity for the parameters that are not free."""
    return np.where(free[:, :, None] & free[:, None], information, np.eye(PARAMETERS))


def _distributions(
    series: PanelSeries, residuals: FloatArray, nu: FloatArray, *, pooled: bool
) -> ResidualDistributions | None:
    spec, centred = series.spec, ~series.unchanged.pegged
    if spec.distribution not in ("empirical", "evt"):
        return None
    ascending = residuals.astype(np.float32)
    for row in np.flatnonzero(series.unchanged.floated & (series.drift.gain == 0)):
        unchanged = np.flatnonzero(residuals[row] == 0)
        places = (np.arange(len(unchanged)) + 0.5) / max(len(unchanged), 1)
        ascending[row, unchanged] = special.stdtrit(nu[row], places) * np.sqrt(1 - 2 / nu[row])
    for row in np.flatnonzero(series.unchanged.hard):
        if len(moves := residuals[row][residuals[row] != 0]) < _FEWEST_ONE_SIDED:
            ascending[row, np.flatnonzero(residuals[row] == 0)[: len(moves)]] = -moves
    ascending.sort(axis=1)
    if spec.distribution == "empirical":
        return ResidualDistributions.without_tails(ascending, centred)
    own = ResidualDistributions.with_tails(ascending, centred)
    return own.pooled() if pooled else own
