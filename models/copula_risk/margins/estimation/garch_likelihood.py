"""The AR(1)-GJR(1,1) log-likelihood with its exact gradient and Hessian, compiled.

    e[t] = y[t] − mu − phi·y[t−1]
    h[t+1] = omega + w[t]·e[t]² + beta·h[t],    w = alpha after a rise, and alpha_gamma after a fall
    L = Σ l(h[t], e[t], nu)

`alpha_gamma` is alpha + gamma of Glosten, Jagannathan and Runkle (1993); as a parameter of its own it has
a simple bound. Before the first day, y is its mean, and both h and e² are s, the mean squared shock, so
h[0] = omega + p·s with p = (alpha + alpha_gamma) / 2 + beta.

Write h_i for ∂h/∂theta[i], and r_i for −∂e/∂theta[i]: 1 for mu, y[t−1] for phi, and 0 for the rest. As e
is linear in theta, the chain rule gives

    L_i  = Σ l_h·h_i − l_e·r_i
    L_ij = Σ l_hh·h_i·h_j − l_he·(h_i·r_j + h_j·r_i) + l_ee·r_i·r_j  +  Σ l_h·h_ij
    L_i,nu = Σ l_hnu·h_i − l_enu·r_i

The first derivatives of h follow its own recursion (Fiorentini, Calzolari and Panattoni, 1996),

    h_i[t+1] = beta·h_i[t] + (−2·w·e·r_i, 1, e² after a rise, e² after a fall, h[t])

for a mean parameter, omega, alpha, alpha_gamma and beta in turn. So do the second derivatives,
h_ij[t+1] = beta·h_ij[t] + c_ij[t], but those 21 recursions need not be run. With the adjoint
a[t] = Σ_{u>t} beta^(u−t−1)·l_h[u], which takes one pass backward,

    Σ l_h·h_ij = a[−1]·h_ij[0] + Σ a[t]·c_ij[t]

The only c_ij that are not zero are h_i for (i, beta), twice that for (beta, beta), 2·w·r_i·r_j for two mean
parameters, and −2·e·r_i for a mean parameter with the weight in force that day. The start adds terms for the
mean parameters alone, through s_i = −2·mean(e·r_i) and s_ij = 2·mean(r_i·r_j).

The work array has one column a day and these rows, so that every sum is a loop that vectorises:

    MU to BETA        h_i
    SHOCK, H          e and h
    L_H to L_ENU      the derivatives of l in h, e and nu
    RATIO             1 + e² / ((nu − 2)·h), whose logarithm is in the Student density
    ADJOINT           a
    SCRATCH, OTHER    intermediate values of one function
"""

import math

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray
from copula_risk.numerics.compiled import kernel

MU, PHI, OMEGA, ALPHA, ALPHA_GAMMA, BETA, NU = range(7)
PARAMETERS = 7

SHOCK, H, L_H, L_E, L_HH, L_HE, L_EE, L_HNU, L_ENU, RATIO, ADJOINT, SCRATCH, OTHER = range(6, 19)
WORK_ROWS = 19


@kernel
def log_likelihood(
    theta: FloatArray,
    free: BoolArray,
    data: FloatArray,
    work: FloatArray,
    gradient: FloatArray,
    hessian: FloatArray,
) -> float:
    """`data` holds rows of ones, lagged y and y. Innovations are normal if theta[NU] is infinite.

    Derivatives in a mean parameter that is not `free` are not worked out.
    """
    gradient[:], hessian[:] = 0.0, 0.0
    _variances(theta, data, work)
    value = (
        _normal_terms(work) if math.isinf(theta[NU]) else _student_terms(theta[NU], work, gradient, hessian)
    )
    first = _adjoints(theta[BETA], work)
    _volatility_block(data[MU], work, gradient, hessian)
    for j in range(PHI + 1):
        if free[j]:
            _mean_column(j, theta, first, data, work, gradient, hessian)
    for i in range(PARAMETERS):
        for j in range(i):
            hessian[j, i] = hessian[i, j]
    return value


