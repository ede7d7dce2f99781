"""Checks that values look like the kind and the unit that they are declared to be."""

import re
from collections.abc import Iterator

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.market.checks.findings import Finding
from copula_risk.market.history import Unit
from copula_risk.market.levels import Levels

# The findings that a request is refused for, and the field at fault.
REFUSED = {"implausible_kind": "/history/kind", "implausible_unit": "/history/unit"}

_IMPOSSIBLE_DEVIATION = 0.5  # daily, as a decimal
_DOUBTFUL_DEVIATION = 0.15
_DECIMAL_LOOKING_DEVIATION = 0.0004  # a decimal series read as percent shrinks to below this
_IMPOSSIBLE_TYPICAL_RETURN = 0.05
_DOUBTFUL_RATE_MOVE = 0.03  # daily, as a decimal; an implied volatility moves up to 0.025
_DECIMAL_LOOKING_RATE_MOVE = 0.001  # a tenth of a basis point, in percent
_LOWEST_RATE = -0.1
_HIGHEST_YIELD = 25.0  # in percent
_WIDEST_YIELD_MOVE = 0.15  # the same, on a usual day

# A yield and a cheap stock move alike, so only its name can tell a yield.
_NAME_OF_A_YIELD = re.compile(
    r"yield|\byld|rendite|libor|[ehnpstw]ibor\b|\b(sofr|sonia|[e€]str|eonia|saron|ois|effr|fed ?funds)\b"
    r"|\b(swap|interest|policy|bank|repo|deposit|par|zero|spot) rate"
    r"|\bdgs\d|\bdtb\d|\bus[gt]{1,2}\d|\^(tnx|tyx|fvx|irx)"
    r"|(?<![\d.])\d{1,2} ?(y|yrs?|years?|mos?|months?)\b|\w ?\d{1,2}m\b",
    re.IGNORECASE,
)
_NAME_OF_A_PRICE = re.compile(r"\b(etf|fund|futures?|high|price|nav|index|fx|eurusd)\b", re.IGNORECASE)


def kind_findings(levels: Levels, places: range) -> Iterator[Finding]:
    """What is doubtful about each series, or so unlikely that it is refused. Nothing is converted."""
    unit, returns = levels.history.unit, levels.given_returns()
    place_among_returns, kinds = levels.returns.cumsum() - 1, levels.kinds.tolist()
    for place in places:
        name, kind = levels.names[place], kinds[place]
        if kind == "prices" and (
            not _NAME_OF_A_YIELD.search(words := name.replace("_", " ")) or _NAME_OF_A_PRICE.search(words)
        ):
            continue
        values = returns[:, place_among_returns[place]] if levels.returns[place] else levels.values[:, place]
        if len(values := values[~np.isnan(values)]) < 10:
            continue
        if levels.returns[place]:
            yield from _of_returns(name, values, unit)
        elif kind == "rates":
            yield from _of_rates(name, values / levels.unit, unit)
        elif kind == "prices":
            yield from _of_named_yields(name, values)


def _of_returns(name: str, returns: FloatArray, unit: Unit) -> Iterator[Finding]:
    """`returns` are decimal, after the declared unit was applied."""
    deviation = returns.std()
    like_prices = (
        f"Series '{name}' is declared as returns but is never negative; it looks like prices. "
        "Set 'kind' to 'prices'."
    )
    if returns.min() > 0 and np.median(returns) > _IMPOSSIBLE_TYPICAL_RETURN:
        yield Finding("implausible_kind", "warning", name, like_prices)
    elif returns.min() > 0 and np.diff(returns).std() < 0.5 * deviation:
        yield Finding("doubtful_kind", "warning", name, like_prices)
    elif deviation > _DOUBTFUL_DEVIATION:
        likely = "percent: set 'unit' to 'percent'" if unit == "decimal" else "basis points"
        message = f"Series '{name}' has a daily deviation of {deviation:.0%}. Its unit is probably {likely}."
        code = "implausible_unit" if deviation > _IMPOSSIBLE_DEVIATION else "doubtful_unit"
        yield Finding(code, "warning", name, message)
    elif unit == "percent" and 0 < deviation < _DECIMAL_LOOKING_DEVIATION and returns.min() < 0:
        message = f"Series '{name}' has a daily deviation of {deviation:.4%}. Its 'unit' may be decimal."
        yield Finding("doubtful_unit", "warning", name, message)


def _of_rates(name: str, rates: FloatArray, unit: Unit) -> Iterator[Finding]:
    """`rates` are as given. Yields near zero tell their unit only by how far they move."""
    typical, move = np.median(np.abs(rates)), np.diff(rates).std()
    if unit == "decimal" and (typical > 1 or move > _DOUBTFUL_RATE_MOVE or rates.min() < _LOWEST_RATE):
        message = (
            f"Series '{name}' is a rate of about {typical:.0%} that moves {move * 1e4:,.0f} basis points "
            "a day. Its unit is probably percent: set 'unit' to 'percent'."
        )
        yield Finding("doubtful_unit", "warning", name, message)
    if unit == "percent" and 0 < move < _DECIMAL_LOOKING_RATE_MOVE and typical < 0.2:
        message = (
            f"Series '{name}' is a rate of about {typical:.3f}% that hardly moves. Its unit may be decimal: "
            "check 'unit'."
        )
        yield Finding("doubtful_unit", "warning", name, message)


def _of_named_yields(name: str, values: FloatArray) -> Iterator[Finding]:
    if values.max() < _HIGHEST_YIELD and np.median(np.abs(np.diff(values))) < _WIDEST_YIELD_MOVE:
        message = (
            f"Series '{name}' is read as a price, but its name and its level of {values[-1]:g} are those "
            "of a yield. Give it the kind 'rates', and hold a bond on a curve."
        )
        yield Finding("doubtful_kind", "warning", name, message)
