"""Each method's P&L as a sum over positions."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.measures.contributions import TailWeights, tail_weights
from copula_risk.measures.forecast import PnlForecast, SampledPnl
from copula_risk.measures.tail import measure_tail
from copula_risk.methods.base import FittedModel, revalued
from copula_risk.methods.benchmarks.delta_gamma import DeltaGammaModel
from copula_risk.methods.benchmarks.delta_normal import DeltaNormalModel
from copula_risk.methods.benchmarks.normal_pnl import NormalPnl
from copula_risk.methods.benchmarks.riskmetrics import RiskMetricsModel
from copula_risk.portfolio.pricing import PricedPortfolio
from copula_risk.simulation.scenarios import Scenarios
from copula_risk.simulation.spec import SimulationSpec

Rows = Iterator[tuple[slice, FloatArray]]
Revaluer = Callable[[PricedPortfolio, Scenarios, IntArray], Rows]

_STEP = 2.0**-7  # of a move, for derivatives along it: small against curvature, and large against rounding


@dataclass(frozen=True, eq=False)
class Attribution(ABC):
    """Each part of a portfolio is a row of numbers, one a scenario, and the rows add up to the whole's."""

    scenarios: Scenarios
    revalue: Revaluer
    whole: FloatArray

    @abstractmethod
    def weights(self, confidence: Sequence[float]) -> TailWeights: ...

    @abstractmethod
    def figures(self, rows: FloatArray, confidence: Sequence[float]) -> FloatArray:
        """Rows × levels × (VaR, ES)."""

    @property
    def by_differences(self) -> bool:
        """Whether the rows are numerical derivatives, whose sum meets the method's own only closely."""
        return self.revalue in (_first_order, _second_order)

    def components(self, portfolio: PricedPortfolio, confidence: Sequence[float]) -> FloatArray:
        """Positions × levels × (VaR, ES). Only the scenarios that have weight are revalued."""
        chosen, weights = self.weights(confidence)
        tail = replace(self.scenarios, moves=self.scenarios.moves.take(chosen, axis=1))
        blocks = self.revalue(portfolio, tail, np.arange(len(portfolio.position_values)))
        return np.concatenate([np.tensordot(block, weights, 1) for _, block in blocks])

    def alone_and_without(
        self, portfolio: PricedPortfolio, group_of: IntArray, confidence: Sequence[float]
    ) -> FloatArray:
        """The figures of each group, and of all the rest: 2 × groups × levels × (VaR, ES)."""
        figures = np.empty((2, group_of.max() + 1, len(confidence), 2))
        for groups, block in self.revalue(portfolio, self.scenarios, group_of):
            figures[0, groups] = self.figures(block, confidence)
            figures[1, groups] = self.figures(np.subtract(self.whole, block, out=block), confidence)
        return figures


class SampledAttribution(Attribution):
    """A row holds the P&L on equally likely scenarios."""

    def weights(self, confidence: Sequence[float]) -> TailWeights:
        return tail_weights(self.whole, confidence)

    def figures(self, rows: FloatArray, confidence: Sequence[float]) -> FloatArray:
        return np.array([[(f.var, f.es) for f in measure_tail(row, confidence, "given")] for row in rows])


@dataclass(frozen=True, eq=False)
class NormalAttribution(Attribution):
    """A normal P&L with no mean, whose variance is the row's squares times `variance_weights`."""

    variance_weights: FloatArray

    def weights(self, confidence: Sequence[float]) -> TailWeights:
        deviation = math.sqrt(self.whole**2 @ self.variance_weights)
        slopes = self.whole * self.variance_weights / (deviation or 1.0)
        return TailWeights(np.arange(len(slopes)), np.multiply.outer(slopes, _standard_normal(confidence)))

    def figures(self, rows: FloatArray, confidence: Sequence[float]) -> FloatArray:
        return np.multiply.outer(np.sqrt(rows**2 @ self.variance_weights), _standard_normal(confidence))


def attributed_forecasts(
    model: FittedModel, portfolios: Sequence[PricedPortfolio], horizon_days: int, simulation: SimulationSpec
) -> tuple[Sequence[PnlForecast], Attribution | None]:
    """What `model.forecast` gives, and the first portfolio's attribution if the method has one."""
    if model.revalues_in_full:
        scenarios = model.scenarios(horizon_days, simulation)
        sampled = [revalued(each, scenarios) for each in portfolios]
        return sampled, SampledAttribution(scenarios, PricedPortfolio.pnl_by_group, sampled[0].pnl)
    forecasts, portfolio = model.forecast(portfolios, horizon_days, simulation), portfolios[0]
    if isinstance(model, DeltaGammaModel) and isinstance(forecasts[0], SampledPnl):
        scenarios = model.scenarios(horizon_days, simulation)
        return forecasts, SampledAttribution(scenarios, _second_order, forecasts[0].pnl)
    if isinstance(model, DeltaNormalModel):
        moves = _square_root(model.covariance)
        scenarios = Scenarios(model.sample.names, moves, 0, "given")
        weights = np.full(scenarios.paths, float(horizon_days))
        return forecasts, NormalAttribution(scenarios, _first_order, portfolio.delta @ moves, weights)
    if isinstance(model, RiskMetricsModel) and isinstance(forecasts[0], NormalPnl):
        days = Scenarios.given(model.sample, model.sample.changes, 1)
        weights = model.spec.decay ** np.arange(days.paths - 1.0, -1, -1)
        weights /= weights.sum()
        return forecasts, NormalAttribution(days, PricedPortfolio.pnl_by_group, portfolio.pnl(days), weights)
    return forecasts, None


def _standard_normal(confidence: Sequence[float]) -> FloatArray:
    return NormalPnl(1.0).tail(confidence)[:, :2]


def _square_root(covariance: FloatArray) -> FloatArray:
    # By way of the correlations, since a rate's variance and a price's may differ by many powers of ten.
    deviations = np.sqrt(np.diag(covariance))
    divisors = np.where(deviations > 0, deviations, 1.0)
    variances, axes = np.linalg.eigh(covariance / np.outer(divisors, divisors))
    return np.asarray(deviations[:, None] * axes * np.sqrt(np.maximum(variances, 0)))


def _nudged(portfolio: PricedPortfolio, scenarios: Scenarios, group_of: IntArray, step: float) -> Rows:
    moves = np.multiply(scenarios.moves, step, dtype=np.float64)
    return portfolio.pnl_by_group(replace(scenarios, moves=moves, horizon_days=0), group_of)


def _first_order(portfolio: PricedPortfolio, scenarios: Scenarios, group_of: IntArray) -> Rows:
    ups, downs = (_nudged(portfolio, scenarios, group_of, step) for step in (_STEP, -_STEP))
    for (groups, up), (_, down) in zip(ups, downs, strict=True):
        yield groups, (up - down) / (2 * _STEP)


def _second_order(portfolio: PricedPortfolio, scenarios: Scenarios, group_of: IntArray) -> Rows:
    still = replace(scenarios, moves=np.zeros((len(scenarios.names), 1)))
    thetas = np.vstack([block for _, block in portfolio.pnl_by_group(still, group_of)])
    ups, downs = (_nudged(portfolio, scenarios, group_of, step) for step in (_STEP, -_STEP))
    for (groups, up), (_, down) in zip(ups, downs, strict=True):
        yield groups, thetas[groups] + (up - down) / (2 * _STEP) + (up + down) / (2 * _STEP**2)
