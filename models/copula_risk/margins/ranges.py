"""Where a parameter is sought, and how the parameters of a lag polynomial are named."""

from collections.abc import Mapping
from dataclasses import dataclass

Values = Mapping[str, float]


@dataclass(frozen=True)
class Range:
    """For changes scaled to unit variance."""

    start: float
    low: float
    high: float
    reciprocal: bool = False  # the likelihood is nearer a parabola in 1 / parameter


def lag_names(name: str, order: int) -> list[str]:
    """alpha, alpha_2, alpha_3 and so on."""
    return [name if lag == 1 else f"{name}_{lag}" for lag in range(1, order + 1)]


def lag_ranges(name: str, order: int, start: float, low: float, high: float) -> dict[str, Range]:
    """The first lag starts at `start`, the later ones at zero."""
    return {each: Range(start if each == name else 0.0, low, high) for each in lag_names(name, order)}


def lag_values(name: str, values: Values) -> list[float]:
    return [value for each, value in values.items() if each.partition("_")[0] == name]
