"""`copula-risk allocate`."""

import argparse
from typing import Any

from copula_risk_service.cli.arguments import (
    add_command,
    add_shared_arguments,
    library_arguments,
)
from copula_risk_service.cli.flags import refusals_as_errors

_EXAMPLES = """examples:
  copula-risk allocate sample --max-weight 0.4
  copula-risk allocate prices.csv --risk-aversion 5 --short-sales --min-weight -0.2"""


def add_parser(subparsers: Any) -> None:
    parser = add_command(subparsers, "allocate", "choose the weights of the series in files", _EXAMPLES)
    group = parser.add_argument_group("allocation (default: the least ES)")
    for name, meaning in (
        ("risk-aversion", "maximise expected CRRA utility with this coefficient"),
        ("min-expected-return", "a floor on the mean return over the horizon"),
        ("min-weight", "of each asset, as a fraction"),
        ("max-weight", "of each asset, as a fraction"),
    ):
        group.add_argument(f"--{name}", type=float, metavar="N", help=meaning)
    group.add_argument("--short-sales", action="store_true", help="allow negative weights")
    add_shared_arguments(parser, "model", "paths", "confidence")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from copula_risk import allocate
    from copula_risk_service.cli.terminal import busy, show

    names = ("risk_aversion", "min_expected_return", "min_weight", "max_weight", "short_sales")
    own = {name: getattr(arguments, name) for name in names}
    objective = "min_es" if arguments.risk_aversion is None else "max_utility"
    with refusals_as_errors(), busy():
        result = allocate(**library_arguments(arguments), objective=objective, **own)
    show(result, as_json=arguments.json)
    return 0
