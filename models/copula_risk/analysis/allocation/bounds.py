"""The weights allowed: each within its bounds, and all summing to one."""

from dataclasses import dataclass

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray

ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Bounds:
    lower: FloatArray
    upper: FloatArray

    @property
    def room(self) -> float:
        """Negative if no weights are allowed, and zero if the sum holds them all at their bounds."""
        return float(min(1 - self.lower.sum(), self.upper.sum() - 1))

    @property
    def settled(self) -> bool:
        """Whether the bounds leave no choice."""
        return self.room <= ROUNDING or int(self.free.sum()) < 2

    @property
    def free(self) -> BoolArray:
        return self.upper - self.lower > ROUNDING

    def nearest(self, weights: FloatArray) -> FloatArray:
        """The allowed weights nearest to these: all shifted alike, and then held to their bounds."""
        low, high = (self.lower - weights).min(), (self.upper - weights).max()
        for _ in range(70):
            shift = (low + high) / 2
            nearest = np.clip(weights + shift, self.lower, self.upper)
            low, high = (shift, high) if nearest.sum() < 1 else (low, shift)
        return np.asarray(nearest)

    def inner_point(self) -> FloatArray:
        """Nearly equal weights, strictly inside every bound that leaves a choice."""
        widths = self.upper - self.lower
        margins = widths * min(self.room / (2 * widths.sum()), 0.25)
        return Bounds(self.lower + margins, self.upper - margins).nearest(np.zeros(len(widths)))

    def highest(self, values: FloatArray) -> float:
        """The most that `values` times allowed weights can be."""
        order = np.argsort(-values)
        filled = np.minimum((self.upper - self.lower)[order].cumsum(), 1 - self.lower.sum())
        return float(values @ self.lower + values[order] @ np.diff(filled, prepend=0.0))

    def tidied(self, weights: FloatArray, tolerance: float) -> FloatArray:
        """Weights that a solver left next to a bound are put on it, and the others restore the sum."""
        at_lower, at_upper = weights - self.lower < tolerance, self.upper - weights < tolerance
        tidy, inside = (
            np.select([at_lower, at_upper], [self.lower, self.upper], weights),
            ~(at_lower | at_upper),
        )
        tidy[inside] += (1 - tidy.sum()) / max(inside.sum(), 1)
        return np.asarray(np.clip(tidy, self.lower, self.upper) + 0.0)
