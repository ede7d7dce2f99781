"""Reading users' files: bytes → a grid of cells → a table with a header → series → a history."""

from collections.abc import Sequence

from copula_risk.files.histories.account import FileAccount, HistoryReading
from copula_risk.files.histories.options import ReadOptions
from copula_risk.files.tabular.account import SourceFile
from copula_risk.files.tabular.options import TableOptions
from copula_risk.market.history import History

__all__ = ["FileAccount", "HistoryReading", "ReadOptions", "SourceFile", "TableOptions", "read_history"]


def read_history(
    files: Sequence[SourceFile], options: ReadOptions | None = None, onto: History | None = None
) -> HistoryReading:
    """The history that some files hold, joined on date; or `onto` with their rows appended."""
    # Arrow and pandas are slow to load, and a plain VaR needs neither.
    from copula_risk.files.histories.joining import read_files

    return read_files(files, options or ReadOptions(), onto)
