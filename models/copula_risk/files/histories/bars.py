"""Open, high, low and close, known by how the numbers behave when no header says so."""

from itertools import permutations

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.files.tabular.numbers import Numbers

_MOST_COLUMNS = 12
_FEWEST_DAYS = 10
_LEAST_SHARE = 0.98  # vendors' files have a few bars whose close lies outside their range
_OVERNIGHT_SHARE = 0.9
_WIDEST_RANGE = 6  # in typical daily moves; four separate series that never cross lie much further apart


def find_bars(numbers: Numbers, columns: list[int], *, oldest_first: bool, unnamed: bool) -> dict[int, str]:
    """By column, 'Open', 'High', 'Low' and 'Close'; empty unless the first four columns are these."""
    if not 4 <= len(columns) <= _MOST_COLUMNS:
        return {}
    values = np.column_stack([numbers.lenient(column) for column in columns[:4]])
    values = values[np.isfinite(values).all(axis=1)][:: 1 if oldest_first else -1]
    if len(values) < _FEWEST_DAYS:
        return {}
    for order in permutations(range(4)):
        opening, high, low, close = values[:, order].T
        # A day opens near the last close, which no four series that merely move together do.
        follows = np.abs(opening[1:] - close[:-1]).mean() < _OVERNIGHT_SHARE * np.abs(close - opening).mean()
        if (follows or (unnamed and order == (0, 1, 2, 3))) and _is_range(opening, high, low, close):
            return dict(
                zip((columns[place] for place in order), ("Open", "High", "Low", "Close"), strict=True)
            )
    return {}


def _is_range(opening: FloatArray, high: FloatArray, low: FloatArray, close: FloatArray) -> bool:
    within = (np.maximum(opening, close) <= high) & (np.minimum(opening, close) >= low)
    widest = _WIDEST_RANGE * np.abs(np.diff(close)).mean()
    return bool(within.mean() >= _LEAST_SHARE and 0 < (high - low).mean() < widest)
