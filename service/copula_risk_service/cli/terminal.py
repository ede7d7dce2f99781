"""Results and progress in a terminal. Everything is given to rich as `Text`, so no name is read as markup."""

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import Any

from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeRemainingColumn
from rich.table import Table
from rich.text import Text

from copula_risk.library.model import Model
from copula_risk.library.results import Result
from copula_risk.library.summaries import Summary, label_of, printable
from copula_risk_service.cli.flags import in_flags

_STYLES = {
    "pass": "green",
    "green": "green",
    "warn": "yellow",
    "yellow": "yellow",
    "fail": "red",
    "breach": "red",
    "reject": "red",
    "red": "red",
}
_LOGGED_STEPS = 10
_BUSY = "Fitting and simulating. The first run after installing also compiles, and takes longer."


def show(result: Result | Model, *, as_json: bool, summary: Summary | None = None) -> None:
    if as_json:
        # Through rich, which ends quietly when the reader of a pipe has left.
        Console().out(json.dumps(result.to_dict(), indent=2, allow_nan=False), highlight=False)
        return
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(errors="backslashreplace")  # a name must not stop a terminal that lacks its letters
    summary = summary or (result.summary() if isinstance(result, Model) else result._summary)
    console = Console(highlight=False)
    facts = Table.grid(padding=(0, 2))
    facts.add_column(style="dim")
    facts.add_column(overflow="fold")
    for label, text in summary.facts:
        facts.add_row(label, Text(printable(text)))
    console.print(
        Text(summary.title, "bold"), facts, *map(_table, filter(None, (summary.table, summary.details)))
    )
    for remark in summary.remarks:
        console.print(Text(printable(remark)), soft_wrap=True)
    for warning in summary.warnings:
        styled = (f"{label_of(warning)}: ", "yellow" if warning.severity == "warning" else "dim")
        console.print(Text.assemble(styled, in_flags(warning.message)), soft_wrap=True)


def _table(rows: Sequence[Sequence[str]]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for place, heading in enumerate(rows[0]):
        table.add_column(Text(printable(heading)), justify="right" if place else "left", overflow="fold")
    for row in rows[1:]:
        table.add_row(*(Text(printable(cell), _STYLES.get(cell, "")) for cell in row))
    return table


def write_table(frame: Any, path: Path) -> None:
    """As Parquet if the name says so, and else as CSV."""
    from copula_risk_service.core.formats import csv_bytes, parquet_bytes

    path.write_bytes(parquet_bytes(frame) if path.suffix.lower() in (".parquet", ".pq") else csv_bytes(frame))
    print(f"Wrote {path}", file=sys.stderr)


def busy() -> AbstractContextManager[object]:
    """A spinner, in a terminal only."""
    console = Console(stderr=True)
    return console.status(_BUSY) if console.is_interactive else nullcontext()


@contextmanager
def progress_shown(label: str, *, quiet: bool) -> Iterator[Callable[[float], None]]:
    """On standard error: a bar in a terminal, and otherwise a line at each tenth."""
    console = Console(stderr=True, quiet=quiet, highlight=False)
    if console.is_interactive:
        columns = (label, BarColumn(), TaskProgressColumn(), TimeRemainingColumn())
        with Progress(*columns, console=console, transient=True) as bar:
            task = bar.add_task(label, total=1)
            yield lambda share: bar.update(task, completed=share)
        return
    logged = 0

    def log(share: float) -> None:
        nonlocal logged
        if (step := int(share * _LOGGED_STEPS)) > logged:
            logged = step
            console.print(f"{label}: {step / _LOGGED_STEPS:.0%}")

    yield log
