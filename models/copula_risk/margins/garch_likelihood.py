"""The AR(1)-GJR(1,1) log-likelihood with its exact gradient and Hessian, compiled.

    shock[t] = y[t] - mu - phi·y[t-1]
    h[t] = omega + (rise or fall)·shock[t-1]² + beta·h[t-1]

Before the first day, y is its mean, and both h and shock² are the mean squared shock.
"""

import math

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.numerics.compiled import kernel

MU, PHI, OMEGA, RISE, FALL, BETA, NU = range(7)
PARAMETERS = 7

# Rows of the work array. Rows 0 to BETA hold the derivatives of h; L_ marks one of a day's log-likelihood.
SHOCK, H, L_H, L_E, L_HH, L_HE, L_EE, L_HNU, L_ENU, RATIO, ADJOINT, SCRATCH, OTHER = range(6, 19)
WORK_ROWS = 19


@kernel
def log_likelihood(
    theta: FloatArray, data: FloatArray, work: FloatArray, gradient: FloatArray, hessian: FloatArray
) -> float:
    """`data` holds rows of ones, lagged y and y. Innovations are normal if theta[NU] is infinite."""
    gradient[:], hessian[:] = 0.0, 0.0
    _variances(theta, data, work)
    value = (
        _normal_terms(work) if math.isinf(theta[NU]) else _student_terms(theta[NU], work, gradient, hessian)
    )
    _chain_through_variances(theta[NU], data, work, gradient, hessian)
    _add_curvature_of_variances(theta, data, work, hessian)
    for i in range(PARAMETERS):
        for j in range(i):
            hessian[j, i] = hessian[i, j]
    return value


@kernel
def _variances(theta: FloatArray, data: FloatArray, work: FloatArray) -> None:
    omega, rise, fall, beta = theta[OMEGA], theta[RISE], theta[FALL], theta[BETA]
    days, shock, lagged = data.shape[1], work[SHOCK], data[PHI]
    for t in range(days):
        shock[t] = data[2, t] - theta[MU] - theta[PHI] * lagged[t]
    start, persistence = _dot(shock, shock) / days, (rise + fall) / 2 + beta
    h = omega + persistence * start
    by_mu = -2 * persistence * _dot(shock, data[MU]) / days
    by_phi = -2 * persistence * _dot(shock, lagged) / days
    by_omega, by_rise, by_fall, by_beta = 1.0, start / 2, start / 2, start
    for t in range(days):
        work[H, t], work[MU, t], work[PHI, t], work[OMEGA, t] = h, by_mu, by_phi, by_omega
        work[RISE, t], work[FALL, t], work[BETA, t] = by_rise, by_fall, by_beta
        # Arithmetic in place of a branch on the sign, which no processor can predict.
        up = 0.5 * (shock[t] + abs(shock[t]))
        down = shock[t] - up
        slope = rise * up + fall * down
        by_mu, by_phi = beta * by_mu - 2 * slope, beta * by_phi - 2 * slope * lagged[t]
        by_omega, by_beta = beta * by_omega + 1, beta * by_beta + h
        by_rise, by_fall = beta * by_rise + up * up, beta * by_fall + down * down
        h = beta * h + (omega + slope * shock[t])


@kernel
def _normal_terms(work: FloatArray) -> float:
    shock, h = work[SHOCK], work[H]
    l_h, l_e, l_hh, l_he, l_ee = work[L_H], work[L_E], work[L_HH], work[L_HE], work[L_EE]
    for t in range(len(h)):
        l_ee[t] = -1 / h[t]
        l_e[t] = shock[t] * l_ee[t]
    for t in range(len(h)):
        l_h[t] = 0.5 * (l_e[t] * l_e[t] + l_ee[t])
        l_he[t] = l_e[t] * l_ee[t]
        l_hh[t] = l_ee[t] * (0.5 * l_ee[t] + l_e[t] * l_e[t])
    return -0.5 * (len(h) * math.log(2 * math.pi) + _sum_of_logs(h) - _dot(shock, l_e))


@kernel
def _student_terms(nu: float, work: FloatArray, gradient: FloatArray, hessian: FloatArray) -> float:
    shock, h, ratio, over_h, over_d = work[SHOCK], work[H], work[RATIO], work[SCRATCH], work[OTHER]
    l_h, l_e, l_hh, l_he, l_ee = work[L_H], work[L_E], work[L_HH], work[L_HE], work[L_EE]
    l_hnu, l_enu = work[L_HNU], work[L_ENU]
    days, k, m = len(h), nu - 2, nu + 1
    # d = k·h + shock², and share = shock² / d. Short loops vectorise; one long loop would not.
    for t in range(days):
        d = k * h[t] + shock[t] * shock[t]
        over_both = 1 / (h[t] * d)
        over_h[t], over_d[t], ratio[t] = over_both * d, over_both * h[t], d * d * over_both / k
    shares = squared_shares = 0.0
    for t in range(days):
        share = shock[t] * shock[t] * over_d[t]
        shares += share
        squared_shares += share * share
        l_h[t] = 0.5 * over_h[t] * (m * share - 1)
        l_hh[t] = 0.5 * over_h[t] * over_h[t] * (1 - m * share * (2 - share))
        l_hnu[t] = 0.5 * share * (over_h[t] - m * over_d[t])
    for t in range(days):
        l_e[t] = -m * shock[t] * over_d[t]
        l_ee[t] = m * over_d[t] * (2 * shock[t] * shock[t] * over_d[t] - 1)
    for t in range(days):
        l_he[t] = -l_e[t] * k * over_d[t]
        l_enu[t] = shock[t] * over_d[t] * (m * h[t] * over_d[t] - 1)

    log_ratios = _sum_of_logs(ratio)
    (digamma_m, trigamma_m), (digamma_nu, trigamma_nu) = _polygammas(m / 2), _polygammas(nu / 2)
    gradient[NU] = 0.5 * (days * (digamma_m - digamma_nu - 1 / k) - log_ratios + m * shares / k)
    hessian[NU, NU] = days * (0.25 * (trigamma_m - trigamma_nu) + 0.5 / k**2)
    hessian[NU, NU] += shares / k - 0.5 * m * (2 * shares - squared_shares) / k**2
    constant = math.lgamma(m / 2) - math.lgamma(nu / 2) - 0.5 * math.log(math.pi * k)
    return days * constant - 0.5 * (_sum_of_logs(h) + m * log_ratios)


