"""A history as the caller gave it: named series on common rows, with gaps."""

import datetime
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from copula_risk import capacity
from copula_risk.arrays import DateArray, FloatArray
from copula_risk.codec import content_id, stored
from copula_risk.errors import InputError, json_pointer, listed
from copula_risk.market.curves.spec import CurveSpec
from copula_risk.spec import IsoDate, Name, Number, Spec

Kind = Literal["prices", "log_returns", "simple_returns", "rates", "absolute_prices"]
Unit = Literal["decimal", "percent"]

_ORDINAL_OF_1970 = 719_163


@stored("history")
@dataclass(frozen=True, eq=False)
class History:
    """Make one with `History.of`, which checks it and sorts it by date."""

    names: tuple[str, ...]
    values: FloatArray  # rows × series, in the caller's unit; NaN where missing
    dates: DateArray | None
    kinds: tuple[Kind, ...]
    unit: Unit
    curves: Mapping[str, CurveSpec]

    @classmethod
    def of(
        cls,
        names: Sequence[str],
        values: FloatArray,
        dates: DateArray | None = None,
        *,
        kind: Kind = "prices",
        kinds: Mapping[str, Kind] | None = None,
        unit: Unit = "decimal",
        curves: Mapping[str, CurveSpec] | None = None,
    ) -> "History":
        check_size(*values.shape)
        kinds, curves = kinds or {}, curves or {}
        _check_names(names, kinds, curves)
        # One spelling of NaN and of zero, so that equal histories have equal ids.
        values = np.where(np.isnan(values), np.nan, values + 0.0).astype(np.float64, order="C")
        _check_magnitudes(names, values)
        if dates is not None:
            dates, values = one_row_a_date(names, dates.astype("datetime64[D]"), values)
        return cls(tuple(names), values, dates, tuple(kinds.get(name, kind) for name in names), unit, curves)

    @cached_property
    def id(self) -> str:
        return content_id(self)

    @property
    def rows(self) -> int:
        return len(self.values)

    def row_label(self, row: int) -> str:
        return f"row {row + 1}" if self.dates is None else str(self.dates[row])

    def appended(self, names: Sequence[str], values: FloatArray, dates: DateArray | None) -> "History":
        """This history with more rows. A series that they leave out has a gap there."""
        if unknown := [name for name in names if name not in self.names]:
            message = f"The history has no series {listed(unknown)}."
            raise InputError("unknown_series", message, json_pointer("history", "series", unknown[0]))
        if (dates is None) != (self.dates is None):
            message = "New rows need dates if the history has them, and must have none if it has none."
            raise InputError("dates_mismatch", message, "/history/dates")
        check_size(self.rows + len(values), len(self.names))
        rows = np.full((len(values), len(self.names)), np.nan)
        rows[:, [self.names.index(name) for name in names]] = values
        return History.of(
            self.names,
            np.vstack([self.values, rows]),
            None if dates is None or self.dates is None else np.concatenate([self.dates, dates]),
            kinds=dict(zip(self.names, self.kinds, strict=True)),
            unit=self.unit,
            curves=self.curves,
        )

    def through(self, last_date: np.datetime64) -> "History":
        """This history as it stood on a past date."""
        if self.dates is None:
            raise InputError("dates_required", "The history has no dates.", "/history/dates")
        return self.part(slice(np.searchsorted(self.dates, last_date, side="right")))

    def as_of(self, date: datetime.date | None) -> "History":
        """The same for a request's `as_of`, which may be absent."""
        if date is None:
            return self
        if self.dates is None:
            raise InputError("dates_required", "The history has no dates, so it takes no 'as_of'.", "/as_of")
        if np.datetime64(date) < self.dates[0]:
            message = f"The history begins on {self.dates[0]}, after {date}."
            raise InputError("as_of_before_history", message, "/as_of")
        return self.through(np.datetime64(date))

    def part(self, rows: slice, columns: Sequence[int] | None = None) -> "History":
        """Some rows, of some series or of all. It keeps the curves whose pillars are all among them."""
        part = replace(self, values=self.values[rows], dates=None if self.dates is None else self.dates[rows])
        if columns is None:
            return part
        names = tuple(self.names[column] for column in columns)
        return replace(
            part,
            names=names,
            values=part.values.take(columns, axis=1),
            kinds=tuple(self.kinds[column] for column in columns),
            curves={name: spec for name, spec in self.curves.items() if spec.pillars.keys() <= set(names)},
        )

    def to_spec(self) -> "HistorySpec":
        kind = Counter(self.kinds).most_common(1)[0][0]
        columns = np.where(np.isnan(self.values), np.array(None), self.values).T.tolist()
        return HistorySpec.model_construct(
            kind=kind,
            kinds={name: own for name, own in zip(self.names, self.kinds, strict=True) if own != kind},
            unit=self.unit,
            dates=None if self.dates is None else self.dates.tolist(),
            series=dict(zip(self.names, columns, strict=True)),
            curves=dict(self.curves),
        )


