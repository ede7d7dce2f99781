"""Results and progress in a terminal. Everything is given to rich as `Text`, so no name is read as markup."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeRemainingColumn
from rich.table import Table
from rich.text import Text

from copula_risk.library.results import BacktestResult, RiskResult
from copula_risk.library.summaries import printable
from copula_risk_service.cli.flags import in_flags

_STYLES = {
    "pass": "green",
    "green": "green",
    "warn": "yellow",
    "yellow": "yellow",
    "fail": "red",
    "red": "red",
}
_LOGGED_STEPS = 10
_BUSY = "Fitting and simulating. The first run after installing also compiles, and takes longer."


def show(result: RiskResult | BacktestResult, *, as_json: bool) -> None:
    if as_json:
        # Through rich, which ends quietly when the reader of a pipe has left.
        Console().out(json.dumps(result.to_dict(), indent=2, allow_nan=False), highlight=False)
        return
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(errors="backslashreplace")  # a name must not stop a terminal that lacks its letters
    summary, console = result._summary, Console(highlight=False)
    facts = Table.grid(padding=(0, 2))
    facts.add_column(style="dim")
    facts.add_column(overflow="fold")
    for label, text in summary.facts:
        facts.add_row(label, Text(printable(text)))
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for place, heading in enumerate(summary.table[0]):
        table.add_column(heading, justify="right" if place else "left", overflow="fold")
    for row in summary.table[1:]:
        table.add_row(*(Text(cell, _STYLES.get(cell, "")) for cell in row))
    console.print(Text(summary.title, "bold"), facts, table)
    for remark in summary.remarks:
        console.print(Text(printable(remark)), soft_wrap=True)
    for notice in summary.warnings:
        console.print(Text.assemble(("Warning: ", "yellow"), in_flags(notice.message)), soft_wrap=True)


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
