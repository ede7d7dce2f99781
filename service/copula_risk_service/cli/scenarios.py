"""`copula-risk scenarios`."""

import argparse
from pathlib import Path
from typing import Any

from copula_risk_service.cli.arguments import (
    add_command,
    add_shared_arguments,
    check_outputs,
    library_arguments,
)
from copula_risk_service.cli.errors import CommandError
from copula_risk_service.cli.flags import refusals_as_errors

_EXAMPLES = """examples:
  copula-risk scenarios sample --horizon 10 --paths 4096 --output scenarios.parquet
  copula-risk scenarios prices.csv --positions book.csv --by-position --output pnl.csv"""
_POSITIONS = ("weights", "values", "quantities", "portfolio", "portfolio_value")


def add_parser(subparsers: Any) -> None:
    summary = "write scenarios, or with positions their P&L, from files"
    parser = add_command(subparsers, "scenarios", summary, _EXAMPLES)
    parser.add_argument("--output", type=Path, required=True, metavar="FILE", help="a .csv or a .parquet")
    parser.add_argument("--by-position", action="store_true", help="add a column of P&L for each position")
    add_shared_arguments(parser, "positions", "model", "paths")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    check_outputs(arguments, arguments.output)
    if arguments.json:
        raise CommandError("scenarios are written as CSV or Parquet, so --json does not apply")
    from copula_risk import pnl, simulate
    from copula_risk_service.cli.terminal import busy, write_table

    with refusals_as_errors():
        with busy():
            given = library_arguments(arguments)
            if arguments.by_position or any(given[name] is not None for name in _POSITIONS):
                table = pnl(**given, by_position=arguments.by_position)
            else:
                table = simulate(**{name: value for name, value in given.items() if name not in _POSITIONS})
        write_table(table, arguments.output)
    return 0
