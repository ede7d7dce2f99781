"""A margin for each series and a copula of their innovations, fitted in two steps and carried forward."""

from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from copula_risk import capacity
from copula_risk.arrays import BoolArray, FloatArray, SingleArray
from copula_risk.codec import stored
from copula_risk.copulas.base import RANK_BASED, CopulaFit, Estimation
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.inference.fitting import fit_copula
from copula_risk.copulas.spec import CopulaSpec
from copula_risk.errors import Notice
from copula_risk.margins.estimation.fitting import fit_margin_set
from copula_risk.margins.innovations.base import Innovation
from copula_risk.margins.innovations.empirical import EmpiricalInnovation
from copula_risk.margins.margin_set import MarginSet
from copula_risk.market.sample import EstimationSample
from copula_risk.methods.choice import ModelChoice
from copula_risk.methods.full_likelihood import check_full_likelihood, in_steps, refit_jointly
from copula_risk.methods.lead_lag import LeadLag
from copula_risk.numerics.ranks import rank_scores

_LARGEST_BUDGET = 3.0  # times the median; a fund that hardly moves must not stand for the whole market
_LARGEST_RESIDUAL, _LARGEST_GROWTH = 4.0, 1.5  # one jump must not pass for leverage


class JointFit(NamedTuple):
    model: "JointModel"
    spec: ModelChoice  # with whatever `auto` chose
    warnings: tuple[Notice, ...]


@stored("joint_model")
@dataclass(frozen=True, eq=False)
class JointModel:
    margins: MarginSet
    dependence: CopulaFit  # of the margins that are not riskless
    rank_distributions: tuple[Innovation, ...]  # place new residuals for a dynamic copula fitted to ranks
    lead_lag: LeadLag | None  # of the margins that are not riskless

    @classmethod
    def fit(cls, sample: EstimationSample, spec: ModelChoice, start: "JointModel | None") -> JointFit:
        """`start` is a fit of the same `spec` to a nearby window."""
        jointly, estimation = spec.estimation == "full_ml", in_steps(spec.estimation)
        if jointly:
            check_full_likelihood(sample, spec.margins, spec.copula)
        fit = fit_margin_set(sample, spec.margins, None if start is None else start.margins)
        risky = ~fit.margins.riskless
        near = start.dependence.copula if start and np.array_equal(~start.margins.riskless, risky) else None
        by_rank = spec.copula.family != "auto" and spec.copula.copula_class.reads_only_ranks
        changes = sample.changes if risky.all() else sample.changes[:, risky]
        closed = closed_days(changes, spec.copula)
        if by_rank:  # it ranks them itself
            data = CopulaData(fit.residuals[risky])
        else:
            data = copula_data(fit.margins, fit.residuals, estimation, closed)
        data, lead_lag = replace(data, names=tuple(compress(sample.names, risky))), None
        if (by_rank or spec.copula.lead_lag) and risky.any():
            residuals, volatilities = (each[risky] for each in fit.margins.filtered(sample.changes))
            if spec.copula.lead_lag:
                weighted = spec.copula.lead_lag == "weighted_variance_ratios"
                lead_lag = LeadLag.fit(residuals * volatilities, weighted=weighted)
            volatilities = np.column_stack([volatilities, fit.margins.risky.forecast[1]])
            budget = _budget(volatilities, ~sample.absolute[risky])
            leverage = _leverage(residuals, volatilities) if spec.copula.option("leverage") else None
            data = replace(data, budget=budget, changes=changes.T, leverage=leverage)
        dependence = fit_copula(data, spec.copula, estimation, near)
        if jointly:
            fit, dependence = refit_jointly(sample, fit, dependence)
        rank_distributions: tuple[Innovation, ...] = ()
        if dependence.copula.dynamic and (estimation in RANK_BASED or closed.any()):
            rank_distributions = tuple(map(EmpiricalInnovation.from_residuals, fit.residuals[risky]))
        copula = spec.copula
        if dependence.chosen:
            chosen = dependence.chosen.changed(hedges=copula.hedges, lead_lag=copula.lead_lag)
            copula = CopulaSpec.model_validate(chosen)
        return JointFit(
            cls(fit.margins, dependence, rank_distributions, lead_lag),
            spec.model_copy(update={"margins": fit.spec, "copula": copula}),
            fit.warnings + dependence.warnings + _closed_day_warnings(closed),
        )

    def advanced(self, sample: EstimationSample, new_changes: FloatArray) -> "JointModel":
        """After the sample's latest days, given as days × series."""
        margins, residuals = self.margins.advanced(sample.names, new_changes, sample.dates)
        dependence, residuals = self.dependence, residuals[~margins.riskless]
        if dependence.copula.dynamic:
            if self.rank_distributions:
                pairs = zip(self.rank_distributions, residuals, strict=True)
                scores = np.array([distribution.scores(row) for distribution, row in pairs])
            else:
                scores = margins.risky.scores(residuals)
            dependence = replace(dependence, copula=dependence.copula.advanced(CopulaData(scores)))
        return replace(self, margins=margins, dependence=dependence)


def closed_days(risky_changes: FloatArray, copula: CopulaSpec | None = None) -> BoolArray:
    """Days on which three or more risky series all stand still, as when holidays repeat the last price.

    A few of them are enough to drive a Student likelihood's correlations toward one. A copula that has no
    likelihood reproduces them as they are, so it is given none.
    """
    days, series = risky_changes.shape
    closed = np.asarray(~risky_changes.any(axis=1))
    enough_left = days - int(closed.sum()) >= capacity.MIN_OBSERVATIONS // 2
    return closed & (series >= 3 and enough_left and (copula is None or _by_likelihood(copula)))


def copula_data(
    margins: MarginSet, residuals: FloatArray, estimation: Estimation, closed: BoolArray | None = None
) -> CopulaData:
    """The pseudo-observations of the risky series: by rank, or through each fitted distribution."""
    risky = residuals[~margins.riskless]
    if not len(risky):
        return CopulaData(np.empty((0, 0)))
    if closed is not None and closed.any():
        return CopulaData(rank_scores(risky[:, ~closed]))
    return CopulaData(rank_scores(risky) if estimation in RANK_BASED else margins.risky.scores(risky))


def _by_likelihood(copula: CopulaSpec) -> bool:
    return copula.family == "auto" or copula.copula_class.has_density


def _budget(volatilities: FloatArray, prices: BoolArray) -> SingleArray | None:
    if not prices.any():
        return None
    typical = np.median(volatilities.mean(axis=1)[prices])
    relative = volatilities.astype(np.float32) / np.float32(typical)
    return np.asarray(prices[:, None] / np.maximum(relative, np.float32(1 / _LARGEST_BUDGET)))


def _leverage(residuals: FloatArray, volatilities: FloatArray) -> FloatArray:
    """From the residuals and the volatility that follows each, so that it serves any volatility model."""
    growth = np.minimum(volatilities[:, 1:] / volatilities[:, :-1], _LARGEST_GROWTH) - 1
    held = np.clip(residuals, -_LARGEST_RESIDUAL, _LARGEST_RESIDUAL)
    return np.asarray(-np.vecdot(held, growth) / residuals.shape[1])


def _closed_day_warnings(closed: BoolArray) -> tuple[Notice, ...]:
    message = (
        f"On {closed.sum()} of {len(closed)} days no series moves, so the copula is fitted to the ranks of "
        "the other days. If the markets were closed, remove those rows from the history."
    )
    return (Notice("unchanged_days", message, severity="info"),) if closed.any() else ()
