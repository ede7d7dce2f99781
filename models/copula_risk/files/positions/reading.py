"""A portfolio from a table of positions."""

from copula_risk.files.positions.options import PortfolioReading, PositionOptions
from copula_risk.files.tabular.account import SourceFile
from copula_risk.market.history import History

__all__ = ["PortfolioReading", "PositionOptions", "read_portfolio"]


def read_portfolio(
    file: SourceFile, options: PositionOptions | None = None, history: History | None = None
) -> PortfolioReading:
    """With a `history`, the names are matched to its series and the prices are checked against it."""
    # Arrow and pandas are slow to load, and a plain VaR needs neither.
    from copula_risk.files.positions.reader import read_file

    return read_file(file, options or PositionOptions(), history)
