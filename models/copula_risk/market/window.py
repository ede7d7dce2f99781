"""A window of a history as risk factors, from which come the estimation sample and the market snapshot."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from copula_risk.arrays import BoolArray, DateArray, FloatArray
from copula_risk.codec import stored
from copula_risk.errors import Notice, merged
from copula_risk.market import alignment
from copula_risk.market.curves.spec import CurveSpec
from copula_risk.market.factors import FactorMap, dates_of
from copula_risk.market.filling.listings import MIN_OWN_CHANGES
from copula_risk.market.filling.series import complete_series
from copula_risk.market.history import History, Kind, Unit
from copula_risk.market.levels import Levels
from copula_risk.market.observed import latest_rows
from copula_risk.market.pending import PendingMove
from copula_risk.market.pillars import unquoted_pillars, unquoted_warning, with_pillars
from copula_risk.market.sample import EstimationSample
from copula_risk.market.screening import Screened
from copula_risk.market.selection import columns_of, select
from copula_risk.market.snapshot import MarketSnapshot
from copula_risk.market.spec import WindowSpec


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
    spec: WindowSpec | None = None  # what it was made by, with `gaps` resolved
    unit: Unit | None = None  # of the history
    filled: BoolArray | None = None  # days × `series`, if any change was not observed
    pending: PendingMove | None = None
    quotes: History | None = None  # its rows as given, where the levels cannot tell them

    @property
    def days(self) -> int:
        return len(self.changes)

    @property
    def as_of(self) -> str | None:
        return self.sample.as_of

    @property
    def series(self) -> tuple[str, ...]:
        """The history's series that these factors come from."""
        forwards = {name for curve, spec in self.curves.items() for name in spec.forward_names(curve)}
        pillars = dict.fromkeys(name for spec in self.curves.values() for name in spec.series)
        return (*(name for name in self.names if name not in forwards), *pillars)

    @property
    def plain_count(self) -> int:
        """How many factors are series as they stand. They come first, and the curves' forward rates last."""
        return len(self.names) - sum(len(spec.pillars) for spec in self.curves.values())

    @cached_property
    def sample(self) -> EstimationSample:
        unlisted = None
        if self.filled is not None:  # forward rates are given none
            plain, unlisted = self.plain_count, np.zeros(len(self.names), np.int64)
            unlisted[:plain] = np.logical_and.accumulate(self.filled[:, :plain]).sum(axis=0)
        return EstimationSample(
            self.names, self.absolute, self.changes, self.dates, self.warnings, self.curves, unlisted
        )

    @cached_property
    def snapshot(self) -> MarketSnapshot:
        kinds = self.kinds or tuple("absolute_prices" if each else "prices" for each in self.absolute)
        return MarketSnapshot(
            self.names, self.absolute, kinds, self.curves, self.dates, self.levels, self.pending
        )

    def without_warnings(self) -> "MarketWindow":
        return replace(self, warnings=())

    def between(self, start: int, stop: int) -> "MarketWindow":
        """Changes `start` to `stop - 1`, with the market as it stood after them. A view, not a copy."""
        to_the_end = stop >= self.days
        return replace(
            self,
            changes=self.changes[start:stop],
            levels=self.levels[start : stop + 1],
            dates=None if self.dates is None else self.dates[start : stop + 1],
            filled=None if self.filled is None else self.filled[start:stop],
            pending=self.pending if to_the_end else None,
            quotes=self.quotes if to_the_end else None,
        )


def market_window(
    history: History, series: Collection[str] | None = None, window: WindowSpec | int | None = None
) -> MarketWindow:
    """The latest changes of `series`, or of all, in the history's order and without gaps.

    `window` is a model's specification, or just a length.
    """
    spec = window if isinstance(window, WindowSpec) else WindowSpec.model_construct(window=window)
    series, warnings = history.names if series is None else series, []
    if spec.gaps != "drop":
        empty = set(unquoted_pillars(history, series, 1, None))
        young = unquoted_pillars(history, series, MIN_OWN_CHANGES + 1, spec.window and spec.window + 1)
        if young := [name for name in young if name in empty or name not in (spec.proxies or ())]:
            history, series = _without(history, series, young)
            warnings.append(unquoted_warning(young))
    selection = select(history, series, spec)
    selection.check()
    screened = Screened.of(selection)
    return window_of(screened, warnings + selection.warnings() + screened.warnings())


def _without(history: History, series: Collection[str], pillars: Collection[str]) -> tuple[History, set[str]]:
    return with_pillars(history, set(history.names).difference(pillars)), set(series).difference(pillars)


def window_of(screened: Screened, warnings: Sequence[Notice] = (), *, drawn: bool = True) -> MarketWindow:
    """Unless `drawn`, a missing change is only what the other series imply."""
    selection, series = screened.selection, complete_series(screened, drawn=drawn)
    history, rows = selection.history, selection.rows
    factors = FactorMap(history, selection.needed)
    levels, of_curves = factors.levels(series.levels, rows)
    along = levels
    if factors.curves and series.filled is not None:  # the changes go on where a level is held or was wrong
        path = series.levels[0] + np.cumulative_sum(series.changes, axis=0, include_initial=True)
        along, of_curves = factors.levels(path, rows)
    quotes = None
    if factors.curves or series.filled is not None:
        quotes = history.part(slice(max(rows[0], 0), rows[-1] + 1), sorted(selection.columns))
    return MarketWindow(
        names=factors.names,
        absolute=factors.absolute,
        changes=factors.changes(series.changes, along),
        levels=levels,
        dates=dates_of(history, rows),
        curves=factors.curves,
        warnings=merged([*warnings, *series.warnings, *of_curves]),
        kinds=factors.kinds,
        spec=selection.spec,
        unit=history.unit,
        filled=None if series.filled is None else series.filled.take(factors.series_order, axis=1),
        pending=series.pending and factors.pending(series.pending, series.levels[-1]),
        quotes=quotes,
    )


def market_snapshot(history: History, series: Collection[str] | None = None) -> MarketSnapshot:
    """Today's market without a model, from as little as one row. A closed market keeps its last value."""
    series = history.names if series is None else series
    history, series = _without(history, series, unquoted_pillars(history, series, 1, None))
    columns = columns_of(history, series)
    present = alignment.presence(history, columns)
    last = alignment.last_rows(present)
    for place in np.flatnonzero(alignment.stopped(history, last)):
        raise alignment.stop_refusal(history, columns[place], last[place])
    given = Levels(history, columns, np.flatnonzero(present.any(axis=1)))
    latest = latest_rows(present[given.rows])
    values = np.take_along_axis(np.where(given.returns, np.nan, given.values), latest, axis=0)
    for _, _, error in Levels(history, columns, np.unique(last)).impossible():
        raise error
    # The past reaches back as far as every series has a value that is possible.
    first = np.flatnonzero(((latest < 0) | ((values <= 0) & given.prices)).any(axis=1)).max(initial=-1) + 1
    factors, rows = FactorMap(history, columns), given.rows[first:]
    levels, _ = factors.levels(values[first:], rows)
    return MarketSnapshot(
        factors.names, factors.absolute, factors.kinds, factors.curves, dates_of(history, rows), levels
    )
