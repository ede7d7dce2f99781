"""A window of a history as risk factors, from which come the estimation sample and the market snapshot."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from copula_risk import capacity
from copula_risk.arrays import BoolArray, DateArray, FloatArray, IntArray
from copula_risk.codec import stored
from copula_risk.errors import InputError, Notice, json_pointer, listed
from copula_risk.market import plausibility
from copula_risk.market.alignment import common_rows, gap_warnings
from copula_risk.market.curves.forwards import forward_history
from copula_risk.market.curves.spec import CurveSpec
from copula_risk.market.history import History, Kind, check_size
from copula_risk.market.sample import EstimationSample
from copula_risk.market.snapshot import MarketSnapshot

_RETURN_KINDS = ("log_returns", "simple_returns")


@stored("risk_factors")
@dataclass(frozen=True, eq=False)
class MarketWindow:
    """The stored record behind a model. Models read its `sample`, and pricers its `snapshot`."""

    names: tuple[str, ...]
    absolute: BoolArray  # per factor: it moves by differences, not by log returns
    changes: FloatArray  # days × factors, decimal
    levels: FloatArray  # (days + 1) × factors, before and after each change; NaN if given as returns
    dates: DateArray | None  # of `levels`; the first is NaT if only returns were given
    curves: Mapping[str, CurveSpec]
    warnings: tuple[Notice, ...] = ()
    kinds: tuple[Kind, ...] = ()  # as the history gave each factor; a curve's forwards are rates

    @property
    def days(self) -> int:
        return len(self.changes)

    @property
    def as_of(self) -> str | None:
        return None if self.dates is None else str(self.dates[-1])

    @property
    def series(self) -> tuple[str, ...]:
        """The history's series that these factors come from."""
        forwards = {name for curve, spec in self.curves.items() for name in spec.forward_names(curve)}
        pillars = dict.fromkeys(name for spec in self.curves.values() for name in spec.series)
        return (*(name for name in self.names if name not in forwards), *pillars)

    @cached_property
    def sample(self) -> EstimationSample:
        return EstimationSample(
            self.names, self.absolute, self.changes, self.dates, self.warnings, self.curves
        )

    @cached_property
    def snapshot(self) -> MarketSnapshot:
        kinds = self.kinds or tuple("absolute_prices" if each else "prices" for each in self.absolute)
        return MarketSnapshot(self.names, self.absolute, kinds, self.curves, self.dates, self.levels)

    def between(self, start: int, stop: int) -> "MarketWindow":
        """Changes `start` to `stop - 1`, with the market as it stood after them. A view, not a copy."""
        return replace(
            self,
            changes=self.changes[start:stop],
            levels=self.levels[start : stop + 1],
            dates=None if self.dates is None else self.dates[start : stop + 1],
        )


def market_window(
    history: History, series: Collection[str] | None = None, window: int | None = None
) -> MarketWindow:
    """The latest `window` changes of `series`, in the history's order; all of either if absent.

    The pillars of a curve give way to its forward rates, which come after the other factors.
    """
    columns = _columns(history, series)
    rows = common_rows(history, columns)
    if all(history.kinds[column] in _RETURN_KINDS for column in columns) and len(rows):
        rows = np.concatenate([[rows[0] - 1], rows])  # a first return needs no row before it
    warnings = _check_length(len(rows) - 1, window)
    if window is not None:
        rows = rows[-window - 1 :]
    warnings += gap_warnings(history, columns, rows, whole=window is None or len(rows) <= window)

    wanted = {history.names[column] for column in columns}
    curves = {name: spec for name, spec in sorted(history.curves.items()) if wanted.issuperset(spec.pillars)}
    pillars = {name for spec in curves.values() for name in spec.pillars}
    columns = [column for column in columns if history.names[column] not in pillars]
    names = _factor_names([history.names[column] for column in columns], curves)
    kinds: list[Kind] = [history.kinds[column] for column in columns]
    kinds += ["rates"] * (len(names) - len(columns))

    changes, levels = np.empty((len(rows) - 1, len(names))), np.empty((len(rows), len(names)))
    for place, column in enumerate(columns):
        changes[:, place], levels[:, place], found = _changes_and_levels(history, column, rows)
        warnings += found
    end = len(columns)
    for curve, spec in curves.items():
        own, end = slice(end, end + len(spec.pillars)), end + len(spec.pillars)
        levels[:, own], found = forward_history(history, curve, rows)
        changes[:, own] = np.diff(levels[:, own], axis=0)
        warnings += found
    dates = None
    if history.dates is not None:
        dates = np.where(rows < 0, np.datetime64("NaT", "D"), history.dates[rows])
    return MarketWindow(
        names=names,
        absolute=np.array([kind in ("rates", "absolute_prices") for kind in kinds]),
        changes=changes,
        levels=levels,
        dates=dates,
        curves=curves,
        warnings=tuple(warnings),
        kinds=tuple(kinds),
    )


