"""A generalised Pareto distribution (Pickands, 1975) for the largest residuals, by maximum likelihood.

A share (1 + shape·x / scale)^(−1 / shape) of the tail exceeds its threshold by more than x.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.codec import stored
from copula_risk.numerics.compiled import kernel

TAIL_SHARE = 0.1  # McNeil and Frey's choice
# At a shape of 0.5 the variance is infinite. Below 0 the tail would end, and call a worse day impossible.
HIGHEST_SHAPE = 0.4
_TIED_WITHIN = 0.02  # of the mean excess; in a smooth tail one excess in fifty is that small
_TIED_SHARE = 0.25
_ROUNDING = 1e-9
_LOWEST_RATIO, _HIGHEST_RATIO = 1e-4, 1e4  # of shape to scale, for excesses with a mean of one
_BISECTIONS = 9  # and one interpolation, which gives four digits


@stored("pareto_tail")
@dataclass(frozen=True)
class ParetoTail:
    """An upper tail. Its threshold is the residual that `count` others exceed."""

    count: int
    threshold: float
    scale: float  # zero if nothing exceeds the threshold
    shape: float

    @property
    def standard_errors(self) -> tuple[float | None, float | None]:
        """Of the scale and the shape, by Smith's (1987) formulas. None for a shape at its bound."""
        if not self.count:
            return None, None
        if 0 < self.shape < HIGHEST_SHAPE:
            of_scale = self.scale * math.sqrt(2 * (1 + self.shape) / self.count)
            return of_scale, (1 + self.shape) / math.sqrt(self.count)
        return self.scale * math.sqrt((1 + 2 * self.shape) / self.count), None

    def divided(self, divisor: float) -> Self:
        return replace(self, threshold=self.threshold / divisor, scale=self.scale / divisor)


def tail_count(days: int) -> int:
    return max(int(TAIL_SHARE * days), 1)


def fit_tails(descending: FloatArray) -> FloatArray:
    """The fields of ParetoTail × rows. Each row holds a tail and then its threshold."""
    tails = np.empty((4, len(descending)))
    _fit_tails(descending, np.empty(descending.shape[1]), tails)
    return tails


@kernel
def _fit_tails(descending: FloatArray, excesses: FloatArray, tails: FloatArray) -> None:
    """By bisection in the ratio of shape to scale: given that, the likeliest shape has a closed form."""
    for row in range(len(descending)):
        values, count, mean = descending[row], descending.shape[1] - 1, 0.0
        while count:
            mean, distinct = 0.0, 0
            for i in range(count):
                mean += (values[i] - values[count]) / count
            for i in range(count):
                excesses[i] = (values[i] - values[count]) / mean
                distinct += values[i] - values[count] > max(_TIED_WITHIN * mean, _ROUNDING)
            if distinct > (1 - _TIED_SHARE) * count:
                break
            count = distinct  # ties at the threshold would draw the scale to zero, so they stay in the body
        low, high, at_low, at_high = _LOWEST_RATIO, _HIGHEST_RATIO, 0.0, -1.0
        for _step in range(_BISECTIONS if count else 0):
            ratio = math.sqrt(low * high)
            derivative, _ = _derivative_and_shape(excesses[:count], ratio)
            if derivative > 0:
                low, at_low = ratio, derivative
            else:
                high, at_high = ratio, derivative
        scale, shape = mean if count else 0.0, 0.0
        if low > _LOWEST_RATIO:
            ratio = low + (high - low) * at_low / (at_low - at_high)
            _, shape = _derivative_and_shape(excesses[:count], ratio)
            scale = mean * shape / ratio
        tails[0, row], tails[1, row], tails[2, row], tails[3, row] = count, values[count], scale, shape


@kernel
def _derivative_and_shape(excesses: FloatArray, ratio: float) -> tuple[float, float]:
    """The mean log-likelihood's derivative in log(ratio), at the likeliest shape."""
    count, pull, logs = len(excesses), 0.0, 0.0
    for i in range(count):
        pull += excesses[i] / (1 + ratio * excesses[i])
    for first in range(0, count, 32):  # one logarithm for many values, too few to overflow
        product = 1.0
        for i in range(first, min(first + 32, count)):
            product *= 1 + ratio * excesses[np.uint64(i)]
        logs += math.log(product)
    shape = min(logs / count, HIGHEST_SHAPE)
    return 1 - ratio * pull * (1 + 1 / shape) / count, shape
