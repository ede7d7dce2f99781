"""A spread that later days take back, as a fund's premium over its holdings is.

Its level is a random walk plus a premium of which the share φ is left a day later. Its changes are then an
ARMA(1, 1), e = φ·e₋₁ + u + θ·u₋₁ with θ below −φ. One large u makes several large changes, which a GARCH
margin would mistake for a spell of high volatility. So the margin is fitted to the innovations u, scaled to
the variance of e, and a total over several days is scaled to the variance ratio of the ARMA.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate
from typing import Self

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.codec import stored
from copula_risk.methods.autocorrelation import arma_log_likelihoods, evened, inverse_spectra, reversal_weight

_LOWEST_WEIGHT = -0.95  # so that the filter forgets its start
_PERSISTENCES = np.array([0.0, 0.15, 0.3, 0.45, 0.6, 0.7, 0.78, 0.84, 0.89, 0.93, 0.96])
_LASTING_SHARES = np.linspace(1 + _LOWEST_WEIGHT, 1, 20)  # of an innovation: (1 + θ) / (1 − φ)
_PHI = _PERSISTENCES.repeat(len(_LASTING_SHARES))
_THETA = np.outer(1 - _PERSISTENCES, _LASTING_SHARES).ravel() - 1  # the last is a plain random walk
_CLEAR_GAIN = 3.5  # of log-likelihood over a random walk, which reaches it about one time in fifty


@stored("premium")
@dataclass(frozen=True)
class Premium:
    weight: float  # θ
    mean: float
    last_innovation: float = 0.0
    persistence: float = 0.0  # φ
    last_change: float = 0.0  # less the mean

    @classmethod
    def of_one_day(cls, changes: FloatArray) -> Self | None:
        """None unless the changes clearly reverse on the next day."""
        weight = reversal_weight(changes)
        return cls(max(weight, _LOWEST_WEIGHT), float(changes.mean())) if weight else None

    @classmethod
    def of_any_speed(cls, changes: FloatArray) -> Self | None:
        """None unless the changes are clearly taken back, however slowly."""
        (likelihoods,) = arma_log_likelihoods(evened(changes[None]), _candidates(len(changes)))
        best = likelihoods.argmax()
        if likelihoods[best] < likelihoods[-1] + _CLEAR_GAIN:
            return None
        return cls(float(_THETA[best]), float(changes.mean()), persistence=float(_PHI[best]))

    def filtered(self, changes: FloatArray) -> tuple[Self, FloatArray]:
        """After more days, and what the margin is to see of them."""
        centred = np.append(self.last_change, changes - self.mean)
        innovations = list(
            accumulate(
                centred[1:] - self.persistence * centred[:-1],
                lambda last, change: change - self.weight * last,
                initial=self.last_innovation,
            )
        )
        seen = self.mean + math.sqrt(self._variance) * np.array(innovations[1:])
        return replace(self, last_innovation=float(innovations[-1]), last_change=float(centred[-1])), seen

    def scale(self, days: int) -> float:
        """The root of the variance ratio over so many days."""
        phi, theta, lags = self.persistence, self.weight, np.arange(1, days)
        first = (1 + phi * theta) * (phi + theta) / (1 - phi**2) / self._variance
        return math.sqrt(1 + 2 * first * (1 - lags / days) @ phi ** (lags - 1))

    @property
    def _variance(self) -> float:
        """Of a change, where that of an innovation is 1."""
        phi, theta = self.persistence, self.weight
        return (1 + 2 * phi * theta + theta**2) / (1 - phi**2)


@lru_cache(maxsize=2)
def _candidates(days: int) -> FloatArray:
    return inverse_spectra(days, _PHI, _THETA)