@kernel
def _chain_through_variances(
    nu: float, data: FloatArray, work: FloatArray, gradient: FloatArray, hessian: FloatArray
) -> None:
    """Fill the lower triangle. Row i of `data` is minus the shock's derivative in mean parameter i."""
    via_h, via_shock, l_hh, l_he, l_ee = work[SCRATCH], work[OTHER], work[L_HH], work[L_HE], work[L_EE]
    for j in range(NU):
        by_j = work[j]
        gradient[j] = _dot(work[L_H], by_j)
        for t in range(len(by_j)):
            via_h[t] = l_hh[t] * by_j[t]
        if j <= PHI:
            regressor = data[j]
            gradient[j] -= _dot(work[L_E], regressor)
            for t in range(len(by_j)):
                via_h[t] -= l_he[t] * regressor[t]
                via_shock[t] = l_he[t] * by_j[t] - l_ee[t] * regressor[t]
        for i in range(j, NU):
            hessian[i, j] = _dot(via_h, work[i]) - (_dot(via_shock, data[i]) if i <= PHI else 0.0)
        if not math.isinf(nu):
            hessian[NU, j] = _dot(work[L_HNU], by_j) - (_dot(work[L_ENU], data[j]) if j <= PHI else 0.0)


@kernel
def _add_curvature_of_variances(
    theta: FloatArray, data: FloatArray, work: FloatArray, hessian: FloatArray
) -> None:
    """Add Σ l_h·∂²h by one backward pass, in place of a forward recursion for each pair of parameters."""
    days, shock, adjoint, weighted = data.shape[1], work[SHOCK], work[ADJOINT], work[SCRATCH]
    rise, fall, beta = theta[RISE], theta[FALL], theta[BETA]
    first = 0.0  # ends as the likelihood's derivative in h[0]; adjoint[t] is that in h[t + 1]
    for t in range(days - 1, -1, -1):
        adjoint[t] = first
        first = beta * first + work[L_H, t]
    for j in range(NU):
        hessian[BETA, j] += (2 if j == BETA else 1) * _dot(adjoint, work[j])
    through_start = first * ((rise + fall) / 2 + beta) / days
    for j in range(PHI + 1):
        regressor = data[j]
        on_rise = on_fall = 0.0
        for t in range(days):
            term = adjoint[t] * shock[t] * regressor[t]
            on_rise += 0.0 if shock[t] < 0 else term
            on_fall += term if shock[t] < 0 else 0.0
            weighted[t] = 2 * (adjoint[t] * (fall if shock[t] < 0 else rise) + through_start) * regressor[t]
        start_by_j = -2 * _dot(shock, regressor) / days
        hessian[RISE, j] += first * start_by_j / 2 - 2 * on_rise
        hessian[FALL, j] += first * start_by_j / 2 - 2 * on_fall
        hessian[BETA, j] += first * start_by_j
        for i in range(j, PHI + 1):
            hessian[i, j] += _dot(weighted, data[i])


@kernel
def _dot(left: FloatArray, right: FloatArray) -> float:
    total = 0.0
    for t in range(len(left)):
        total += left[t] * right[t]
    return total


@kernel
def _sum_of_logs(values: FloatArray) -> float:
    """One logarithm for sixteen values. Within the fitter's bounds their product cannot overflow."""
    total, stride = 0.0, len(values) // 16
    for t in range(stride):
        product = 1.0
        for part in range(16):
            product *= values[np.uint64(part * stride + t)]
        total += math.log(product)
    for t in range(16 * stride, len(values)):
        total += math.log(values[t])
    return total


@kernel
def _polygammas(x: float) -> tuple[float, float]:
    """Digamma and trigamma, by recurrence up to where their asymptotic series are exact to rounding."""
    digamma = trigamma = 0.0
    while x < 15:
        digamma, trigamma, x = digamma - 1 / x, trigamma + 1 / x**2, x + 1
    s = 1 / x**2
    digamma += math.log(x) - 0.5 / x - s * (1 / 12 - s * (1 / 120 - s * (1 / 252 - s / 240)))
    trigamma += (1 + 0.5 / x + s * (1 / 6 - s * (1 / 30 - s * (1 / 42 - s / 30)))) / x
    return digamma, trigamma
