"""The flags that stand for the library's options, and the library's messages in their terms."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from copula_risk_service.cli.errors import CommandError

_KINDS = ("prices", "log_returns", "simple_returns", "rates", "absolute_prices")
_UNITS = ("decimal", "percent")
# Each is the upload option of the same name: its metavariable or choices, and its help.
FILE_FLAGS: dict[str, tuple[str | tuple[str, ...], str]] = {
    "kind": (_KINDS, "what the values are (default: prices)"),
    "unit": (_UNITS, "of returns and rates (default: decimal, unless they have % signs)"),
    "date_order": (("dmy", "mdy", "ymd"), "settles 01/02/2024"),
    "decimal": (("point", "comma"), "settles 1,234"),
    "field": ("HEADER", "which of an instrument's columns to read (default: the adjusted close)"),
    "name": ("NAME", "names the series of a file that holds one (default: the file's name)"),
    "sheet": ("NAME", "of a workbook (default: the first with a table)"),
    "date_column": ("HEADER", "the column of dates"),
    "series_column": ("HEADER", "in long format, the column of names"),
    "header_row": ("N", "the line that names the columns"),
    "last_row": ("N", "the last line to read"),
    "separator": (("comma", "semicolon", "tab", "pipe", "space"), "between the cells"),
    "encoding": ("NAME", "such as cp1252"),
    "timezone": ("ZONE", "date timestamps in this zone, such as Asia/Tokyo"),
    "curve": ("NAME", "make a yield curve of the series named by maturity"),
    "quote": (("zero", "par"), "of the curve's yields"),
    "compounding": (("annual", "semiannual", "quarterly", "continuous"), "of the curve's yields"),
}
POSITION_FLAGS: dict[str, tuple[str | tuple[str, ...], str]] = {
    "size": (("quantity", "value", "weight"), "what the table's sizes are"),
    "size_column": ("HEADER", "the table's column of sizes"),
    "asset_column": ("HEADER", "the table's column of assets"),
    "currency": ("CODE", "to report in (default: the table's own)"),
    "rate": ("RATE", "of interest for the table's listed options, such as 0.04 (default: 0)"),
    "balances": (("true", "false"), "whether to read the cash that stands outside the table"),
}
REPEATED_POSITION_FLAGS = {
    "skip": ("NAME", "leave out the rows of this asset or type; repeat it"),
    "rename": ("OLD->NEW", "the history's name for an asset, in quotes; repeat it"),
}
# Options that both kinds of file have are spelt --positions-NAME for the table of positions.
SHARED_FLAGS = ("unit", "sheet", "decimal", "date_order", "header_row", "last_row", "separator", "encoding")
MODEL_FLAGS = {
    "method": ("method", "copula (default), historical, filtered_historical, riskmetrics, delta_normal, ..."),
    "copula": ("copula.family", "student, gaussian, clayton, gumbel, vine, auto, ..."),
    "volatility": ("margins.volatility", "gjr, garch, ewma, constant, ..."),
    "distribution": ("margins.distribution", "student, normal, skew_student, empirical, evt, ..."),
    "gaps": ("gaps", "fill keeps every series' own days; drop joins the series on their common days"),
}
_FLAG_OF_FIELD = {
    **{path: name for name, (path, _) in MODEL_FLAGS.items()},
    **{name: name for name in (*FILE_FLAGS, *POSITION_FLAGS, "kinds", "series", "missing", "start", "end")},
    **{name: name for name in REPEATED_POSITION_FLAGS},
    **{name: name for name in ("portfolio_value", "refit_every", "last_days", "confidence", "window")},
    "as_of": "as_of",
    "proxies": "proxy",
    "ignore": "ignore",
    "simulation.relative_error": "relative_error",
    "horizon_days": "horizon",
    "simulation.paths": "paths",
    "simulation.seed": "seed",
}
_ALSO_FIELDS_OF_A_POSITION = ("currency", "rate")
# A quoted word is an option, unless it stands where a message lists the user's own names.
_OPTION_IN_MESSAGE = re.compile(
    r"(?<!', )(?<!: )(?<!under )(?<!eries )(?<!olumn )(?<!has )'(?:model\.)?([a-z_.]+?)(?:\.\d+)?'"
)
_ADVICE = {
    "positions_required": (
        "\nFor example: --curve USD --quote par --compounding semiannual, or --quantity '10 Yr=-8000000'"
    ),
    "unknown_asset": "\nWith --positions, --rename 'OLD->NEW' matches a name, and --skip NAME leaves it out",
    "non_positive_price": "\nFor example: --kinds NAME=absolute_prices, or --window to leave that day out",
}


def in_flags(message: str, *, of_positions: bool = False) -> str:
    """A library's message that is safe to print, with its options spelt as flags."""
    from copula_risk.library.summaries import printable

    of_positions = of_positions or message.startswith("Positions:")

    def flag(match: re.Match[str]) -> str:
        name = _FLAG_OF_FIELD.get(match[1])
        if name is None or (name in _ALSO_FIELDS_OF_A_POSITION and not of_positions):
            return match[0]
        prefix = "positions_" if name in SHARED_FLAGS and of_positions else ""
        return f"--{prefix}{name}".replace("_", "-")

    return printable(_OPTION_IN_MESSAGE.sub(flag, message))


@contextmanager
def refusals_as_errors() -> Iterator[None]:
    from copula_risk.errors import InputError

    try:
        yield
    except InputError as error:
        raise CommandError(in_flags(error.message) + _ADVICE.get(error.code, "")) from None
    except OSError as error:
        raise CommandError(in_flags(f"{error.filename}: {error.strerror}")) from None
