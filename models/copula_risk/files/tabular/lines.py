"""Warnings and refusals about whole lines of a file."""

import numpy as np

from copula_risk.errors import InputError, Notice, Severity
from copula_risk.files.tabular.grid import Grid
from copula_risk.files.tabular.numbers import is_number

HEADER_DEPTH = 60  # rows searched for a header
_LINES_SHOWN = 5


def lines_notice(code: str, what: str, lines: list[int], severity: Severity = "info") -> list[Notice]:
    if not lines:
        return []
    shown = ", ".join(map(str, lines[:_LINES_SHOWN]))
    more = f" and {len(lines) - _LINES_SHOWN:,} more" if len(lines) > _LINES_SHOWN else ""
    return [Notice(code, f"{what}: line{'s' * (len(lines) > 1)} {shown}{more}.", severity=severity)]


def check_widths(body: Grid, header_width: int) -> list[Notice]:
    """A line of another length than the header may have its values under the wrong names."""
    if body.widths is None:
        return []
    longer = body.filled[:, header_width:].any(axis=1)
    shorter = body.widths < min(header_width, np.median(body.widths))
    if body.origin.separator == "space":  # where a gap leaves no trace
        shorter = body.widths < header_width
    for row in np.flatnonzero(longer | (shorter & (body.origin.separator == "space"))).tolist():
        if shorter[row] or any(map(is_number, body.row(row)[header_width:])):
            message = (
                f"Line {body.lines[row]} has {body.widths[row]} cells, but the header has {header_width}. "
                "A cell that holds the separator needs quotes, and a gap needs a cell."
            )
            raise InputError("ragged_row", message)
    shorter &= body.filled.sum(axis=1) > 1
    return lines_notice("short_rows", "Cut short, and read as gaps at the end", body.lines[shorter].tolist())
