"""Made-up stocks whose true risk is known."""

import numpy as np
import pandas as pd

DAYS = 500


def stocks(days=DAYS, series=10, seed=0):
    """Each moves by a common and an own normal shock of 1% a day, so every correlation is a half."""
    random = np.random.default_rng(seed)
    changes = 0.01 * (random.normal(size=(days + 1, 1)) + random.normal(size=(days + 1, series)))
    dates = pd.bdate_range("2020-01-01", periods=days + 1)
    return pd.DataFrame(100 * np.exp(changes.cumsum(axis=0)), dates, [f"S{at}" for at in range(series)])


def day(row):
    return str(pd.bdate_range("2020-01-01", periods=DAYS + 1)[row].date())


def warnings_of(holder):
    return {warning.code: warning for warning in holder.warnings}
