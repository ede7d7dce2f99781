"""A history's values as levels whose differences are the changes: log prices, and rates as decimals."""

from collections.abc import Sequence

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray, IntArray
from copula_risk.errors import InputError, json_pointer
from copula_risk.market.history import History
from copula_risk.market.observed import ObservedChanges

RETURN_KINDS = ("log_returns", "simple_returns")
RELATIVE_KINDS = ("prices", *RETURN_KINDS)

_NEEDS_A_POSITIVE_PRICE = (
    "and a log return needs a positive price. To model it by absolute changes, give it the kind "
    "'absolute_prices' in 'kinds'; if the values are returns, say so in 'kind'; if it is wrong, list its "
    "date in 'model.ignore'."
)


class Levels:
    """Some series on some rows. Row -1, or any other before a first return, is where that return starts."""

    def __init__(self, history: History, columns: Sequence[int], rows: IntArray) -> None:
        self.history, self.columns, self.rows = history, np.asarray(columns, np.int64), rows
        self.names = [history.names[column] for column in columns]
        pillars = {name for spec in history.curves.values() for name in spec.pillars}
        # A pillar stays as quoted, whatever its kind: its curve knows how to read it.
        self.kinds = np.array(
            [
                "pillar" if name in pillars else history.kinds[at]
                for name, at in zip(self.names, columns, strict=True)
            ]
        )
        self.prices: BoolArray = self.kinds == "prices"
        self.returns: BoolArray = np.isin(self.kinds, RETURN_KINDS)
        consecutive = rows[0] >= 0 and rows[-1] - rows[0] == len(rows) - 1
        self.values = history.values[slice(rows[0], rows[-1] + 1) if consecutive else rows].take(
            self.columns, axis=1
        )
        self.values[rows < 0] = np.nan
        self.values[:, self.kinds == "rates"] *= self.unit

    @property
    def unit(self) -> float:
        return 0.01 if self.history.unit == "percent" else 1.0

    @property
    def additive(self) -> FloatArray:
        """NaN where there is no value, or none that is possible. Returns have no level."""
        with np.errstate(divide="ignore", invalid="ignore"):
            levels = (
                np.log(self.values)
                if self.prices.all()
                else np.where(self.prices, np.log(self.values), self.values)
            )
        levels[np.isinf(levels)] = np.nan
        levels[:, self.returns] = np.nan
        return levels

    def observed(self) -> ObservedChanges:
        if not self.returns.any():
            return ObservedChanges.of(self.additive)
        levels, quoted = self.additive, ~np.isnan(self.values[:, self.returns])
        quoted[np.maximum(quoted.argmax(axis=0) - 1, 0), np.arange(quoted.shape[1])] = True
        levels[:, self.returns] = np.where(quoted, 0.0, np.nan)
        observed, returns = ObservedChanges.of(levels), self.given_returns()
        simple = self.kinds[self.returns] == "simple_returns"
        returns[:, simple] = np.log1p(np.where(returns[:, simple] > -1, returns[:, simple], np.nan))
        # A return on a row that is left out is compounded into the next.
        totals = np.add.reduceat(np.nan_to_num(returns), self.rows[:-1] - self.rows[0])
        observed.totals[:, self.returns] = totals * (observed.spans[:, self.returns] > 0)
        return observed

    def given_returns(self) -> FloatArray:
        """As decimals, on every row of the history after the first of these."""
        return (
            self.history.values[self.rows[0] + 1 : self.rows[-1] + 1, self.columns[self.returns]] * self.unit
        )

    def impossible(self) -> list[tuple[int, int, InputError]]:
        """The column, the row and the refusal of each series' first value that has no logarithm."""
        losses = (self.given_returns() <= -1) & (self.kinds[self.returns] == "simple_returns")
        found = []
        for flags, columns, rows, code, reason in (
            (
                (self.values <= 0) & self.prices,
                self.columns,
                self.rows,
                "non_positive_price",
                _NEEDS_A_POSITIVE_PRICE,
            ),
            (
                losses,
                self.columns[self.returns],
                self.rows[0] + 1 + np.arange(len(losses)),
                "total_loss",
                "a loss of 100% or more.",
            ),
        ):
            for place in np.flatnonzero(flags.any(axis=0)):
                column, row = int(columns[place]), int(rows[flags[:, place].argmax()])
                name, value = self.history.names[column], self.history.values[row, column]
                message = f"Series '{name}' is {value:g} on {self.history.row_label(row)}, {reason}"
                found.append(
                    (column, row, InputError(code, message, json_pointer("history", "series", name)))
                )
        return found


def families(history: History, columns: Sequence[int]) -> list[str]:
    """Series are filled from their own family: prices and returns, rates, absolute prices, or one curve."""
    curve_of = {name: f"curve {curve}" for curve, spec in history.curves.items() for name in spec.pillars}
    return [
        curve_of.get(
            history.names[at], "prices" if history.kinds[at] in RELATIVE_KINDS else history.kinds[at]
        )
        for at in columns
    ]
