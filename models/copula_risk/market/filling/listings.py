"""The missing days of a short series: a regression on its peers' factors or on a proxy, plus its own risk."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.market.filling.donors import Donors
from copula_risk.market.filling.draws import student_draws
from copula_risk.market.filling.factors import CommonFactors
from copula_risk.market.filling.scaling import OUTLIER, deviation, deviations, own_volatility, standardised
from copula_risk.numerics.compiled import kernel

MIN_OWN_CHANGES = 20

_USUAL_CORRELATION = 0.4  # between series of a kind, where too few peers tell
_LOADING_VARIANCE = 0.1  # what one peer leaves unknown of a correlation with a factor
_SCALE_VARIANCE = 0.03  # of all the loadings together, since the volatility is an estimate too
_PROXY_BETA_DEVIATION = 0.4
_UNKNOWN_SPREAD = 0.5  # the variance of log volatility among series of which nothing is known
_ERROR_A_DAY = 1.5  # with fat tails, the variance of a log volatility from n days is this over n
_MOST_SHRINKAGE = (-1.0, 2.0)  # down and up, in standard errors: a wild newcomer stays wild
_HALF_TRUSTED_DAYS = 60  # with this many own residuals, half of the draws resample them
_MATCHED_ROWS = 100
_RIDGE_ROUNDS = 4  # the less is left unexplained, the less the loadings are shrunk
_CLUSTERING = (0.05, 0.985)  # the weight of news and the persistence, as is usual among stocks
_DISPERSION_PRIOR = 10  # the weight, in peers, of a day like any other
_ADVERSE_ERRORS = 2.5  # standard errors of the loadings, on a day of a very large common move
_LARGE_MOVE = 3.0  # standard deviations, at which half of that applies
_PRIOR_DAYS = 30  # about what the peers tell of a series' loadings


@dataclass(frozen=True)
class Belief:
    """About a volatility, before the series' own days are seen."""

    mean: float  # of its logarithm
    variance: float
    caution: float  # standard errors added to the estimate

    @classmethod
    def among(cls, volatilities: FloatArray) -> Self:
        logs, peers = np.log(volatilities), len(volatilities)
        return cls(float(logs.mean()), (peers * float(logs.var()) + _UNKNOWN_SPREAD) / peers, peers**-0.5)

    def shrunk(self, own: float, count: float) -> float:
        """The volatility of a series whose `count` changes show `own`."""
        if count < 1:
            return math.exp(self.mean + self.caution * math.sqrt(self.variance))
        # A handful of changes may all be small by chance.
        own = max(own, math.exp(self.mean) * (1 - 2 * count / MIN_OWN_CHANGES))
        if own == 0:
            return 0.0
        error = _ERROR_A_DAY / count
        weight = error / (error + self.variance)
        down, up = _MOST_SHRINKAGE
        shift = min(max(weight * (self.mean - math.log(own)), down * error**0.5), up * error**0.5)
        # The posterior variance, by which a lognormal's mean square exceeds its median's.
        left = error * (1 - weight)
        return own * math.exp(shift + left + self.caution * math.sqrt(left))


