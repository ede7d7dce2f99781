"""From a curve's forward rates back to its quoted yields, and the forwards' response when those move."""

import math

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.market.curves.forwards import forward_rates
from copula_risk.market.curves.spec import CurveSpec


def quoted_yields(forwards: FloatArray, spec: CurveSpec) -> FloatArray:
    """The inverse of `forward_rates`, for one day. A par yield is (1 − P(T)) / Σ τᵢ·P(tᵢ)."""
    knots, payments = np.array(spec.knots), spec.payments_a_year
    integrals = np.cumulative_sum(forwards * np.diff(knots), include_initial=True)
    if not payments:
        return np.asarray(integrals[1:] / knots[1:])
    if spec.quote != "par":
        return np.asarray(payments * np.expm1(integrals[1:] / knots[1:] / payments))
    annuities = []
    for maturity in knots[1:]:
        times = maturity - np.arange(math.ceil(maturity * payments - 1e-9)) / payments
        annuities.append(np.minimum(times, 1 / payments) @ np.exp(-np.interp(times, knots, integrals)))
    return np.asarray(-np.expm1(-integrals[1:]) / annuities)


def forward_changes(spec: CurveSpec, forwards: FloatArray, yield_changes: FloatArray) -> FloatArray:
    """How today's forwards change when the quoted yields do, both as bumps × pillars, shortest first.

    A row is not finite if no positive discount factors give its yields.
    """
    today = quoted_yields(forwards, spec)
    rebuilt = forward_rates(np.vstack([today, today + yield_changes]), spec)
    return np.asarray(rebuilt[1:] - rebuilt[0])
