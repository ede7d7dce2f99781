"""`copula-risk stress`."""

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
  copula-risk stress sample --shock USD=-10% --shock GBP=-5% --worst-days 10
  copula-risk stress prices.csv --positions book.csv --replay 2020-02-20:2020-03-23
  copula-risk stress prices.csv --positions book.csv --tests tests.json"""


def add_parser(subparsers: Any) -> None:
    parser = add_command(subparsers, "stress", "run stress tests on files", _EXAMPLES)
    group = parser.add_argument_group("tests")
    for name, read, form, meaning in (
        ("shock", sized, "SERIES=N", "a return, -0.1 or -10%%; repeat it, and all move at once"),
        ("curve-shock", sized, "CURVE=N", "basis points, in the same test; repeat it"),
        ("replay", _period, "START:END", "a past period's moves on today's market; repeat it"),
        ("worst-days", int, "N", "replay the worst period of this length; repeat it"),
        ("tests", json_value, "JSON", "any tests of the HTTP API, inline or in a file"),
    ):
        group.add_argument(f"--{name}", action="append", default=[], type=read, metavar=form, help=meaning)
    group.add_argument("--conditional", action="store_true", help="draw the other series given the shocks")
    add_shared_arguments(parser, "positions", "model", "paths", "confidence")
    parser.set_defaults(run=run)


def _period(text: str) -> dict[str, str]:
    start, _, end = text.partition(":")
    return {"start": start, "end": end or start}


def run(arguments: argparse.Namespace) -> int:
    if not (tests := _tests(arguments)):
        raise CommandError("give a test: --shock, --curve-shock, --replay, --worst-days or --tests")
    from copula_risk import stress_test
    from copula_risk_service.cli.terminal import busy, show

    with refusals_as_errors(), busy():
        result = stress_test(**library_arguments(arguments), tests=tests)
    show(result, as_json=arguments.json)
    return 0


def _tests(arguments: argparse.Namespace) -> list[Any]:
    shocks = [{"series": name, "simple_return": size} for name, size in arguments.shock]
    shocks += [{"curve": name, "basis_points": size} for name, size in arguments.curve_shock]
    kind = "conditional_shocks" if arguments.conditional else "shocks"
    tests: list[Any] = [{"name": "shocks", kind: shocks}] if shocks else []
    tests += [{"name": "{start} to {end}".format(**period), "replay": period} for period in arguments.replay]
    tests += [{"name": f"worst {days} days", "replay": {"worst_days": days}} for days in arguments.worst_days]
    return tests + [test for each in arguments.tests for test in (each if isinstance(each, list) else [each])]
