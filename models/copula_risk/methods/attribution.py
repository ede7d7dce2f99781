"""Each method's P&L as a sum over positions."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.measures.contributions import TailWeights, tail_weights
from copula_risk.measures.tail import measure_tail
from copula_risk.methods.benchmarks.normal_pnl import NormalPnl
from copula_risk.portfolio.pricing import PricedPortfolio
from copula_risk.simulation.scenarios import Scenarios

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
        return self.revalue in (first_order_pnl, second_order_pnl)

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
        gradient = self.whole * self.variance_weights / (deviation or 1.0)
        return TailWeights(
            np.arange(len(gradient)), np.multiply.outer(gradient, _standard_normal(confidence))
        )

    def figures(self, rows: FloatArray, confidence: Sequence[float]) -> FloatArray:
        return np.multiply.outer(np.sqrt(rows**2 @ self.variance_weights), _standard_normal(confidence))


def _standard_normal(confidence: Sequence[float]) -> FloatArray:
    return NormalPnl(1.0).tail(confidence)[:, :2]


def _nudged(portfolio: PricedPortfolio, scenarios: Scenarios, group_of: IntArray, step: float) -> Rows:
    moves = np.multiply(scenarios.moves, step, dtype=np.float64)
    return portfolio.pnl_by_group(replace(scenarios, moves=moves, horizon_days=0), group_of)


def first_order_pnl(portfolio: PricedPortfolio, scenarios: Scenarios, group_of: IntArray) -> Rows:
    ups, downs = (_nudged(portfolio, scenarios, group_of, step) for step in (_STEP, -_STEP))
    for (groups, up), (_, down) in zip(ups, downs, strict=True):
        yield groups, (up - down) / (2 * _STEP)


def second_order_pnl(portfolio: PricedPortfolio, scenarios: Scenarios, group_of: IntArray) -> Rows:
    still = replace(scenarios, moves=np.zeros((len(scenarios.names), 1)))
    thetas = np.vstack([block for _, block in portfolio.pnl_by_group(still, group_of)])
    ups, downs = (_nudged(portfolio, scenarios, group_of, step) for step in (_STEP, -_STEP))
    for (groups, up), (_, down) in zip(ups, downs, strict=True):
        yield groups, thetas[groups] + (up - down) / (2 * _STEP) + (up + down) / (2 * _STEP**2)
