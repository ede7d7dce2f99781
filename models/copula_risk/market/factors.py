"""From series to risk factors: the pillars of a curve give way to its forward rates, which come last."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from copula_risk.arrays import DateArray, FloatArray, IntArray
from copula_risk.errors import InputError, Notice, listed
from copula_risk.market.curves.forwards import forward_history
from copula_risk.market.curves.spec import CurveSpec
from copula_risk.market.history import History, Kind, check_size
from copula_risk.market.pending import PendingMove


class FactorMap:
    """Arrays go in with a column for each of `columns`, and come out with one for each factor."""

    def __init__(self, history: History, columns: Sequence[int]) -> None:
        self.history, self.columns = history, columns
        place_of = {history.names[column]: place for place, column in enumerate(columns)}
        self.curves: Mapping[str, CurveSpec] = {
            name: spec
            for name, spec in sorted(history.curves.items())
            if spec.pillars.keys() <= place_of.keys()
        }
        pillars = dict.fromkeys(name for spec in self.curves.values() for name in spec.series)
        plain = [name for name in place_of if name not in pillars]
        self.plain = [place_of[name] for name in plain]
        self.series_order = self.plain + [place_of[name] for name in pillars]
        self.names = (
            *plain,
            *(name for curve, spec in self.curves.items() for name in spec.forward_names(curve)),
        )
        check_size(1, len(self.names))
        if repeated := [name for name, count in Counter(self.names).items() if count > 1]:
            message = (
                f"A curve's forward rate is named {listed(repeated)}, and so is another factor. Rename one."
            )
            raise InputError("duplicate_series", message, "/history/curves")
        kinds: list[Kind] = [history.kinds[columns[place]] for place in self.plain]
        kinds += ["rates"] * (len(self.names) - len(plain))
        self.kinds = tuple(kinds)
        self.absolute = np.array([kind in ("rates", "absolute_prices") for kind in kinds])

    def levels(self, levels: FloatArray, rows: IntArray | None = None) -> tuple[FloatArray, list[Notice]]:
        """With what is doubtful about the curves, whose messages name the history's `rows`."""
        if not self.curves:
            return np.ascontiguousarray(levels), []
        history, dates = self.history, None if rows is None else dates_of(self.history, rows)
        quotes = replace(
            history,
            names=tuple(history.names[column] for column in self.columns),
            kinds=tuple(history.kinds[column] for column in self.columns),
            values=levels,
            dates=dates,
        )
        found = [forward_history(quotes, curve, np.arange(len(levels))) for curve in self.curves]
        warnings = [warning for _, own in found for warning in own]
        return np.hstack([levels.take(self.plain, axis=1), *(forwards for forwards, _ in found)]), warnings

    def changes(self, changes: FloatArray, levels: FloatArray) -> FloatArray:
        """From the series' changes, and the factors' levels along them."""
        if not self.curves:
            return np.ascontiguousarray(changes)
        return np.hstack([changes.take(self.plain, axis=1), np.diff(levels[:, len(self.plain) :], axis=0)])

    def pending(self, move: PendingMove, today: FloatArray) -> PendingMove:
        """From that of the series, whose levels are `today`'s."""
        if not self.curves:
            return move
        steps = np.zeros((2 + move.surprises.shape[1], len(today)))
        steps[1:, move.rows] = move.mean
        steps[2:, move.rows] += move.surprises.T
        moved = self.levels(today + steps)[0]
        moved -= moved[0].copy()
        moved[:, : len(self.plain)] = steps[:, self.plain]
        rows = np.flatnonzero(moved.any(axis=0))
        return PendingMove(rows, moved[1, rows], np.ascontiguousarray((moved[2:, rows] - moved[1, rows]).T))


def dates_of(history: History, rows: IntArray) -> DateArray | None:
    if history.dates is None:
        return None
    return np.where(rows < 0, np.datetime64("NaT", "D"), history.dates[rows])
