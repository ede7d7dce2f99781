"""`copula-risk var`."""

import argparse
from typing import Any

from copula_risk_service.cli.arguments import (
    add_command,
    add_shared_arguments,
    library_arguments,
)
from copula_risk_service.cli.flags import refusals_as_errors

_EXAMPLES = """examples:
  copula-risk var sample
  copula-risk var prices.csv --weight AAPL=0.6 --weight XOM=0.4 --portfolio-value 1000000
  copula-risk var AAPL.csv XOM.csv --positions book.xlsx --confidence 0.99,0.975 --horizon 10 --by position
  copula-risk var returns.csv --kind simple_returns --unit percent --json"""


def add_parser(subparsers: Any) -> None:
    parser = add_command(subparsers, "var", "compute VaR and ES from files", _EXAMPLES)
    parser.add_argument("--by", metavar="PART", help="add contributions by position, factor, class or a tag")
    parser.add_argument(
        "--relative-error",
        type=float,
        metavar="N",
        help="draw paths until the errors are within it, as 0.005",
    )
    add_shared_arguments(parser, "positions", "model", "paths", "confidence")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from copula_risk import value_at_risk
    from copula_risk.library.calculations import explanation_by
    from copula_risk_service.cli.terminal import busy, show

    with refusals_as_errors(), busy():
        explain = explanation_by(arguments.by) if arguments.by else False
        result = value_at_risk(**library_arguments(arguments), explain=explain)
        summary = result._with_contributions(arguments.by) if arguments.by else None
    show(result, as_json=arguments.json, summary=summary)
    return 0
