"""Series made ready for a panel's fit: their pegs noted, their drifts taken out, and their shocks scaled."""

from dataclasses import dataclass

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray, IntArray
from copula_risk.margins.estimation.panel_likelihood import Evaluation, evaluate
from copula_risk.margins.mean.drift import Drift
from copula_risk.margins.mean.models import SHRUNK
from copula_risk.margins.panel import undamped_share
from copula_risk.margins.pegs import UnchangedDays
from copula_risk.margins.spec import MarginSpec
from copula_risk.margins.volatility.shared_gjr import (
    filter_variances,
)

_WIDEST_SHOCK = 5.0  # deviations, in finding a series' unit


@dataclass(frozen=True, eq=False)
class PanelSeries:
    """Each array has one entry a series. `rows` place them among all the model's."""

    spec: MarginSpec
    rows: IntArray
    absolute: BoolArray
    unchanged: UnchangedDays
    first_drift: Drift
    drift: Drift
    units: FloatArray
    shocks: FloatArray  # days × series
    usual_fall: float = 0.0  # its mean square

    @classmethod
    def of(cls, changes: FloatArray, rows: IntArray, absolute: BoolArray, spec: MarginSpec) -> "PanelSeries":
        if len(rows) < changes.shape[1]:
            changes = changes.take(rows, axis=1)
        unchanged = UnchangedDays.of(changes, noted=bool(spec.pegs))
        if spec.mean == SHRUNK:
            first = Drift.where_clear(changes)
        else:
            first = Drift.constant(changes.mean(axis=0) if spec.mean == "constant" else np.zeros(len(rows)))
        first.level[unchanged.pegged] = first.gain[unchanged.pegged] = 0.0
        shocks, drift = first.filter(changes)
        squares, moves = np.square(shocks), np.count_nonzero(shocks, axis=0)
        np.minimum(squares, _WIDEST_SHOCK**2 * squares.sum(axis=0) / moves, out=squares)
        units = np.sqrt(squares.sum(axis=0) / moves)
        shocks /= units
        return cls(spec, rows, absolute[rows], unchanged, first, drift, units, shocks)

    def only(self, columns: IntArray) -> "PanelSeries":
        if len(columns) == len(self.rows):
            return self
        first, last = (
            Drift(each.level[columns], each.gain[columns]) for each in (self.first_drift, self.drift)
        )
        flags = self.absolute[columns], self.unchanged.only(columns)
        shocks = self.shocks.take(columns, axis=1)
        return PanelSeries(self.spec, self.rows[columns], *flags, first, last, self.units[columns], shocks)

    def filtered(self, theta: FloatArray) -> tuple[FloatArray, FloatArray]:
        start, skipped = np.ones(len(theta)), bool(self.spec.pegs)
        return filter_variances(
            self.shocks, theta.T.copy(), start, self.usual_fall, undamped_share(self.spec), skipped
        )

    def likelihood(self, news: FloatArray, theta: FloatArray, chosen: BoolArray | None = None) -> Evaluation:
        """`theta` has a row for each series that is `chosen`, or else for all."""
        shocks = self.shocks if chosen is None or chosen.all() else self.shocks.compress(chosen, axis=1)
        return evaluate(shocks, news, theta, undamped_share(self.spec), bool(self.spec.pegs))
