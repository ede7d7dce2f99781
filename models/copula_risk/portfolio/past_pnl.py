"""What today's portfolio would have earned on each past day, for the methods that model that one series."""

import math

import numpy as np

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.errors import Notice
from copula_risk.portfolio.priced import PricedPortfolio, Revaluation
from copula_risk.portfolio.pricers.base import Horizon, Moves
from copula_risk.portfolio.timeline import Timeline
from copula_risk.simulation.scenarios import Scenarios

_PLAUSIBLE_DEVIATIONS = 2.5  # an option further out of the money than this is taken to lapse
_LARGEST_FALL = -0.5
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
    if any(pricer.delivers for pricer in portfolio.pricers):
        last = int(ends[ends < horizon_days][-1])
        spread = _PLAUSIBLE_DEVIATIONS * math.sqrt(last) * horizon.moves.std(axis=1, dtype=np.float64)
        shocks = spread, np.maximum(-spread, np.where(portfolio.snapshot.absolute, -np.inf, _LARGEST_FALL))
        delivered = [_after(shock, portfolio, horizon.moves, horizon_days) for shock in shocks]
        stages = np.vstack([stages, *delivered])
    return Revaluation(stages[stages.std(axis=1).argmax()], (*whole.warnings, _WHOLE_HORIZON))


def _after(shock: FloatArray, portfolio: PricedPortfolio, moves: Moves, horizon_days: int) -> FloatArray:
    """A day's P&L of what is held once options have been exercised in a market that moved by `shock`."""
    ends = shock[:, None] + np.column_stack([moves, np.zeros(len(shock))])

    def earlier(_day: int, columns: IntArray) -> Moves:
        return np.repeat(shock[columns, None], ends.shape[1], axis=1)

    pnl = portfolio.revalue_over(Horizon(ends, portfolio.timeline(horizon_days), earlier)).pnl
    return np.asarray(pnl[:-1] - pnl[-1])
