"""Streaming a simulator's paths through portfolios, so that memory does not grow with paths × factors."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.errors import Notice
from copula_risk.measures.forecast import SampledPnl
from copula_risk.portfolio.pricing import PricedPortfolio
from copula_risk.simulation.earlier_days import Events
from copula_risk.simulation.simulator import Simulator

_PART_STEPS = 200_000_000  # paths × factors × days: a part takes far longer than handing it out
_MOST_PARTS = 16


class RevaluedPart(NamedTuple):
    pnl: FloatArray  # portfolios × paths
    warnings: tuple[tuple[Notice, ...], ...]  # of each portfolio's pricers
    capped_steps: IntArray


@dataclass(frozen=True, eq=False)
class Revaluation:
    """It runs whole or in parts, with the same result."""

    simulator: Simulator
    portfolios: Sequence[PricedPortfolio]

    def forecasts(self) -> list[SampledPnl]:
        return self.assembled([self._run(range(self.simulator.paths))])

    @cached_property
    def parts(self) -> list[range]:
        """Of the paths, for work that is worth sharing among workers."""
        simulator = self.simulator
        steps = simulator.paths * len(simulator.factors.names) * simulator.horizon_days
        chunk = simulator.chunk_paths(self._events)
        count = 1
        while simulator.splits and count < _MOST_PARTS and steps >= count * _PART_STEPS:
            count *= 2
        size = math.ceil(simulator.paths / count / chunk) * chunk
        return [range(first, min(first + size, simulator.paths)) for first in range(0, simulator.paths, size)]

    def run_part(self, number: int) -> RevaluedPart:
        return self._run(self.parts[number])

    def _run(self, paths: range) -> RevaluedPart:
        pnl, capped_steps = np.empty((len(self.portfolios), len(paths))), self.simulator.no_capped_steps()
        warnings: list[dict[Notice, None]] = [{} for _ in self.portfolios]
        first = 0
        for chunk in self.simulator.chunks(paths, self._events, capped_steps):
            for row, portfolio in enumerate(self.portfolios):
                pnl[row, first : first + chunk.paths], found = portfolio.revalue(chunk)
                warnings[row].update(dict.fromkeys(found))
            first += chunk.paths
        return RevaluedPart(pnl, tuple(map(tuple, warnings)), capped_steps)

    def assembled(self, parts: Sequence[RevaluedPart]) -> list[SampledPnl]:
        pnl = parts[0].pnl if len(parts) == 1 else np.hstack([part.pnl for part in parts])
        shared = self.simulator.warnings(np.sum([part.capped_steps for part in parts], axis=0))
        return [
            SampledPnl(
                own,
                self.simulator.sampling,
                (*shared, *dict.fromkeys(each for part in parts for each in part.warnings[row])),
            )
            for row, own in enumerate(pnl)
        ]

    @cached_property
    def _events(self) -> Events:
        events: dict[int, IntArray] = {}
        for portfolio in self.portfolios:
            for day, rows in portfolio.events(self.simulator.horizon_days).items():
                events[day] = np.union1d(events.get(day, rows), rows)
        return events
