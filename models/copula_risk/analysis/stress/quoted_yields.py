"""From a curve's forward rates back to its yields."""

import math

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.market.curves.spec import CurveSpec


def quoted_yields(forwards: FloatArray, spec: CurveSpec) -> FloatArray:
    """The inverse of `forward_rates`, for one day."""
    knots, payments = np.array(spec.knots), spec.payments_a_year
    integrals = np.cumulative_sum(forwards * np.diff(knots), include_initial=True)
    if not payments:
        return np.asarray(integrals[1:] / knots[1:])
    if spec.quote == "zero":
        return np.asarray(payments * np.expm1(integrals[1:] / knots[1:] / payments))
    annuities = []
    for maturity in knots[1:]:
        times = maturity - np.arange(math.ceil(maturity * payments - 1e-9)) / payments
        annuities.append(np.minimum(times, 1 / payments) @ np.exp(-np.interp(times, knots, integrals)))
    return np.asarray(-np.expm1(-integrals[1:]) / annuities)
