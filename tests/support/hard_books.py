"""Made-up markets whose true risk is known, for the tests and the study of the default's dependence."""

import numpy as np


def _one_factor(series, seed):
    generator = np.random.default_rng([seed, 1])
    betas = generator.uniform(0.5, 1.5, series)
    return np.outer(betas, betas) + np.diag(generator.uniform(1, 2, series) ** 2)


def _sectors(series, seed):
    sector = np.arange(series) % 10
    return _one_factor(series, seed) + 0.5 * (sector[:, None] == sector)


# Of daily returns in percent, by the number of series and a seed.
COVARIANCES = {
    "independent": lambda series, seed: np.eye(series),
    "equal correlations": lambda series, seed: 0.5 + 0.5 * np.eye(series),
    "one factor": _one_factor,
    "sectors": _sectors,
    "a chain": lambda series, seed: 0.7 ** np.abs(np.subtract.outer(*[np.arange(series)] * 2)),
}


def normal_days(covariance, days, seed):
    """Days × series."""
    return (
        np.random.default_rng(seed).standard_normal((days, len(covariance)))
        @ np.linalg.cholesky(covariance).T
    )


def garch_stocks(series, days, seed):
    """Days × series log returns: a GARCH market with Student shocks, and own risks of the same kind."""
    generator = np.random.default_rng(seed)
    shocks = generator.standard_t(6, (days, series + 1)) / np.sqrt(1.5)
    variances = np.ones(series + 1)
    for day in shocks:
        day *= np.sqrt(variances)
        variances = 0.04 + 0.06 * day**2 + 0.9 * variances
    betas, own = generator.uniform(0.6, 1.4, series), generator.uniform(0.008, 0.02, series)
    return 0.01 * shocks[:, :1] * betas + shocks[:, 1:] * own


def two_closes(days, seed, lag=0.5, own=0.0025):
    """Days × 2 log returns of a market that moves 1% a day, the first read `lag` of a day earlier."""
    generator = np.random.default_rng(seed)
    early, late = generator.standard_normal((2, days + 1)) * 0.01 * np.sqrt([[1 - lag], [lag]])
    common = np.column_stack([late[:-1] + early[1:], early[1:] + late[1:]])
    return common + own * generator.standard_normal((days, 2))
