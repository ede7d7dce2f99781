"""Market data from a DataFrame or from files."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import pandas as pd

from copula_risk.errors import InputError, Notice
from copula_risk.files import histories as readers
from copula_risk.files.histories import HistoryReading, ReadOptions
from copula_risk.library.arguments import Day, Source, source_file, validated
from copula_risk.market.ecb_sample import sample_history
from copula_risk.market.history import History
from copula_risk.spec import IsoDate, Spec


class MarketData:
    """A history as it was read. `read_history` makes one."""

    def __init__(self, reading: HistoryReading) -> None:
        self._reading = reading

    @property
    def frame(self) -> pd.DataFrame:
        """A column for each series, oldest row first."""
        return _as_frame(self._reading.history)

    @property
    def files(self) -> list[dict[str, Any]]:
        """How each file was read."""
        return [account.model_dump(mode="json") for account in self._reading.files]

    @property
    def warnings(self) -> list[dict[str, Any]]:
        return as_dicts(self._reading.warnings)

    def __repr__(self) -> str:
        return "\n".join(
            [describe_history(self._reading.history), *(notice.message for notice in self._reading.warnings)]
        )


Data: TypeAlias = Source | Sequence[Source] | MarketData


def read_history(*sources: Source, **options: Any) -> MarketData:
    """Read DataFrames or files, and join them on date.

    The options are those of an upload, such as `kind`, `unit`, `date_order`, `decimal`, `sheet` and `field`.
    """
    for name in ("series", "missing"):
        if isinstance(options.get(name), str):
            options[name] = [options[name]]
    return MarketData(
        readers.read_history([source_file(each) for each in sources], validated(ReadOptions, options))
    )


def sample_prices() -> pd.DataFrame:
    """The price in euros of eight currencies, daily for 2016 to 2025. Source: ECB statistics."""
    return _as_frame(sample_history())


class _AsOf(Spec):
    as_of: IsoDate | None = None


def reading_of(
    data: Data, kind: str | None, unit: str | None, as_of: Day | None = None, like: History | None = None
) -> HistoryReading:
    """The history to compute on. Refuses series that were taken for prices against the signs.

    With `like`, series of the same names are of the same kinds and unit, and form the same curves.
    """
    if not isinstance(data, MarketData):
        sources = data if isinstance(data, list | tuple) else [data]
        if like is not None:
            return _read_like(sources, like)
        data = read_history(*sources, kind=kind, unit=unit)
    elif kind or unit:
        message = "Give 'kind' and 'unit' to read_history, which has read the data."
        raise InputError("option_not_applicable", message)
    for warning in data._reading.warnings:
        if warning.code == "doubtful_kind":
            raise InputError("kind_required", warning.message, "/options/kind")
    return replace(
        data._reading, history=data._reading.history.as_of(validated(_AsOf, {"as_of": as_of}).as_of)
    )


def _read_like(sources: Sequence[Source], like: History) -> HistoryReading:
    in_unit = next((kind for kind in like.kinds if "prices" not in kind), None)
    reading = read_history(*sources, kind=in_unit or like.kinds[0], unit=in_unit and like.unit)._reading
    new, kinds = reading.history, dict(zip(like.names, like.kinds, strict=True))
    history = History.of(
        new.names,
        new.values,
        new.dates,
        kinds={name: kinds[name] for name in new.names if name in kinds},
        unit=like.unit,
        curves={name: curve for name, curve in like.curves.items() if set(curve.pillars) <= set(new.names)},
    )
    return replace(reading, history=history)


def as_dicts(warnings: Iterable[Notice]) -> list[dict[str, Any]]:
    return [vars(warning) | {"series": list(warning.series)} for warning in warnings]


def describe_history(history: History) -> str:
    kinds = " and ".join(dict.fromkeys(kind.replace("_", " ") for kind in history.kinds))
    unit = "" if all("prices" in kind for kind in history.kinds) else f" ({history.unit})"
    span = "undated" if history.dates is None else f"{history.dates[0]} to {history.dates[-1]}"
    return f"{len(history.names):,} series of {kinds}{unit}, {history.rows:,} rows, {span}"


def _as_frame(history: History) -> pd.DataFrame:
    index = None if history.dates is None else pd.DatetimeIndex(history.dates, name="date")
    return pd.DataFrame(history.values, index, list(history.names), copy=True)
