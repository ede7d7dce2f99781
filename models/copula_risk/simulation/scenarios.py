"""What the risk factors may do over the horizon."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Protocol

import numpy as np
from numpy.typing import NDArray

from copula_risk.arrays import BoolArray, FloatArray, IntArray
from copula_risk.errors import Notice

# "given": observed or chosen by the caller, so free of Monte Carlo error.
Sampling = Literal["sobol", "pseudo", "given"]

# Sobol paths come in independently scrambled runs, whose spread gives the standard errors.
SOBOL_REPLICATES = 16


class Factors(Protocol):
    """What a sample and a snapshot agree on."""

    @property
    def names(self) -> tuple[str, ...]: ...

    @property
    def absolute(self) -> BoolArray: ...


@dataclass(frozen=True, eq=False)
class Scenarios:
    """Equally likely outcomes. A move is a simple return, or a difference for an absolute factor."""

    names: tuple[str, ...]
    moves: NDArray[np.floating]  # factors × paths; single precision when simulated
    horizon_days: int
    sampling: Sampling
    warnings: tuple[Notice, ...] = ()

    @classmethod
    def given(cls, factors: Factors, changes: FloatArray, horizon_days: int) -> "Scenarios":
        """From rows of total changes over the horizon, in the units of the sample's."""
        moves = np.array(changes.T, order="C")
        np.expm1(moves, out=moves, where=~factors.absolute[:, None])
        return cls(factors.names, moves, horizon_days, "given")

    @property
    def paths(self) -> int:
        return int(self.moves.shape[1])

    @cached_property
    def row_of(self) -> Mapping[str, int]:
        return {name: row for row, name in enumerate(self.names)}


def replicate_bounds(paths: int) -> IntArray:
    """Where each Sobol replicate starts, and where the last one ends."""
    return np.arange(SOBOL_REPLICATES + 1) * paths // SOBOL_REPLICATES
