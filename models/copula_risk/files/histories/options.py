"""What a caller may say about the files of a history."""

from typing import Literal

from pydantic import Field

from copula_risk import capacity
from copula_risk.files.tabular.options import TableOptions
from copula_risk.market.curves.spec import Compounding
from copula_risk.market.history import Kind, Unit
from copula_risk.spec import Name


class HistoryOptions(TableOptions):
    """What a query string can say as it stands."""

    kind: Kind | None = Field(None, description="What the values are; `prices` if absent.")
    unit: Unit | None = Field(
        None, description="Of returns and rates; if absent, `decimal` unless they carry percent signs."
    )
    series: tuple[Name, ...] = Field(
        (), max_length=capacity.MAX_SERIES, description="Read only these series; all if absent."
    )
    name: Name | None = Field(None, description="Names the series of a file that holds just one.")
    field: Name | None = Field(
        None, description="Which of an instrument's columns to read; the adjusted close if absent."
    )
    date_column: Name | None = Field(None, description="The header of the dates.")
    series_column: Name | None = Field(None, description="In long format, the header of the series' names.")
    timezone: Name | None = Field(
        None, description="Date timestamps in this zone, such as `Asia/Tokyo`; as written if absent."
    )
    curve: Name | None = Field(
        None,
        description="Make a yield curve of this name from the tenor headers; with `*`, one of each prefix.",
    )
    quote: Literal["zero", "par", "discount"] | None = Field(
        None, description="What the curve's series are; needed with it."
    )
    compounding: Compounding | None = Field(None, description="Of the curve's yields.")


class ReadOptions(HistoryOptions):
    """How to read a history. The options apply to every file."""

    kinds: dict[Name, Kind] = Field({}, description="Overrides `kind` for single series.")
