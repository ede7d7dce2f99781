"""Margins and a copula to scenarios, in blocks of paths that stay in the processor's cache."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import special

from copula_risk.arrays import FloatArray, SingleArray
from copula_risk.copulas.base import Copula
from copula_risk.errors import Notice, listed
from copula_risk.margins.margin import Margin
from copula_risk.market.sample import EstimationSample
from copula_risk.numerics.score_tables import SCORE_GRID, read_linear
from copula_risk.simulation.draws import Draws
from copula_risk.simulation.paths import PathRecursions
from copula_risk.simulation.scenarios import Scenarios
from copula_risk.simulation.spec import SimulationSpec

# In standard deviations. With power tails in log returns, a short position's exact ES is infinite.
INNOVATION_BOUND = 30.0
_NOTABLE_BOUNDED_SHARE = 1e-5
_BLOCK_VALUES = 40_000
_BLOCK_STATE_VALUES = 8_000_000
_SHORTEST_BLOCK = 512  # below this, matrix products slow down


def simulate(
    sample: EstimationSample,
    margins: Sequence[Margin],
    copula: Copula,
    horizon_days: int,
    simulation: SimulationSpec,
) -> Scenarios:
    """`margins` has one entry a factor; `copula` joins those that are not riskless."""
    simulation.check_size(len(margins), horizon_days)
    copula.check_simulation(simulation.paths, horizon_days)
    moves = np.empty((len(margins), simulation.paths), np.float32)
    risky = [row for row, margin in enumerate(margins) if not margin.riskless]
    for row, margin in enumerate(margins):
        if margin.riskless:
            change = horizon_days * margin.recursion.mu
            moves[row] = change if sample.absolute[row] else np.expm1(change)
    warnings: list[Notice] = []
    if risky:
        run = _Run(sample, margins, risky, copula, simulation)
        with np.errstate(over="ignore"):  # the measures refuse an infinite outcome
            for block, block_moves in run.one_day() if horizon_days == 1 else run.many_days(horizon_days):
                moves[risky, block] = block_moves
        warnings = run.warnings
    return Scenarios(sample.names, moves, horizon_days, simulation.sampler, tuple(warnings))


class _Run:
    def __init__(
        self,
        sample: EstimationSample,
        margins: Sequence[Margin],
        rows: Sequence[int],
        copula: Copula,
        simulation: SimulationSpec,
    ) -> None:
        self._names = np.array([sample.names[row] for row in rows], dtype=object)
        self._relative = ~sample.absolute[rows, None]
        self._margins = [margins[row] for row in rows]
        self._copula = copula
        self._paths = simulation.paths
        self._draws = Draws(simulation, copula.drivers)
        self.warnings: list[Notice] = []
        self._innovation_tables = self._bounded_innovation_tables()

    def one_day(self) -> Iterator[tuple[slice, SingleArray]]:
        """Tomorrow's mean and volatility are known, so one table leads from a score straight to a move."""
        mean, volatility = np.array([margin.forecast for margin in self._margins]).T[:, :, None]
        tables = self._as_moves(mean + volatility * self._innovation_tables)
        for block in self._blocks(state_size=1):
            (scores,) = self._daily_scores(block, 1)
            yield block, read_linear(tables, scores, out=scores)

    def many_days(self, horizon_days: int) -> Iterator[tuple[slice, SingleArray]]:
        tables = self._innovation_tables.astype(np.float32)
        recursions = PathRecursions(self._margins, horizon_days)
        for block in self._blocks(recursions.state_size + self._copula.state_size(horizon_days)):
            daily = (read_linear(tables, day, out=day) for day in self._daily_scores(block, horizon_days))
            yield block, self._as_moves(recursions.total_changes(daily, block.stop - block.start))
        self.warnings += recursions.warnings(self._names.tolist(), self._paths * horizon_days)

    def _daily_scores(self, block: slice, horizon_days: int) -> Iterator[SingleArray]:
        days = self._draws.days(block.start, block.stop, horizon_days)
        return self._copula.walk(days, horizon_days, self._draws.pseudo)

    def _blocks(self, state_size: int) -> Iterator[slice]:
        size = max(_BLOCK_VALUES // len(self._margins), _SHORTEST_BLOCK)
        size = max(min(size, _BLOCK_STATE_VALUES // state_size) // 32, 1) * 32
        return (slice(start, min(start + size, self._paths)) for start in range(0, self._paths, size))

    def _as_moves(self, changes: FloatArray) -> SingleArray:
        moves = changes.astype(np.float32)
        return np.where(self._relative, np.expm1(moves), moves)

    def _bounded_innovation_tables(self) -> FloatArray:
        tables = np.array([margin.innovation.quantiles for margin in self._margins])
        bounds = np.array(
            [[max(INNOVATION_BOUND, margin.innovation.largest_seen)] for margin in self._margins]
        )
        notable = np.abs(SCORE_GRID) <= -special.ndtri(_NOTABLE_BOUNDED_SHARE)
        if (heavy := (np.abs(tables[:, notable]) > bounds).any(axis=1)).any():
            message = (
                f"The tails of {listed(self._names[heavy])} are so heavy that more than one draw in "
                f"{1 / _NOTABLE_BOUNDED_SHARE:,.0f} is held to {INNOVATION_BOUND:g} standard deviations."
            )
            self.warnings.append(Notice("innovations_bounded", message))
        return np.asarray(np.clip(tables, -bounds, bounds))
