"""What a caller's arguments came to: the history, how it was read, and the portfolio."""

from dataclasses import dataclass

from copula_risk.errors import Notice
from copula_risk.files.histories import FileAccount
from copula_risk.market.history import History
from copula_risk.portfolio.spec import Portfolio


@dataclass(frozen=True)
class Inputs:
    history: History
    files: tuple[FileAccount, ...]
    portfolio: Portfolio | None
    warnings: tuple[Notice, ...]
