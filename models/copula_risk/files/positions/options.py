"""What a caller may say about a table of positions, and what comes back."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from copula_risk import capacity
from copula_risk.errors import Notice
from copula_risk.files.tabular.account import TableAccount
from copula_risk.files.tabular.options import TableOptions
from copula_risk.market.history import Unit
from copula_risk.portfolio.spec import Portfolio
from copula_risk.spec import Name, Number

Size = Literal["quantity", "value", "weight"]
_OLD_AND_NEW = f"^.{{1,{capacity.MAX_NAME_LENGTH}}}->.{{1,{capacity.MAX_NAME_LENGTH}}}$"


class PositionOptions(TableOptions):
    """How to read a table of positions."""

    asset_column: Name | None = Field(None, description="The header of the assets' names.")
    size_column: Name | None = Field(None, description="The header of the positions' sizes.")
    size: Size | None = Field(
        None, description="What the sizes are. If absent, the first of these that a row has a column for."
    )
    unit: Unit | None = Field(None, description="Of weights and rates that carry no percent sign.")
    portfolio_value: Number | None = Field(None, gt=0, description="What weights are fractions of.")
    currency: Name | None = Field(None, description="The reporting currency; the file's own if absent.")
    rate: Number | None = Field(
        None, ge=-1, le=1, description="The interest rate for listed options, as a decimal; 0 if absent."
    )
    balances: bool | None = Field(
        None,
        description="Whether to read the cash that stands outside the table of positions. If absent, it is "
        "read when the statement holds several currencies, so that it may have risk.",
    )
    skip: tuple[Name, ...] = Field(
        (), max_length=capacity.MAX_POSITIONS, description="Leave out the rows of these assets or types."
    )
    rename: tuple[Annotated[str, Field(pattern=_OLD_AND_NEW)], ...] = Field(
        (), max_length=capacity.MAX_POSITIONS, description="The history's names for assets: `BRK.B->BRK-B`."
    )


class PositionsAccount(TableAccount):
    """How a table of positions was read."""

    columns: dict[str, str] = Field(description="By header, the field that it filled, such as `tags.desk`.")


@dataclass(frozen=True)
class PortfolioReading:
    portfolio: Portfolio
    file: PositionsAccount
    warnings: tuple[Notice, ...]
