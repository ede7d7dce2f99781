"""The attribution of a model whose scenarios are too many to hold: they are simulated again as needed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.measures.tail import tail_mass
from copula_risk.methods.attribution import SampledAttribution
from copula_risk.portfolio.pricing import PricedPortfolio
from copula_risk.simulation.earlier_days import Events, SomePaths
from copula_risk.simulation.scenarios import Sampling, Scenarios
from copula_risk.simulation.simulator import Replay, Simulator, check_kept

HELD_CELLS = 100_000_000  # paths × factors, or 400 MB: fewer are worth holding, to simulate them only once
_BUFFER_VALUES = 30_000_000  # of the parts' worst outcomes, in one pass over the paths


class Stream:
    def __init__(self, simulator: Simulator) -> None:
        self._simulator, self._earlier_days = simulator, Replay(simulator)
        self._held = np.empty(0, np.int64)  # the paths last gathered, ascending
        self._moves = np.empty((len(simulator.factors.names), 0), simulator.dtype)

    @property
    def paths(self) -> int:
        return self._simulator.paths

    @property
    def sampling(self) -> Sampling:
        return self._simulator.sampling

    @property
    def horizon_days(self) -> int:
        return self._simulator.horizon_days

    def chunks(self, events: Events) -> Iterator[tuple[slice, Scenarios]]:
        first = 0
        for chunk in self._simulator.chunks(range(self.paths), events, self._simulator.no_capped_steps()):
            yield slice(first, first := first + chunk.paths), chunk

    def select(self, paths: IntArray) -> Scenarios:
        names = self._simulator.factors.names
        if not np.isin(paths, self._held).all():
            check_kept(len(names), len(paths))
            self._held = held = np.unique(paths)
            self._moves = np.empty((len(names), len(held)), self._simulator.dtype)
            for span, chunk in self.chunks({}):
                first, stop = held.searchsorted([span.start, span.stop])
                self._moves[:, first:stop] = chunk.moves[:, held[first:stop] - span.start]
        moves = self._moves.take(self._held.searchsorted(paths), axis=1)
        earlier_days = SomePaths(self._earlier_days, paths)
        return Scenarios(names, moves, self.horizon_days, self.sampling, earlier_days=earlier_days)


@dataclass(frozen=True, eq=False)
class StreamedAttribution(SampledAttribution):
    scenarios: Stream

    @classmethod
    def of(cls, simulator: Simulator, pnl: FloatArray) -> "StreamedAttribution":
        return cls(Stream(simulator), PricedPortfolio.pnl_by_group, pnl)

    def alone_and_without(
        self, portfolio: PricedPortfolio, group_of: IntArray, confidence: Sequence[float]
    ) -> FloatArray:
        """VaR and ES need only each part's worst outcomes, so the others are dropped along the way."""
        masses = [tail_mass(self.scenarios.paths, level) for level in confidence]
        kept, groups = int(max(masses)) + 1, int(group_of.max()) + 1
        at_once = max(_BUFFER_VALUES // (4 * kept), 1)
        figures = np.empty((2, groups, len(masses), 2))
        for first in range(0, groups, at_once):
            within = np.where((group_of >= first) & (group_of < first + at_once), group_of - first, -1)
            losses = -self._worst_outcomes(portfolio, within, kept)
            for level, mass in enumerate(masses):
                var = losses[..., int(mass)]
                excess = (losses[..., : int(mass)].sum(axis=2) - int(mass) * var) / mass
                figures[:, first : first + at_once, level] = np.stack([var, var + excess], axis=2)
        return figures

    def _worst_outcomes(self, portfolio: PricedPortfolio, group_of: IntArray, kept: int) -> FloatArray:
        """Of each group and of all the rest, worst first: 2 × groups × kept."""
        worst, filled = np.empty((2, group_of.max() + 1, 2 * kept)), 0
        for span, chunk in self.scenarios.chunks(portfolio.events(self.scenarios.horizon_days)):
            pnl = np.vstack([block for _, block in self.revalue(portfolio, chunk, group_of)])
            for first in range(0, chunk.paths, kept):
                some, whole = pnl[:, first : first + kept], self.whole[span][first : first + kept]
                if filled + len(whole) > 2 * kept:
                    worst[..., :filled].partition(kept - 1, axis=2)
                    filled = kept
                place = slice(filled, filled := filled + len(whole))
                worst[0, :, place], worst[1, :, place] = some, whole - some
        worst[..., :filled].sort(axis=2)
        return worst[..., :kept]
