"""The one linear recursion that carries every mean and volatility model forward.

    change = mu + Σ ar·change + Σ ma·shock + shock,       shock = volatility · innovation
    level  = omega + Σ (alpha or alpha_gamma)·news + Σ beta·level

The sums run over earlier days. `alpha` applies after a positive shock and `alpha_gamma`, which is GJR's
alpha + gamma, after a negative one. For a positive `power`, the level is volatility^power and the news
|shock|^power. For LOG_VARIANCE, the news is |innovation|.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.codec import stored, stored_as
from copula_risk.numerics.compiled import kernel

LOG_VARIANCE = 0.0


@stored("recursion_state")
@dataclass(frozen=True, eq=False)
class State:
    """Entry k is what the past has already contributed to the day k + 1 ahead."""

    mean: FloatArray
    level: FloatArray


@dataclass(frozen=True, eq=False)
class Filtered:
    residuals: FloatArray  # shock / volatility
    volatility: FloatArray
    state: State


@stored("recursion")
@dataclass(frozen=True, eq=False)
class Recursion:
    mu: float
    ar: FloatArray
    ma: FloatArray  # as long as `ar`
    omega: float
    alpha: FloatArray = field(metadata=stored_as("rise"))
    alpha_gamma: FloatArray = field(metadata=stored_as("fall"))
    beta: FloatArray  # as long as `alpha` and `alpha_gamma`
    power: float

    @classmethod
    def of(
        cls,
        *,
        mu: float = 0.0,
        ar: Sequence[float] = (),
        ma: Sequence[float] = (),
        omega: float = 0.0,
        alpha: Sequence[float] = (),
        alpha_gamma: Sequence[float] = (),
        beta: Sequence[float] = (),
        power: float = 2.0,
    ) -> "Recursion":
        mean, level = _padded(ar, ma), _padded(alpha, alpha_gamma, beta)
        return cls(float(mu), mean[0], mean[1], float(omega), level[0], level[1], level[2], float(power))

    def level_of(self, volatility: float) -> float:
        return 2 * math.log(volatility) if self.power == LOG_VARIANCE else float(volatility**self.power)

    def state_at_rest(self, change: float, volatility: float) -> State:
        """The state after a long run of such changes and such volatility, with shocks of either sign."""
        level = self.level_of(volatility)
        news = math.sqrt(2 / math.pi) if self.power == LOG_VARIANCE else level
        means, levels = self.ar * change, (self.alpha + self.alpha_gamma) * (news / 2) + self.beta * level
        return State(_sums_from_the_end(means), _sums_from_the_end(levels))

    def forecast(self, state: State) -> tuple[float, float]:
        """The next day's mean and volatility."""
        return self.mu + float(state.mean[0]), _volatility(self.omega + state.level[0], self.power)

    def expected_change(self, state: State, days: int) -> float:
        """The mean of the total change over so many days."""
        means, total = state.mean, 0.0
        for _ in range(days):
            change = self.mu + float(means[0])
            means, total = np.append(means[1:], 0.0) + self.ar * change, total + change
        return total

    def filter(self, changes: FloatArray, state: State) -> Filtered:
        after = State(state.mean.copy(), state.level.copy())
        residuals, volatility = np.empty(len(changes)), np.empty(len(changes))
        weights = self.mu, self.ar, self.ma, self.omega, self.alpha, self.alpha_gamma, self.beta, self.power
        _filter(*weights, np.array(changes, np.float64), after.mean, after.level, residuals, volatility)
        return Filtered(residuals, volatility, after)


def _sums_from_the_end(terms: FloatArray) -> FloatArray:
    return terms if len(terms) == 1 else terms[::-1].cumsum()[::-1].copy()


def _padded(*rows: Sequence[float]) -> FloatArray:
    lags = max(1, *map(len, rows))
    return np.array([[*row, *[0.0] * (lags - len(row))] for row in rows], np.float64)


@kernel
def _volatility(level: float, power: float) -> float:
    if power == 2:
        return math.sqrt(level)
    return math.exp(0.5 * level) if power == LOG_VARIANCE else level ** (1 / power)


@kernel
def _filter(
    mu: float,
    ar: FloatArray,
    ma: FloatArray,
    omega: float,
    alpha: FloatArray,
    alpha_gamma: FloatArray,
    beta: FloatArray,
    power: float,
    changes: FloatArray,
    means: FloatArray,
    levels: FloatArray,
    residuals: FloatArray,
    volatility: FloatArray,
) -> None:
    for day in range(len(changes)):
        level = omega + levels[0]
        shock = changes[day] - mu - means[0]
        volatility[day] = _volatility(level, power)
        residuals[day] = shock / volatility[day] if volatility[day] > 0 else 0.0
        if power == 2:
            news = shock * shock
        else:
            news = abs(residuals[day]) if power == LOG_VARIANCE else abs(shock) ** power
        for lag in range(len(means)):
            later = means[lag + 1] if lag + 1 < len(means) else 0.0
            means[lag] = later + ar[lag] * changes[day] + ma[lag] * shock
        for lag in range(len(levels)):
            later = levels[lag + 1] if lag + 1 < len(levels) else 0.0
            levels[lag] = later + (alpha_gamma[lag] if shock < 0 else alpha[lag]) * news + beta[lag] * level