@kernel
def _variances(theta: FloatArray, data: FloatArray, work: FloatArray) -> None:
    omega, alpha, alpha_gamma, beta = theta[OMEGA], theta[ALPHA], theta[ALPHA_GAMMA], theta[BETA]
    days, shock, lagged = data.shape[1], work[SHOCK], data[PHI]
    for t in range(days):
        shock[t] = data[2, t] - theta[MU] - theta[PHI] * lagged[t]
    start, persistence = _dot(shock, shock) / days, (alpha + alpha_gamma) / 2 + beta
    h = omega + persistence * start
    by_mu = -2 * persistence * _dot(shock, data[MU]) / days
    by_phi = -2 * persistence * _dot(shock, lagged) / days
    by_omega, by_alpha, by_alpha_gamma, by_beta = 1.0, start / 2, start / 2, start
    for t in range(days):
        work[H, t], work[MU, t], work[PHI, t], work[OMEGA, t] = h, by_mu, by_phi, by_omega
        work[ALPHA, t], work[ALPHA_GAMMA, t], work[BETA, t] = by_alpha, by_alpha_gamma, by_beta
        # Arithmetic in place of a branch on the sign, which no processor can predict.
        up = 0.5 * (shock[t] + abs(shock[t]))
        down = shock[t] - up
        impact = alpha * up + alpha_gamma * down
        by_mu, by_phi = beta * by_mu - 2 * impact, beta * by_phi - 2 * impact * lagged[t]
        by_omega, by_beta = beta * by_omega + 1, beta * by_beta + h
        by_alpha, by_alpha_gamma = beta * by_alpha + up * up, beta * by_alpha_gamma + down * down
        h = beta * h + (omega + impact * shock[t])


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
    work[L_HNU : L_ENU + 1] = 0.0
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
def _adjoints(beta: float, work: FloatArray) -> float:
    """The whole likelihood's derivative in h[t + 1], and that in h[0].

    With them, Σ l_h·∂²h needs no forward recursion for each pair of parameters.
    """
    adjoint, l_h, later = work[ADJOINT], work[L_H], 0.0
    for t in range(len(l_h) - 1, -1, -1):
        adjoint[np.uint64(t)] = later
        later = beta * later + l_h[np.uint64(t)]
    return later


@kernel
def _volatility_block(ones: FloatArray, work: FloatArray, gradient: FloatArray, hessian: FloatArray) -> None:
    """The lower triangle among omega, alpha, alpha_gamma and beta, and their entries with nu."""
    _add_volatility_sums(work[L_H], ones, work, gradient)
    _add_volatility_sums(work[L_HNU], ones, work, hessian[NU])
    _add_volatility_sums(work[ADJOINT], ones, work, hessian[BETA])
    hessian[BETA, BETA] *= 2
    for i in range(OMEGA, NU):
        _add_volatility_sums(work[L_HH], work[i], work, hessian[i])


@kernel
def _mean_column(
    j: int,
    theta: FloatArray,
    first: float,
    data: FloatArray,
    work: FloatArray,
    gradient: FloatArray,
    hessian: FloatArray,
) -> None:
    """The entries of one mean parameter. Row j of `data` is minus the shock's derivative in it."""
    days, regressor, by_j, shock, adjoint = data.shape[1], data[j], work[j], work[SHOCK], work[ADJOINT]
    l_hh, l_he, l_ee, via_h, via_shock = work[L_HH], work[L_HE], work[L_EE], work[SCRATCH], work[OTHER]
    alpha, alpha_gamma = theta[ALPHA], theta[ALPHA_GAMMA]
    through_start = first * ((alpha + alpha_gamma) / 2 + theta[BETA]) / days
    for t in range(days):
        via_h[t] = l_hh[t] * by_j[t] - l_he[t] * regressor[t]
    for t in range(days):
        curvature = 2 * (adjoint[t] * (alpha_gamma if shock[t] < 0 else alpha) + through_start)
        via_shock[t] = (l_ee[t] + curvature) * regressor[t] - l_he[t] * by_j[t]
    on_shocks = on_sizes = on_start = on_beta = 0.0
    for t in range(days):
        on_shocks += adjoint[t] * regressor[t] * shock[t]
        on_sizes += adjoint[t] * regressor[t] * abs(shock[t])
        on_start += regressor[t] * shock[t]
        on_beta += adjoint[t] * by_j[t]

    gradient[j] = _dot(work[L_H], by_j) - _dot(work[L_E], regressor)
    column = np.zeros(PARAMETERS)
    for i in range(j, PHI + 1):
        column[i] = _dot(via_h, work[i]) + _dot(via_shock, data[i])
    _add_volatility_sums(via_h, data[MU], work, column)
    via_start = -2 * first * on_start / days
    column[ALPHA] += via_start / 2 - (on_shocks + on_sizes)
    column[ALPHA_GAMMA] += via_start / 2 - (on_shocks - on_sizes)
    column[BETA] += via_start + on_beta
    column[NU] = _dot(work[L_HNU], by_j) - _dot(work[L_ENU], regressor)
    for i in range(j, PARAMETERS):
        hessian[i, j] = column[i]


@kernel
def _add_volatility_sums(left: FloatArray, right: FloatArray, work: FloatArray, sums: FloatArray) -> None:
    """Add Σ left·right·∂h for each of the four volatility parameters, in one pass."""
    by_omega, by_alpha, by_alpha_gamma, by_beta = work[OMEGA], work[ALPHA], work[ALPHA_GAMMA], work[BETA]
    omega = alpha = alpha_gamma = beta = 0.0
    for t in range(len(left)):
        weight = left[t] * right[t]
        omega, alpha = omega + weight * by_omega[t], alpha + weight * by_alpha[t]
        alpha_gamma, beta = alpha_gamma + weight * by_alpha_gamma[t], beta + weight * by_beta[t]
    sums[OMEGA] += omega
    sums[ALPHA] += alpha
    sums[ALPHA_GAMMA] += alpha_gamma
    sums[BETA] += beta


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
