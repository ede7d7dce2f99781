"""Made-up markets whose true risk is known, for the tests and the study of the default's dependence."""

import numpy as np
import pandas as pd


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


def reporting_stocks(series, days, seed, jump=4.0):
    """Dated log returns, and where each stock reports: every 13 weeks, with `jump` times its own risk."""
    generator, dates = np.random.default_rng(seed), pd.bdate_range(end="2025-12-31", periods=days)
    reports = (np.arange(days)[:, None] + generator.integers(65, size=series)) % 65 == 0
    own = generator.standard_normal((days, series)) * np.where(reports, jump, 1.0)
    returns = 0.01 * (generator.standard_normal((days, 1)) + own)
    return pd.DataFrame(returns, dates).add_prefix("s"), reports


def accruing_fund(dates, yearly_rates=0.05, noise=0.0):
    """Its price earns each day's rate until the next date, on 365 days a year."""
    spans = np.diff(dates.to_numpy()) / np.timedelta64(365, "D")
    changes = np.broadcast_to(yearly_rates, len(dates))[:-1] * spans
    changes += np.random.default_rng(0).normal(0, noise, len(spans))
    return pd.DataFrame({"FUND": np.exp(np.cumulative_sum(changes, include_initial=True))}, dates)
