"""Joining the series of several files into one history."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from copula_risk import capacity
from copula_risk.arrays import DateArray, FloatArray
from copula_risk.errors import InputError, Notice, listed, merged
from copula_risk.files.histories.account import HistoryReading
from copula_risk.files.histories.options import ReadOptions
from copula_risk.files.histories.series import FileSeries, Series, read_series
from copula_risk.files.histories.tenors import curves_of, tenors_of
from copula_risk.files.tabular.account import SourceFile
from copula_risk.files.tabular.archives import unpacked
from copula_risk.files.tabular.formats import named_errors, read_table
from copula_risk.files.tabular.grid import Allowance
from copula_risk.files.tabular.numbers import hundredths
from copula_risk.files.tabular.options import option_error
from copula_risk.market.checks.spacing import spacing_warnings
from copula_risk.market.history import History, Kind, Unit, check_size, one_row_a_date

_PRICE_KINDS = ("prices", "absolute_prices")
_ROWS_TO_SHOW_A_SPACING = 12


def read_files(files: Sequence[SourceFile], options: ReadOptions, onto: History | None) -> HistoryReading:
    readings = _read_each(files, options)
    warnings = [
        replace(notice, message=f"{reading.account.file}: {notice.message}") if len(readings) > 1 else notice
        for reading in readings
        for notice in reading.warnings
    ]
    series = [each for reading in readings for each in reading.series]
    names = list(dict.fromkeys(each.name for each in series))
    for option, asked in (("series", options.series), ("kinds", options.kinds)):
        if unknown := sorted(set(asked).difference(names)):
            message = f"'{option}' names {listed(unknown)}, which no file has values for."
            raise option_error("unknown_series", message, option)
    if len(readings) > 1:
        warnings += _check_join(readings)
    curves = curves_of(names, options)
    kinds: dict[str, Kind] = dict.fromkeys(names, options.kind or "prices")
    pillar_kind: Kind = "prices" if options.quote == "discount" else "rates"
    kinds |= {name: pillar_kind for curve in curves.values() for name in curve.pillars}
    kinds |= options.kinds
    if onto is not None:
        series, _ = _in_one_unit(series, _inherited(kinds, options, onto), onto.unit, warnings)
        history = onto.appended(names, *_joined(names, series, warnings))
    else:
        series, unit = _in_one_unit(series, kinds, options.unit, warnings)
        history = History.of(names, *_joined(names, series, warnings), kinds=kinds, unit=unit, curves=curves)
        if history.rows >= _ROWS_TO_SHOW_A_SPACING:
            spacing = spacing_warnings(history, np.arange(history.rows))
            warnings += [notice for notice in spacing if notice.code == "not_daily"]
        if options.kind is None and options.quote != "discount":
            warnings += _kind_warnings(
                [each for each in series if kinds[each.name] == "prices" and each.name not in options.kinds]
            )
    return HistoryReading(history, tuple(reading.account for reading in readings), merged(warnings))


def _inherited(kinds: dict[str, Kind], options: ReadOptions, onto: History) -> dict[str, Kind]:
    """The kinds of the history that is appended to. The options may repeat what it says, but not differ."""
    stored = dict(zip(onto.names, onto.kinds, strict=True))
    for name, kind in kinds.items():
        if (options.kind or name in options.kinds) and stored.get(name, kind) != kind:
            message = f"The history holds '{name}' as {stored[name]}, not {kind}. Leave 'kind' out."
            raise option_error("kind_mismatch", message, "kind")
    if options.unit not in (None, onto.unit):
        raise option_error(
            "unit_mismatch", f"The history's 'unit' is {onto.unit}, and so must the rows' be.", "unit"
        )
    return kinds | stored


def _read_each(files: Sequence[SourceFile], options: ReadOptions) -> list[FileSeries]:
    if not files:
        raise InputError("empty_file", "No file was given.")
    allowance, tables, readings = Allowance(), [], []
    for place, file in enumerate(files, 1):
        file = file if file.name or len(files) == 1 else SourceFile(file.content, f"file {place}")
        with named_errors(file.name):
            tables += unpacked(file, allowance)
        if len(tables) > capacity.MAX_FILES:
            raise InputError("limit_exceeded", f"The upload has more than {capacity.MAX_FILES:,} files.")
    for file in tables:
        with named_errors(file.name):
            readings.append(read_table(file, options, allowance, partial(read_series, options=options)))
    return readings


def _check_join(readings: list[FileSeries]) -> list[Notice]:
    for reading in readings:
        if reading.account.date_column is None:
            message = f"{reading.account.file} has no dates, so it cannot be joined with other files."
            raise InputError("dates_required", message)
    names = [name for reading in readings for name in reading.account.series]
    repeated = [name for name, count in Counter(names).items() if count > 1]
    return (
        [
            Notice(
                "series_merged",
                f"Pieced together from several files: {listed(repeated)}.",
                tuple(repeated),
                "info",
            )
        ]
        if repeated
        else []
    )


def _in_one_unit(
    series: list[Series], kinds: dict[str, Kind], unit: Unit | None, warnings: list[Notice]
) -> tuple[list[Series], Unit]:
    """Percent signs set the unit if all returns and rates carry them; else those become decimals."""
    scalable = [each for each in series if kinds[each.name] not in _PRICE_KINDS]
    if unit is None and scalable and all(each.percent for each in scalable):
        unit = "percent"
    signed = [each for each in scalable if each.percent and unit != "percent"]
    if signed:
        message = f"Divided by 100 for their percent signs: {listed(each.name for each in signed)}."
        warnings.append(Notice("percent_converted", message, tuple(each.name for each in signed), "info"))
    return [
        replace(each, values=hundredths(each.values)) if each in signed else each for each in series
    ], unit or "decimal"


def _joined(
    names: list[str], series: list[Series], warnings: list[Notice]
) -> tuple[FloatArray, DateArray | None]:
    check_size(1, len(names))
    column_of = {name: column for column, name in enumerate(names)}
    calendars = {id(each.dates): each.dates for each in series if each.dates is not None}
    if not calendars:
        check_size(len(series[0].values), len(names))
        return np.column_stack([*{each.name: each.values for each in series}.values()]), None
    dates = np.sort(pd.unique(np.concatenate(list(calendars.values())).view(np.int64))).view("datetime64[D]")
    check_size(len(dates), len(names))
    rows_of = {key: np.searchsorted(dates, calendar) for key, calendar in calendars.items()}
    pieces: dict[str, list[Series]] = {name: [] for name in names}
    for each in series:
        pieces[each.name].append(each)
    values, repeated = np.full((len(dates), len(names)), np.nan, order="F"), set()
    for name, own in pieces.items():
        rows = np.concatenate([rows_of[id(each.dates)] for each in own])
        column = np.concatenate([each.values for each in own])
        if len(twice := np.flatnonzero(np.bincount(rows) > 1)):
            days, agreed = one_row_a_date([name], dates[rows], column[:, None])
            rows, column = np.searchsorted(dates, days), agreed[:, 0]
            repeated.update(twice.tolist())
        values[rows, column_of[name]] = column
    if repeated:
        message = (
            f"Given more than once with the same values, and kept once: {listed(dates[sorted(repeated)])}."
        )
        warnings.append(Notice("duplicates_merged", message, severity="info"))
    if (empty := np.isnan(values).all(axis=1)).any():
        warnings.append(
            Notice(
                "empty_dates",
                f"Left out for having no value at all: {listed(dates[empty])}.",
                severity="info",
            )
        )
    return values[~empty], dates[~empty]


def _kind_warnings(assumed: list[Series]) -> list[Notice]:
    """Signs that series are not the prices that they were taken for. Their size is no such sign."""
    negative = [each.name for each in assumed if (each.values < 0).sum() > (each.values > 0).sum() / 10]
    for names, sign, likely in (
        (list(tenors_of([each.name for each in assumed])), "are named by maturity", "'rates' for yields"),
        (negative, "are often negative", "'simple_returns' or 'log_returns' for returns"),
        ([each.name for each in assumed if each.percent], "carry % signs", "'rates' or 'simple_returns'"),
    ):
        if names:
            message = (
                f"Series {listed(names)} {sign}, so they may not be prices, which is the default. Set 'kind' "
                f"to {likely}, and 'unit' to 'percent' if 1.5 means 1.5%; or confirm with 'kind' 'prices'."
            )
            return [Notice("doubtful_kind", message, tuple(names), "warning")]
    return []
