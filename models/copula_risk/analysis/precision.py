"""Choosing the number of paths from the precision that the caller asks for."""

import math
from collections.abc import Sequence

from copula_risk.errors import Notice
from copula_risk.measures.tail import RiskFigure

_FEWEST_PATHS = 4096
_FEWEST_TAIL_PATHS = 160  # ten for each replicate; with fewer, the errors themselves are guesses
_GREATEST_GROWTH = 16  # a rough first error must not call for millions of paths


def first_paths(confidence: Sequence[float], most: int) -> int:
    return min(_power_of_two(max(_FEWEST_TAIL_PATHS / (1 - max(confidence)), _FEWEST_PATHS)), most)


def next_paths(figures: Sequence[RiskFigure], wanted: float, paths: int, most: int) -> int | None:
    """None if these paths are enough, or as many as there may be. An error falls as 1/√paths, or faster."""
    if (error := relative_error(figures)) <= wanted or paths >= most:
        return None
    return min(_power_of_two(paths * min((error / wanted) ** 2, _GREATEST_GROWTH)), most)


def relative_error(figures: Sequence[RiskFigure]) -> float:
    """The largest of the standard errors, each as a fraction of its figure."""
    pairs = [pair for each in figures for pair in ((each.var_se, each.var), (each.es_se, each.es))]
    return max((error / abs(figure) if figure else math.inf for error, figure in pairs if error), default=0.0)


def precision_warnings(figures: Sequence[RiskFigure], wanted: float | None, paths: int) -> tuple[Notice, ...]:
    if wanted is None or (error := relative_error(figures)) <= wanted:
        return ()
    message = (
        f"With {paths:,} paths, the most that this request may draw, a standard error is still "
        f"{min(error, 1):.2%} of its figure, not {wanted:.2%}. Allow more 'paths', or average several seeds."
    )
    return (Notice("precision_not_reached", message),)


def _power_of_two(least: float) -> int:
    """Sobol points are most even in such numbers."""
    return 1 << math.ceil(math.log2(least))
