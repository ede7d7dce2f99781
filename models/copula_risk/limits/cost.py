"""About how much work a check is, known before it starts, so that a service can choose where to run it."""

import math
from collections.abc import Sequence

from copula_risk.limits.book_state import BookState, pointing_at_trades
from copula_risk.portfolio.instruments.base import Position
from copula_risk.portfolio.pricing import price

# The unit of work is one linear position on one path: about a nanosecond.
_OPTION = 15
_CASH_FLOWS = 100  # of a position on a curve, which has some dozens of dates
_TAIL = 3  # finding VaR and ES
_SEARCH_STEPS = 40  # of the bisection for the largest size
_PRICING = 100_000  # of one position, whatever the paths
_MOST_TO_PRICE = 50  # positions that are not linear; pricing one may fit a volatility model


def linear_work(state: BookState, trades: Sequence[Position], *, largest_size: bool = False) -> float:
    """Infinite unless the trades are linear and the book has scenarios. It prices nothing."""
    if state.market.forecaster is not None or any(trade.type != "linear" for trade in trades):
        return math.inf
    return _on_scenarios(state, len(trades), largest_size) + _PRICING * len(trades)


def work(state: BookState, trades: Sequence[Position], *, largest_size: bool = False) -> float:
    """Infinite if it takes a simulation, or if only doing it would tell."""
    market, limits = state.market, state.opening.limits
    if market.forecaster is not None:
        trades = (*state.lines.values(), *trades)
    others = [trade for trade in trades if trade.type != "linear"]
    if len(others) > _MOST_TO_PRICE:
        return math.inf
    with pointing_at_trades():
        priced = price(state.opening.portfolio.with_positions(others), market.snapshot)
        priced.check_size(market.simulation.paths)
    horizons = [each.horizon_days for each in state.ceilings if each.horizon_days]
    if others and any(priced.events(days) for days in set(horizons)):
        return math.inf
    on_curves = sum(any(each.what == "curve" for each in trade.references()) for trade in others)
    per_path = len(trades) + _OPTION * priced.valuations + _CASH_FLOWS * on_curves
    if market.forecaster is None:
        return _on_scenarios(state, per_path, largest_size) + _PRICING * len(trades)
    # Each forecast prices the whole scope, and may fit a model of it and simulate every day.
    each_forecast = _PRICING * len(trades) + market.simulation.paths * (
        per_path + _OPTION * max(horizons, default=1)
    )
    return len(limits) * (1 + _SEARCH_STEPS * largest_size) * each_forecast


def _on_scenarios(state: BookState, per_path: int, largest_size: bool) -> float:
    market, total = state.market, 0
    for scope in state.scopes.values():
        simulated = market.simulation.paths * len(scope.needs.confidence)
        total += simulated * (per_path + _TAIL)
        total += per_path * sum(market.stresses[key].paths for key in scope.needs.stresses)
    searches = sum(each.limit.confidence is not None for each in state.ceilings) * largest_size
    return total + searches * _SEARCH_STEPS * _TAIL * market.simulation.paths
