"""`copula-risk openapi`."""

import argparse
from pathlib import Path
from typing import Any


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser("openapi", help="write the API's OpenAPI description as YAML")
    parser.add_argument("--output", type=Path, metavar="FILE", help="default: standard output")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    import json

    import yaml

    from copula_risk_service.web.openapi import describe_api

    unshared = json.loads(json.dumps(describe_api()))  # YAML would write anchors for shared objects
    text = yaml.safe_dump(unshared, sort_keys=False, allow_unicode=True, default_flow_style=None, width=110)
    if arguments.output is None:
        print(text, end="")
    else:
        arguments.output.write_text(text, encoding="utf-8")
    return 0
