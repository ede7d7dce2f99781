"""Euler contributions: weights on the outcomes that give VaR and ES, and so split them among any parts."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.measures.tail import tail_mass


class TailWeights(NamedTuple):
    """A part's P&L on the outcomes `chosen`, times `weights`, is its share of each figure."""

    chosen: IntArray
    weights: FloatArray  # chosen × levels × (VaR, ES)


def tail_weights(pnl: FloatArray, confidence: Sequence[float]) -> TailWeights:
    """Equal losses get equal weights, so the order of the outcomes plays no part."""
    worst_losses = -np.sort(pnl)
    masses = [tail_mass(len(pnl), level) for level in confidence]
    chosen = np.flatnonzero(-pnl >= min(_neighbourhood(worst_losses, mass)[0] for mass in masses))
    losses = -pnl[chosen]
    weights = np.empty((len(chosen), len(masses), 2))
    for level, mass in enumerate(masses):
        var = worst_losses[int(mass)]
        weights[:, level, 0] = _var_weights(losses, var, *_neighbourhood(worst_losses, mass))
        weights[:, level, 1] = _es_weights(losses, var, mass)
    return TailWeights(chosen, -weights)


def _neighbourhood(worst_losses: FloatArray, mass: float) -> tuple[float, float]:
    """The lowest and highest loss that count as near VaR. It widens at the rate best for a fitted line."""
    rank, reach = int(mass), math.ceil(2 * mass**0.8)
    return worst_losses[min(rank + reach, len(worst_losses) - 1)], worst_losses[max(rank - reach, 0)]


def _var_weights(losses: FloatArray, var: float, lowest: float, highest: float) -> FloatArray:
    """Regress a part's loss on the whole's near VaR, and read the line at VaR.

    The parts' lines add up to the identity, so their readings add up to VaR with no rescaling.
    """
    near = (losses >= lowest) & (losses <= highest)
    weights = np.asarray(near / near.sum(), np.float64)
    if highest > lowest:
        # Measured from VaR, losses that differ only by rounding still centre exactly.
        offsets = (losses[near] - var) / (highest - lowest)
        centred = offsets - offsets.mean()
        weights[near] -= offsets.mean() * centred / (centred @ centred)
    return weights


def _es_weights(losses: FloatArray, var: float, mass: float) -> FloatArray:
    beyond, boundary = losses > var, losses == var
    return np.asarray((beyond + boundary * (mass - beyond.sum()) / boundary.sum()) / mass)
