"""A panel of margins stepped along many paths, in single precision."""

from functools import cached_property
from typing import Any

import numpy as np

from copula_risk.arrays import IntArray, SingleArray
from copula_risk.margins.panel import Panel, undamped_share
from copula_risk.margins.paths.bounds import (
    EARLY_CEILING,
    EARLY_DAYS,
    LATER_CEILING,
    bounded,
)
from copula_risk.margins.volatility.shared_gjr import SCALE, SHARED, step_paths

# Every fourth quantile is kept, so that the tables of hundreds of series stay in the processor's cache.
_STRIDE = 4
_NO_TABLES = np.empty((0, 0), np.float32)


class PanelPaths:
    def __init__(self, panel: Panel, horizon_days: int) -> None:
        self._panel, self.state_size = panel, len(panel.rows)
        self._seasonal_scales = panel.seasons.scales(horizon_days) if panel.seasons else None
        # The tables are centred, and the recursion must see residuals as they were.
        nothing = np.zeros(len(panel.rows))
        centres = nothing if panel.distributions is None else panel.distributions.moments[0]
        self._constants = {
            (early, scores): np.column_stack(
                [
                    *panel.theta[: SHARED + 1],
                    panel.highest_variances * (EARLY_CEILING if early else LATER_CEILING) ** 2,
                    panel.deviations,
                    centres if scores else nothing,
                    panel.deviations * panel.units,
                    panel.shock_limits,
                ]
            ).astype(np.float32)
            for early in (True, False)
            for scores in (True, False)
        }

    def start(self, paths: int) -> list[Any]:
        variances = np.repeat(self._panel.variances.astype(np.float32)[:, None], paths, axis=1)
        news = np.zeros((2, 2, paths), np.float32)  # of even days and of odd ones
        return [variances, news, np.empty(paths, np.uint32), np.empty(paths, np.float32)]

    def step(
        self,
        state: list[Any],
        day: int,
        draws: SingleArray,
        totals: SingleArray,
        capped_steps: IntArray,
        *,
        scores: bool,
    ) -> None:
        (variances, news, knots, z), spec = state, self._panel.spec
        news[day % 2], constants = 0, self._constants[day < EARLY_DAYS, scores]
        if self._seasonal_scales is not None:
            constants = constants.copy()
            constants[:, SCALE] *= self._seasonal_scales[day]
        step_paths(
            self._panel.rows,
            constants,
            self._panel.usual_fall,
            undamped_share(spec),
            bool(spec.pegs),
            self._tables if scores else _NO_TABLES,
            draws,
            variances,
            news[1 - day % 2],
            news[day % 2],
            totals,
            capped_steps,
            knots,
            z,
        )

    @cached_property
    def _tables(self) -> SingleArray:
        return bounded(self._panel.quantile_tables(_STRIDE), self._panel.largest_seen)
