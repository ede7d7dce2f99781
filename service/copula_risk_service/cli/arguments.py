"""The arguments that the commands on files share, and their way to the library."""

import argparse
import json
import os
import sys
from pathlib import Path
from typing import Any, Literal

from copula_risk_service.cli.errors import CommandError
from copula_risk_service.cli.flags import (
    FILE_FLAGS,
    MODEL_FLAGS,
    POSITION_FLAGS,
    REPEATED_POSITION_FLAGS,
    SHARED_FLAGS,
    in_flags,
)

Part = Literal["positions", "model", "paths", "confidence"]


def add_command(subparsers: Any, name: str, summary: str, examples: str) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = subparsers.add_parser(
        name,
        help=summary,
        usage="%(prog)s FILE [FILE ...] [options]",
        description=f"{summary[0].upper()}{summary[1:]}. They may hold prices, returns or yields.",
        epilog=examples,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,  # or a later flag would break a script that shortened an earlier one
    )
    return parser


def add_shared_arguments(parser: argparse.ArgumentParser, *parts: Part) -> None:
    """The files and how to read them, and the groups of flags in `parts`."""
    parser.set_defaults(parts=parts)
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="CSV, TSV, xlsx or Parquet, joined on date; '-' for standard input; 'sample' for ECB rates",
    )
    parser.add_argument("--json", action="store_true", help="print JSON, as the HTTP API answers")
    parser.add_argument("--as-of", metavar="DATE", help="use nothing after this day")
    if "positions" in parts:
        _add_positions(parser)
    if "model" in parts:
        _add_model(parser.add_argument_group("model"), parts)
    _add_reading(parser)


