"""What the reader says about how a history was read."""

from dataclasses import dataclass
from typing import Literal

from pydantic import Field

from copula_risk.errors import Notice
from copula_risk.files.tabular.account import TableAccount
from copula_risk.files.tabular.options import DateOrder
from copula_risk.market.history import History

Layout = Literal["wide", "ohlc", "multi_header", "long"]


class FileAccount(TableAccount):
    """How one file of a history was read."""

    layout: Layout
    date_column: str | None = Field(None, description="Null if the file has no dates.")
    date_format: DateOrder | Literal["year_month", "excel_serial", "unix_time"] | None = None
    series_column: str | None = Field(None, description="In long format, the header of the series' names.")
    field: str | None = Field(None, description="Which of an instrument's columns was read.")
    series: tuple[str, ...]
    tenors: dict[str, float] = Field({}, description="Years by series, where the names are maturities.")


@dataclass(frozen=True)
class HistoryReading:
    history: History
    files: tuple[FileAccount, ...]
    warnings: tuple[Notice, ...]
