"""A source of scenarios that hands them out a chunk at a time, and can give the same paths again."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from copula_risk import capacity
from copula_risk.arrays import BoolArray, IntArray
from copula_risk.errors import InputError, Notice
from copula_risk.simulation.earlier_days import EarlierDays, Events, Moves
from copula_risk.simulation.scenarios import Factors, Sampling, Scenarios
from copula_risk.simulation.spec import DEFAULT_PATHS

_CHUNK_VALUES = 4_000_000  # 16 MB of moves
_CHUNK_PATH_DAYS = 2**17  # so that a long horizon of few factors still has chunks to share out

Step = tuple[slice, int, Moves]  # some paths, a day, and all the factors' moves from today to that day


class FactorNames(NamedTuple):
    names: tuple[str, ...]
    absolute: BoolArray


class Simulator(ABC):
    """Chunks depend only on the request, so that any number of workers gives the same bytes."""

    dtype: type[np.floating] = np.float32
    splits = True  # whether `steps` can start at a later block than the first

    def __init__(self, factors: Factors, horizon_days: int, paths: int, sampling: Sampling) -> None:
        self.factors = FactorNames(factors.names, factors.absolute)
        self.horizon_days, self.paths, self.sampling = horizon_days, paths, sampling

    @property
    @abstractmethod
    def block_paths(self) -> int:
        """How many paths it steps together."""

    @abstractmethod
    def steps(self, paths: range, days: Sequence[int], capped_steps: IntArray) -> Iterator[Step]:
        """Block after block of `paths`, which starts at a block, the moves on each of the ascending `days`.

        The last is the horizon's. How often each factor's volatility was capped is added to `capped_steps`.
        """

    def warnings(self, capped_steps: IntArray) -> tuple[Notice, ...]:
        """Once all the paths have been run."""
        return ()

    def chunk_paths(self, events: Events) -> int:
        rows = len(self.factors.names) + sum(map(len, events.values()))
        wanted = min(_CHUNK_VALUES // rows, _CHUNK_PATH_DAYS // max(self.horizon_days, 1))
        return max(wanted // self.block_paths, 1) * self.block_paths

    def chunks(self, paths: range, events: Events, capped_steps: IntArray) -> Iterator[Scenarios]:
        """`paths` starts at a chunk. Each chunk knows the moves that `events` asks for, and no others."""
        steps, size = self.steps(paths, self._days(events), capped_steps), self.chunk_paths(events)
        for first in range(paths.start, paths.stop, size):
            moves, kept = self._gathered(steps, range(first, min(first + size, paths.stop)), events)
            yield Scenarios(self.factors.names, moves, self.horizon_days, self.sampling, earlier_days=kept)

    def scenarios(self) -> Scenarios:
        """All the paths at once."""
        check_kept(len(self.factors.names), self.paths)
        paths, capped_steps = range(self.paths), self.no_capped_steps()
        moves, _ = self._gathered(self.steps(paths, self._days({}), capped_steps), paths, {})
        scenarios = Scenarios(self.factors.names, moves, self.horizon_days, self.sampling)
        earlier_days = Replay(self) if self.horizon_days > 1 else None
        return replace(scenarios, warnings=self.warnings(capped_steps), earlier_days=earlier_days)

    def replayed(self, events: Events) -> "KeptDays":
        paths = range(self.paths)
        steps = self.steps(paths, self._days(events), self.no_capped_steps())
        return self._gathered(steps, paths, events, with_ends=False)[1]

    def no_capped_steps(self) -> IntArray:
        return np.zeros(len(self.factors.names), np.int64)

    def _days(self, events: Events) -> list[int]:
        return sorted({*events, self.horizon_days})

    def _gathered(
        self, steps: Iterator[Step], paths: range, events: Events, *, with_ends: bool = True
    ) -> tuple[Moves, "KeptDays"]:
        ends = np.empty((len(self.factors.names) * with_ends, len(paths)), self.dtype)
        earlier = {day: np.empty((len(rows), len(paths)), self.dtype) for day, rows in events.items()}
        for block, day, moves in steps:
            place = slice(block.start - paths.start, block.stop - paths.start)
            if day in earlier:
                earlier[day][:, place] = moves[events[day]]
            if day == self.horizon_days:
                ends[:, place] = moves[: len(ends)]
                if block.stop == paths.stop:
                    break
        return ends, KeptDays(
            {
                (day, row): moves
                for day, rows in events.items()
                for row, moves in zip(np.asarray(rows).tolist(), earlier[day], strict=True)
            }
        )


class Listed(Simulator):
    """Scenarios that already exist, such as the days of a history."""

    def __init__(self, factors: Factors, scenarios: Scenarios) -> None:
        super().__init__(factors, scenarios.horizon_days, scenarios.paths, scenarios.sampling)
        self._scenarios, self.dtype = scenarios, scenarios.moves.dtype.type

    @property
    def block_paths(self) -> int:
        return self.paths

    def steps(self, paths: range, days: Sequence[int], capped_steps: IntArray) -> Iterator[Step]:
        rows = np.arange(len(self.factors.names))
        return ((slice(0, self.paths), day, self._scenarios.at(day, rows)) for day in days)

    def warnings(self, capped_steps: IntArray) -> tuple[Notice, ...]:
        return self._scenarios.warnings

    def chunks(self, paths: range, events: Events, capped_steps: IntArray) -> Iterator[Scenarios]:
        yield self._scenarios

    def scenarios(self) -> Scenarios:
        return self._scenarios


class Shifted(Simulator):
    """Another simulator's paths, after a further move that depends only on each path's number."""

    def __init__(self, inner: Simulator, shift: Callable[[Moves, BoolArray, int], Moves]) -> None:
        super().__init__(inner.factors, inner.horizon_days, inner.paths, inner.sampling)
        self._inner, self._shift, self.dtype, self.splits = inner, shift, inner.dtype, inner.splits

    @property
    def block_paths(self) -> int:
        return self._inner.block_paths

    def steps(self, paths: range, days: Sequence[int], capped_steps: IntArray) -> Iterator[Step]:
        for block, day, moves in self._inner.steps(paths, days, capped_steps):
            yield block, day, self._shift(moves, self.factors.absolute, block.start)

    def warnings(self, capped_steps: IntArray) -> tuple[Notice, ...]:
        return self._inner.warnings(capped_steps)


@dataclass(eq=False)
class KeptDays(EarlierDays):
    moves: dict[tuple[int, int], Moves]  # by day and row

    def at(self, day: int, rows: IntArray) -> Moves:
        return np.array([self.moves[day, row] for row in rows.tolist()])

    def has(self, events: Events) -> bool:
        return all(
            (day, row) in self.moves for day, rows in events.items() for row in np.asarray(rows).tolist()
        )


@dataclass(eq=False)
class Replay(EarlierDays):
    """Runs the simulation again for the days that are asked for, and keeps the latest of them."""

    simulator: Simulator
    kept: KeptDays = field(default_factory=lambda: KeptDays({}))

    def at(self, day: int, rows: IntArray) -> Moves:
        return self._holding({day: rows}).at(day, rows)

    def has(self, events: Events) -> bool:
        return self.kept.has(events)

    def keep(self, events: Events) -> None:
        self._holding(events)

    def _holding(self, events: Events) -> KeptDays:
        # Replaced whole and never changed, since threads may share it.
        if not (kept := self.kept).has(events):
            paths = self.simulator.paths
            check_kept(sum(map(len, events.values())), paths, "prices and rates that fix inside the horizon")
            older = kept.moves if len(kept.moves) * paths <= _CHUNK_VALUES else {}
            self.kept = kept = KeptDays(older | self.simulator.replayed(events).moves)
        return kept


def check_kept(rows: int, paths: int, what: str = "factors") -> None:
    """Refuse to hold in memory what only a stream could serve."""
    if rows * paths > capacity.MAX_SCENARIO_CELLS and (paths > DEFAULT_PATHS or rows > capacity.MAX_SERIES):
        message = (
            f"This request keeps all its scenarios, and paths × {what} is {rows * paths:,}; the limit is "
            f"{capacity.MAX_SCENARIO_CELLS:,}. Ask for at most {capacity.MAX_SCENARIO_CELLS // rows:,} paths."
        )
        raise InputError("limit_exceeded", message, "/simulation/paths")
