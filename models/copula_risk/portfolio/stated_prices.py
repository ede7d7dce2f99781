"""The prices that a statement gave for its holdings, checked against the history's."""

import math
from collections.abc import Callable, Iterable

from copula_risk.errors import Notice
from copula_risk.portfolio.instruments.base import Position
from copula_risk.portfolio.instruments.linear import LinearPosition

_NOTABLE_RATIO = 1.1
_DOUBTFUL_RATIO = 1.5  # more than a few weeks between the statement and the history would explain
_HUNDREDFOLD = (60, 160)
_MOST_NAMED = 10


def check_stated_prices(positions: Iterable[Position], price_of: Callable[[str], float]) -> list[Notice]:
    """`price_of` gives a series' last price, or NaN if it has none."""
    found: dict[str, dict[str, str]] = {"warning": {}, "info": {}}
    hundredfold = False
    for position in positions:
        if not isinstance(position, LinearPosition) or not position.quantity or not position.stated_price:
            continue
        price = price_of(position.asset)
        ratio = math.exp(abs(math.log(price / position.stated_price))) if price > 0 else 1.0
        if ratio > _NOTABLE_RATIO:
            hundredfold |= is_hundredfold(price, position.stated_price)
            found["warning" if ratio > _DOUBTFUL_RATIO else "info"][position.asset] = (
                f"'{position.asset}' is stated at {position.stated_price:,.6g} and stands at {price:,.6g}"
            )
    warnings = []
    if assets := found["warning"]:
        cause = (
            "A factor of 100 is usually pence against pounds."
            if hundredfold
            else "The series may be another security, in another currency, or from before a split."
        )
        message = (
            f"The history's prices are far from the positions' own: {_joined(assets)}. {cause} Quantities "
            "are valued at the history's prices, so correct the history or size these positions by 'value'."
        )
        warnings.append(Notice("price_mismatch", message, series=tuple(assets), severity="warning"))
    if assets := found["info"]:
        message = (
            f"The history's prices differ from the positions' own: {_joined(assets)}. Quantities are valued "
            "at the history's prices; check that both are of the same day and currency."
        )
        warnings.append(Notice("price_differs", message, series=tuple(assets), severity="info"))
    return warnings


def is_hundredfold(one: float, other: float) -> bool:
    """Whether two positive prices differ as pence and pounds do, allowing for a move between their days."""
    return _HUNDREDFOLD[0] < max(one / other, other / one) < _HUNDREDFOLD[1]


def _joined(differences: dict[str, str]) -> str:
    shown = list(differences.values())[:_MOST_NAMED]
    rest = len(differences) - len(shown)
    return "; ".join(shown) + (f"; and {rest:,} more" if rest else "")
