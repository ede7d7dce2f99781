"""Maximising a concave function of a portfolio's returns, by Newton's method with logarithmic barriers.

This is the barrier method of Boyd and Vandenberghe (2004, chapter 11). It reuses the Hessian, a sum over all
paths, for as long as it can, and its steps never leave the region where utility is defined.
"""

from abc import ABC, abstractmethod

import numpy as np

from copula_risk.analysis.allocation.bounds import Bounds
from copula_risk.arrays import FloatArray

_STALE_CURVATURE = 0.2  # the Hessian is costly, so it is kept until some path's part moves this much
_SETTLED = 1e-2  # the gain still to be had, against the barrier's weight
_BLOCK_VALUES = 1_000_000
_MOST_TRIALS = 40


class Objective(ABC):
    """A function of `gains`, the portfolio's return on each path."""

    @abstractmethod
    def gradient(self, gains: FloatArray) -> FloatArray: ...

    @abstractmethod
    def curvatures(self, gains: FloatArray) -> tuple[FloatArray, float]:
        """Minus the second derivatives, in each gain and in their mean. They need only be roughly right."""

    def inverse_longest_step(self, gains: FloatArray, changes: FloatArray) -> float:
        """One over the length of a step after which the function has no value."""
        return 0.0


class InteriorPoint:
    """`weights` start strictly inside every bound that leaves a choice."""

    def __init__(self, returns: FloatArray, bounds: Bounds, start: FloatArray) -> None:
        self.weights, self.gains = start.copy(), start @ returns
        self._returns, self._free = returns, bounds.free
        # Kept by themselves: as a difference from a large bound, a small distance would round to zero.
        self._distances = np.array([start - bounds.lower, bounds.upper - start])[:, self._free]
        self._means = returns.mean(axis=1)[self._free]
        self._curvatures, self._path_hessian = np.zeros(returns.shape[1]), np.zeros((len(self._means),) * 2)

    def maximise(self, objective: Objective, barrier: float, most_steps: int) -> bool:
        """Move the weights, and say whether they reached the maximum."""
        free, step = self._free, np.zeros(len(self.weights))
        for _ in range(most_steps):
            pushes = np.array([[1.0], [-1.0]]) / self._distances
            gradient = (self._returns @ objective.gradient(self.gains))[free] + barrier * pushes.sum(axis=0)
            hessian = self._hessian(*objective.curvatures(self.gains)) + np.diag(
                barrier * np.square(pushes).sum(axis=0)
            )
            step[free] = _newton_step(hessian, gradient)
            if step[free] @ hessian @ step[free] < _SETTLED * barrier:
                return True
            changes, rates = step @ self._returns, pushes * step[free]
            length = _best_length(objective, barrier, self.gains, changes, rates)
            self.weights += length * step
            self.gains += length * changes
            self._distances *= 1 + length * rates
        return False

    def _hessian(self, curvatures: FloatArray, mean_curvature: float) -> FloatArray:
        if (np.abs(curvatures - self._curvatures) > _STALE_CURVATURE * curvatures).any():
            self._curvatures, self._path_hessian = curvatures, np.zeros_like(self._path_hessian)
            curved = np.flatnonzero(curvatures)
            for paths in np.array_split(curved, len(curved) * len(self._returns) // _BLOCK_VALUES + 1):
                block = self._returns.take(paths, axis=1)[self._free] * np.sqrt(curvatures[paths])
                self._path_hessian += block @ block.T
        return np.asarray(self._path_hessian + mean_curvature * np.outer(self._means, self._means))


def _newton_step(hessian: FloatArray, gradient: FloatArray) -> FloatArray:
    """The step that keeps the sum of the weights."""
    scales = 1 / np.sqrt(np.diag(hessian))
    # The ridge stands in for the curvature that two copies of an asset lack.
    scaled = hessian * np.outer(scales, scales) + 1e-13 * np.eye(len(scales))
    border = scales / scales.max()
    system = np.block([[scaled, border[:, None]], [border, 0.0]])
    step = scales * np.linalg.solve(system, np.append(scales * gradient, 0.0))[:-1]
    return np.asarray(step - step.sum() * border**2 / (border @ border))


def _best_length(
    objective: Objective, barrier: float, gains: FloatArray, changes: FloatArray, rates: FloatArray
) -> float:
    """Found by the derivative alone: near the maximum, values differ by less than their rounding.

    `rates` say how fast the distance to each bound grows along the step, as a share of itself.
    """

    def derivative(length: float) -> float:
        return float(
            objective.gradient(gains + length * changes) @ changes
            + barrier * (rates / (1 + length * rates)).sum()
        )

    longest = 0.99 / max(float(-rates.min()), objective.inverse_longest_step(gains, changes))
    low, high, length, first = 0.0, longest, min(1.0, longest), derivative(0.0)
    for _ in range(_MOST_TRIALS):
        if abs(now := derivative(length)) < 0.1 * first or (now > 0 and length == longest):
            break
        low, high = (length, high) if now > 0 else (low, length)
        length = min(2 * length, longest) if now > 0 and high == longest else (low + high) / 2
    return length
