"""Scaling the volatilities and the correlations of any method's scenarios."""

from dataclasses import dataclass, replace

import numpy as np

from copula_risk.analysis.stress.correlations import (
    MeanCorrelation,
    mean_of_pairs,
    recorrelate,
    stressed_correlation,
)
from copula_risk.analysis.stress.spec import Scaling
from copula_risk.arrays import BoolArray, FloatArray, IntArray
from copula_risk.copulas.correlation import unit_diagonal
from copula_risk.errors import InputError, Notice, json_pointer, listed
from copula_risk.market.sample import EstimationSample
from copula_risk.simulation.earlier_days import EarlierDays, Events, Moves
from copula_risk.simulation.scenarios import Scenarios

_LOWEST_RETURN = -1 + 1e-12  # a return that has rounded to -1 has no logarithm


def changes_of(moves: Moves, absolute: bool) -> FloatArray:
    """One factor's moves in the units of its history's changes."""
    wide = moves.astype(np.float64)
    return wide if absolute else np.log1p(np.maximum(wide, _LOWEST_RETURN))


def scaled_scenarios(
    scenarios: Scenarios, sample: EstimationSample, scaling: Scaling
) -> tuple[Scenarios, MeanCorrelation | None]:
    multiples, moves = _volatility_multiples(sample, scaling), scenarios.moves.copy()
    moving = np.flatnonzero(np.ptp(moves, axis=1) > 0)
    correlation, warnings = None, _nothing_to_correlate(scaling, len(moving))
    if scaling.moves_correlation and not warnings:
        correlation, warnings = recorrelate(moves, moving, scaling)
    means = np.zeros(len(moves))
    for row in moving[multiples[moving] != 1]:
        means[row] = changes_of(moves[row], sample.absolute[row]).mean()
        moves[row] = _widened(moves[row], sample.absolute[row], multiples[row], means[row])
    # Moves that were dealt out anew have lost their earlier days, and are bridged.
    earlier_days = _WidenedDays(scenarios, sample.absolute, multiples, means) if correlation is None else None
    scaled = replace(
        scenarios, moves=moves, earlier_days=earlier_days, warnings=scenarios.warnings + warnings
    )
    return scaled, correlation


def _widened(moves: Moves, absolute: bool, multiple: float, mean: float) -> FloatArray:
    changes = changes_of(moves, absolute)
    changes += (multiple - 1) * (changes - mean)
    return changes if absolute else np.expm1(changes)


@dataclass(frozen=True, eq=False)
class _WidenedDays(EarlierDays):
    """The days inside the horizon of scenarios whose volatilities are scaled."""

    unscaled: Scenarios
    absolute: BoolArray
    multiples: FloatArray
    means: FloatArray  # of the changes over the whole horizon

    def at(self, day: int, rows: IntArray) -> Moves:
        means = self.means[rows] * day / self.unscaled.horizon_days
        each_row = self.unscaled.at(day, rows), self.absolute[rows], self.multiples[rows], means
        return np.array(list(map(_widened, *each_row)))

    def has(self, events: Events) -> bool:
        return self.unscaled.has(events)

    def keep(self, events: Events) -> None:
        self.unscaled.keep(events)


@dataclass(eq=False)
class CovarianceScaler:
    """Scales a method that is one covariance matrix, and keeps what there is to say about that."""

    sample: EstimationSample
    scaling: Scaling
    correlation: MeanCorrelation | None = None
    warnings: tuple[Notice, ...] = ()

    def __call__(self, covariance: FloatArray) -> FloatArray:
        covariance, moving = covariance.copy(), np.flatnonzero(np.diag(covariance) > 0)
        self.warnings = _nothing_to_correlate(self.scaling, len(moving))
        if self.scaling.moves_correlation and not self.warnings:
            own, deviations = np.ix_(moving, moving), np.sqrt(np.diag(covariance)[moving])
            before = unit_diagonal(covariance[own])
            after, self.warnings = stressed_correlation(before, self.scaling)
            covariance[own] = after * np.outer(deviations, deviations)
            self.correlation = MeanCorrelation(mean_of_pairs(before), mean_of_pairs(after))
        multiples = _volatility_multiples(self.sample, self.scaling)
        return covariance * np.outer(multiples, multiples)


def _volatility_multiples(sample: EstimationSample, scaling: Scaling) -> FloatArray:
    multiples = dict.fromkeys(sample.names, scaling.volatility)
    # Curves come first, so that a forward's own multiple overrides its curve's.
    for name in sorted(scaling.volatilities, key=sample.column_of.__contains__):
        pointer = json_pointer("volatilities", name)
        if name in sample.curves and name in multiples:
            message = f"'{name}' is both a series and a curve. Name the curve's forward rates, or rename one."
            raise InputError("ambiguous_name", message, pointer)
        if name not in sample.curves and name not in multiples:
            message = (
                f"The model has no factor or curve '{name}'; it has {listed([*sample.curves, *multiples])}."
            )
            raise InputError("unknown_series", message, pointer)
        members = sample.curves[name].forward_names(name) if name in sample.curves else [name]
        multiples |= dict.fromkeys(members, scaling.volatilities[name])
    return np.array(list(multiples.values()))


def _nothing_to_correlate(scaling: Scaling, moving: int) -> tuple[Notice, ...]:
    if scaling.moves_correlation and moving < 2:
        return (
            Notice(
                "correlation_unchanged",
                "Fewer than two factors move, so there is no correlation.",
                severity="info",
            ),
        )
    return ()
