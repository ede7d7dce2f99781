"""`copula-risk copulas`."""

import argparse
from typing import Any

from copula_risk_service.cli.arguments import (
    add_command,
    add_shared_arguments,
    library_arguments,
)
from copula_risk_service.cli.flags import refusals_as_errors

_EXAMPLES = """examples:
  copula-risk copulas sample --series USD --series GBP
  copula-risk copulas prices.csv --family gaussian --family student --goodness-of-fit"""


def add_parser(subparsers: Any) -> None:
    parser = add_command(subparsers, "copulas", "rank copulas on the series in files", _EXAMPLES)
    group = parser.add_argument_group("ranking")
    group.add_argument("--family", action="append", metavar="NAME", help="repeat it (default: all that suit)")
    group.add_argument("--criterion", choices=("bic", "aic", "tail_distance"), help="(default: bic)")
    group.add_argument("--goodness-of-fit", action="store_true", help="add a test, which may take minutes")
    add_shared_arguments(parser, "model")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from copula_risk import compare_copulas
    from copula_risk_service.cli.terminal import busy, show

    own = {"criterion": arguments.criterion, "goodness_of_fit": arguments.goodness_of_fit}
    with refusals_as_errors(), busy():
        result = compare_copulas(**library_arguments(arguments), copulas=arguments.family, **own)
    show(result, as_json=arguments.json)
    return 0
