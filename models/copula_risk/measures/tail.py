"""Value-at-Risk and Expected Shortfall of equally likely outcomes, with their Monte Carlo errors."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from copula_risk import capacity
from copula_risk.arrays import FloatArray, IntArray
from copula_risk.errors import InputError
from copula_risk.simulation.scenarios import SOBOL_REPLICATES, Sampling, replicate_of

_STRIDE = 17  # odd, because every sixteenth Sobol point lies in the same strip


@dataclass(frozen=True)
class RiskFigure:
    """Losses: positive when money is lost. The errors are null where nothing was simulated."""

    confidence: float
    var: float
    es: float
    var_se: float | None = None
    es_se: float | None = None


class Subset(NamedTuple):
    """Some of the paths, among which are the `tail_length` worst. Their P&L is enough for VaR and ES."""

    paths: IntArray
    outcomes: int  # of all the paths


def tail_mass(outcomes: int, confidence: float) -> float:
    """n·(1 − c), rid of the rounding that makes 1,000 × (1 − 0.99) exceed ten."""
    mass = outcomes * (1 - confidence)
    return float(round(mass)) if math.isclose(mass, round(mass), rel_tol=1e-9) else mass


def check_paths(paths: int, confidence: Sequence[float]) -> None:
    highest = max(confidence)
    if tail_mass(paths, highest) < capacity.MIN_TAIL_PATHS:
        needed = math.ceil(capacity.MIN_TAIL_PATHS / (1 - highest) * (1 - 1e-9))
        message = (
            f"A confidence of {highest} needs at least {needed:,} paths, so that "
            f"{capacity.MIN_TAIL_PATHS} lie beyond VaR; the request has {paths:,}."
        )
        raise InputError("too_few_paths", message, "/simulation/paths")


def tail_length(outcomes: int, confidence: Sequence[float]) -> int:
    """How many of the worst outcomes the figures and their errors depend on."""
    deepest = tail_mass(outcomes, min(confidence))
    return min(int(deepest) + _density_reach(deepest) + 1, outcomes)


def measure_tail(
    pnl: FloatArray, confidence: Sequence[float], sampling: Sampling, subset: Subset | None = None
) -> tuple[RiskFigure, ...]:
    if not np.isfinite(pnl).all():
        message = "A scenario's profit or loss overflows. Check the history's units and the positions' sizes."
        raise InputError("non_finite_result", message, "/portfolio")
    kept = tail_length(len(pnl) if subset is None else subset.outcomes, confidence)
    if subset is None:
        subset = Subset(_worst_paths(pnl, kept), len(pnl))
        pnl = pnl[subset.paths]
    worst_losses = 0.0 - np.sort(pnl)[:kept]
    return tuple(_figure(pnl, subset, worst_losses, level, sampling) for level in confidence)


def es_share_of_worst(pnl: FloatArray, figure: RiskFigure, count: int, mass: float) -> float:
    """How much of ES would go if the `count` worst losses were no larger than the next one."""
    worst = np.sort(pnl[pnl < -figure.var])[: count + 1].tolist()
    following = worst.pop() if count < len(worst) else -figure.var
    excess = sum(following - each for each in worst) / mass
    return float(excess / (max(abs(figure.es), abs(figure.var), figure.es - figure.var) or 1.0))


def _worst_paths(pnl: FloatArray, kept: int) -> IntArray:
    """The places of at least the `kept` worst outcomes, and of few others."""
    if len(pnl) >= max(4 * kept, _STRIDE**3):
        # A sample gives a threshold that nearly always has enough below it, for a fraction of the cost.
        rank = int(kept / _STRIDE + 4 * math.sqrt(kept / _STRIDE)) + 1
        places = np.flatnonzero(pnl <= np.partition(pnl[::_STRIDE], rank)[rank])
        if len(places) >= kept:
            return places
    return np.flatnonzero(pnl <= np.partition(pnl, kept - 1)[kept - 1])


def _figure(
    pnl: FloatArray, subset: Subset, worst_losses: FloatArray, confidence: float, sampling: Sampling
) -> RiskFigure:
    mass = tail_mass(subset.outcomes, confidence)
    beyond = int(mass)
    var = float(worst_losses[beyond])
    excess = worst_losses[:beyond] - var
    es = var + float(excess.sum()) / mass
    if sampling == "given":
        return RiskFigure(confidence, var, es)

    # To first order, VaR errs with the count of losses beyond it, and ES with the sum of their excesses.
    if sampling == "pseudo":
        count_variance = mass * confidence
        excess_variance = max(float(excess @ excess - excess.sum() ** 2 / subset.outcomes), 0.0)
    else:
        count_variance, excess_variance = _variances_over_replicates(pnl, subset, var)
    reach = _density_reach(mass)
    above, below = max(beyond - reach, 0), min(beyond + reach, len(worst_losses) - 1)
    # Losses are nearly linear in the log of their rank, so this slope has little bias.
    loss_per_rank = (
        (worst_losses[above] - worst_losses[below]) / math.log((below + 0.5) / (above + 0.5)) / mass
    )
    var_se = float(loss_per_rank) * math.sqrt(count_variance)
    return RiskFigure(confidence, var, es, var_se, math.sqrt(excess_variance) / mass)


def _variances_over_replicates(pnl: FloatArray, subset: Subset, var: float) -> tuple[float, float]:
    (tail,) = (pnl < -var).nonzero()
    replicate = replicate_of(subset.paths[tail], subset.outcomes)
    counts = np.bincount(replicate, minlength=SOBOL_REPLICATES)
    excesses = np.bincount(replicate, -var - pnl[tail], SOBOL_REPLICATES)
    # Even perfectly even points leave the quantile uncertain by about one rank.
    return max(_variance_of_sum(counts.tolist()), 1.0), _variance_of_sum(excesses.tolist())


def _variance_of_sum(terms: list[float]) -> float:
    """In plain Python, which for sixteen terms is several times as fast as NumPy."""
    mean = sum(terms) / len(terms)
    return len(terms) * sum([(each - mean) ** 2 for each in terms]) / (len(terms) - 1)


def _density_reach(mass: float) -> int:
    """How many ranks on either side of VaR go into the estimate of the density there."""
    return math.ceil(0.8 * math.pow(mass, 0.8))
