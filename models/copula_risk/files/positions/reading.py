"""A portfolio from a table of positions."""

from copula_risk.files.positions.options import PortfolioReading, PositionOptions
from copula_risk.files.tabular.account import SourceFile

__all__ = ["PortfolioReading", "PositionOptions", "read_portfolio"]


def read_portfolio(file: SourceFile, options: PositionOptions | None = None) -> PortfolioReading:
    # Arrow and pandas are slow to load, and a plain VaR needs neither.
    from copula_risk.files.positions.table import read_file

    return read_file(file, options or PositionOptions())
