"""A model's scenarios, and a portfolio's P&L on them, as tables with a row for each path."""

from dataclasses import dataclass

import numpy as np
from pydantic import Field

from copula_risk import capacity
from copula_risk.analysis.grouping import position_names
from copula_risk.arrays import FloatArray
from copula_risk.errors import InputError, listed
from copula_risk.measures.forecast import SampledPnl
from copula_risk.methods.base import FittedModel
from copula_risk.portfolio.pricing import price
from copula_risk.portfolio.spec import Portfolio
from copula_risk.simulation.spec import SimulationSpec
from copula_risk.spec import Flag, HorizonDays, Name, Spec

TOTAL = "pnl"


@dataclass(frozen=True, eq=False)
class PathTable:
    columns: tuple[str, ...]
    values: FloatArray  # paths × columns


class _PathsRequest(Spec):
    horizon_days: HorizonDays = 1
    simulation: SimulationSpec = SimulationSpec()

    def _check(self, factors: int, columns: int) -> None:
        self.simulation.check_size(factors, self.horizon_days)
        if columns * self.simulation.paths > capacity.MAX_TABLE_CELLS:
            message = (
                f"A table of {columns:,} columns may have at most {capacity.MAX_TABLE_CELLS // columns:,} "
                f"paths, not {self.simulation.paths:,}."
            )
            raise InputError("limit_exceeded", message, "/simulation/paths")


class ScenarioRequest(_PathsRequest):
    series: tuple[Name, ...] | None = Field(
        None, min_length=1, max_length=capacity.MAX_SERIES, description="Those to simulate; all if absent."
    )

    def check(self, factors: int) -> None:
        self._check(factors, min(factors, len(self.series)) if self.series else factors)


class PnlRequest(_PathsRequest):
    portfolio: Portfolio
    by_position: Flag = Field(False, description="Add a column for each position.")

    def check(self, factors: int) -> None:
        self._check(factors, 1 + len(self.portfolio.positions) * self.by_position)


def scenario_table(model: FittedModel, request: ScenarioRequest) -> PathTable:
    """Simple returns over the horizon; for rates and absolute prices, differences."""
    request.check(len(model.sample.names))
    rows = _factor_rows(model, request.series)
    simulator = model.simulator(request.horizon_days, request.simulation)
    chunks = simulator.chunks(range(simulator.paths), {}, simulator.no_capped_steps())
    values = np.concatenate([chunk.moves[rows].T for chunk in chunks], dtype=np.float64)
    return _finite(tuple(model.sample.names[row] for row in rows), values)


def pnl_table(model: FittedModel, request: PnlRequest) -> PathTable:
    request.check(len(model.sample.names))
    portfolio = price(request.portfolio, model.snapshot)
    portfolio.check_size(request.simulation.paths)
    if request.by_position and model.revalues_in_full:
        scenarios = model.scenarios(request.horizon_days, request.simulation)
        rows = [portfolio.pnl(scenarios), *(block for _, block in portfolio.pnl_by_position(scenarios))]
        return _finite(_distinct([TOTAL, *position_names(request.portfolio.positions)]), np.vstack(rows).T)
    (forecast,) = model.forecast([portfolio], request.horizon_days, request.simulation)
    if request.by_position or not isinstance(forecast, SampledPnl):
        message = (
            f"The method '{model.spec.method}' does not revalue each position on scenarios. Use the default "
            "model, 'filtered_historical' or 'historical'."
        )
        raise InputError("no_scenarios", message, "/model/method")
    return _finite((TOTAL,), forecast.pnl[:, None])


def _factor_rows(model: FittedModel, series: tuple[str, ...] | None) -> list[int]:
    """A curve's pillar stands for all of that curve's forward rates."""
    sample = model.sample
    forwards = {
        name: spec.forward_names(curve) for curve, spec in sample.curves.items() for name in spec.pillars
    }
    names = dict.fromkeys(name for each in series or sample.names for name in forwards.get(each, [each]))
    if unknown := [name for name in names if name not in sample.column_of]:
        raise InputError("unknown_series", f"The model has no series {listed(unknown)}.", "/series")
    return [sample.column_of[name] for name in names]


def _distinct(names: list[str]) -> tuple[str, ...]:
    """Parquet takes no two columns of one name."""
    found: dict[str, None] = {}
    for place, name in enumerate(names, -1):
        while name in found:
            name = f"{name} ({place})"
        found[name] = None
    return tuple(found)


def _finite(columns: tuple[str, ...], values: FloatArray) -> PathTable:
    if not np.isfinite(values).all():
        message = "A scenario overflows. Check the history's units and the positions' sizes."
        raise InputError("non_finite_result", message, "/history")
    return PathTable(columns, values)