@dataclass(frozen=True, eq=False)
class Regressors:
    """What a short series is regressed on, scaled so that its loadings have unit prior variance."""

    values: FloatArray  # (drawn, expected) × rows × factors
    loadings: FloatArray  # their prior mean
    volatility: Belief | None  # the loadings are multiples of the series' volatility, unless this is absent
    residual: Belief
    dispersion: FloatArray  # of the peers' residuals on each day, about 1

    @cached_property
    def sums(self) -> FloatArray:
        """Of the drawn values before each row."""
        return np.cumulative_sum(self.values[0], axis=0, include_initial=True)

    @classmethod
    def of_peers(cls, changes: FloatArray, days: int) -> Self:
        """From (drawn, expected) × rows × series without gaps. A newcomer is taken to be one more of them."""
        peers = changes.shape[2]
        scales = deviations(changes[0, :days], np.ones((days, 1), np.bool_))
        scores = changes[0, :days] / scales
        np.clip(scores, -OUTLIER, OUTLIER, out=scores)
        factors = CommonFactors.of(scores)
        # Each peer's correlation with a factor, less what it owes to being a part of that factor.
        sums, roots = factors.directions.sum(axis=0), np.sqrt(factors.variances)
        mean = sums * (factors.variances - factors.totals.mean() + _USUAL_CORRELATION) / roots / peers
        own = factors.model[1] if peers > 1 else np.array([1 - _USUAL_CORRELATION])
        reliability = np.square(np.maximum(1 - own.mean() / factors.variances, 0))
        common = reliability * factors.variances / peers
        spread = np.maximum(common - mean**2, 0) + _LOADING_VARIANCE / peers
        root = np.linalg.cholesky(np.diag(spread) + _SCALE_VARIANCE * np.outer(mean, mean))
        unexplained = np.minimum(own * (1 + reliability.sum() / peers), 1)
        beliefs = Belief.among(scales), Belief.among(scales * np.sqrt(unexplained))
        values = changes @ (factors.weights / scales[:, None] @ root)
        return cls(values, np.linalg.solve(root, mean), *beliefs, _dispersion(scores, factors))

    @classmethod
    def of_proxy(cls, changes: FloatArray, days: int) -> Self:
        """Until its own days say otherwise, a series moves with its proxy and has as much risk again."""
        scale = deviation(changes[0, :days, 0])
        residual = Belief(math.log(max(scale, 1e-300)), _UNKNOWN_SPREAD / 2, 0.25)
        beta = np.array([1 / _PROXY_BETA_DEVIATION])
        return cls(changes * _PROXY_BETA_DEVIATION, beta, None, residual, np.ones(days))


def _dispersion(scores: FloatArray, factors: CommonFactors) -> FloatArray:
    """Series stray further from their factors on days of results and of panic, and all at once."""
    freedom = scores.shape[1] - len(factors.variances)
    if freedom < 1:
        return np.ones(len(scores))
    residuals = scores @ factors.directions @ factors.directions.T
    np.abs(np.subtract(residuals, scores, out=residuals), out=residuals)
    sizes = residuals @ standardised(np.ones(scores.shape[1]), residuals.sum(axis=0)) * len(scores)
    sizes /= scores.shape[1]
    sizes = (freedom * sizes + _DISPERSION_PRIOR) / (freedom + _DISPERSION_PRIOR)
    return np.asarray(sizes / np.sqrt(np.square(sizes).mean()))


def fill_listing(
    totals: FloatArray, spans: IntArray, regressors: Regressors, donors: Donors, name: str
) -> FloatArray:
    """From one series' known changes, each over the root of its span: (drawn, expected) × rows."""
    days, ends = len(totals), np.flatnonzero(spans)
    sums = regressors.sums
    factors = (sums[ends + 1] - sums[ends + 1 - spans[ends]]) / np.sqrt(spans[ends, None])
    dispersion = np.where(spans == 1, regressors.dispersion, 1.0)[ends]
    loadings, residuals, own_risk = _regress(totals[ends], factors, dispersion, regressors)

    completed = regressors.values @ loadings
    daily = (spans == 1)[donors.days]
    completed[:, daily] = totals[donors.days[daily]]
    rows, scores = np.flatnonzero(~daily), np.zeros(days)
    scores[ends] = residuals
    volatility = own_volatility(scores[:, None], spans[:, None] > 0)[:, 0]
    draws, resampled = np.empty(len(rows)), np.zeros(len(rows), np.bool_)
    if len(ends) >= MIN_OWN_CHANGES:
        resampled = donors.chances[rows] < len(ends) / (len(ends) + _HALF_TRUSTED_DAYS)
        draws[resampled] = (scores / volatility)[donors.among(spans > 0, rows[resampled])]
    draws[~resampled] = student_draws(donors.keys[rows[~resampled]], name)
    past = rows < days
    common = completed[1, rows[past]] / (own_risk or 1.0)
    draws[past] = _clustered(draws[past], common, *_CLUSTERING)
    for part in rows < days, rows >= days:
        if part.sum() >= _MATCHED_ROWS:
            draws[part] = _matched(draws[part], regressors.values[0, rows[part]])
    draws *= (volatility * regressors.dispersion)[donors.days[rows]]
    if regressors.volatility is not None:  # with a proxy, the caller has said how the series moves
        draws[past] += _adverse(common, len(ends))
    completed[0, rows] += own_risk * draws
    return np.asarray(completed)


