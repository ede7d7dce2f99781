"""The statistics of forecasts that the caller made elsewhere."""

from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import Discriminator, Field, Tag

from copula_risk import capacity
from copula_risk.arrays import BoolArray, FloatArray
from copula_risk.backtest.statistics.coverage import CoverageErrors, coverage_errors
from copula_risk.backtest.statistics.level import LevelStatistics, level_statistics
from copula_risk.backtest.statistics.record import Record
from copula_risk.errors import InputError, Notice, json_pointer
from copula_risk.spec import ConfidenceLevels, Flag, HorizonDays, Number, Spec

# Sums over two overlapping days have 0.5, and over more days more; daily P&L has little.
_OVERLAP_AUTOCORRELATION = 0.4
_FEWEST_TO_SUSPECT = 50


def _nesting(value: Any) -> str:
    nested = isinstance(value, list | tuple) and value and isinstance(value[0], list | tuple)
    return "by_level" if nested else "one_level"


_LENGTH = Field(min_length=1, max_length=capacity.MAX_ROWS, fail_fast=True)
Series = Annotated[list[Number], _LENGTH]
Probabilities = Annotated[list[Annotated[Number, Field(ge=0, le=1)]], _LENGTH]
_Nested = Annotated[list[Series], Field(min_length=1, max_length=capacity.MAX_CONFIDENCE_LEVELS)]
SeriesByLevel = Annotated[
    Annotated[Series, Tag("one_level")] | Annotated[_Nested, Tag("by_level")], Discriminator(_nesting)
]


class ForecastSeries(Spec):
    """Entry i of each list belongs to entry i of `pnl`. With several levels, give a list for each."""

    pnl: Series = Field(description="Oldest first; negative when money was lost.")
    confidence: ConfidenceLevels = Field(description="The level of each list of forecasts.")
    var: SeriesByLevel = Field(description="As losses: positive when money would be lost.")
    es: SeriesByLevel | None = Field(None, description="As losses. Needed for the tests of ES.")
    tail_sd: SeriesByLevel | None = Field(
        None, description="The standard deviation of the loss beyond VaR, for Acerbi and Székely's p-values."
    )
    pnl_probability: Probabilities | None = Field(
        None, description="The forecast's chance of that P&L or a worse one, for Du and Escanciano's tests."
    )
    horizon_days: HorizonDays = Field(1, description="The days that each P&L spans.")
    overlapping: Flag | None = Field(
        None, description="Whether successive horizons share days. If absent, those above one day do."
    )


@dataclass(frozen=True)
class SeriesStatistics:
    forecasts: int
    levels: list[LevelStatistics]
    coverage_errors: CoverageErrors
    warnings: list[Notice]


def series_statistics(series: ForecastSeries) -> SeriesStatistics:
    overlapping = series.horizon_days > 1 if series.overlapping is None else series.overlapping
    if overlapping and series.horizon_days == 1:
        message = "Windows of one day cannot overlap. Give their length in 'horizon_days'."
        raise InputError("option_not_applicable", message, "/overlapping")
    records = _records(series)
    levels = [level_statistics(record, series.horizon_days, overlapping=overlapping) for record in records]
    errors = coverage_errors(series.confidence, [level.exceedance_ratio for level in levels])
    return SeriesStatistics(len(series.pnl), levels, errors, _warnings(series, records, overlapping))


def _records(series: ForecastSeries) -> list[Record]:
    var, es, tail_sd = (_by_level(series, name) for name in ("var", "es", "tail_sd"))
    probability = None
    if series.pnl_probability is not None:
        probability = _aligned(series, series.pnl_probability, "pnl_probability")
    if es and var:
        # Forecasts rounded for a file may cross by a hair.
        _refuse("es", np.array(es) < np.array(var) - 1e-9 * np.abs(var), "is below VaR, which ES cannot be")
    if tail_sd:
        if not es:
            raise InputError("option_not_applicable", "'tail_sd' is of use only with 'es'.", "/tail_sd")
        _refuse("tail_sd", np.array(tail_sd) < 0, "is negative")
    pnl = np.array(series.pnl, dtype=np.float64)
    return [
        Record(level, pnl, var[i], es[i] if es else None, tail_sd[i] if tail_sd else None, probability)
        for i, level in enumerate(series.confidence)
    ]


def _by_level(series: ForecastSeries, name: str) -> list[FloatArray]:
    lists: Any = getattr(series, name) or []
    if lists and _nesting(lists) == "one_level":
        lists = [lists]
    if lists and len(lists) != len(series.confidence):
        message = f"'{name}' needs a list for each of {len(series.confidence)} levels; it has {len(lists)}."
        raise InputError("length_mismatch", message, json_pointer(name))
    return [_aligned(series, values, name) for values in lists]


def _aligned(series: ForecastSeries, values: list[float], name: str) -> FloatArray:
    if len(values) != len(series.pnl):
        message = f"'{name}' has {len(values)} values, but 'pnl' has {len(series.pnl)}."
        raise InputError("length_mismatch", message, json_pointer(name))
    return np.array(values, dtype=np.float64)


def _refuse(name: str, bad: BoolArray, fault: str) -> None:
    for level, day in np.argwhere(bad)[:1]:
        where = f"Entry {day} of '{name}'" + (f" for level {level}" if len(bad) > 1 else "")
        raise InputError("invalid_forecast", f"{where} {fault}.", json_pointer(name))


def _warnings(series: ForecastSeries, records: list[Record], overlapping: bool) -> list[Notice]:
    warnings = []
    if any(np.median(record.var) < 0 for record in records):
        message = (
            "Most VaR figures are negative, which forecasts a gain. VaR is a loss: negate P&L quantiles."
        )
        warnings.append(Notice("var_sign", message))
    if overlapping and series.overlapping is None:
        message = "The windows are taken to overlap. If they do not, set 'overlapping' to false."
        warnings.append(Notice("overlap_assumed", message, severity="info"))
    centred = records[0].pnl - records[0].pnl.mean()
    persistent = centred[1:] @ centred[:-1] > _OVERLAP_AUTOCORRELATION * (centred @ centred)
    if persistent and not overlapping and len(centred) >= _FEWEST_TO_SUSPECT and np.ptp(centred) > 0:
        message = (
            "Successive P&L figures are strongly correlated, as those of overlapping windows are. If they "
            "overlap, the tests do not hold: say so in 'horizon_days' and 'overlapping'."
        )
        warnings.append(Notice("overlap_suspected", message))
    return warnings
