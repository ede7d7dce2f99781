"""Paths of changes that are normal given the past, with a covariance that follows a BEKK recursion."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from copula_risk import capacity
from copula_risk.arrays import FloatArray, IntArray, SingleArray
from copula_risk.codec import stored
from copula_risk.copulas.correlation import principal_loadings
from copula_risk.errors import InputError
from copula_risk.market.sample import EstimationSample
from copula_risk.simulation.draws import Draws
from copula_risk.simulation.scenarios import Scenarios, as_moves
from copula_risk.simulation.simulator import Simulator, Step, check_kept
from copula_risk.simulation.spec import SimulationSpec

_BLOCK_VALUES = 200_000
_LOWEST_RETURN = -1 + 1e-6  # a price stays positive, so that an option on it has a value


@stored("covariance_recursion")
@dataclass(frozen=True, eq=False)
class CovarianceRecursion:
    """The next day's covariance is intercept + A'xx'A + B'HB, after a shock x whose covariance was H."""

    intercept: FloatArray
    a: FloatArray
    b: FloatArray
    covariance: FloatArray  # of the next day

    def advanced(self, shocks: FloatArray) -> "CovarianceRecursion":
        covariance = self.covariance
        for news in shocks @ self.a:
            covariance = self.intercept + np.outer(news, news) + self.b.T @ covariance @ self.b
        return replace(self, covariance=covariance)

    def total_shocks(self, horizon_days: int, simulation: SimulationSpec) -> Iterator[SingleArray]:
        """Series × paths sums over the horizon, a block of paths at a time."""
        return (total for _, _, total in self.running_shocks([horizon_days], simulation))

    def running_shocks(self, days: Sequence[int], simulation: SimulationSpec) -> Iterator[Step]:
        """Block after block, the sums up to each of `days`, the last of which is the horizon's.

        A day's covariance is a part that all paths share, plus one outer product for each earlier shock on
        the path. So its shock is a draw from the shared part, plus each of those vectors times a fresh
        normal, and no path needs a matrix of its own.
        """
        series, horizon_days = len(self.covariance), days[-1]
        simulation.check_size(series, horizon_days)
        check_recursion_size(series, horizon_days, simulation.paths)
        shared, roots = self.covariance, [_root(self.covariance)]
        while len(roots) < horizon_days:
            shared = self.intercept + self.b.T @ shared @ self.b
            roots.append(_root(shared))
        diagonal = not (self.b - np.diag(np.diag(self.b))).any()
        a, b = self.a.T.astype(np.float32), self.b.T.astype(np.float32)
        draws = Draws(simulation, series)
        size = _block_paths(series, horizon_days)
        for start in range(0, simulation.paths, size):
            paths = min(size, simulation.paths - start)
            echoes = np.empty((horizon_days, series, paths), np.float32)
            total = np.zeros((series, paths), np.float32)
            for day, normals in enumerate(draws.days(start, start + paths, horizon_days)):
                shock = roots[day] @ normals
                if day:
                    shock += np.einsum("dp,dsp->sp", draws.pseudo(day, paths), echoes[:day])
                    echoes[:day] = np.diag(b)[:, None] * echoes[:day] if diagonal else b @ echoes[:day]
                if day + 1 < horizon_days:
                    echoes[day] = a @ shock
                total += shock
                if day + 1 in days:
                    yield slice(start, start + paths), day + 1, total.copy()


class RecursionSimulator(Simulator):
    """Each day's changes are `mean` plus `loadings` times the recursion's shocks, or those shocks alone."""

    splits = False

    def __init__(
        self,
        sample: EstimationSample,
        recursion: CovarianceRecursion,
        horizon_days: int,
        simulation: SimulationSpec,
        mean_and_loadings: tuple[FloatArray, FloatArray] | None = None,
    ) -> None:
        simulation.check_size(len(sample.names), horizon_days)
        check_recursion_size(len(recursion.covariance), horizon_days, simulation.paths)
        super().__init__(sample, horizon_days, simulation.paths, simulation.sampler)
        self._recursion, self._simulation, self._linear = recursion, simulation, mean_and_loadings

    @property
    def block_paths(self) -> int:
        series = len(self._recursion.covariance)
        return _block_paths(series, self.horizon_days) if series else self.paths

    def steps(self, paths: range, days: Sequence[int], capped_steps: IntArray) -> Iterator[Step]:
        shocks: Iterable[Step] = [(slice(0, self.paths), day, np.zeros((0, self.paths))) for day in days]
        if len(self._recursion.covariance):
            shocks = self._recursion.running_shocks(days, self._simulation)
        for block, day, changes in shocks:
            if self._linear is not None:
                mean, loadings = self._linear
                changes = (day * mean[:, None] + loadings @ changes).astype(np.float32)
            yield block, day, as_moves(changes, self.factors)


def normal_moves(
    sample: EstimationSample, covariance: FloatArray, horizon_days: int, simulation: SimulationSpec
) -> Scenarios:
    """Moves that are themselves normal, so that a linear portfolio's P&L is."""
    check_kept(len(covariance), simulation.paths)
    zero = np.zeros_like(covariance)
    moves = np.hstack(list(CovarianceRecursion(zero, zero, zero, covariance).total_shocks(1, simulation)))
    np.maximum(moves, _LOWEST_RETURN, out=moves, where=~sample.absolute[:, None])
    return Scenarios(sample.names, moves, horizon_days, simulation.sampler)


def _block_paths(series: int, horizon_days: int) -> int:
    return max(_BLOCK_VALUES // (series * horizon_days), 64)


def _root(covariance: FloatArray) -> SingleArray:
    # By way of the correlations, since a rate's variance and a price's may differ by many powers of ten.
    deviations = np.sqrt(np.maximum(np.diag(covariance), 0))
    divisors = np.where(deviations > 0, deviations, 1.0)
    return (deviations[:, None] * principal_loadings(covariance / np.outer(divisors, divisors))).astype(
        np.float32
    )


def check_recursion_size(series: int, horizon_days: int, paths: int) -> None:
    steps = paths * series * horizon_days**2
    for size, limit, what, pointer in (
        (steps, capacity.MAX_COVARIANCE_STEPS, "paths × factors × days²", "/simulation/paths"),
        (series**2 * horizon_days, capacity.MAX_SCENARIO_CELLS, "factors² × days", "/horizon_days"),
    ):
        if size > limit:
            message = f"For this method, {what} is {size:,}; the limit is {limit:,}."
            raise InputError("limit_exceeded", message, pointer)
