"""`copula-risk fit`."""

import argparse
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
  copula-risk fit sample
  copula-risk fit prices.csv --copula student --window 1000 --save prices.model"""


def add_parser(subparsers: Any) -> None:
    parser = add_command(subparsers, "fit", "fit a model to files, and show its parameters", _EXAMPLES)
    parser.add_argument("--save", type=Path, metavar="FILE", help="keep it, for the library's load_model")
    add_shared_arguments(parser, "model")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    check_outputs(arguments, arguments.save)
    from copula_risk import fit
    from copula_risk_service.cli.terminal import busy, show

    with refusals_as_errors(), busy():
        model = fit(**library_arguments(arguments))
        if arguments.save is not None:
            model.save(arguments.save)
    show(model, as_json=arguments.json)
    return 0
