"""What today's portfolio would have earned on each past day, for the methods that model that one series."""

import numpy as np

from copula_risk.errors import Notice
from copula_risk.portfolio.priced import PricedPortfolio, Revaluation
from copula_risk.portfolio.pricers.base import Horizon
from copula_risk.portfolio.timeline import Timeline
from copula_risk.simulation.scenarios import Scenarios

_WHOLE_HORIZON = Notice(
    "settled_inside_horizon",
    "Some positions end inside the horizon, and this method has no paths to settle them on. It holds for the "
    "whole horizon the riskiest portfolio that they leave on any day, which overstates the risk. A method "
    "with paths, such as 'copula' or 'filtered_historical', settles each on its own day.",
    severity="warning",
)


def past_pnl(portfolio: PricedPortfolio, past_days: Scenarios, horizon_days: int) -> Revaluation:
    """Every day of the horizon will be taken to be like these, so a hedge that ends early must not count."""
    if horizon_days == 1 or portfolio.is_linear:
        return portfolio.revalue(past_days)
    portfolio.check_size(past_days.paths)
    # An ordinary day: were today a Friday, the calendar would make every day as long as a weekend.
    horizon = Horizon(np.ascontiguousarray(past_days.moves), Timeline(1, portfolio.snapshot.years_per_day))
    whole = portfolio.revalue_over(horizon)
    ends, stage_of = np.unique(
        np.minimum(portfolio.last_events(horizon_days), horizon_days), return_inverse=True
    )
    if ends[0] == horizon_days:
        return whole
    by_end = np.vstack([block for _, block in portfolio.changes_by_group(horizon, stage_of)])
    stages = by_end[::-1].cumsum(axis=0)
    return Revaluation(stages[stages.std(axis=1).argmax()], (*whole.warnings, _WHOLE_HORIZON))
