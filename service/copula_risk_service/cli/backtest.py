"""`copula-risk backtest`."""

import argparse
import sys
from pathlib import Path
from typing import Any

from copula_risk_service.cli.arguments import (
    add_command,
    add_shared_arguments,
    check_outputs,
    library_arguments,
)
from copula_risk_service.cli.flags import refusals_as_errors

_EXAMPLES = """examples:
  copula-risk backtest sample --html report.html
  copula-risk backtest prices.csv --positions book.csv --window 1000 --last-days 500 --csv daily.csv
  copula-risk backtest prices.csv --method historical --start 2020-01-01 --confidence 0.99,0.95"""


def add_parser(subparsers: Any) -> None:
    parser = add_command(subparsers, "backtest", "backtest VaR and ES on files", _EXAMPLES)
    group = parser.add_argument_group("backtest")
    group.add_argument("--html", type=Path, metavar="FILE", help="write a self-contained report with charts")
    group.add_argument("--csv", type=Path, metavar="FILE", help="write each day's P&L, VaR and ES")
    first = group.add_mutually_exclusive_group()
    first.add_argument(
        "--start", type=_day, metavar="DATE", help="the first day forecast (default: the earliest possible)"
    )
    first.add_argument("--last-days", type=int, metavar="N", help="forecast only the latest N days")
    group.add_argument("--end", type=_day, metavar="DATE", help="the last day forecast")
    group.add_argument("--refit-every", type=int, metavar="DAYS", help="(default: 20)")
    group.add_argument("--quiet", action="store_true", help="show no progress")
    add_shared_arguments(parser, "positions", "model", "paths", "confidence")
    parser.set_defaults(run=run)


def _day(text: str) -> str | int:
    """A date, or for an undated history a count of days."""
    return int(text) if text.isdecimal() and len(text) < len("yyyymmdd") else text


def run(arguments: argparse.Namespace) -> int:
    check_outputs(arguments, arguments.html, arguments.csv)
    from copula_risk import run_backtest
    from copula_risk_service.cli.report import csv_report, html_report
    from copula_risk_service.cli.terminal import progress_shown, show

    days = {name: getattr(arguments, name) for name in ("start", "end", "last_days", "refit_every")}
    with refusals_as_errors():
        shared = library_arguments(arguments)
        with progress_shown("Backtest", quiet=arguments.quiet) as progress:
            result = run_backtest(**shared, **days, progress=progress)
        for path, render in ((arguments.html, html_report), (arguments.csv, csv_report)):
            if path is not None:
                path.write_text(render(result), encoding="utf-8", newline="")
                print(f"Wrote {path}", file=sys.stderr)
    show(result, as_json=arguments.json)
    return 0