def _add_positions(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("positions (default: equal weights)")
    for size, meaning in (("weight", "a share, 0.6 or 60%%"), ("value", "money"), ("quantity", "units")):
        group.add_argument(
            f"--{size}",
            action="append",
            type=sized,
            metavar="ASSET=N",
            help=f"{meaning}; negative if short; repeat it",
        )
    group.add_argument(
        "--positions", type=Path, metavar="FILE", help="a table of positions, or a portfolio in JSON"
    )
    group.add_argument(
        "--portfolio-value", type=float, metavar="N", help="the money that weights are shares of"
    )
    _add_flags(group, POSITION_FLAGS)
    for name, (form, meaning) in REPEATED_POSITION_FLAGS.items():
        group.add_argument(f"--{name}", action="append", metavar=form, help=meaning)
    for name in SHARED_FLAGS:
        group.add_argument(f"--positions-{name.replace('_', '-')}", help=argparse.SUPPRESS)


def _add_model(group: Any, parts: tuple[Part, ...]) -> None:
    if "confidence" in parts:
        meaning = "such as 0.99,0.975 (default: 0.99)"
        group.add_argument("--confidence", action="extend", type=_levels, metavar="LEVELS", help=meaning)
    group.add_argument(
        "--window", type=int, metavar="DAYS", help="fit to this many latest days (default: all)"
    )
    for name, (_, meaning) in MODEL_FLAGS.items():
        group.add_argument(f"--{name}", metavar="NAME", help=meaning)
    for name, form, meaning in (
        ("proxy", "SERIES=OTHER", "fill a series' gaps from another; repeat it"),
        ("ignore", "SERIES=DATE", "treat that day's change as missing, such as a split; repeat it"),
    ):
        group.add_argument(f"--{name}", action="append", type=_pair, metavar=form, help=meaning)
    meaning = "a method or a copula by name, or any model of the HTTP API, inline or in a file"
    group.add_argument("--model", type=_model, default={}, metavar="JSON", help=meaning)
    if "paths" in parts:
        group.add_argument("--horizon", type=int, default=1, metavar="DAYS", help="(default: 1)")
        group.add_argument("--paths", type=int, metavar="N", help="simulated (default: 65536)")
        group.add_argument("--seed", type=int, metavar="N", help="(default: 0)")


def _add_reading(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the files (needed only where a file does not tell)")
    _add_flags(group, FILE_FLAGS)
    group.add_argument(
        "--kinds",
        action="append",
        type=_pair,
        metavar="SERIES=KIND",
        help="the kind of one series; repeat it",
    )
    group.add_argument("--series", action="append", metavar="NAME", help="read only this series; repeat it")
    group.add_argument("--missing", action="append", metavar="MARK", help="another mark for a gap; repeat it")


def _add_flags(group: Any, flags: dict[str, tuple[str | tuple[str, ...], str]]) -> None:
    for name, (form, meaning) in flags.items():
        shape: dict[str, Any] = {"metavar": form} if isinstance(form, str) else {"choices": form}
        if form == "RATE":
            shape["type"] = float
        group.add_argument(f"--{name.replace('_', '-')}", help=meaning.replace("%", "%%"), **shape)


def _pair(text: str) -> tuple[str, str]:
    name, _, value = text.rpartition("=")
    if not name:
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=VALUE")
    return name, value


def sized(text: str) -> tuple[str, float]:
    asset, amount = _pair(text)
    try:
        return asset, float(amount.replace("%", "e-2"))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{amount!r} is not a plain number such as 2500 or -0.4") from None


def _levels(text: str) -> list[float]:
    try:
        return [float(level) for level in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a level such as 0.99") from None


def json_value(text: str) -> Any:
    try:
        return json.loads(text if text.lstrip().startswith(("{", "[")) else Path(text).read_bytes())
    except (OSError, ValueError) as error:
        raise argparse.ArgumentTypeError(f"{text!r} is neither JSON nor a file of it ({error})") from None


def _model(text: str) -> dict[str, Any]:
    if text.isidentifier() and not Path(text).is_file():
        from copula_risk.errors import InputError
        from copula_risk.library.calls import model_fields

        try:
            return dict(model_fields(text) or {})
        except InputError as error:
            raise argparse.ArgumentTypeError(error.message) from None
    if not isinstance(found := json_value(text), dict):
        raise argparse.ArgumentTypeError(f"{text!r} holds no JSON object")
    return found


def library_arguments(arguments: argparse.Namespace) -> dict[str, Any]:
    """For the library's call: the data, and the parts that the command has."""
    given = {"data": (data := _data(arguments)), "as_of": arguments.as_of}
    if "positions" in arguments.parts:
        given |= {
            "weights": _summed(arguments.weight),
            "values": _summed(arguments.value),
            "quantities": _summed(arguments.quantity),
            "portfolio": _portfolio(arguments, data),
            "portfolio_value": arguments.portfolio_value,
        }
    if "model" in arguments.parts:
        given["model"] = _model_fields(arguments)
    if "confidence" in arguments.parts:
        given["confidence"] = arguments.confidence or 0.99
    if "paths" in arguments.parts:
        simulation = {name: getattr(arguments, name, None) for name in ("paths", "seed", "relative_error")}
        given["simulation"] = {name: value for name, value in simulation.items() if value is not None}
        given["horizon_days"] = arguments.horizon
    return given


def _model_fields(arguments: argparse.Namespace) -> dict[str, Any]:
    model = dict(arguments.model)
    for name, (path, _) in {**MODEL_FLAGS, "window": ("window", "")}.items():
        if (value := getattr(arguments, name)) is not None:
            part, _, field = path.partition(".")
            given = model.get(part)
            model[part] = {**(given if isinstance(given, dict) else {}), field: value} if field else value
    if arguments.proxy:
        model["proxies"] = dict(arguments.proxy)
    if arguments.ignore:
        model["ignore"] = [{"series": series, "date": date} for series, date in arguments.ignore]
    return model


def check_outputs(arguments: argparse.Namespace, *outputs: Path | None) -> None:
    """Before the work, not after it."""
    taken = [
        Path(name).resolve() for name in (*arguments.files, getattr(arguments, "positions", None)) if name
    ]
    for path in filter(None, outputs):
        if path.resolve() in taken:
            raise CommandError(f"{path} is already an input or an output of this command")
        if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
            raise CommandError(f"cannot write to {path}")
        taken.append(path.resolve())


def _data(arguments: argparse.Namespace) -> Any:
    from copula_risk import read_history, sample_prices
    from copula_risk.files.histories import SourceFile

    def source(name: str) -> Any:
        if name == "-":
            return SourceFile(sys.stdin.buffer.read())
        if name == "sample" and not Path(name).is_file():
            return SourceFile(sample_prices(), "sample (Source: ECB statistics)")
        return name

    options = {name: getattr(arguments, name) for name in (*FILE_FLAGS, "series", "missing")}
    return read_history(*map(source, arguments.files), kinds=dict(arguments.kinds or ()), **options)


def _portfolio(arguments: argparse.Namespace, data: Any) -> Any:
    from copula_risk.errors import InputError
    from copula_risk.library.positions import read_positions

    options = {name: getattr(arguments, name) for name in (*POSITION_FLAGS, *REPEATED_POSITION_FLAGS)}
    options |= {name: getattr(arguments, f"positions_{name}") for name in SHARED_FLAGS}
    if arguments.positions is None:
        if any(options.values()):
            raise CommandError("the options for a table of positions need --positions")
        return None
    try:
        return read_positions(arguments.positions, data._reading.history, **options)
    except InputError as error:
        raise CommandError(in_flags(error.message, of_positions=True)) from None


def _summed(sizes: list[tuple[str, float]] | None) -> dict[str, float] | None:
    totals: dict[str, float] = {}
    for asset, amount in sizes or ():
        totals[asset] = totals.get(asset, 0.0) + amount
    return totals or None
