"""What a caller may say about a table of positions, and what comes back."""

from dataclasses import dataclass
from typing import Literal

from pydantic import Field

from copula_risk.errors import Notice
from copula_risk.files.tabular.account import TableAccount
from copula_risk.files.tabular.options import TableOptions
from copula_risk.market.history import Unit
from copula_risk.portfolio.spec import Portfolio
from copula_risk.spec import Name, Number

Size = Literal["quantity", "value", "weight"]


class PositionOptions(TableOptions):
    """How to read a table of positions."""

    asset_column: Name | None = Field(None, description="The header of the assets' names.")
    size_column: Name | None = Field(None, description="The header of the positions' sizes.")
    size: Size | None = Field(
        None, description="What the sizes are. If absent, the first of these that a row has a column for."
    )
    unit: Unit | None = Field(None, description="Of weights and rates that carry no percent sign.")
    portfolio_value: Number | None = Field(None, gt=0, description="What weights are fractions of.")


class PositionsAccount(TableAccount):
    """How a table of positions was read."""

    columns: dict[str, str] = Field(description="By header, the field that it filled, such as `tags.desk`.")


@dataclass(frozen=True)
class PortfolioReading:
    portfolio: Portfolio
    file: PositionsAccount
    warnings: tuple[Notice, ...]
