"""The `copula-risk` command."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version

from copula_risk_service.cli.errors import CommandError

# Each module has `add_parser(subparsers)`, which sets `run`: from the arguments to an exit status.
# All are imported for every command, so they import what is slow inside `run`.
_COMMANDS = (
    "var",
    "backtest",
    "stress",
    "sensitivities",
    "check",
    "allocate",
    "fit",
    "copulas",
    "scenarios",
    "close",
    "serve",
    "worker",
    "openapi",
)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="copula-risk", description="Copula-GARCH market risk.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('copula-risk')}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in _COMMANDS:
        import_module(f"{__name__}.{command}").add_parser(subparsers)
    parsed = parser.parse_args(arguments)
    try:
        return int(parsed.run(parsed))
    except CommandError as error:
        print(f"copula-risk: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
