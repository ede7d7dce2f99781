"""The warning that an ES rests on a few scenarios."""

import numpy as np
import pytest

from copula_risk.measures.forecast import SampledPnl


def is_unstable(pnl, sampling="pseudo"):
    return "unstable_es" in [each.code for each in SampledPnl(pnl, sampling).warnings_at([0.95, 0.99])]


@pytest.mark.parametrize("paths", [500, 1_000, 4_096, 65_536])
def test_the_tails_of_daily_returns_are_seldom_called_unstable(paths):
    draws = np.random.default_rng(paths).standard_t(4, (100, paths))
    assert sum(map(is_unstable, draws)) <= 3


def test_a_tail_with_no_mean_always_is():
    """The loss of a short position, when log returns are Student's."""
    draws = np.random.default_rng(0).standard_t(3, (20, 65_536))
    assert all(is_unstable(-np.expm1(0.5 * each)) for each in draws)


def test_one_wild_day_of_a_history_is_and_a_riskless_book_is_not():
    days = np.random.default_rng(0).standard_normal(1_000)
    days[400] = -40
    assert is_unstable(days, "given")
    assert not is_unstable(np.zeros(1_000), "given")