class RowsSpec(Spec):
    """Values by series, oldest first unless dated. A missing value is null."""

    dates: Annotated[list[IsoDate], Field(fail_fast=True)] | None = None
    series: dict[Name, Annotated[list[Number | None], Field(fail_fast=True)]] = Field(min_length=1)

    def table(self) -> tuple[tuple[str, ...], FloatArray, DateArray | None]:
        first = next(iter(self.series))
        rows = len(self.series[first] if self.dates is None else self.dates)
        check_size(rows, len(self.series))
        for name, column in self.series.items():
            if len(column) != rows:
                reference = f"'{first}' has {rows}" if self.dates is None else f"there are {rows} dates"
                message = f"Series '{name}' has {len(column)} values, but {reference}. Mark a gap with null."
                raise InputError("length_mismatch", message, json_pointer("history", "series", name))
        values = np.array(list(self.series.values()), dtype=np.float64).T
        dates = None if self.dates is None else as_days(self.dates)
        return tuple(self.series), values, dates


class HistorySpec(RowsSpec):
    """A price, return or rate history."""

    kind: Kind = Field(
        "prices", description="`absolute_prices` and `rates` move by differences, so they may be negative."
    )
    kinds: dict[Name, Kind] = Field({}, description="Overrides `kind` for single series.")
    unit: Unit = Field("decimal", description="Of returns and rates; prices are never rescaled.")
    curves: dict[Name, CurveSpec] = Field({}, description="Series that form yield curves, by curve name.")

    def to_history(self) -> History:
        return History.of(*self.table(), kind=self.kind, kinds=self.kinds, unit=self.unit, curves=self.curves)


def check_size(rows: int, series: int) -> None:
    if rows == 0 or series == 0:
        raise InputError("empty_history", "The history has no values.", "/history/series")
    for count, limit, what in (
        (series, capacity.MAX_SERIES, "series"),
        (rows, capacity.MAX_ROWS, "rows"),
        (rows * series, capacity.MAX_CELLS, "values"),
    ):
        if count > limit:
            message = f"The history has {count:,} {what}; the limit is {limit:,}."
            raise InputError("limit_exceeded", message, "/history/series")


def as_days(dates: Sequence[IsoDate]) -> DateArray:
    # Twenty times faster than letting NumPy convert date objects.
    return np.array([date.toordinal() - _ORDINAL_OF_1970 for date in dates], np.int64).view("datetime64[D]")


def _check_names(names: Sequence[str], kinds: Mapping[str, Kind], curves: Mapping[str, CurveSpec]) -> None:
    known = Counter(names)
    if repeated := [name for name, count in known.items() if count > 1]:
        raise InputError("duplicate_series", f"Series {listed(repeated)} appears twice.", "/history/series")
    if any(not 0 < len(name) <= capacity.MAX_NAME_LENGTH for name in names):
        message = f"A series needs a name of 1 to {capacity.MAX_NAME_LENGTH} characters."
        raise InputError("invalid_name", message, "/history/series")
    references: list[tuple[str, ...]] = [("kinds", name) for name in kinds]
    references += [
        ("curves", curve, "pillars", name) for curve, spec in curves.items() for name in spec.pillars
    ]
    for path in references:
        if path[-1] not in known:
            message = f"The history has no series '{path[-1]}'."
            raise InputError("unknown_series", message, json_pointer("history", *path))


def _check_magnitudes(names: Sequence[str], values: FloatArray) -> None:
    for row, column in np.argwhere(np.abs(values) > capacity.MAX_MAGNITUDE)[:1]:
        message = f"Series '{names[column]}' holds {values[row, column]:g} in row {row + 1}."
        raise InputError("value_out_of_range", message, json_pointer("history", "series", names[column]))


def one_row_a_date(
    names: Sequence[str], dates: DateArray, values: FloatArray
) -> tuple[DateArray, FloatArray]:
    """Sort by date, and merge the rows of a repeated date unless they disagree."""
    if np.isnat(dates).any():
        message = f"Row {np.isnat(dates).argmax() + 1} has no date."
        raise InputError("missing_date", message, "/history/dates")
    if (dates[1:] > dates[:-1]).all():
        return dates, values
    order = np.argsort(dates, kind="stable")
    unique, starts = np.unique(dates[order], return_index=True)
    lowest, highest = (pick.reduceat(values[order], starts) for pick in (np.fmin, np.fmax))
    for row, column in np.argwhere(lowest < highest)[:1]:
        message = (
            f"{unique[row]} appears more than once, and '{names[column]}' is both "
            f"{lowest[row, column]:.12g} and {highest[row, column]:.12g} there."
        )
        raise InputError("duplicate_date", message, "/history/dates")
    return unique, lowest
