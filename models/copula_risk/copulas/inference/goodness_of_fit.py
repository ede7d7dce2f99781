"""Berg and Bakken's (2005) test on the Rosenblatt transform, with a p-value by parametric bootstrap."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from copula_risk.arrays import FloatArray, SingleArray
from copula_risk.codec import stored
from copula_risk.copulas.base import Copula, Estimation
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.inference.fitting import fit_copula
from copula_risk.copulas.spec import CopulaSpec
from copula_risk.numerics.ranks import rank_scores
from copula_risk.numerics.score_tables import SCORE_LIMIT

TAIL_POWER = 2  # the weight of a coordinate z is (z − ½) to this power
_REFERENCE_POINTS = 2**16  # tabulate the distribution of the weighted sum, which has no closed form
_REFERENCE_BLOCKS = 16


@stored("fit_statistic")
@dataclass(frozen=True)
class FitStatistic:
    statistic: float
    p_value: float
    p_value_se: float  # of the bootstrap


@stored("goodness_of_fit")
@dataclass(frozen=True)
class GoodnessOfFit:
    unweighted: FitStatistic
    tail_weighted: FitStatistic
    replications: int


def berg_bakken_test(
    data: CopulaData, spec: CopulaSpec, estimation: Estimation, replications: int, seed: int
) -> GoodnessOfFit:
    """Only ranks enter, so that the margins are no part of the hypothesis.

    Each replication is ranked and fitted just as the data were, and is given the same ties.
    """
    estimation = estimation if estimation == "inverse_tau" else "cml"
    ranked = CopulaData(rank_scores(data.normal_scores))
    copula = fit_copula(ranked, spec, estimation).copula
    observed = berg_bakken_statistics(copula, ranked)
    generator, in_order = np.random.default_rng(seed), np.sort(ranked.normal_scores, axis=1)
    as_large = np.zeros(2)
    for _ in range(replications):
        drawn = _history(copula, generator.standard_normal((copula.drivers, data.days), np.float32))
        replica = CopulaData(np.take_along_axis(in_order, drawn.argsort(axis=1).argsort(axis=1), axis=1))
        as_large += (
            berg_bakken_statistics(fit_copula(replica, spec, estimation, copula).copula, replica) >= observed
        )
    unweighted, tail_weighted = (
        FitStatistic(statistic, p_value, math.sqrt(p_value * (1 - p_value) / replications))
        for statistic, p_value in zip(
            observed.tolist(), ((as_large + 1) / (replications + 1)).tolist(), strict=True
        )
    )
    return GoodnessOfFit(unweighted, tail_weighted, replications)


def berg_bakken_statistics(copula: Copula, data: CopulaData) -> FloatArray:
    """Without and with the tail weight."""
    plain, weighted = _sums_of_squares(copula.rosenblatt(data))
    reference = _weighted_reference(data.dimension)
    levels = special.chdtr(data.dimension, plain), np.searchsorted(reference, weighted) / len(reference)
    return np.array([_anderson_darling(each) for each in levels])


def _history(copula: Copula, normals: SingleArray) -> SingleArray:
    """Consecutive days. Each one moves a dynamic copula on."""
    if not copula.dynamic:
        return copula.sample(normals)
    days = []
    for drivers in normals.T:
        days.append(copula.sample(drivers[:, None].copy()))
        copula = copula.advanced(CopulaData(days[-1].astype(float)))
    return np.hstack(days)


def _sums_of_squares(scores: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Of the normal scores of each order statistic given the one below it, which are independent."""
    ordered = np.sort(np.clip(scores, -SCORE_LIMIT, SCORE_LIMIT), axis=0)
    log_above = (
        np.diff(special.log_ndtr(-ordered), axis=0, prepend=0) * np.arange(len(scores), 0, -1)[:, None]
    )
    squares = np.minimum(np.square(special.ndtri_exp(np.minimum(log_above, 0))), SCORE_LIMIT**2)
    return squares.sum(axis=0), (squares * (special.ndtr(ordered) - 0.5) ** TAIL_POWER).sum(axis=0)


@lru_cache(maxsize=4)
def _weighted_reference(dimension: int) -> FloatArray:
    generator, shape = np.random.default_rng(0), (dimension, _REFERENCE_POINTS // _REFERENCE_BLOCKS)
    return np.sort(
        [_sums_of_squares(generator.standard_normal(shape))[1] for _ in range(_REFERENCE_BLOCKS)], axis=None
    )


def _anderson_darling(levels: FloatArray) -> float:
    count = len(levels)
    grid = np.arange(1, count + 1) / (count + 1)
    empirical = np.searchsorted(np.sort(levels), grid, side="right") / (count + 1)
    return float(count / (count + 1) * (np.square(empirical - grid) / (grid * (1 - grid))).sum())
