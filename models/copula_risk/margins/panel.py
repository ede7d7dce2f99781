"""The fitted margins of series that were estimated together, as arrays, and where they stand today."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NoReturn, Self

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray, IntArray, SingleArray
from copula_risk.codec import stored
from copula_risk.margins.innovations.base import Innovation
from copula_risk.margins.innovations.empirical import EmpiricalInnovation
from copula_risk.margins.innovations.evt import EvtInnovation
from copula_risk.margins.innovations.registry import PARAMETRIC_DISTRIBUTIONS
from copula_risk.margins.innovations.residual_distributions import ResidualDistributions
from copula_risk.margins.margin import Margin
from copula_risk.margins.mean.drift import Drift
from copula_risk.margins.paths.bounds import INNOVATION_BOUND, LARGEST_MOVE_MULTIPLE
from copula_risk.margins.pegs import UnchangedDays
from copula_risk.margins.recursion import Recursion, State
from copula_risk.margins.spec import MarginSpec
from copula_risk.margins.volatility.seasons import Seasons
from copula_risk.margins.volatility.shared_gjr import INVERSE_NU, UNDAMPED_SHARE, filter_variances
from copula_risk.numerics.standard_errors import delta_method


def undamped_share(spec: MarginSpec) -> float:
    return UNDAMPED_SHARE if spec.damping else 1.0


@stored("margin_panel")
@dataclass(frozen=True, eq=False)
class Panel:
    """The recursion is `volatility.shared_gjr`, of each series' shocks in its own `units`."""

    spec: MarginSpec
    rows: IntArray  # of its series, among all the model's
    absolute: BoolArray
    units: FloatArray
    theta: FloatArray  # parameters × series
    usual_fall: float  # the mean square of the common move, in the window
    covariances: SingleArray  # of theta, series first
    log_likelihoods: FloatArray
    distributions: ResidualDistributions | None  # none for a parametric one
    first_drift: Drift  # before the first day fitted, when every variance is one
    drift: Drift  # after the last day seen, like the rest
    unchanged: UnchangedDays
    variances: FloatArray
    highest_variances: FloatArray
    largest_shocks: FloatArray
    seasons: Seasons | None = None  # they scale the forecasts, and play no part in the recursion

    @cached_property
    def deviations(self) -> FloatArray:
        """Of the recursion's residuals. They join the volatility, so that innovations have unit variance."""
        return np.ones(len(self.rows)) if self.distributions is None else self.distributions.moments[1]

    @property
    def volatilities(self) -> FloatArray:
        """The next day's."""
        return np.sqrt(self.variances) * self.units * self.deviations * self._next_scales

    @cached_property
    def _next_scales(self) -> FloatArray:
        return self.seasons.scales(1)[0] if self.seasons else np.ones(len(self.rows))

    @property
    def largest_seen(self) -> FloatArray:
        return np.zeros(len(self.rows)) if self.distributions is None else self.distributions.largest_seen

    @property
    def shock_limits(self) -> FloatArray:
        """No simulated day is larger, in the units of the changes."""
        largest = np.maximum(
            INNOVATION_BOUND * np.sqrt(self.variances), LARGEST_MOVE_MULTIPLE * self.largest_shocks
        )
        return np.asarray(largest * self.units)

    def quantile_tables(self, stride: int) -> SingleArray:
        if self.distributions is not None:
            return np.asarray(self.distributions.quantile_tables(stride), np.float32)
        return np.array([self._innovation(i).quantiles[::stride] for i in range(len(self.rows))], np.float32)

    def scores(self, residuals: FloatArray) -> FloatArray:
        if self.distributions is not None:
            return self.distributions.scores(residuals * self.deviations[:, None])
        return np.array([self._innovation(i).scores(each) for i, each in enumerate(residuals)])

    def rewound(self) -> Self:
        """As it stood before the first day fitted."""
        return replace(self, drift=self.first_drift, variances=np.ones(len(self.rows)))

    def advanced(self, changes: FloatArray) -> tuple[Self, FloatArray, FloatArray]:
        """After more `changes`, days × series; and their residuals and volatilities, series × days."""
        shocks, drift = self.drift.filter(changes)
        variances, _ = filter_variances(
            shocks / self.units,
            self.theta,
            self.variances,
            self.usual_fall,
            undamped_share(self.spec),
            bool(self.spec.pegs),
        )
        highest = np.maximum(self.highest_variances, variances.max(axis=0))
        largest = np.maximum(self.largest_shocks, np.abs(shocks).max(axis=0, initial=0.0) / self.units)
        moved = replace(
            self,
            drift=drift,
            unchanged=self.unchanged.advanced(changes),
            variances=variances[-1].copy(),
            highest_variances=highest,
            largest_shocks=largest,
        )
        volatilities = np.sqrt(variances[:-1]) * (self.units * self.deviations)
        return moved, (shocks / volatilities).T, volatilities.T

    def member(self, i: int) -> Margin:
        """For reports. Its recursion is the nearest plain GJR, and its forecast is the panel's own."""
        omega, weight, asymmetry, persistence, _, _ = self.theta[:, i].tolist()
        deviation, scale = float(self.deviations[i]), float(self.units[i] * self.deviations[i])
        mean, mean_state = self.drift.as_arma(i)
        variance = Recursion.of(
            omega=omega * scale**2,
            alpha=[weight * (1 - asymmetry) * deviation**2],
            alpha_gamma=[weight * (1 + asymmetry) * deviation**2],
            beta=[persistence - weight],
        )
        parameters, standard_errors = self._estimates(i)
        return PanelMember(
            spec=self.spec,
            status="converged",
            parameters=parameters,
            standard_errors=standard_errors,
            log_likelihood=float(self.log_likelihoods[i]),
            recursion=replace(variance, mu=mean.mu, ar=mean.ar, ma=mean.ma),
            innovation=self._innovation(i),
            start=State(self.first_drift.as_arma(i)[1], np.array([(1 - omega) * scale**2])),
            state=State(
                mean_state, (self.variances[i : i + 1] * self._next_scales[i] ** 2 - omega) * scale**2
            ),
            highest_volatility=float(np.sqrt(self.highest_variances[i])) * scale,
            volatility_scale=deviation,
            seasonal_scale=float(self._next_scales[i]) if self.seasons else None,
        )

    def _innovation(self, i: int) -> Innovation:
        if self.distributions is None:
            return PARAMETRIC_DISTRIBUTIONS[self.spec.distribution].of({"nu": 1 / self.theta[INVERSE_NU, i]})
        kind = EvtInnovation if self.spec.distribution == "evt" else EmpiricalInnovation
        return kind.of_row(self.distributions, i).divided(float(self.deviations[i]))

    def _estimates(self, i: int) -> tuple[dict[str, float], dict[str, float | None]]:
        """In the usual terms of GJR and the units of the changes, each with its derivatives in theta."""
        omega, weight, asymmetry, persistence, shared, inverse_nu = self.theta[:, i].tolist()
        square, spec = float(self.units[i]) ** 2, self.spec
        terms = {
            "omega": (True, omega * square, (square, 0, 0, 0, 0, 0)),
            "alpha": (True, weight * (1 - asymmetry), (0, 1 - asymmetry, -weight, 0, 0, 0)),
            "gamma": (
                spec.volatility == "gjr",
                2 * weight * asymmetry,
                (0, 2 * asymmetry, 2 * weight, 0, 0, 0),
            ),
            "beta": (True, persistence - weight, (0, -1, 0, 1, 0, 0)),
            "shared": (spec.shared_news, shared, (0, 0, 0, 0, 1, 0)),
            "nu": (spec.distribution != "normal", 1 / inverse_nu, (0, 0, 0, 0, 0, -(inverse_nu**-2))),
        }
        values = {} if spec.mean == "zero" else self.drift.parameters(i)
        errors: dict[str, float | None] = dict.fromkeys(values)
        for name, (present, value, derivatives) in terms.items():
            if present:
                error = delta_method(np.array(derivatives, float), self.covariances[i].astype(np.float64))
                values[name], errors[name] = value, float(error) or None
        return values, errors


class PanelMember(Margin):
    """One series of a panel. Its volatility depends on its peers' moves, so it cannot be filtered alone."""

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("a member of a panel moves only with its whole MarginSet")

    filtered = outdated_by = advanced = _refuse
