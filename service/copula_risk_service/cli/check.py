"""`copula-risk check`."""

import argparse
from typing import Any

from copula_risk_service.cli.arguments import (
    add_command,
    add_shared_arguments,
    json_value,
    library_arguments,
    sized,
)
from copula_risk_service.cli.errors import CommandError
from copula_risk_service.cli.flags import refusals_as_errors

_EXAMPLES = """examples:
  copula-risk check sample --value USD=600000 --var-limit 9000 --trade GBP=400000
  copula-risk check prices.csv --positions book.csv --limits limits.json --trades trades.json

exit status: 0 accepted, perhaps with a warning; 2 not checked; 3 rejected"""
_REJECTED = 3


def add_parser(subparsers: Any) -> None:
    parser = add_command(subparsers, "check", "check trades against limits on files", _EXAMPLES)
    group = parser.add_argument_group("limits and trades")
    group.add_argument("--var-limit", type=float, metavar="N", help="on the whole portfolio's 99%% VaR")
    meaning = "a trade in money; negative for a sale; repeat it"
    group.add_argument("--trade", action="append", default=[], type=sized, metavar="ASSET=N", help=meaning)
    for name in ("limits", "trades"):
        meaning = f"any {name} of the HTTP API, inline or in a file"
        group.add_argument(f"--{name}", type=json_value, default=[], metavar="JSON", help=meaning)
    add_shared_arguments(parser, "positions", "model", "paths")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    limits, trades = (
        [*each] if isinstance(each, list) else [each] for each in (arguments.limits, arguments.trades)
    )
    if arguments.var_limit is not None:
        limits.append({"name": "VaR", "measure": "var", "confidence": 0.99, "limit": arguments.var_limit})
    trades += [{"asset": asset, "value": value} for asset, value in arguments.trade]
    if not limits or not trades:
        raise CommandError("give --var-limit or --limits, and --trade or --trades")
    from copula_risk import check_limits
    from copula_risk_service.cli.terminal import busy, show

    with refusals_as_errors(), busy():
        result = check_limits(**library_arguments(arguments), limits=limits, trades=trades)
    show(result, as_json=arguments.json)
    return _REJECTED if result.decision == "reject" else 0
