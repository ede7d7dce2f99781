"""Expected returns, on which weights lean more than on anything else."""

from dataclasses import replace

import numpy as np

from copula_risk.analysis.stress.scaling import changes_of
from copula_risk.methods.base import FittedModel
from copula_risk.methods.copula_garch import CopulaGarchModel, risky_rows
from copula_risk.methods.spec import ModelSpec
from copula_risk.simulation.paths import PathRecursions
from copula_risk.simulation.scenarios import Scenarios


def with_exact_means(model: FittedModel, scenarios: Scenarios) -> Scenarios:
    """Each factor's changes, shifted so that their mean is the copula model's own.

    The Monte Carlo error of a mean is nothing to VaR, but it is as large as many a daily expected return.
    """
    if not isinstance(model, CopulaGarchModel):
        return scenarios
    days, moves = scenarios.horizon_days, scenarios.moves.copy()
    risky = risky_rows(model.margins)
    for row in risky:
        no_news = np.zeros((days, 1, 1), np.float32)
        expected = PathRecursions([model.margins[row]], days).total_changes(no_news, 1).item()
        changes = changes_of(moves[row], absolute := model.sample.absolute[row])
        changes += expected - changes.mean()
        moves[row] = changes if absolute else np.expm1(changes)
    return replace(scenarios, moves=moves)


def has_no_mean(spec: ModelSpec) -> bool:
    if "margins" not in spec.model_dump():
        return spec.method.startswith(("delta", "riskmetrics"))
    overrides = (spec.margins.overrides or {}).values()
    return spec.margins.mean == "zero" and all(each.mean in (None, "zero") for each in overrides)
