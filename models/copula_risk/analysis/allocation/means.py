"""Expected returns, on which weights lean more than on anything else."""

from dataclasses import replace

import numpy as np

from copula_risk.analysis.stress.scaling import changes_of
from copula_risk.margins.margin_set import MarginSet
from copula_risk.methods.base import FittedModel
from copula_risk.simulation.scenarios import Scenarios


def with_exact_means(model: FittedModel, scenarios: Scenarios) -> Scenarios:
    """Each factor's changes, shifted so that their mean is the copula model's own.

    The Monte Carlo error of a mean is nothing to VaR, but it is as large as many a daily expected return.
    """
    if model.fitted_copula is None:
        return scenarios
    margins, moves = MarginSet.of(model.fitted_margins), scenarios.moves.copy()
    expected, shifts = margins.expected_changes(scenarios.horizon_days), np.zeros(len(moves))
    risky, absolute = np.flatnonzero(~margins.riskless), model.sample.absolute
    shifts[risky] = [expected[row] - changes_of(moves[row], absolute[row]).mean() for row in risky]
    for spread in model.spreads:  # a hedge stays tight only if it moves with its parts
        shifts[spread.row] = spread.weights @ shifts[spread.parents]
    for row in risky:
        changes = changes_of(moves[row], absolute[row]) + shifts[row]
        moves[row] = changes if absolute[row] else np.expm1(changes)
    return replace(scenarios, moves=moves, earlier_days=None)


def has_no_mean(model: FittedModel) -> bool:
    if model.fitted_margins:
        return not MarginSet.of(model.fitted_margins).forecast[0].any()
    return model.driftless
