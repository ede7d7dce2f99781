"""Each method's P&L as a sum over positions, or over risk factors."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.measures.contributions import TailWeights, tail_weights
from copula_risk.measures.tail import measure_tail
from copula_risk.methods.approximation import Rows
from copula_risk.methods.benchmarks.normal_pnl import NormalPnl
from copula_risk.portfolio.factor_shares import factor_shares
from copula_risk.portfolio.pricing import PricedPortfolio
from copula_risk.simulation.scenarios import Sampling, Scenarios

Revaluer = Callable[[PricedPortfolio, Scenarios, IntArray], Rows]
FactorSplitter = Callable[[PricedPortfolio, Scenarios, FloatArray], FloatArray]


class Paths(Protocol):
    """Scenarios, whether they are held in memory or simulated again when some are wanted."""

    @property
    def paths(self) -> int: ...

    @property
    def sampling(self) -> Sampling: ...

    def select(self, paths: IntArray) -> Scenarios: ...


@dataclass(frozen=True, eq=False)
class Attribution(ABC):
    """Each part of a portfolio is a row of numbers, one a scenario, and the rows add up to the whole's."""

    scenarios: Paths
    revalue: Revaluer
    whole: FloatArray
    split_by_factor: FactorSplitter = field(default=factor_shares, kw_only=True)

    @abstractmethod
    def weights(self, confidence: Sequence[float]) -> TailWeights: ...

    @abstractmethod
    def figures(self, rows: FloatArray, confidence: Sequence[float]) -> FloatArray:
        """Rows × levels × (VaR, ES)."""

    @property
    def by_differences(self) -> bool:
        """Whether the rows are numerical derivatives, whose sum meets the method's own only closely."""
        return self.revalue is not PricedPortfolio.pnl_by_group

    def tail(self, confidence: Sequence[float]) -> tuple[Scenarios, FloatArray]:
        """The scenarios that have weight, and those weights: scenarios × levels × (VaR, ES)."""
        chosen, weights = self.weights(confidence)
        return self.scenarios.select(chosen), weights

    def components(self, portfolio: PricedPortfolio, tail: Scenarios, weights: FloatArray) -> FloatArray:
        """Positions × levels × (VaR, ES)."""
        blocks = self.revalue(portfolio, tail, np.arange(len(portfolio.position_values)))
        return np.concatenate([np.tensordot(block, weights, 1) for _, block in blocks])

    def factor_components(
        self, portfolio: PricedPortfolio, tail: Scenarios, weights: FloatArray
    ) -> FloatArray:
        """The factors and then time, × levels × (VaR, ES)."""
        shares = self.split_by_factor(portfolio, tail, weights.reshape(len(weights), -1))
        return shares.reshape(-1, *weights.shape[1:])

    def alone_and_without(
        self, portfolio: PricedPortfolio, group_of: IntArray, confidence: Sequence[float]
    ) -> FloatArray:
        """The figures of each group, and of all the rest: 2 × groups × levels × (VaR, ES)."""
        figures = np.empty((2, group_of.max() + 1, len(confidence), 2))
        assert isinstance(self.scenarios, Scenarios)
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
