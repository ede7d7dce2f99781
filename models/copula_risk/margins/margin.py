"""One series' fitted model, and where it stands today."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.codec import stored
from copula_risk.errors import Notice
from copula_risk.margins.innovations.base import Innovation
from copula_risk.margins.recursion import LOG_VARIANCE, Filtered, Recursion, State
from copula_risk.margins.spec import MarginSpec

Status = Literal["converged", "fallback", "riskless"]

EXPLODED_VOLATILITY = 3.0  # times the largest change
_SUDDEN_FALL = 0.1  # of the day before's volatility


@dataclass(frozen=True, eq=False)
class Estimate:
    """What a fitter found, in the units of the changes."""

    parameters: Mapping[str, float]
    standard_errors: Mapping[str, float | None]  # none for a parameter at a bound
    log_likelihood: float
    recursion: Recursion
    start: State
    converged: bool


@stored("margin")
@dataclass(frozen=True, eq=False)
class Margin:
    spec: MarginSpec  # what was fitted, which after a fallback is not what was asked for
    status: Status
    parameters: Mapping[str, float]
    standard_errors: Mapping[str, float | None]
    log_likelihood: (
        float | None
    )  # under the working distribution, if the innovations are taken from the residuals
    recursion: Recursion
    innovation: Innovation
    start: State  # before the first day fitted
    state: State  # after the last day seen
    highest_volatility: float
    volatility_scale: float = 1.0  # the recursion's volatility over that of `parameters`
    seasonal_scale: float | None = None  # what seasons multiply the next day's volatility by

    def penalised(self, penalty: float) -> float | None:
        """AIC for a penalty of 2, and BIC for the logarithm of the days fitted."""
        if self.log_likelihood is None:
            return None
        return penalty * len(self.parameters) - 2 * self.log_likelihood

    @property
    def riskless(self) -> bool:
        return self.status == "riskless"

    @property
    def forecast(self) -> tuple[float, float]:
        """The next day's mean and volatility."""
        return self.recursion.forecast(self.state)

    def filtered(self, changes: FloatArray) -> Filtered:
        """Residuals and volatility of changes that begin with the first day fitted."""
        return self.recursion.filter(changes, self.start)

    def outdated_by(self, new_changes: FloatArray) -> bool:
        """Whether these days call for a new fit, because the recursion cannot follow them."""
        if self.riskless:
            return not np.allclose(new_changes, self.recursion.mu, rtol=1e-6, atol=1e-12)
        if self.recursion.power != LOG_VARIANCE:
            return False
        # A jump enters a log-variance linearly, so it can move the volatility by any number of digits.
        volatility = self.recursion.filter(np.append(new_changes, 0.0), self.state).volatility
        ceiling = EXPLODED_VOLATILITY * np.abs(new_changes).max(initial=self.highest_volatility)
        return not (volatility.max() < ceiling and (volatility[1:] > _SUDDEN_FALL * volatility[:-1]).all())

    def advanced(self, new_changes: FloatArray) -> tuple["Margin", FloatArray]:
        """The margin after more days, and their residuals."""
        filtered = self.recursion.filter(new_changes, self.state)
        highest = filtered.volatility.max(initial=self.recursion.forecast(filtered.state)[1])
        moved = replace(self, state=filtered.state, highest_volatility=max(self.highest_volatility, highest))
        return moved, filtered.residuals


@dataclass(frozen=True, eq=False)
class MarginFit:
    margin: Margin
    residuals: FloatArray
    warnings: tuple[Notice, ...] = ()
