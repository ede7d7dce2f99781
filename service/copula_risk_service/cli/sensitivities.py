"""`copula-risk sensitivities`."""

import argparse
from typing import Any

from copula_risk_service.cli.arguments import (
    add_command,
    add_shared_arguments,
    library_arguments,
)
from copula_risk_service.cli.flags import refusals_as_errors

_EXAMPLES = """examples:
  copula-risk sensitivities prices.csv --positions options.csv
  copula-risk sensitivities yields.csv --curve USD --quote par --unit percent --positions swaps.json --json"""


def add_parser(subparsers: Any) -> None:
    parser = add_command(subparsers, "sensitivities", "compute DV01 and the Greeks from files", _EXAMPLES)
    parser.add_argument(
        "--tag", action="append", default=[], help="with --json, total by this tag; repeat it"
    )
    add_shared_arguments(parser, "positions")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from copula_risk import sensitivities
    from copula_risk_service.cli.terminal import busy, show

    with refusals_as_errors(), busy():
        result = sensitivities(**library_arguments(arguments), tags=arguments.tag)
    show(result, as_json=arguments.json)
    return 0
