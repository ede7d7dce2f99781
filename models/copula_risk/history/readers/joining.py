"""Joining the series of several files into one history."""

import io
from collections.abc import Sequence

import pandas as pd

from copula_risk.errors import InputError
from copula_risk.history.history import History
from copula_risk.history.readers.account import FileAccount, HistoryReading, SourceFile
from copula_risk.history.readers.options import ReadOptions


def read_files(files: Sequence[SourceFile], options: ReadOptions) -> HistoryReading:
    try:
        frame = pd.read_csv(io.BytesIO(files[0].content), index_col=0, float_precision="round_trip")
        dates = pd.to_datetime(frame.index, format="ISO8601").to_numpy()
        values = frame.to_numpy(float)
    except ValueError as error:
        raise InputError("unreadable_file", str(error)) from error
    names = tuple(frame.columns)
    history = History.of(names, values, dates, kind=options.kind or "prices", unit=options.unit or "decimal")
    return HistoryReading(history, (FileAccount(format="text", layout="wide", series=names),), ())
