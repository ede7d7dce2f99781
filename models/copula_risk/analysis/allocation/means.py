"""Expected returns, on which weights lean more than on anything else."""

from dataclasses import replace

import numpy as np

from copula_risk.analysis.stress.scaling import changes_of
from copula_risk.methods.base import FittedModel
from copula_risk.methods.copula_garch import risky_rows
from copula_risk.simulation.paths import PathRecursions
from copula_risk.simulation.scenarios import Scenarios


def with_exact_means(model: FittedModel, scenarios: Scenarios) -> Scenarios:
    """Each factor's changes, shifted so that their mean is the copula model's own.

    The Monte Carlo error of a mean is nothing to VaR, but it is as large as many a daily expected return.
    """
    if model.fitted_copula is None:
        return scenarios
    days, moves = scenarios.horizon_days, scenarios.moves.copy()
    risky = risky_rows(model.fitted_margins)
    for row in risky:
        no_news = np.zeros((days, 1, 1), np.float32)
        expected = PathRecursions([model.fitted_margins[row]], days).total_changes(no_news, 1).item()
        changes = changes_of(moves[row], absolute := model.sample.absolute[row])
        changes += expected - changes.mean()
        moves[row] = changes if absolute else np.expm1(changes)
    return replace(scenarios, moves=moves)


def has_no_mean(model: FittedModel) -> bool:
    spec = model.spec
    if "margins" not in model.options:
        return model.driftless
    overrides = (spec.margins.overrides or {}).values()
    return spec.margins.mean == "zero" and all(each.mean in (None, "zero") for each in overrides)