def _adverse(common: FloatArray, count: int) -> FloatArray:
    """The loadings' error, taken toward more risk on days of a large common move, when correlations rise."""
    scores = common / (deviation(common) or 1.0)
    error = _ADVERSE_ERRORS / math.sqrt(count + _PRIOR_DAYS)
    return np.asarray(error * scores * np.square(scores) / (np.square(scores) + _LARGE_MOVE**2))


def _regress(
    changes: FloatArray, factors: FloatArray, dispersion: FloatArray, regressors: Regressors
) -> tuple[FloatArray, FloatArray, float]:
    """The posterior mean of the loadings, the standardised residuals, and the deviation of a new one."""
    count, own = len(changes), deviation(changes)
    scale = 1.0 if regressors.volatility is None else regressors.volatility.shrunk(own, count)
    prior = scale * regressors.loadings
    if own == 0:
        return prior * (count < MIN_OWN_CHANGES), changes, regressors.residual.shrunk(0.0, count)
    factors = factors / dispersion[:, None]
    excess = np.clip(changes, -OUTLIER * own, OUTLIER * own) / dispersion - factors @ prior
    # A ridge regression, along the axes of the factors' sums of squares.
    squares, axes = np.linalg.eigh(factors.T @ factors)
    evidence, total, unexplained = excess @ factors @ axes, excess @ excess, own
    for _ in range(_RIDGE_ROUNDS):
        noise = regressors.residual.shrunk(unexplained, count) ** 2 + 1e-10 * own**2
        gains = 1 / (squares + noise / scale**2)
        shifts, parameters = gains * evidence, float(gains @ squares)
        freedom = max(count - parameters, 0.5)
        unexplained = math.sqrt(max(total - shifts @ (2 * evidence - squares * shifts), 0) / freedom)
    loadings = prior + axes @ shifts
    residuals = changes / dispersion - factors @ loadings
    seen = deviation(residuals)
    own_risk = regressors.residual.shrunk(seen * math.sqrt(count / freedom), freedom)
    # What is not known of the loadings is risk too.
    own_risk = math.sqrt(own_risk**2 + noise * parameters / count)
    return loadings, np.clip(residuals / (seen or 1.0), -OUTLIER, OUTLIER), own_risk


@kernel
def _clustered(draws: FloatArray, common: FloatArray, weight: float, persistence: float) -> FloatArray:
    """Independent draws, given a variance of their own that rises after the series falls, as in GJR-GARCH."""
    clustered, variance = np.empty_like(draws), 1.0
    usual = 1.0 + np.sum(common**2) / max(len(common), 1)
    for day in range(len(draws)):
        clustered[day] = draws[day] * math.sqrt(variance)
        change = common[day] + clustered[day]
        news = min(change**2 / usual, OUTLIER * variance) * (1.75 if change < 0 else 0.25)
        variance = 1 - persistence + weight * news + (persistence - weight) * variance
    return clustered


def _matched(draws: FloatArray, factors: FloatArray) -> FloatArray:
    """With no mean, unit variance and no correlation with the factors, so that luck changes none of them."""
    basis = np.column_stack([np.ones(len(draws)), factors])
    gram = basis.T @ basis
    draws = draws - basis @ np.linalg.solve(gram + 1e-10 * np.diag(np.diag(gram) + 1e-100), basis.T @ draws)
    return np.asarray(draws / (math.sqrt(draws @ draws / len(draws)) or 1.0))
