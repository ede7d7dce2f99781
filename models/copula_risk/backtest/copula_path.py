"""The copula's parameters from day to day."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.margins.margin_set import MarginSet
from copula_risk.methods.base import FittedModel

_MOST_SERIES_IN_PAIRS = 5
_LONGEST_LIST = 20  # a large vine has thousands of parameters


@dataclass(frozen=True)
class CopulaPath:
    """An entry for each forecast, null where that day's copula has no such parameter.

    A correlation matrix appears as its mean, and for a few series also pair by pair. A long list is left out.
    """

    family: list[str]
    parameters: dict[str, list[float | None]]


def copula_of_the_day(model: FittedModel) -> tuple[str, dict[str, float]] | None:
    if (fit := model.fitted_copula) is None:
        return None
    copula, chosen = fit.copula, fit.chosen
    riskless = MarginSet.of(model.fitted_margins).riskless
    names = [model.sample.names[row] for row in np.flatnonzero(~riskless)]
    numbers = [pair for name, value in copula.parameters.items() for pair in _numbers(name, value, names)]
    return chosen.label if chosen else copula.family, dict(numbers)


def as_columns(days: Sequence[Mapping[str, float]]) -> dict[str, FloatArray]:
    names = dict.fromkeys(name for day in days for name in day)
    return {name: np.array([day.get(name, np.nan) for day in days]) for name in names}


def joined_path(pieces: Sequence[tuple[Sequence[str], Mapping[str, FloatArray]]]) -> CopulaPath | None:
    """From the families and the parameter columns of successive parts."""
    family = [name for families, _ in pieces for name in families]
    parameters = {}
    for name in dict.fromkeys(name for _, columns in pieces for name in columns):
        path = np.concatenate([columns.get(name, np.full(len(days), np.nan)) for days, columns in pieces])
        parameters[name] = np.where(np.isfinite(path), path, np.array(None)).tolist()
    return CopulaPath(family, parameters) if family else None


def _numbers(name: str, value: float | FloatArray, series: Sequence[str]) -> Iterator[tuple[str, float]]:
    if not isinstance(value, np.ndarray):
        yield name, float(value)
    elif value.ndim == 2:
        size = len(value)
        yield name, float(value.sum() - value.trace()) / max(size * (size - 1), 1)
        if 2 < size == len(series) <= _MOST_SERIES_IN_PAIRS:
            for row, column in combinations(range(size), 2):
                yield f"{name}[{series[row]}, {series[column]}]", float(value[row, column])
    elif len(value) <= _LONGEST_LIST:
        yield from ((f"{name}[{place}]", entry) for place, entry in enumerate(value.tolist()))
