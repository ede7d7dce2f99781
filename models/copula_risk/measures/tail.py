"""Value-at-Risk and Expected Shortfall of equally likely outcomes, with their Monte Carlo errors."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from copula_risk import capacity
from copula_risk.arrays import FloatArray, IntArray
from copula_risk.errors import InputError
from copula_risk.simulation.scenarios import SOBOL_REPLICATES, Sampling, replicate_bounds

_STRIDE = 17  # odd, because every sixteenth Sobol point lies in the same strip


@dataclass(frozen=True)
class RiskFigure:
    """Losses: positive when money is lost. The errors are null where nothing was simulated."""

    confidence: float
    var: float
    es: float
    var_se: float | None = None
    es_se: float | None = None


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


def measure_tail(pnl: FloatArray, confidence: Sequence[float], sampling: Sampling) -> tuple[RiskFigure, ...]:
    if not np.isfinite(pnl).all():
        message = "A scenario's profit or loss overflows. Check the history's units and the positions' sizes."
        raise InputError("non_finite_result", message, "/portfolio")
    deepest = tail_mass(len(pnl), min(confidence))
    kept = min(int(deepest) + _density_reach(deepest) + 1, len(pnl))
    worst_paths = _worst_paths(pnl, kept)
    worst_losses = 0.0 - np.sort(pnl[worst_paths])[:kept]
    return tuple(_figure(pnl, worst_paths, worst_losses, level, sampling) for level in confidence)


def es_share_of_worst(pnl: FloatArray, figure: RiskFigure, count: int) -> float:
    """How much of ES would go if the `count` worst losses were no larger than the next one."""
    losses = np.sort(-pnl[pnl < -figure.var])[::-1]
    following = losses[count] if count < len(losses) else figure.var
    excess = float((losses[:count] - following).sum()) / tail_mass(len(pnl), figure.confidence)
    return excess / (max(abs(figure.es), abs(figure.var), figure.es - figure.var) or 1.0)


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
    pnl: FloatArray, worst_paths: IntArray, worst_losses: FloatArray, confidence: float, sampling: Sampling
) -> RiskFigure:
    mass = tail_mass(len(pnl), confidence)
    beyond = int(mass)
    var = float(worst_losses[beyond])
    excess = worst_losses[:beyond] - var
    es = var + float(excess.sum()) / mass
    if sampling == "given":
        return RiskFigure(confidence, var, es)

    # To first order, VaR errs with the count of losses beyond it, and ES with the sum of their excesses.
    if sampling == "pseudo":
        count_variance = mass * confidence
        excess_variance = max(float(excess @ excess - excess.sum() ** 2 / len(pnl)), 0.0)
    else:
        count_variance, excess_variance = _variances_over_replicates(pnl, worst_paths, var)
    reach = _density_reach(mass)
    above, below = max(beyond - reach, 0), min(beyond + reach, len(worst_losses) - 1)
    # Losses are nearly linear in the log of their rank, so this slope has little bias.
    loss_per_rank = (
        (worst_losses[above] - worst_losses[below]) / math.log((below + 0.5) / (above + 0.5)) / mass
    )
    var_se = float(loss_per_rank) * math.sqrt(count_variance)
    return RiskFigure(confidence, var, es, var_se, math.sqrt(excess_variance) / mass)


def _variances_over_replicates(pnl: FloatArray, worst_paths: IntArray, var: float) -> tuple[float, float]:
    bounds = replicate_bounds(len(pnl))
    tail = worst_paths[pnl[worst_paths] < -var]
    replicate = np.searchsorted(bounds, tail, side="right") - 1
    counts = np.bincount(replicate, minlength=SOBOL_REPLICATES)
    excesses = np.bincount(replicate, -pnl[tail] - var, SOBOL_REPLICATES)
    # Even perfectly even points leave the quantile uncertain by about one rank.
    count_variance = max(SOBOL_REPLICATES * float(counts.var(ddof=1)), 1.0)
    return count_variance, SOBOL_REPLICATES * float(excesses.var(ddof=1))


def _density_reach(mass: float) -> int:
    """How many ranks on either side of VaR go into the estimate of the density there."""
    return math.ceil(0.8 * math.pow(mass, 0.8))
