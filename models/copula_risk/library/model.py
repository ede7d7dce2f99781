"""A fitted model, to inspect and to ask."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from pydantic import TypeAdapter

from copula_risk.analysis.model_report import ModelReport
from copula_risk.codec import StoredFormatError, decode, encode, stored
from copula_risk.errors import InputError, merged
from copula_risk.files.histories import HistoryReading
from copula_risk.library.backend import Subject
from copula_risk.library.calculations import Calculations
from copula_risk.library.data import Data, as_dicts, reading_of
from copula_risk.library.local import LocalBackend
from copula_risk.library.summaries import Summary, describe_model, model_summary
from copula_risk.limits.book_history import history_of
from copula_risk.market.history import History
from copula_risk.methods.base import FittedModel

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


@stored("saved_model")
@dataclass(frozen=True, eq=False)
class _SavedModel:
    model: FittedModel
    history: History  # for replays of days before the model's window
    assets: tuple[str, ...]


class Model(Calculations):
    """`fit` and `load_model` make one. It serves any portfolio of its series."""

    @property
    def series(self) -> list[str]:
        """In the order that an array of weights follows."""
        return list(self._assets)

    @property
    def as_of(self) -> str | None:
        """The day from which it forecasts."""
        return self._report.as_of

    @property
    def id(self) -> str | None:
        """Its `model_id` on the service that fitted it; None if it was fitted in this process."""
        return self._subject.model_id

    @property
    def spec(self) -> dict[str, Any]:
        """The fully resolved `model`. Given to `fit` again, it stays this model in later releases."""
        return self._report.model.model_dump(mode="json", exclude_none=True)

    @property
    def parameters(self) -> pd.DataFrame:
        """A row for each series, in the units of decimal changes, and its `next_volatility`."""
        rows = {
            name: {**margin.parameters, "next_volatility": margin.forecast.volatility}
            for name, margin in self._report.margins.items()
        }
        return self._by_series(rows)

    @property
    def standard_errors(self) -> pd.DataFrame:
        """Of the `parameters`; NaN for one that is at a bound or was not estimated by itself."""
        return self._by_series({name: each.standard_errors for name, each in self._report.margins.items()})

    @property
    def copula(self) -> dict[str, Any] | None:
        """Its `family` and its parameters, a matrix as a DataFrame. None if the method has no copula."""
        if (copula := self._report.copula) is None:
            return None
        names, found = list(copula.series), dict[str, Any](family=copula.family)
        for name, value in copula.parameters.items():
            square = np.asarray(value).shape == (len(names), len(names))
            found[name] = pd.DataFrame(value, names, names) if square else value
        return found

    @property
    def volatility(self) -> pd.DataFrame:
        """By day and series: the daily volatility that the model had forecast for that day."""
        return self._filtered[1].copy()

    @property
    def residuals(self) -> pd.DataFrame:
        """By day and series: the change less its mean, over its volatility."""
        return self._filtered[0].copy()

    @property
    def warnings(self) -> list[dict[str, Any]]:
        return as_dicts(merged((*self._reading.warnings, *self._report.warnings)))

    def summary(self) -> Summary:
        """The fit in words and a table, which prints as text and shows in a notebook."""
        return model_summary(self._reading, self._report, self.parameters)

    def to_dict(self, diagnostics: Sequence[str] = ()) -> dict[str, Any]:
        """The answer of the HTTP API, with any of its `diagnostics`, such as `ljung_box`."""
        report = self._backend.report(self._subject, diagnostics) if diagnostics else self._report
        return dict(TypeAdapter(ModelReport).dump_python(report, mode="json"))

    def figure(self) -> "Figure":
        """A plotly chart of the volatilities; of many series, those that are highest today."""
        from copula_risk.library.charts import volatility_chart

        return volatility_chart(self.volatility)

    def roll(self, data: Data) -> "Model":
        """The model with its parameters kept, carried on to a longer history or through some new rows."""
        old = self._subject.history
        reading = reading_of(data, None, None, like=old)
        new = reading.history
        if old.dates is not None and new.dates is not None and new.dates[0] >= old.dates[-1]:
            known = [column for column, name in enumerate(new.names) if name in old.names]
            new = old.appended([new.names[column] for column in known], new.values[:, known], new.dates)
        rolled = self._backend.roll(self._subject, new)
        return Model(self._backend, rolled, replace(reading, history=new), self._assets)

    def save(self, path: str | os.PathLike[str]) -> None:
        """To a file that `load_model` opens, in this release and in later ones. It holds the history too."""
        if self._subject.fitted is None:
            message = f"This model is kept by the service, as '{self.id}'. Only a local one can be saved."
            raise InputError("option_not_applicable", message)
        saved = _SavedModel(self._subject.fitted, self._subject.history, tuple(self._assets))
        Path(path).expanduser().write_bytes(encode(saved))

    def __repr__(self) -> str:
        as_of = f" as of {self.as_of}" if self.as_of else ""
        return f"<Model of {len(self._assets):,} series{as_of}: {describe_model(self._report.model)}>"

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()

    @cached_property
    def _report(self) -> ModelReport:
        return self._backend.report(self._subject)

    @cached_property
    def _filtered(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        return self._backend.filtered(self._subject)

    def _by_series(self, rows: dict[str, Any]) -> pd.DataFrame:
        frame = pd.DataFrame.from_dict(rows, orient="index", dtype=float)
        return frame.reindex(pd.Index(self._report.series, name="series"))


def load_model(path: str | os.PathLike[str]) -> Model:
    """Open what `Model.save` wrote, or a model from a book's export. Opening a file runs no code."""
    try:
        saved = decode(Path(path).expanduser().read_bytes(), object)
        if isinstance(saved, FittedModel):
            saved = _SavedModel(saved, history_of(saved.window, "decimal"), saved.window.series)
        if not isinstance(saved, _SavedModel):
            raise StoredFormatError(f"it holds a {type(saved).__name__}")
    except StoredFormatError as error:
        raise InputError("invalid_model_file", f"{os.fspath(path)} is not a saved model: {error}.") from None
    reading = HistoryReading(saved.history, (), ())
    return Model(LocalBackend(), Subject(saved.history, fitted=saved.model), reading, saved.assets)
