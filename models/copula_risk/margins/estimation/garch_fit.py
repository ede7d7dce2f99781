"""Maximum likelihood for the models that the compiled likelihood covers."""

import math
from collections.abc import Mapping

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray
from copula_risk.margins.estimation import garch_likelihood as rows
from copula_risk.margins.estimation.garch_likelihood import ALPHA, ALPHA_GAMMA, BETA, MU, NU, PARAMETERS, PHI
from copula_risk.margins.estimation.garch_newton import evaluate, invert_information, multi_start, to_theta
from copula_risk.margins.margin import Estimate
from copula_risk.margins.recursion import Recursion
from copula_risk.numerics.standard_errors import delta_method, sandwich

MEANS = {"zero": (), "constant": ("mu",), "ar1": ("mu", "phi")}
VOLATILITIES = {
    "constant": ("omega",),
    "garch": ("omega", "alpha", "beta"),
    "gjr": ("omega", "alpha", "gamma", "beta"),
}
LOWEST_NU, HIGHEST_NU = 2.05, 500.0

# Reported names in the order of theta, and the search box, for changes scaled to unit variance.
_NAMES = ("mu", "phi", "omega", "alpha", "gamma", "beta", "nu")
_BOX = np.array([(-1e9, -0.999, 1e-9, 0, 0, 0, 1 / HIGHEST_NU), (1e9, 0.999, 100, 1, 2, 1, 1 / LOWEST_NU)])
# The likelihood often has several maxima. Each start is a weight of the last shock and a persistence.
_STARTS = np.array(
    [
        (0, 0, 1 - persistence, weight, weight, (persistence - weight) / (1 - weight), 1 / 7)
        for weight, persistence in ((0.06, 0.96), (0.2, 0.6), (0.01, 0.997))
    ]
)
_CONSTANT_START = np.array([(0, 0, 1, 0, 0, 0, 1 / 7)])


def fit_garch(
    changes: FloatArray,
    mean: str,
    volatility: str,
    *,
    student: bool,
    quasi: bool = False,
    near: Mapping[str, float] | None = None,
) -> Estimate:
    """With `quasi` the innovations are not believed normal, and the errors are Bollerslev and Wooldridge's
    (1992).

    `near` holds the parameters of the same model on nearly the same data, and replaces the other starts.
    """
    names = (*MEANS[mean], *VOLATILITIES[volatility], *(("nu",) if student else ()))
    symmetric = "gamma" not in names
    bounds = _BOX * [name in names for name in _NAMES]
    average = float(changes.sum()) / len(changes)
    centred = changes - (average if "mu" in names else 0.0)
    scale = math.sqrt(centred @ centred / len(changes))
    units = np.array([scale, 1, scale**2, 1, 1, 1, 1])
    data = np.empty((3, len(changes)))
    data[0], data[1, 0], data[2] = 1.0, average / scale, changes / scale
    data[1, 1:] = data[2, :-1]
    work = np.empty((rows.WORK_ROWS, len(changes)))

    converged = False
    if near is not None:
        converged, value, x, hessian = multi_start(
            _search_point(near, units)[None], bounds, symmetric, data, work
        )
    if not converged:
        starts = (_STARTS if "beta" in names else _CONSTANT_START).copy()
        starts[:, MU] = average / scale
        converged, value, x, hessian = multi_start(starts, bounds, symmetric, data, work)

    theta, jacobian = to_theta(x, symmetric)
    interior = (x > bounds[0]) & (x < bounds[1])
    scores = _daily_scores(x, symmetric, data, work, jacobian) if quasi else None
    errors = (_standard_errors(hessian, jacobian, interior, scores) * units).tolist()
    mu, phi, omega, alpha, alpha_gamma, beta, nu = (theta * units).tolist()
    values = dict(zip(_NAMES, (mu, phi, omega, alpha, alpha_gamma - alpha, beta, nu), strict=True))
    recursion = Recursion.of(
        mu=mu, ar=[phi], omega=omega, alpha=[alpha], alpha_gamma=[alpha_gamma], beta=[beta]
    )
    shocks = data[2] - theta[MU] - theta[PHI] * data[1]
    return Estimate(
        parameters={name: values[name] for name in names},
        standard_errors={
            name: error if (error := errors[_NAMES.index(name)]) > 0 else None for name in names
        },
        log_likelihood=value - len(changes) * math.log(scale),
        recursion=recursion,
        start=recursion.state_at_rest(average, scale * math.sqrt(shocks @ shocks / len(shocks))),
        converged=converged,
    )


def _search_point(parameters: Mapping[str, float], units: FloatArray) -> FloatArray:
    x = np.array([parameters.get(name, 0.0) for name in _NAMES])
    x /= units
    x[ALPHA_GAMMA] += x[ALPHA]
    x[BETA] /= max(1 - (x[ALPHA] + x[ALPHA_GAMMA]) / 2, 1e-9)
    x[NU] = 1 / parameters.get("nu", math.inf)
    return x


def _daily_scores(
    x: FloatArray, symmetric: bool, data: FloatArray, work: FloatArray, jacobian: FloatArray
) -> FloatArray:
    """Each day's gradient of the Gaussian likelihood in x."""
    unused = np.empty(PARAMETERS), np.empty((PARAMETERS, PARAMETERS))
    evaluate(x, np.zeros(PARAMETERS, bool), symmetric, data, work, *unused)
    by_theta = work[:NU] * work[rows.L_H]
    by_theta[: PHI + 1] -= data[: PHI + 1] * work[rows.L_E]
    return np.asarray(jacobian[:NU].T @ by_theta)


def _standard_errors(
    hessian: FloatArray, jacobian: FloatArray, interior: BoolArray, daily_scores: FloatArray | None
) -> FloatArray:
    """Of the reported parameters, by the delta method. Zero where there is none."""
    reported, covariance = jacobian.copy(), np.empty_like(jacobian)
    reported[ALPHA_GAMMA] -= reported[ALPHA]
    if not invert_information(hessian, interior, covariance):
        return np.zeros(PARAMETERS)  # a parameter has no effect, as beta when shocks have none
    return delta_method(reported, covariance if daily_scores is None else sandwich(covariance, daily_scores))
