"""The Student log-likelihood of `volatility.shared_gjr`, with its gradient and expected information.

The panel's news is taken as given, so each series has a likelihood of its own. With g = ∂ ln h / ∂theta and
s = z² / (nu − 2 + z²), a day adds ((nu + 1)·s − 1) / 2 · g to the gradient, and nu / (2·(nu + 3)) · gg' to
the information (Fiorentini, Sentana and Calzolari, 2003). The derivatives of h follow its recursion.

A recursion cannot be vectorised over days, so the kernel steps several series side by side.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from copula_risk.arrays import FloatArray
from copula_risk.margins.volatility.shared_gjr import (
    ASYMMETRY,
    DAMPING_KNEE,
    INVERSE_NU,
    LEAST_SHARED_NEWS,
    LEVERAGE,
    OMEGA,
    PARAMETERS,
    PERSISTENCE,
    SHARED,
    WEIGHT,
)
from copula_risk.numerics.compiled import kernel

# The work array is flat, with rows of _LANES series. Offsets that are constants let the compiler see that
# rows do not overlap, which it needs in order to vectorise. The rows before _H are the results.
_LANES = 32
_GRADIENT, _G_SUM, _G_PRODUCTS, _SHARES, _DAYS, _LOG_H, _LOG_D = 0, 5, 10, 25, 26, 27, 28
_H, _SHOCK, _H_PRODUCT, _D_PRODUCT, _NU, _THETA, _BY_THETA, _ROWS = 29, 30, 31, 32, 33, 34, 39, 44
_LOGGED_EVERY = 16  # days whose factors are multiplied before one logarithm is taken
_LOWER = np.tril_indices(INVERSE_NU)


class Evaluation(NamedTuple):
    """Each has one entry a series."""

    value: FloatArray
    gradient: FloatArray
    information: FloatArray


def evaluate(
    shocks: FloatArray, news: FloatArray, theta: FloatArray, undamped: float, skipped: bool
) -> Evaluation:
    """`shocks` are days × series, with a variance of one before the first. `theta` is series × parameters."""
    sums = np.empty((_H, len(theta)))
    _accumulate(shocks, news, np.ascontiguousarray(theta), undamped, skipped, np.empty(_ROWS * _LANES), sums)
    nu, days = 1 / theta[:, INVERSE_NU], sums[_DAYS]
    k, m, halves = nu - 2, nu + 1, np.array([nu + 1, nu]) / 2
    log_ratios = sums[_LOG_D] - days * np.log(k)
    log_gamma, digamma, trigamma = (
        each[0] - each[1] for each in (special.gammaln(halves), special.psi(halves), special.zeta(2, halves))
    )
    value = days * (log_gamma - 0.5 * np.log(np.pi * k)) - 0.5 * (sums[_LOG_H] + m * log_ratios)

    gradient, information = np.empty(theta.shape), np.empty((len(theta), PARAMETERS, PARAMETERS))
    by_inverse = -(nu**2)
    gradient[:, :INVERSE_NU] = sums[_GRADIENT:_G_SUM].T
    gradient[:, INVERSE_NU] = by_inverse / 2 * (days * (digamma - 1 / k) - log_ratios + m * sums[_SHARES] / k)
    products = (sums[_G_PRODUCTS:_SHARES] * (nu / (2 * nu + 6))).T
    information[:, _LOWER[0], _LOWER[1]] = information[:, _LOWER[1], _LOWER[0]] = products
    with_nu = (sums[_G_SUM:_G_PRODUCTS] * (3 * by_inverse / (m * k * (nu + 3)))).T
    information[:, INVERSE_NU, :INVERSE_NU] = information[:, :INVERSE_NU, INVERSE_NU] = with_nu
    of_nu = -trigamma / 4 - (nu + 4) * (nu - 3) / (2 * k * k * m * (nu + 3))
    information[:, INVERSE_NU, INVERSE_NU] = by_inverse**2 * days * of_nu
    return Evaluation(value, gradient, information)


@kernel
def _accumulate(
    shocks: FloatArray,
    shared_news: FloatArray,
    theta: FloatArray,
    undamped: float,
    skipped: bool,
    w: FloatArray,
    sums: FloatArray,
) -> None:
    n, (days, series) = _LANES, shocks.shape
    for first in range(0, series, n):
        count = min(n, series - first)
        for place in range(len(w)):
            w[place] = 0.0
        for j in range(n):  # spare lanes repeat the last parameters
            own_theta = theta[first + min(j, count - 1)]
            for i in range(INVERSE_NU):
                w[(_THETA + i) * n + j] = own_theta[i]
            w[_NU * n + j] = 1 / own_theta[INVERSE_NU]
            w[_H * n + j] = w[_H_PRODUCT * n + j] = w[_D_PRODUCT * n + j] = 1.0
        for day in range(days):
            today, surprise, fall = shocks[day, first:], shared_news[day, 0], LEVERAGE * shared_news[day, 1]
            for j in range(count):
                w[_SHOCK * n + j] = today[j]
            for j in range((count + 7) // 8 * 8):
                shock, h, nu = w[_SHOCK * n + j], w[_H * n + j], w[_NU * n + j]
                counted = 0.0 if skipped & (shock == 0) else 1.0
                over_h = counted / h
                z2 = shock * shock * over_h
                d, knee = nu - 2 + z2, DAMPING_KNEE + z2
                over_both = 1 / (d * knee)
                share, over_knee = z2 * knee * over_both, d * over_both
                by0, by1 = w[(_BY_THETA + OMEGA) * n + j], w[(_BY_THETA + WEIGHT) * n + j]
                by2, by3 = w[(_BY_THETA + ASYMMETRY) * n + j], w[(_BY_THETA + PERSISTENCE) * n + j]
                by4, score = w[(_BY_THETA + SHARED) * n + j], 0.5 * ((nu + 1) * share - 1)
                # Written out, because loops over the parameters would keep the lanes from vectorising.
                g0, g1, g2, g3, g4 = by0 * over_h, by1 * over_h, by2 * over_h, by3 * over_h, by4 * over_h
                w[(_GRADIENT + 0) * n + j] += score * g0
                w[(_GRADIENT + 1) * n + j] += score * g1
                w[(_GRADIENT + 2) * n + j] += score * g2
                w[(_GRADIENT + 3) * n + j] += score * g3
                w[(_GRADIENT + 4) * n + j] += score * g4
                w[(_G_SUM + 0) * n + j] += g0
                w[(_G_SUM + 1) * n + j] += g1
                w[(_G_SUM + 2) * n + j] += g2
                w[(_G_SUM + 3) * n + j] += g3
                w[(_G_SUM + 4) * n + j] += g4
                w[(_G_PRODUCTS + 0) * n + j] += g0 * g0
                w[(_G_PRODUCTS + 1) * n + j] += g1 * g0
                w[(_G_PRODUCTS + 2) * n + j] += g1 * g1
                w[(_G_PRODUCTS + 3) * n + j] += g2 * g0
                w[(_G_PRODUCTS + 4) * n + j] += g2 * g1
                w[(_G_PRODUCTS + 5) * n + j] += g2 * g2
                w[(_G_PRODUCTS + 6) * n + j] += g3 * g0
                w[(_G_PRODUCTS + 7) * n + j] += g3 * g1
                w[(_G_PRODUCTS + 8) * n + j] += g3 * g2
                w[(_G_PRODUCTS + 9) * n + j] += g3 * g3
                w[(_G_PRODUCTS + 10) * n + j] += g4 * g0
                w[(_G_PRODUCTS + 11) * n + j] += g4 * g1
                w[(_G_PRODUCTS + 12) * n + j] += g4 * g2
                w[(_G_PRODUCTS + 13) * n + j] += g4 * g3
                w[(_G_PRODUCTS + 14) * n + j] += g4 * g4
                w[_SHARES * n + j] += share
                w[_DAYS * n + j] += counted
                w[_H_PRODUCT * n + j] *= h if counted else 1.0
                w[_D_PRODUCT * n + j] *= d if counted else 1.0

                weight, asymmetry = w[(_THETA + WEIGHT) * n + j], w[(_THETA + ASYMMETRY) * n + j]
                beta, shared = w[(_THETA + PERSISTENCE) * n + j] - weight, w[(_THETA + SHARED) * n + j]
                damped, side = (1 - undamped) * (DAMPING_KNEE + 3) * over_knee, 1.0 if shock < 0 else -1.0
                impact, tilt = shock * shock * (undamped + damped), 1 + asymmetry * side  # impact = news·h
                own = w[(_THETA + OMEGA) * n + j] + beta * h + weight * tilt * impact if counted else h
                common = max(surprise + asymmetry * fall, LEAST_SHARED_NEWS)
                by_asymmetry = fall if common > LEAST_SHARED_NEWS else 0.0
                factor = 1 + shared * common
                direct = factor * counted
                carried = factor * (beta + weight * tilt * damped * z2 * z2 * over_knee if counted else 1.0)
                w[(_BY_THETA + OMEGA) * n + j] = carried * by0 + direct
                w[(_BY_THETA + WEIGHT) * n + j] = carried * by1 + direct * (tilt * impact - h)
                w[(_BY_THETA + ASYMMETRY) * n + j] = (
                    carried * by2 + direct * weight * side * impact + own * shared * by_asymmetry
                )
                w[(_BY_THETA + PERSISTENCE) * n + j] = carried * by3 + direct * h
                w[(_BY_THETA + SHARED) * n + j] = carried * by4 + own * common
                w[_H * n + j] = own * factor
            if (day + 1) % _LOGGED_EVERY == 0 or day + 1 == days:
                for j in range(count):
                    w[_LOG_H * n + j] += math.log(w[_H_PRODUCT * n + j])
                    w[_LOG_D * n + j] += math.log(w[_D_PRODUCT * n + j])
                for j in range(n):
                    w[_H_PRODUCT * n + j] = w[_D_PRODUCT * n + j] = 1.0
        for row in range(_H):
            for j in range(count):
                sums[row, first + j] = w[row * n + j]
