"""Choosing the weights, and saying how they fare."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from copula_risk import capacity
from copula_risk.analysis.allocation.bounds import ROUNDING, Bounds
from copula_risk.analysis.allocation.least_shortfall import least_shortfall
from copula_risk.analysis.allocation.means import has_no_mean, with_exact_means
from copula_risk.analysis.allocation.spec import AllocationRequest, Objective
from copula_risk.analysis.allocation.utility import certainty_equivalent, highest_utility
from copula_risk.analysis.grouping import position_names
from copula_risk.arrays import FloatArray
from copula_risk.errors import InputError, Notice, listed, merged
from copula_risk.market.filled import FilledData, filled_risk
from copula_risk.market.history import History
from copula_risk.measures.forecast import SampledPnl
from copula_risk.measures.tail import RiskFigure, tail_mass
from copula_risk.methods.base import FittedModel, revalued
from copula_risk.methods.spec import ModelSpec, echoed
from copula_risk.portfolio.pricing import PricedPortfolio, price, required_series
from copula_risk.simulation.scenarios import Scenarios

_NEAR_RUIN = 0.1  # of wealth, left on the worst path
_FEWEST_TAIL_PATHS_AN_ASSET = 5
_NO_MEAN = Notice(
    "means_not_estimated",
    "This model takes every expected change to be zero, so the weights reflect risk and no view of returns. "
    "For estimated means, use the method 'copula' with the margins' mean 'constant'.",
    severity="info",
)


@dataclass(frozen=True)
class AllocationReport:
    """Returns and risk are fractions of wealth over the horizon, on the scenarios that chose the weights.

    That flatters them, so `fresh_risk` is measured on the next seed's; it is null if nothing was simulated.
    """

    as_of: str | None
    model: ModelSpec
    horizon_days: int
    objective: Objective
    weights: Mapping[str, float]
    expected_return: float
    worst_return: float
    certainty_equivalent: float | None  # for `max_utility`
    risk: tuple[RiskFigure, ...]
    fresh_risk: tuple[RiskFigure, ...] | None
    warnings: tuple[Notice, ...]
    filled: FilledData | None = None  # if the history had gaps


def series_to_allocate(request: AllocationRequest, history: History) -> set[str]:
    try:
        return required_series(request.choices, history)
    except InputError as error:
        raise request.pointed(error) from None


def allocate(model: FittedModel, request: AllocationRequest) -> AllocationReport:
    request.check(len(model.sample.names))
    names, choices = position_names(request.choices.positions), _priced_choices(model, request)
    scenarios = _scenarios(model, request, request.simulation.seed)
    returns, sampled = _returns(choices, scenarios), revalued(choices, scenarios)
    del scenarios  # large, and not needed while solving
    weights = _best_weights(returns, request, names)
    outcome, fresh = replace(sampled, pnl=weights @ returns), None
    if outcome.sampling != "given":
        del returns  # the largest thing held, and about to be made again
        fresh_returns = _returns(choices, _scenarios(model, request, request.simulation.seed + 1))
        fresh = replace(sampled, pnl=weights @ fresh_returns)
    aversion, (filled, of_filling) = request.risk_aversion, _filled(model, request, weights, choices)
    return AllocationReport(
        as_of=model.sample.as_of,
        model=echoed(model),
        horizon_days=request.horizon_days,
        objective=request.objective,
        weights=dict(zip(names, weights.tolist(), strict=True)),
        expected_return=float(outcome.pnl.mean()),
        worst_return=float(outcome.pnl.min()),
        certainty_equivalent=None if aversion is None else certainty_equivalent(outcome.pnl, aversion),
        risk=outcome.figures(request.confidence),
        fresh_risk=None if fresh is None else fresh.figures(request.confidence),
        warnings=merged(
            (
                *of_filling,
                *model.sample.warnings,
                *model.warnings,
                *choices.warnings,
                *outcome.warnings_at(request.confidence),
                *_warnings(model, request, weights, outcome, fresh),
            )
        ),
        filled=filled,
    )


def _filled(
    model: FittedModel, request: AllocationRequest, weights: FloatArray, choices: PricedPortfolio
) -> tuple[FilledData | None, tuple[Notice, ...]]:
    if model.window.filled is None:
        return None, ()
    multiples = (weights / choices.position_values).tolist()
    chosen = request.choices.with_positions(
        position.scaled(multiple)
        for position, multiple in zip(request.choices.positions, multiples, strict=True)
        if multiple
    )
    return filled_risk(model.window, price(chosen, model.snapshot).delta, request.horizon_days)


def _priced_choices(model: FittedModel, request: AllocationRequest) -> PricedPortfolio:
    portfolio = request.choices
    try:
        priced = price(portfolio, model.snapshot)
    except InputError as error:
        raise request.pointed(error) from None
    priced.check_size(request.simulation.paths)
    for place, (position, value) in enumerate(zip(portfolio.positions, priced.position_values, strict=True)):
        if not position.funded or value == 0:
            message = (
                f"'{position_names(portfolio.positions)[place]}' has no return: like a swap, it needs no "
                "money, or it is worth nothing. A choice must be something that wealth can buy."
            )
            raise InputError("no_return", message, f"/portfolio/positions/{place}")
    return priced


def _scenarios(model: FittedModel, request: AllocationRequest, seed: int) -> Scenarios:
    scenarios = model.scenarios(request.horizon_days, request.simulation.model_copy(update={"seed": seed}))
    return with_exact_means(model, scenarios) if request.seeks_return else scenarios


def _returns(choices: PricedPortfolio, scenarios: Scenarios) -> FloatArray:
    """Choices × paths."""
    returns = np.empty((len(choices.position_values), scenarios.paths))
    for rows, block in choices.pnl_by_position(scenarios):
        with np.errstate(over="ignore"):
            returns[rows] = block / choices.position_values[rows, None]
        if not (np.abs(returns[rows]) < capacity.MAX_MAGNITUDE).all():
            message = "A choice's return overflows. Check the history's units, and for options of no worth."
            raise InputError("non_finite_result", message, "/history")
    return returns


def _best_weights(returns: FloatArray, request: AllocationRequest, names: Sequence[str]) -> FloatArray:
    bounds, floor = request.allowed(names), request.min_expected_return
    if floor is not None and floor > (highest := bounds.highest(returns.mean(axis=1))):
        message = f"Within the bounds, the expected return over the horizon is at most {highest:.6g}."
        raise InputError("infeasible_allocation", message, "/min_expected_return")
    if request.risk_aversion is None:
        weights = least_shortfall(returns, tail_mass(returns.shape[1], request.confidence[0]), bounds, floor)
    elif bounds.settled:
        weights = _solvent(returns, bounds.tidied(bounds.nearest(bounds.lower), ROUNDING))
    else:
        weights = highest_utility(returns, request.risk_aversion, bounds, _solvent_start(returns, bounds))
    endless = [
        name
        for name, weight in zip(names, weights.tolist(), strict=True)
        if abs(weight) > 0.999 * capacity.MAX_WEIGHT and request.stated_bounds(name)[weight > 0] is None
    ]
    if endless:
        message = (
            f"The objective still improves with {listed(endless)} at {capacity.MAX_WEIGHT:,} times wealth, "
            "as when a long-short mix hardly ever loses. Set 'min_weight' and 'max_weight'."
        )
        raise InputError("unbounded_allocation", message, "/short_sales")
    return weights


def _solvent_start(returns: FloatArray, bounds: Bounds) -> FloatArray:
    inside = bounds.inner_point()
    if (worst := (inside @ returns).min()) > -1 + ROUNDING:
        return inside
    safest = _solvent(returns, least_shortfall(returns, 1.0, bounds))
    best = (safest @ returns).min()
    # The worst return is concave in the weights, so this mix keeps half of the safest one's wealth.
    return np.asarray(safest + (inside - safest) * (1 + best) / (2 * (best - min(worst, -1))))


def _solvent(returns: FloatArray, safest: FloatArray) -> FloatArray:
    if (worst := (safest @ returns).min()) <= -1 + ROUNDING:
        message = (
            "Utility needs wealth to stay positive, but all weights within the bounds lose "
            f"{-worst:.0%} of it or more in some scenario."
        )
        raise InputError("ruin_unavoidable", message, "/bounds")
    return safest


def _warnings(
    model: FittedModel,
    request: AllocationRequest,
    weights: FloatArray,
    outcome: SampledPnl,
    fresh: SampledPnl | None,
) -> Iterator[Notice]:
    if request.seeks_return and has_no_mean(model):
        yield _NO_MEAN
    if (worst := min(each.pnl.min() for each in (outcome, fresh or outcome))) < _NEAR_RUIN - 1:
        message = (
            f"These weights lose {-worst:.0%} of wealth on the worst path drawn. Wealth is kept positive "
            "only for 'max_utility', and only on the scenarios that chose the weights."
        )
        yield Notice("near_ruin", message)
    mass, held = tail_mass(len(outcome.pnl), request.confidence[0]), np.count_nonzero(weights)
    if request.objective == "min_es" and held > 1 and mass < _FEWEST_TAIL_PATHS_AN_ASSET * held:
        message = (
            f"{held} weights were fitted to a tail of {mass:.3g} scenarios, so they follow its accidents and "
            "`risk` is too low. Use more scenarios, or a lower confidence."
        )
        yield Notice("thin_tail", message)
