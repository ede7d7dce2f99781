"""A made-up market of any size, with a common factor, sectors, clustered volatility and heavy tails."""

import numpy as np
import pandas as pd

_SECTORS = 20


def whole_market(series: int, days: int = 1000, seed: int = 0) -> pd.DataFrame:
    """Prices. Each series has a GJR variance of its own."""
    generator = np.random.default_rng(seed)

    def shocks(count: int) -> np.ndarray:
        return generator.standard_t(6, (days, count)) / np.sqrt(1.5)

    market, sector = generator.uniform(0.4, 0.7, series), generator.uniform(0.2, 0.4, series)
    returns = market * shocks(1) + sector * shocks(_SECTORS)[:, generator.integers(_SECTORS, size=series)]
    returns += np.sqrt(1 - market**2 - sector**2) * shocks(series)
    variance = usual = generator.uniform(0.01, 0.025, series) ** 2
    for day in returns:
        day *= np.sqrt(variance)
        variance = 0.03 * usual + (0.03 + 0.08 * (day < 0)) * day**2 + 0.9 * variance
    prices = 100 * np.exp(np.cumulative_sum(returns, axis=0, include_initial=True))
    dates = pd.bdate_range(end="2025-12-31", periods=days + 1, name="date")
    return pd.DataFrame(prices, dates, [f"S{place:05}" for place in range(series)])
