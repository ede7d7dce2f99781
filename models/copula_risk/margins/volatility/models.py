"""The volatility models on offer, each as terms of the one recursion.

In the formulas, σ is the volatility, e yesterday's shock and z = e/σ; a σ on the right is yesterday's.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar

from copula_risk.margins.options import Options
from copula_risk.margins.ranges import Range, Values, lag_ranges, lag_values
from copula_risk.margins.recursion import LOG_VARIANCE

_ORDERS = {"arch_order": 1, "garch_order": 1}
PANEL_OPTIONS = ("shared_news", "pooling", "damping", "tempering", "pegs", "anchoring", "seasons")
_DECAY = Range(0.95, 0.5, 0.995)  # at 1, no jump would ever move the variance
_OMEGA = Range(0.04, 1e-9, 100.0)


class Volatility(ABC):
    summary: ClassVar[str]
    options: ClassVar[Mapping[str, Any]] = {}  # the fields it reads, with their defaults

    @abstractmethod
    def ranges(self, spec: Options) -> dict[str, Range]: ...

    @abstractmethod
    def terms(self, values: Values, spec: Options) -> dict[str, Any]:
        """Arguments of `Recursion.of`."""

    def slack(self, values: Values) -> list[float]:
        """Numbers that must not be negative."""
        return []

    def rescaled(self, values: Values, factor: float) -> dict[str, float]:
        """The parameters that differ when every change is multiplied by `factor`."""
        return {"omega": values["omega"] * factor ** values.get("delta", 2.0)} if "omega" in values else {}


class Constant(Volatility):
    """σ² = omega."""

    summary = "One variance for every day."

    def ranges(self, spec: Options) -> dict[str, Range]:
        return {"omega": Range(1.0, _OMEGA.low, _OMEGA.high)}

    def terms(self, values: Values, spec: Options) -> dict[str, Any]:
        return {"omega": values["omega"]}


class MovingAverage(Volatility):
    """σ² = the mean of e² over the last n days, as in the Basel market-risk amendment (1996)."""

    summary = "The mean squared shock of the last `average_days` days."
    options: ClassVar[Mapping[str, Any]] = {"average_days": 60}

    def ranges(self, spec: Options) -> dict[str, Range]:
        return {}

    def terms(self, values: Values, spec: Options) -> dict[str, Any]:
        days = spec.average_days or self.options["average_days"]
        weights = [1 / days] * days
        return {"alpha": weights, "alpha_gamma": weights}


class Ewma(Volatility):
    """σ² = decay·σ² + (1 − decay)·e² (RiskMetrics, 1996)."""

    summary = "Exponentially weighted squared shocks, with `decay` given or estimated."
    options: ClassVar[Mapping[str, Any]] = {"decay": None}

    def ranges(self, spec: Options) -> dict[str, Range]:
        return {} if spec.decay else {"decay": _DECAY}

    def terms(self, values: Values, spec: Options) -> dict[str, Any]:
        decay = spec.decay or values["decay"]
        return {"alpha": [1 - decay], "alpha_gamma": [1 - decay], "beta": [decay]}


class Garch(Volatility):
    """σ² = omega + alpha·e² + beta·σ² (Bollerslev, 1986)."""

    summary = "GARCH: variance follows past squared shocks, and returns to a long-run level."
    options: ClassVar[Mapping[str, Any]] = _ORDERS | dict.fromkeys(PANEL_OPTIONS, False)

    def ranges(self, spec: Options) -> dict[str, Range]:
        shocks, levels = spec.orders
        return {
            "omega": _OMEGA,
            **lag_ranges("alpha", shocks, 0.06, 0.0, 1.0),
            **self._asymmetry(shocks),
            **lag_ranges("beta", levels, 0.9, 0.0, 1.0),
        }

    def terms(self, values: Values, spec: Options) -> dict[str, Any]:
        after_rise, after_fall = self._weights(values)
        return {
            "omega": values["omega"],
            "alpha": after_rise,
            "alpha_gamma": after_fall,
            "beta": lag_values("beta", values),
        }

    def slack(self, values: Values) -> list[float]:
        after_rise, after_fall = self._weights(values)
        power = values.get("delta", 2.0)
        normal_moment = 2 ** (power / 2) * math.gamma((power + 1) / 2) / math.sqrt(math.pi)
        return [1 - normal_moment * (sum(after_rise) + sum(after_fall)) / 2 - sum(lag_values("beta", values))]

    def _asymmetry(self, order: int) -> dict[str, Range]:
        return {}

    def _weights(self, values: Values) -> tuple[list[float], list[float]]:
        """Of the news after a rise, and after a fall."""
        alpha = lag_values("alpha", values)
        return alpha, alpha


class Gjr(Garch):
    """σ² = omega + (alpha + gamma·[e < 0])·e² + beta·σ² (Glosten, Jagannathan and Runkle, 1993)."""

    summary = "GARCH in which a fall moves the variance more, or less, than a rise."

    def slack(self, values: Values) -> list[float]:
        return [*super().slack(values), *self._weights(values)[1]]

    def _asymmetry(self, order: int) -> dict[str, Range]:
        return lag_ranges("gamma", order, 0.0, -1.0, 2.0)

    def _weights(self, values: Values) -> tuple[list[float], list[float]]:
        pairs = _alphas_and_gammas(values)
        return [alpha for alpha, _ in pairs], [alpha + gamma for alpha, gamma in pairs]


class Aparch(Garch):
    """σ^delta = omega + alpha·(|e| − gamma·e)^delta + beta·σ^delta (Ding, Granger and Engle, 1993)."""

    summary = "Asymmetric GARCH in an estimated power of the volatility."
    options = _ORDERS

    def ranges(self, spec: Options) -> dict[str, Range]:
        return {**super().ranges(spec), "delta": Range(1.5, 0.5, 4.0)}

    def terms(self, values: Values, spec: Options) -> dict[str, Any]:
        return {**super().terms(values, spec), "power": values["delta"]}

    def _asymmetry(self, order: int) -> dict[str, Range]:
        return lag_ranges("gamma", order, 0.0, -0.9997, 0.9997)

    def _weights(self, values: Values) -> tuple[list[float], list[float]]:
        pairs, power = _alphas_and_gammas(values), values["delta"]
        after_rise, after_fall = (
            [alpha * (1 - sign * gamma) ** power for alpha, gamma in pairs] for sign in (1, -1)
        )
        return after_rise, after_fall


class Egarch(Volatility):
    """ln σ² = omega + alpha·(|z| − √(2/π)) + gamma·z + beta·ln σ² (Nelson, 1991)."""

    summary = "Asymmetric GARCH in the logarithm of the variance; it overreacts to a jump."
    options = _ORDERS

    def ranges(self, spec: Options) -> dict[str, Range]:
        shocks, levels = spec.orders
        return {
            "omega": Range(0.0, -10.0, 10.0),
            **lag_ranges("alpha", shocks, 0.12, 0.0 if shocks == 1 else -2.0, 2.0),
            **lag_ranges("gamma", shocks, 0.0, -2.0, 2.0),
            **lag_ranges("beta", levels, 0.95, 0.0, 1.0),
        }

    def terms(self, values: Values, spec: Options) -> dict[str, Any]:
        pairs = _alphas_and_gammas(values)
        return {
            "omega": values["omega"] - math.sqrt(2 / math.pi) * sum(alpha for alpha, _ in pairs),
            "alpha": [alpha + gamma for alpha, gamma in pairs],
            "alpha_gamma": [alpha - gamma for alpha, gamma in pairs],
            "beta": lag_values("beta", values),
            "power": LOG_VARIANCE,
        }

    def slack(self, values: Values) -> list[float]:
        # If large shocks lowered the variance, the next would look larger still, and so on without end.
        return [1 - sum(lag_values("beta", values)), sum(lag_values("alpha", values))]

    def rescaled(self, values: Values, factor: float) -> dict[str, float]:
        return {"omega": values["omega"] + 2 * math.log(factor) * (1 - sum(lag_values("beta", values)))}


def _alphas_and_gammas(values: Values) -> list[tuple[float, float]]:
    return list(zip(lag_values("alpha", values), lag_values("gamma", values), strict=True))


VOLATILITIES: dict[str, Volatility] = {
    "constant": Constant(),
    "moving_average": MovingAverage(),
    "ewma": Ewma(),
    "garch": Garch(),
    "gjr": Gjr(),
    "egarch": Egarch(),
    "aparch": Aparch(),
}
