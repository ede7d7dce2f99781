"""Scenarios in which some factors make given moves, and the copula draws the others."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from copula_risk import capacity
from copula_risk.analysis.stress.scaling import changes_of
from copula_risk.arrays import BoolArray, FloatArray, SingleArray
from copula_risk.copulas.conditional.conditioning import condition
from copula_risk.copulas.conditional.distribution import Conditional
from copula_risk.errors import InputError, Notice, listed
from copula_risk.margins.innovations.base import ResidualInnovation
from copula_risk.margins.margin import Margin
from copula_risk.margins.paths.bounds import INNOVATION_BOUND
from copula_risk.methods.base import FittedModel
from copula_risk.methods.hedges.shocks import restore_spreads
from copula_risk.numerics.ranks import plotting_scores
from copula_risk.numerics.score_tables import SCORE_GRID, read_linear
from copula_risk.simulation.draws import Draws
from copula_risk.simulation.scenarios import Scenarios
from copula_risk.simulation.spec import SimulationSpec

LARGEST_STRETCH = 20.0  # of volatility; beyond it, as when a peg breaks, the model has nothing to say
_FURTHEST_SCORE = 7.0  # leaves the free series some room within the tables
_FEWEST_PERIODS = 100
_BLOCK_VALUES, _SHORTEST_BLOCK = 200_000, 1024


@dataclass(frozen=True, eq=False)
class _Marginal:
    """Of one factor's change over the horizon, in the units of the history's changes."""

    mean: float
    deviations: FloatArray  # quantiles less the mean, on SCORE_GRID
    reach: float  # the furthest score that a shock may have

    def stretch_for(self, change: float) -> float:
        """The multiple of volatility that brings this change within reach."""
        if not (deviation := change - self.mean):
            return 1.0
        edge = float(np.interp(np.copysign(self.reach, deviation), SCORE_GRID, self.deviations))
        return max(deviation / edge, 1.0) if deviation * edge > 0 else np.inf

    def score(self, change: float, stretch: float) -> float:
        """Where the quantiles are flat, as for a series that often stands still, the middle of the flat."""
        deviation = (change - self.mean) / stretch
        highest = np.interp(deviation, self.deviations, SCORE_GRID)
        lowest = -np.interp(-deviation, -self.deviations[::-1], SCORE_GRID)
        return float(np.clip([lowest, highest], -self.reach, self.reach).mean())


def conditional_scenarios(
    model: FittedModel,
    shocks: FloatArray,
    horizon_days: int,
    simulation: SimulationSpec,
    unconditional: Callable[[], Scenarios],
) -> Scenarios:
    """`shocks` are moves over the whole horizon, NaN for the factors to be drawn."""
    dependence, margins, fitted_days = model.fitted_copula, model.fitted_margins, model.days_of_fit
    if dependence is None or fitted_days is None:
        message = (
            f"The method '{model.spec.method}' has no copula to draw the other factors from. Use 'copula' or "
            "'dcc_garch', or state every move in 'shocks'."
        )
        raise InputError("conditioning_not_offered", message, "/model/method")
    sample, shocked = model.sample, ~np.isnan(shocks)
    risky = np.array([not margin.riskless for margin in margins])
    given, free = np.flatnonzero(shocked & risky), np.flatnonzero(~shocked & risky)
    warnings: list[Notice] = []
    if (still := np.flatnonzero(shocked & ~risky)).size:
        unmoved = tuple(sample.names[row] for row in still)
        message = (
            f"{listed(unmoved)} never moved in the history, so its shock says "
            "nothing of the other factors. State their moves too if it should."
        )
        warnings.append(Notice("shock_uninformative", message, unmoved))
    if len(free) and not len(given):
        moves = np.where(shocked[:, None], shocks[:, None].astype(np.float32), unconditional().moves)
        return Scenarios(sample.names, moves, horizon_days, simulation.sampler, tuple(warnings))

    drift = horizon_days * np.array([[margin.recursion.mu for margin in margins]])
    fixed = np.where(shocked, shocks, Scenarios.given(sample, drift, horizon_days).moves[:, 0])
    moves = np.repeat(fixed[:, None].astype(np.float32), simulation.paths, axis=1)
    if len(free):
        # Ranks say nothing of a move rarer than the periods seen. A wilder market explains it better.
        periods = max(fitted_days // horizon_days, _FEWEST_PERIODS)
        periods = min(periods, fitted_days) if dependence.copula.reads_only_ranks else fitted_days
        marginals = {
            row: _one_day_marginal(margins[int(row)], fitted_days)
            if horizon_days == 1
            else _sampled_marginal(changes_of(unconditional().moves[row], sample.absolute[row]), periods)
            for row in np.flatnonzero(risky)
        }
        changes = [float(changes_of(shocks[row : row + 1], sample.absolute[row])[0]) for row in given]
        names, own = [sample.names[row] for row in given], [marginals[row] for row in given]
        stretch, scores, placing_warnings = _placed(names, own, changes, fitted_days)
        conditional = condition(dependence.copula, shocked[risky], scores)
        tables = np.array(
            [marginals[row].mean + stretch * marginals[row].deviations for row in free], np.float32
        )
        for block, drawn in _drawn_changes(conditional, tables, simulation):
            moves[free, block] = np.expm1(drawn, out=drawn, where=~sample.absolute[free, None])
        if model.spreads:
            _keep_hedges(model, shocked, moves, unconditional())
        warnings += (*placing_warnings, *conditional.warnings)
    return Scenarios(sample.names, moves, horizon_days, simulation.sampler, tuple(warnings))


def _keep_hedges(model: FittedModel, shocked: BoolArray, moves: SingleArray, ordinary: Scenarios) -> None:
    """The copula of the series themselves holds a tight hedge only loosely."""
    absolute = model.sample.absolute
    rows = {row for spread in model.spreads for row in (spread.row, *spread.parents.tolist())}
    variances = {row: float(changes_of(ordinary.moves[row], absolute[row]).var()) for row in rows}
    size = max(_BLOCK_VALUES // len(rows), _SHORTEST_BLOCK)
    for block in (slice(start, start + size) for start in range(0, ordinary.paths, size)):
        drawn, usual = (
            {row: changes_of(each[row, block], absolute[row]) for row in rows}
            for each in (moves, ordinary.moves)
        )
        restore_spreads(model.spreads, shocked, drawn, usual, variances, ordinary.horizon_days)
        for row in rows:
            if not shocked[row]:
                moves[row, block] = drawn[row] if absolute[row] else np.expm1(drawn[row])


def _one_day_marginal(margin: Margin, fitted_days: int) -> _Marginal:
    (mean, volatility), innovation = margin.forecast, margin.innovation
    bound = max(INNOVATION_BOUND, innovation.largest_seen)
    # Far beyond the residuals, the odds that their tail gives a move are too rough to pass to other series.
    reach = _rarest_score(fitted_days) if isinstance(innovation, ResidualInnovation) else _FURTHEST_SCORE
    quantiles = innovation.quantiles
    within_bound = np.abs(SCORE_GRID[np.abs(quantiles) > bound]).min(initial=reach)
    return _Marginal(mean, volatility * np.clip(quantiles, -bound, bound), float(within_bound))


def _sampled_marginal(changes: FloatArray, periods: int) -> _Marginal:
    """Beyond the last few paths on each side, the quantiles carry on in a line."""
    mean, scores = float(changes.mean()), plotting_scores(len(changes))
    edge, ascending = scores[-capacity.MIN_TAIL_PATHS], np.sort(changes) - mean
    low, inside_low, inside_high, high = np.interp([-edge, 1 - edge, edge - 1, edge], scores, ascending)
    within = np.clip(SCORE_GRID, -edge, edge)
    steepness = np.where(SCORE_GRID < 0, inside_low - low, high - inside_high)
    deviations = np.interp(within, scores, ascending) + (SCORE_GRID - within) * steepness
    return _Marginal(mean, deviations, min(edge, _rarest_score(periods)))


def _rarest_score(days: int) -> float:
    return float(-special.ndtri(1 / (days + 1)))


def _placed(
    names: Sequence[str], marginals: Sequence[_Marginal], changes: Sequence[float], fitted_days: int
) -> tuple[float, FloatArray, tuple[Notice, ...]]:
    """The multiple of all volatilities that the shocks need, and their scores under it."""
    stretch, furthest = max(zip(map(_Marginal.stretch_for, marginals, changes), names, strict=True))
    if stretch > LARGEST_STRETCH:
        message = (
            f"The shock to '{furthest}' is over {LARGEST_STRETCH:g} times the largest move that its model "
            "reaches, so the model says nothing of the others. Lengthen 'horizon_days', or use 'shocks'."
        )
        raise InputError("shock_beyond_model", message)
    scores = np.array([each.score(change, stretch) for each, change in zip(marginals, changes, strict=True)])
    if stretch > 1:
        message = (
            f"The shock to '{furthest}' is beyond its model's reach over this horizon, so the other factors "
            f"are drawn as in a market with {stretch:.3g} times today's volatility."
        )
        return stretch, scores, (Notice("shock_beyond_margin", message, (furthest,), "info"),)
    if (rarest := np.abs(scores).max()) > _rarest_score(fitted_days):
        name = names[np.abs(scores).argmax()]
        message = (
            f"The model gives the shock to '{name}' a chance of "
            f"{special.ndtr(-rarest):.1g}, rarer than any day fitted, so the answer rests on its far tails. "
            "Lengthen 'horizon_days', or state the moves that matter in 'shocks'."
        )
        return stretch, scores, (Notice("shock_extrapolated", message, (name,)),)
    return stretch, scores, ()


def _drawn_changes(
    conditional: Conditional, tables: SingleArray, simulation: SimulationSpec
) -> Iterator[tuple[slice, SingleArray]]:
    draws, size = (
        Draws(simulation, conditional.drivers),
        _BLOCK_VALUES // max(conditional.drivers, len(tables)),
    )
    for start in range(0, simulation.paths, size):
        stop = min(start + size, simulation.paths)
        (normals,) = draws.days(start, stop, 1)
        yield slice(start, stop), read_linear(tables, conditional.sample(normals))
