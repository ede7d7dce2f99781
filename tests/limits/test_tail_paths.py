"""The short way to a check's VaR and ES must give what all the paths give."""

import numpy as np
import pytest

from copula_risk.limits.tail_paths import TailPaths, linear_pnl, ranges_of
from copula_risk.measures.forecast import SampledPnl
from copula_risk.simulation.scenarios import Scenarios

LEVELS = (0.975, 0.99)


def codes(warnings):
    return [each.code for each in warnings]


@pytest.mark.parametrize("sampling", ["sobol", "pseudo", "given"])
@pytest.mark.parametrize("degrees", [1.2, 5])
def test_the_worst_paths_give_the_figures_of_all_until_the_trade_is_too_large(sampling, degrees):
    moves = np.random.default_rng(0).standard_t(degrees, (3, 20_001)).round(2).astype(np.float32)  # with ties
    scenarios = Scenarios(("A", "B", "C"), moves, 1, sampling)
    held, ranges, served = linear_pnl(((0, 1.0), (1, 0.3)), scenarios), ranges_of(scenarios), []
    for size in 10.0 ** np.arange(-8, 2, 0.5):
        slopes = (0, -size), (2, size)
        short = TailPaths.of(held, LEVELS).after(slopes, scenarios, ranges, LEVELS)
        served.append(short is not None)
        if short is not None:
            whole = SampledPnl(held + linear_pnl(slopes, scenarios), sampling)
            for ours, theirs in zip(short, whole.figures(LEVELS), strict=True):
                assert (ours.var, ours.es) == (theirs.var, theirs.es)
                errors = [(each.var_se or 0, each.es_se or 0) for each in (ours, theirs)]
                assert errors[0] == pytest.approx(errors[1], rel=1e-10)
            # A check repeats the book's own warnings after so small a trade.
            assert codes(whole.warnings_at(LEVELS)) == codes(SampledPnl(held, sampling).warnings_at(LEVELS))
    assert (served[0], served[-1]) == (True, False)
