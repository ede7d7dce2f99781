"""The script that a quant would write with arch and SciPy: GJR-Student margins and a Student copula.

It shares no code with the library. The benchmarks time it, and the tests check figures against it.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from arch import arch_model
from arch.univariate.base import ARCHModelResult
from scipy import optimize, stats

PERCENT = 100  # arch's optimiser wants returns of about this size


@dataclass(frozen=True)
class StudentCopula:
    correlation: np.ndarray
    nu: float


def fit_margin(returns: np.ndarray, centre: float | None = None) -> ARCHModelResult:
    """With `centre`, the recursion starts like ours at the mean square about it, not at arch's backcast."""
    model = arch_model(PERCENT * returns, mean="Constant", p=1, o=1, q=1, dist="t")
    start = None if centre is None else float(np.mean((PERCENT * (returns - centre)) ** 2))
    return model.fit(disp="off", backcast=start)


def fit_margins(returns: np.ndarray, centres: list[float] | None = None) -> list[ARCHModelResult]:
    return list(map(fit_margin, returns.T, centres or [None] * returns.shape[1]))


def fit_copula(margins: list[ARCHModelResult]) -> StudentCopula:
    """Correlations from Kendall's τ, then ν by maximum likelihood."""
    nus = np.array([margin.params["nu"] for margin in margins])
    residuals = np.column_stack([margin.std_resid for margin in margins])
    uniforms = stats.t.cdf(residuals / np.sqrt(1 - 2 / nus), nus).clip(1e-12, 1 - 1e-12)
    correlation = np.eye(len(margins))
    for i, j in combinations(range(len(margins)), 2):
        tau = stats.kendalltau(uniforms[:, i], uniforms[:, j]).statistic
        correlation[i, j] = correlation[j, i] = np.sin(np.pi / 2 * tau)

    def misfit(nu: float) -> float:
        x = stats.t.ppf(uniforms, nu)
        return stats.t.logpdf(x, nu).sum() - stats.multivariate_t.logpdf(x, shape=correlation, df=nu).sum()

    return StudentCopula(
        correlation, optimize.minimize_scalar(misfit, bounds=(2.5, 100), options={"xatol": 0.05}).x
    )


def simulate(
    margins: list[ARCHModelResult], copula: StudentCopula, paths: int, horizon_days: int = 1, seed: int = 0
) -> np.ndarray:
    """Paths × assets simple returns."""
    rng = np.random.default_rng(seed)
    mu, omega, alpha, gamma, beta, nu = np.array([margin.params for margin in margins]).T
    shock = np.array([margin.resid[-1] for margin in margins])
    variance = np.array([margin.conditional_volatility[-1] ** 2 for margin in margins])
    total = 0.0
    for _ in range(horizon_days):
        variance = omega + (alpha + gamma * (shock < 0)) * shock**2 + beta * variance
        draws = stats.multivariate_t.rvs(shape=copula.correlation, df=copula.nu, size=paths, random_state=rng)
        shock = np.sqrt(variance * (1 - 2 / nu)) * stats.t.ppf(stats.t.cdf(draws, copula.nu), nu)
        total = total + mu + shock
    return np.expm1(total / PERCENT)


def var_and_es(pnl: np.ndarray, confidence: float) -> tuple[float, float]:
    var = -np.quantile(pnl, 1 - confidence)
    return float(var), float(-pnl[pnl <= -var].mean())


def risk(
    returns: np.ndarray, weights: np.ndarray, paths: int, confidence: float = 0.99
) -> tuple[float, float]:
    """The whole job, from days × assets log returns to one-day VaR and ES."""
    margins = fit_margins(returns)
    return var_and_es(simulate(margins, fit_copula(margins), paths) @ weights, confidence)
