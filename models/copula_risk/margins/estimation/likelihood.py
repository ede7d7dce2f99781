"""The likelihood of any mean, volatility and parametric distribution, through the one recursion."""

import math
from functools import lru_cache

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.margins.innovations.base import ParametricInnovation
from copula_risk.margins.innovations.registry import PARAMETRIC_DISTRIBUTIONS
from copula_risk.margins.margin import Estimate
from copula_risk.margins.mean.models import MEANS
from copula_risk.margins.ranges import Values
from copula_risk.margins.recursion import Recursion, State
from copula_risk.margins.spec import MarginSpec
from copula_risk.margins.volatility.models import VOLATILITIES
from copula_risk.numerics.constrained_likelihood import log_likelihood
from copula_risk.numerics.differences import forward_differences
from copula_risk.numerics.standard_errors import delta_method


class MarginLikelihood:
    """A point holds the parameters for the changes scaled to unit variance, so that units play no part.

    Before the first day the changes are at their mean, and the variance at the mean squared shock.
    """

    def __init__(self, changes: FloatArray, spec: MarginSpec) -> None:
        self.spec, self._distribution = spec, PARAMETRIC_DISTRIBUTIONS[spec.distribution]
        self._mean, self._volatility = MEANS[spec.mean], VOLATILITIES[spec.volatility]
        mean_ranges = self._mean.ranges(spec)
        self._mean_names = tuple(mean_ranges)
        self._ranges = {**mean_ranges, **self._volatility.ranges(spec), **self._distribution.ranges}
        self._reciprocal = np.array([each.reciprocal for each in self._ranges.values()], bool)
        self.kinked = np.arange(len(self._ranges)) < len(mean_ranges)
        self._scale = float(changes.std()) if self._mean.intercept else math.sqrt(np.square(changes).mean())
        self.scaled_changes = changes / self._scale
        self._average = float(self.scaled_changes.mean())
        self._shock_size = lru_cache(maxsize=4)(self._root_mean_squared_shock)
        ends = [[getattr(each, end) for each in self._ranges.values()] for end in ("low", "high")]
        self.bounds = np.sort([self._flipped(np.array(row, float)) for row in ends], axis=0)

    def point(self, scaled_values: Values) -> FloatArray:
        """A parameter that is not given takes its usual start."""
        ranges = self._ranges.items()
        inside = [min(max(scaled_values.get(name, r.start), r.low), r.high) for name, r in ranges]
        return self._flipped(np.array(inside, float))

    def point_of(self, parameters: Values) -> FloatArray:
        """From parameters in the units of the changes."""
        return self.point(self._rescaled(parameters, 1 / self._scale))

    def has_cusps(self, point: FloatArray) -> bool:
        return 0 < self._recursion(self._values(point)).power < 1

    def daily(self, point: FloatArray) -> FloatArray:
        return self._filter(point)[0]

    def daily_with_normal_scores(self, point: FloatArray) -> FloatArray:
        """Two rows: `daily`, and the residuals as a copula sees them."""
        daily, distribution, residuals = self._filter(point)
        return np.array([daily, distribution.scores(residuals)])

    def daily_scores(self, point: FloatArray) -> FloatArray:
        return forward_differences(self.daily, point)

    def slack(self, point: FloatArray) -> list[float]:
        values = self._values(point)
        return [*self._mean.slack(values), *self._volatility.slack(values)]

    def estimate(self, point: FloatArray, covariance: FloatArray, converged: bool) -> Estimate:
        parameters = self._parameters(point)
        jacobian = forward_differences(lambda at: np.array([*self._parameters(at).values()]), point)
        errors = delta_method(jacobian.T, covariance) * (np.diag(covariance) > 0)
        recursion = self._recursion(parameters)
        return Estimate(
            parameters=parameters,
            standard_errors={
                name: float(error) if error > 0 else None
                for name, error in zip(parameters, errors, strict=True)
            },
            log_likelihood=log_likelihood(self, point) - len(self.scaled_changes) * math.log(self._scale),
            recursion=recursion,
            start=self._start(recursion, point, self._scale),
            converged=converged,
        )

    def _filter(self, point: FloatArray) -> tuple[FloatArray, ParametricInnovation, FloatArray]:
        values = self._values(point)
        recursion, distribution = self._recursion(values), self._distribution.of(values)
        filtered = recursion.filter(self.scaled_changes, self._start(recursion, point, 1.0))
        return (
            distribution.log_density(filtered.residuals) - np.log(filtered.volatility),
            distribution,
            filtered.residuals,
        )

    def _recursion(self, values: Values) -> Recursion:
        return Recursion.of(**self._mean.terms(values), **self._volatility.terms(values, self.spec))

    def _start(self, recursion: Recursion, point: FloatArray, scale: float) -> State:
        shock_size = self._shock_size(*point[: len(self._mean_names)].tolist())
        return recursion.state_at_rest(scale * self._average, scale * shock_size)

    def _root_mean_squared_shock(self, *mean_values: float) -> float:
        terms = self._mean.terms(dict(zip(self._mean_names, mean_values, strict=True)))
        mean_only = Recursion.of(**terms, omega=1.0)
        shocks = mean_only.filter(self.scaled_changes, mean_only.state_at_rest(self._average, 1.0)).residuals
        return min(math.sqrt(shocks @ shocks / len(shocks)), 1e50)  # a trial point may be explosive

    def _values(self, point: FloatArray) -> dict[str, float]:
        return dict(zip(self._ranges, self._flipped(point).tolist(), strict=True))

    def _parameters(self, point: FloatArray) -> dict[str, float]:
        return self._rescaled(self._values(point), self._scale)

    def _rescaled(self, values: Values, factor: float) -> dict[str, float]:
        drift = {"mu": values["mu"] * factor} if "mu" in values else {}
        return {**values, **drift, **self._volatility.rescaled(values, factor)}

    def _flipped(self, numbers: FloatArray) -> FloatArray:
        """Values to coordinates, or back."""
        return np.asarray(np.divide(1, numbers, out=numbers.copy(), where=self._reciprocal))
