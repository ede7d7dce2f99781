"""`copula-risk close`."""

import argparse
import json
import os
import sys
from contextlib import closing
from pathlib import Path
from typing import Any
from urllib.parse import quote

from copula_risk_service.cli.errors import CommandError
from copula_risk_service.cli.flags import FILE_FLAGS, refusals_as_errors

_EXAMPLES = """examples:
  copula-risk close fx-desk today.csv --actual-pnl -1250.40 --report report.html
  copula-risk close fx-desk --history-id 4f0c6b1e --strict

The key of an admin is read from COPULA_RISK_API_KEY. Running it again is safe.
exit status: 0 closed; 2 not closed, or no report; 3 closed, with a finding under --strict"""
_READING_FLAGS = (
    "unit",
    "date_order",
    "decimal",
    "field",
    "sheet",
    "date_column",
    "series_column",
    "encoding",
)
_REPORT_FORMATS = ("html", "xlsx", "json")
_RETRIES = 4
_FINDINGS = 3


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "close",
        help="close a book's day on a running service",
        description="Close a book's day on a running service, and wait for the result.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("book", metavar="BOOK")
    parser.add_argument("files", nargs="*", metavar="FILE", help="dated prices of one or more days")
    parser.add_argument("--history-id", metavar="ID", help="a stored history, in place of files")
    parser.add_argument("--actual-pnl", type=float, metavar="N", help="of the last day; negative for a loss")
    parser.add_argument(
        "--nav", type=float, metavar="N", help="the net asset value at the end of the last day"
    )
    parser.add_argument(
        "--report", type=Path, metavar="FILE", help="save the report as .html, .xlsx or .json"
    )
    parser.add_argument(
        "--strict", action="store_true", help="exit with 3 on a breach, an exceedance or a serious warning"
    )
    parser.add_argument(
        "--url",
        default=os.environ.get("COPULA_RISK_URL", "http://127.0.0.1:8000"),
        help="of the service (default: COPULA_RISK_URL, or http://127.0.0.1:8000)",
    )
    parser.add_argument("--timeout", type=float, default=3600, metavar="SECONDS", help="(default: 3600)")
    parser.add_argument("--json", action="store_true", help="print JSON, as the HTTP API answers")
    group = parser.add_argument_group("reading the files (needed only where a file does not tell)")
    for name in _READING_FLAGS:
        form, meaning = FILE_FLAGS[name]
        shape: dict[str, Any] = {"metavar": form} if isinstance(form, str) else {"choices": form}
        group.add_argument(f"--{name.replace('_', '-')}", help=meaning.replace("%", "%%"), **shape)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from copula_risk.errors import ClientError, InputError
    from copula_risk.library.connection import Connection
    from copula_risk.library.summaries import printable

    report, path = arguments.report, f"v1/books/{quote(arguments.book, safe='')}"
    if report is not None and report.suffix[1:] not in _REPORT_FORMATS:
        raise CommandError("the name of a report ends with .html, .xlsx or .json")
    body, key = _body(arguments), os.environ.get("COPULA_RISK_API_KEY") or None
    try:
        with closing(Connection(arguments.url, key, arguments.timeout, _RETRIES)) as service:
            # A job, so that a long catch-up is not held to the time limit of a request.
            close = service.submit(f"{path}/closes", body).result(timeout=arguments.timeout)
            print(json.dumps(close, indent=2) if arguments.json else _in_words(arguments.book, close))
            if report is not None:
                query = {"format": report.suffix[1:], "date": close["date"]}
                report.write_bytes(service.send("GET", f"{path}/report", query=query).content)
    except (ClientError, InputError, OSError) as error:
        raise CommandError(printable(str(error))) from None
    return _FINDINGS if arguments.strict and any(map(_has_findings, [*close["earlier"], close])) else 0


def _body(arguments: argparse.Namespace) -> dict[str, Any]:
    if bool(arguments.files) == (arguments.history_id is not None):
        raise CommandError("give the day's prices as files, or else --history-id")
    body = {"history_id": arguments.history_id, "actual_pnl": arguments.actual_pnl, "nav": arguments.nav}
    if arguments.files:
        from copula_risk import read_history
        from copula_risk.library.summaries import printable

        with refusals_as_errors():
            data = read_history(
                *arguments.files, **{name: getattr(arguments, name) for name in _READING_FLAGS}
            )
        history = data._reading.history
        for warning in data._reading.warnings:
            print(f"Warning: {printable(warning.message)}", file=sys.stderr)
        body["rows"] = history.to_spec().model_dump(mode="json", include={"dates", "series"})
        body["unit"] = arguments.unit or (history.unit if history.unit == "percent" else None)
    return body


def _has_findings(close: dict[str, Any]) -> bool:
    return bool(
        close["exceeded"]
        or close["actual_exceeded"]
        or any(each["status"] == "breach" for each in close["limits"])
        or any(each["severity"] == "warning" for each in close["warnings"])
    )


def _in_words(book: str, close: dict[str, Any]) -> str:
    from copula_risk.library.summaries import printable

    lines = [f"{book} was closed already; nothing has changed."] * close["repeated"]
    for day in (*close["earlier"], close):
        verdict = "EXCEEDED" if day["exceeded"] or day["actual_exceeded"] else "not exceeded"
        lines.append(f"{day['date']}  P&L {day['pnl']:,.2f}  VaR {day['forecast_var']:,.2f}  {verdict}")
    change = close["var_change"]
    lines.append(
        f"VaR is now {close['var']:,.2f}: trades {change['trades']:+z,.2f}, "
        f"market {change['market']:+z,.2f}, refit {change['refit']:+z,.2f}."
    )
    lines.append(f"Exceedances in the last 250 days: {close['exceedances_250']}.")
    lines += [f"  {each['utilisation']:7.1%}  {each['status']:6}  {each['name']}" for each in close["limits"]]
    # Those of earlier days too, such as an expiry during a catch-up. Each is given once, with its first day.
    first_days: dict[str, str] = {}
    for day in (*close["earlier"], close):
        for each in day["warnings"]:
            first_days.setdefault(f"{each['severity'].capitalize()}: {each['message']}", day["date"])
    lines += [f"{date}  {text}" if close["earlier"] else text for text, date in first_days.items()]
    encoding = sys.stdout.encoding or "utf-8"
    return "\n".join(map(printable, lines)).encode(encoding, "backslashreplace").decode(encoding)