def _factor_names(series: list[str], curves: Mapping[str, CurveSpec]) -> tuple[str, ...]:
    names = series + [name for curve, spec in curves.items() for name in spec.forward_names(curve)]
    check_size(1, len(names))
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        message = f"A curve's forward rate is named {listed(repeated)}, and so is another factor. Rename one."
        raise InputError("duplicate_series", message, "/history/curves")
    return tuple(names)


def _columns(history: History, series: Collection[str] | None) -> list[int]:
    wanted = set(history.names if series is None else series)
    if unknown := sorted(wanted.difference(history.names)):
        message = f"The history has no series {listed(unknown)}; it has {listed(history.names)}."
        raise InputError("unknown_series", message, "/history/series")
    return [column for column, name in enumerate(history.names) if name in wanted]


def _check_length(available: int, window: int | None) -> list[Notice]:
    if available < capacity.MIN_OBSERVATIONS:
        message = (
            f"The series have {max(available, 0)} daily changes in common; "
            f"the minimum is {capacity.MIN_OBSERVATIONS}."
        )
        raise InputError("too_few_observations", message, "/history/series")
    if window is not None and window > available:
        message = f"The window is {window} days, but the history has {available}; all of them are used."
        return [Notice("short_history", message)]
    return []


def _changes_and_levels(
    history: History, column: int, rows: IntArray
) -> tuple[FloatArray, FloatArray, list[Notice]]:
    kind = history.kinds[column]
    scale = 0.01 if history.unit == "percent" else 1.0
    if kind in _RETURN_KINDS:
        spanned = np.arange(rows[0] + 1, rows[-1] + 1)
        returns = history.values[spanned, column] * scale
        warnings = plausibility.check_returns(history, column, returns)
        if kind == "simple_returns":
            _refuse(history, column, spanned[returns <= -1], "total_loss", "a loss of 100% or more.")
            returns = np.log1p(returns)
        # A return on a day that another series lacks is compounded into the next common day.
        changes = np.add.reduceat(np.nan_to_num(returns), rows[:-1] - rows[0])
        warnings += plausibility.check_jumps(history, column, rows, changes)
        return changes, np.full(len(rows), np.nan), warnings

    levels = history.values[rows, column]
    if kind == "rates":
        return np.diff(levels * scale), levels * scale, plausibility.check_rates(history, column, levels)
    if kind == "absolute_prices":
        return np.diff(levels), levels, []
    advice = (
        "and a log return needs a positive price. To model it by absolute changes, give it the kind "
        "'absolute_prices' in 'kinds'; if the values are returns, say so in 'kind'."
    )
    _refuse(history, column, rows[levels <= 0], "non_positive_price", advice)
    changes = np.diff(np.log(levels))
    return changes, levels, plausibility.check_jumps(history, column, rows, changes)


def _refuse(history: History, column: int, bad_rows: IntArray, code: str, reason: str) -> None:
    for row in bad_rows[:1]:
        name = history.names[column]
        message = f"Series '{name}' is {history.values[row, column]:g} on {history.row_label(row)}, {reason}"
        raise InputError(code, message, json_pointer("history", "series", name))
