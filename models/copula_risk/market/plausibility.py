"""Checks that values look like what they are declared to be. They refuse or warn, and never convert."""

import numpy as np

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.errors import InputError, Notice, listed
from copula_risk.market.history import History

_IMPOSSIBLE_DEVIATION = 0.5  # daily, as a decimal
_DOUBTFUL_DEVIATION = 0.15
_DECIMAL_LOOKING_DEVIATION = 0.0004  # a decimal series read as percent shrinks to below this
_IMPOSSIBLE_TYPICAL_RETURN = 0.05
_DOUBTFUL_RATE_MOVE = 0.03  # daily, as a decimal; an implied volatility moves up to 0.025
_DECIMAL_LOOKING_RATE_MOVE = 0.001  # a tenth of a basis point, in percent
_LOWEST_RATE = -0.1
_SPLIT_SIZED_RETURN = 0.35  # a three-for-two split is a log return of -0.405
_JUMP_IN_MEAN_MOVES = 8


def check_returns(history: History, column: int, returns: FloatArray) -> list[Notice]:
    """`returns` are decimal, after the declared unit was applied."""
    name, given = history.names[column], returns[~np.isnan(returns)]
    deviation = given.std()
    if given.min() > 0:
        message = f"Series '{name}' is declared as returns but is never negative; it looks like prices."
        if np.median(given) > _IMPOSSIBLE_TYPICAL_RETURN:
            raise InputError("implausible_kind", message + " Set 'kind' to 'prices'.", "/history/kind")
        if np.diff(given).std() < 0.5 * deviation:
            return [Notice("doubtful_kind", message)]
    if deviation > _DOUBTFUL_DEVIATION:
        likely = "percent: set 'unit' to 'percent'" if history.unit == "decimal" else "basis points"
        message = f"Series '{name}' has a daily deviation of {deviation:.0%}. Its unit is probably {likely}."
        if deviation > _IMPOSSIBLE_DEVIATION:
            raise InputError("implausible_unit", message, "/history/unit")
        return [Notice("doubtful_unit", message)]
    if history.unit == "percent" and 0 < deviation < _DECIMAL_LOOKING_DEVIATION and given.min() < 0:
        message = f"Series '{name}' has a daily deviation of {deviation:.4%}. Its unit may be decimal."
        return [Notice("doubtful_unit", message)]
    return []


def check_rates(history: History, column: int, rates: FloatArray) -> list[Notice]:
    """`rates` are as given. Yields near zero tell their unit only by how far they move."""
    name, typical, move = history.names[column], np.median(np.abs(rates)), np.diff(rates).std()
    if history.unit == "decimal" and (
        typical > 1 or move > _DOUBTFUL_RATE_MOVE or rates.min() < _LOWEST_RATE
    ):
        message = (
            f"Series '{name}' is a rate of about {typical:.0%} that moves {move * 1e4:,.0f} basis points "
            "a day. Its unit is probably percent: set 'unit' to 'percent'."
        )
        return [Notice("doubtful_unit", message)]
    if history.unit == "percent" and 0 < move < _DECIMAL_LOOKING_RATE_MOVE and typical < 0.2:
        message = (
            f"Series '{name}' is a rate of about {typical:.3f}% that hardly moves. Its unit may be decimal."
        )
        return [Notice("doubtful_unit", message)]
    return []


def check_jumps(history: History, column: int, rows: IntArray, log_returns: FloatArray) -> list[Notice]:
    sizes = np.abs(log_returns)
    jumps = np.flatnonzero(sizes > max(_SPLIT_SIZED_RETURN, _JUMP_IN_MEAN_MOVES * sizes.mean()))
    if not len(jumps):
        return []
    message = (
        f"Series '{history.names[column]}' jumps on {listed(history.row_label(rows[j + 1]) for j in jumps)}, "
        f"by a factor of up to {np.exp(min(sizes.max(), 700)):.3g}. An unadjusted split or a wrong value "
        "would distort the result."
    )
    return [Notice("price_jump", message)]
